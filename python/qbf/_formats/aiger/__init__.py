"""The formats that are AIGER files."""
