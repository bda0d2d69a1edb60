"""The cells of the ocean, and their zones."""
