"""Strategies in the formats of other tools, which are written and never read."""
