"""The settings of the school model."""
