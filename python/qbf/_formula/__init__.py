"""Formulas as users build them: clauses, circuits, blocks from files, and other libraries' objects."""
