"""Fits a cohort scenario to catches, and to indices or target reference points (Pallarés et al.)."""
