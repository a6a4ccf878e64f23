"""The part of the search that numba compiles. It sees only the arrays of `state`; days count from 0."""
