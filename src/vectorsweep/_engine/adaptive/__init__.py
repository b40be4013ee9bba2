"""Integration in which each run takes steps of its own: for events, delays and stiff rates."""
