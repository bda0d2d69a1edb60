"""SST, SOI and effort generated from small tables of fitted coefficients, so that a run needs no download."""
