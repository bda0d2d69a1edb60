"""Holds assessments to the truth."""
