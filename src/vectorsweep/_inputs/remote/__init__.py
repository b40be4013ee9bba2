"""Downloads: what to ask of each service, how fast, and which replies to keep."""
