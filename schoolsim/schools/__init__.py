"""The school model of Labelle (2003, Appendix B): small Numba kernels, and the month that joins them."""
