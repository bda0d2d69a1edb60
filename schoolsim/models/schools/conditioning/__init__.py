"""Schools that imitate a fitted assessment of a real stock."""
