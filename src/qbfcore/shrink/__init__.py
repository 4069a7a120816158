"""Making a strategy smaller."""
