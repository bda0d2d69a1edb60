"""Pure curves that models and assessments share."""
