"""All winning first moves: counted, listed, or as an expression."""
