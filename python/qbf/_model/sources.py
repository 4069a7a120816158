"""What may stand where a formula is expected. A file's format, compression and encoding are found from its content."""

from __future__ import annotations

import io
import os

from qbf._errors import Error, ParseError, warn
from qbf._formats.forms import ClauseForm
from qbf._formats.source import as_bytes
from qbf._formats.table import read_data
from qbf._lazy import later
from qbf._model.formula import Formula, formula_of
from qbf._model.views import Clauses
from qbfcore.base.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._formats.forms import Doubt
    from qbf._formats.source import Source
    from qbf._model import circuit, foreign
else:
    circuit, foreign = later("qbf._model.circuit"), later("qbf._model.foreign")


def read(source: Source, *, strict: bool = False) -> Formula:
    """Read a formula from a path or an open file. Doubtful input warns, or is an error when `strict`."""
    return load(source, strict, Budget())


def parse(text: str | bytes, *, strict: bool = False) -> Formula:
    """Read a formula from the content of a file."""
    if not isinstance(text, (str, bytes, bytearray, memoryview)):
        raise Error(f"parse takes a file's content as str or bytes, not {type(text).__name__}; read takes a path")
    return load(io.BytesIO(as_bytes(text) if isinstance(text, str) else text), strict, Budget())


def load(source: Source, strict: bool, budget: Budget, warns: bool = True) -> Formula:
    """`read`, stopping at the budget's limits."""
    data, doubts, path = read_data(source, budget)
    report_doubts(doubts if strict or warns else [], path, strict)
    return formula_of(data) if isinstance(data, ClauseForm) else circuit.circuit_of_file(data, path, budget, warns)


def report_doubts(doubts: list[Doubt], path: str | None, strict: bool) -> None:
    for message, line in doubts:
        if strict:
            raise ParseError(message, path, line)
        warn(str(ParseError(message, path, line)))


def as_formula(source: Any, budget: Budget | None = None) -> Formula:
    """A formula itself, an expression, a path or an open file, a list of clauses, or a formula of PySAT or pyqbf."""
    if isinstance(source, Formula):
        return source
    budget = budget or Budget()
    if hasattr(source, "nv") or hasattr(source, "clausify"):
        return foreign.foreign_formula(source, budget)
    if isinstance(source, (str, os.PathLike)) or hasattr(source, "read"):
        return load(source, False, budget)
    # A subclass may keep a prefix beside its clauses.
    if type(source) in (list, tuple, Clauses) or getattr(source, "ndim", None) == 2:
        return Formula(clauses=budget.paced(source))
    return circuit.circuit_of_expression(source, budget)
