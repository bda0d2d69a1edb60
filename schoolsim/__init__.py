"""Fisheries data whose truth is known, for testing stock assessments."""
