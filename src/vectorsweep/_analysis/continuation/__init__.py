"""Branches of equilibria and orbits along one parameter, with no guess or step size given."""
