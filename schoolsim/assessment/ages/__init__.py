"""Models of catch at age: XSA, ADAPT and untuned VPA, with cohort slicing and the readers of their files."""
