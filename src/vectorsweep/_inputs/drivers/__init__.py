"""Tables that a parameter follows, or is scaled by."""
