"""Loading, layering, sweeping and writing scenarios, and the settings that all models share."""
