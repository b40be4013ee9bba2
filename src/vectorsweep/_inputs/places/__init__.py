"""The places of a study that has many: their list, and their outlines."""
