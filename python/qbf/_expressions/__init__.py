"""Expressions and words, which are handles on the core's terms."""
