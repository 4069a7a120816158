"""Simplifications on circuits, one technique a file."""
