"""Scaling with the dimension."""
