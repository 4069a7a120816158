"""Reasoning on the bit-vectors of a matrix, one pass a file. None of it is on the way of a checked answer."""
