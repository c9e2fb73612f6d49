"""Elliptical Gaussian targets."""
