"""Users' functions: freeze their data, compile them, and hold the compiled code to the original."""
