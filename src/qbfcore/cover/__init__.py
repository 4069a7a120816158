"""Cheapest covers of counting constraints, by linear programming and branching."""
