"""Cohort slicing, under the name that users import."""

from schoolsim.biology.slicing import Growth, slice_lengths

__all__ = ["Growth", "slice_lengths"]
