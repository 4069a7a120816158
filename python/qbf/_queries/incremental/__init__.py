"""`Solver`: a formula that changes between calls."""
