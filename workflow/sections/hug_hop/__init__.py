"""Hug and Hop against HMC."""
