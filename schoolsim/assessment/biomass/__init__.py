"""Models of one lumped biomass, fitted to yearly catches and abundance indices."""
