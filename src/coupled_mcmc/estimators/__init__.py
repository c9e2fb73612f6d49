"""The statistics: bounds and estimates from what the engine runs."""
