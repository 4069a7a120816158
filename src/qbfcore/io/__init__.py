"""Bytes to flat arrays, and back."""
