"""The run folder, and the work of filling it."""
