"""The class that a formula belongs to."""

from __future__ import annotations

from qbf._formula.formula import Formula, form_of
from qbf._formula.prefix import flatten_form
from qbfcore.preprocess.horn_renaming import Renaming
from qbfcore.util.budget import Budget


def class_name(formula: Formula) -> str:
    """SAT, QBF or DQBF, and what makes it tractable or simpler, if anything."""
    budget = Budget()
    flat = flatten_form(form_of(formula), budget)
    renaming = Renaming(flat, budget)
    kind = "DQ" if formula.is_dqbf else "Q" if len(flat.block_sizes()) > 1 else ""
    name = f"{kind}HORN" if renaming.is_horn else f"{kind}BF" if kind else "SAT"
    notes = {
        "after flipping variables": renaming.is_horn and renaming.non_horn_clause(),
        "Krom": flat.longest_clause <= 2,
        "dependencies form a chain": formula.is_dqbf and not flat.dependent,
    }
    return ", ".join([name, *(note for note, holds in notes.items() if holds)])
