"""The random walk on the stochastic volatility model."""
