"""Completing a strategy, and making it smaller."""
