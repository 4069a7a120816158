"""Bytes in, flat arrays out."""
