"""Observed data as the input files of other programs. An export never sees the truth."""
