"""What may stand where a formula is expected."""

from __future__ import annotations

import os

from qbf._errors import Error
from qbf._formats import load
from qbf._formula import Formula
from qbf._pacing import paced
from qbfcore.base.budget import Budget


def as_formula(source: object, budget: Budget | None = None) -> Formula:
    """A formula itself, an expression, the file at a path, or a PySAT CNF."""
    if isinstance(source, Formula):
        return source
    if isinstance(source, (str, os.PathLike)):
        return load(source, False, budget)
    if hasattr(source, "_operands"):
        from qbf._modelling.circuit import circuit_within

        return circuit_within(source, (), budget or Budget())  # type: ignore[arg-type]
    if hasattr(source, "clauses") and hasattr(source, "nv") and not getattr(source, "atmosts", None):
        return Formula(clauses=paced(source.clauses, budget or Budget()))
    raise Error(f"expected a formula or a path, not {type(source).__name__}")
