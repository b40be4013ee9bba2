"""From tables of weather to the climate that a model sees."""
