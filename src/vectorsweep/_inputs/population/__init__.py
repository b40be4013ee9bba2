"""Counts of people, and the population between them."""
