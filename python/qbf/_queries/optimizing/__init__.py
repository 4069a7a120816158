"""The best winning first move."""
