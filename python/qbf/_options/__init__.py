"""Options, and the table of engines."""
