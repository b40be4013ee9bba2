"""Reported cases and incidence."""
