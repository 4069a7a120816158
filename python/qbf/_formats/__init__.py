"""Bytes to and from plain data: one file a format, and one table of them."""
