"""Readers for the grid, SST, SOI and effort, and the stand-in for each."""
