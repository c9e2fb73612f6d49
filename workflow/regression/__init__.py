"""Comparing a smoke run with the committed references, and with what the snapshot recorded."""
