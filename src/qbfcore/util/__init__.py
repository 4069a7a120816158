"""Literals, containers and the budget."""
