"""The simulation of Carruthers et al.: mixing stocks with drawn parameters, on the cohort model."""
