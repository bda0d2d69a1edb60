"""The settings of the cohort model."""
