"""The incremental CDCL solver that the other engines call."""
