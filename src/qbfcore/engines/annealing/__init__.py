"""Local search for a universal move that leaves no answer."""
