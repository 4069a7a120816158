"""Paths and open files as chunks of bytes, in and out."""
