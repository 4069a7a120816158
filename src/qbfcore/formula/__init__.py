"""Formulas and strategies as data: flat clauses, the clause database, dependency sets and reconstruction."""
