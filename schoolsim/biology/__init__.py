"""Pure curves. Equation numbers are those of Labelle (2003, Appendix B)."""
