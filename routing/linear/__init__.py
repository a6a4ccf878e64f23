"""A bound for whole dams: a linear programme over the sum of all routes in the horizon."""
