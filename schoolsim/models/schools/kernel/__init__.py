"""Small Numba kernels, and the month that joins them."""
