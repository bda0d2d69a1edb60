"""The school model of Labelle (2003, Appendix B)."""
