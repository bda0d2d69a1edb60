"""Assessment models: observed data in, a Fit out. None of them sees the truth."""
