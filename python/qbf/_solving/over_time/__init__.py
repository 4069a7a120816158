"""Solving games over time."""
