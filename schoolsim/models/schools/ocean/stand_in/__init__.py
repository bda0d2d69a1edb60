"""SST, SOI, effort and tag releases made from small tables of fitted coefficients, so a run needs no download."""
