"""Find where a target's mass lies, and fit kernels to it."""
