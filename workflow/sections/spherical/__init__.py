"""Spherical Gaussian targets."""
