"""Counts of people, and the population between them."""

SIZE, GAIN, LOSS = "the population", "the population's gain", "the population's loss"
"""The drivers of a population that is followed: as shares of day 0's, and of that a day."""
