"""What every engine stands on: literals, clauses, the trail, the prefix and the budget."""
