"""Generalised hyperbolic distributions: X = μ + Wγ + √W·AZ, with W generalised inverse Gaussian."""
