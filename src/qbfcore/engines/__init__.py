"""The learning and eliminating engines."""
