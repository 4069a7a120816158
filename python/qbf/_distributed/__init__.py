"""Work on many processes or machines: one formula in parts, or many files."""
