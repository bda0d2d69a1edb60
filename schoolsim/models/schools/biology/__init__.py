"""The curves that the settings describe. Equation numbers are those of Labelle (2003, Appendix B)."""
