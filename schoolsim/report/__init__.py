"""Figures of a run folder, and the HTML page that shows them."""
