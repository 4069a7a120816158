"""The graph of expressions and words, and the circuits for their arithmetic."""
