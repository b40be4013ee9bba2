"""Stochastic runs, and the branching process that they follow while infection is rare."""
