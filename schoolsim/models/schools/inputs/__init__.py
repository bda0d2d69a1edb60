"""Readers for the grid, SST, SOI, effort and tag releases, and the stand-in for each."""
