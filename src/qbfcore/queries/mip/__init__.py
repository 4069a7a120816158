"""Formulas over integers as integer programs, bounded by their linear relaxation."""
