"""Bias of the Laplace approximation."""
