"""Expressions, and their way into clauses."""
