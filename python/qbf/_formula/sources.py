"""What may stand where a formula is expected. A file's format, compression and encoding are found from its content."""

from __future__ import annotations

import io
import os

from qbf._errors import Error, FormulaError, ParseError, warn
from qbf._formats.forms import ClauseForm, GameForm, HeaderFault, ScriptForm
from qbf._formats.source import as_bytes
from qbf._formats.table import read_data
from qbf._formula.formula import Formula, formula_of
from qbf._lazy import later
from qbf._scalars import is_smt_term
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from qbf import _hints as hints
    from qbf._expressions import expression, smtlib
    from qbf._formats.forms import Doubt
    from qbf._formula import circuit, game_over_time, other_libraries, views
    from qbf._hints import Source

    Warn = Callable[[str], object]
else:
    expression = later("qbf._expressions.expression")
    smtlib = later("qbf._expressions.smtlib")
    views = later("qbf._formula.views")
    hints = later("qbf._hints")
    circuit = later("qbf._formula.circuit")
    game_over_time = later("qbf._formula.game_over_time")
    other_libraries = later("qbf._formula.other_libraries")

HEADER_ADVICE = (
    "If the clauses are right as they stand, give them the header 'p cnf VARIABLES CLAUSES' with their number, "
    "or pass --ignore-header (ignore_header=True)"
)


def read(source: hints.Source, *, strict: bool = False, ignore_header: bool = False) -> Formula:
    """Read a formula from a `source`, which is a path or an open file, in any format, compressed or not.

    Doubtful input warns, or is an error when `strict`. Clauses that do not fit their header's count, and so may have
    another value than was meant, are an error. With `ignore_header` they are only doubtful.

    >>> qbf.Formula([("a", [1]), ("e", [2])], [[1, 2]]).write("small.qdimacs.gz")
    >>> qbf.read("small.qdimacs.gz")
    <qbf.Formula ∀1 ∃1, 1 clauses>
    """
    return load(source, Budget(), strict, ignore_header)


def parse(text: str | bytes, *, strict: bool = False, ignore_header: bool = False) -> Formula:
    """Read a formula from `text`, the content of a file. `strict` and `ignore_header` are as for `read`.

    >>> qbf.parse("p cnf 2 1\\na 1 0\\ne 2 0\\n1 -2 0\\n").prefix
    [['a', [1]], ['e', [2]]]
    """
    if not isinstance(text, (str, bytes, bytearray, memoryview)):
        raise Error(f"parse takes a file's content as str or bytes, not {type(text).__name__}; read takes a path")
    return load(io.BytesIO(as_bytes(text) if isinstance(text, str) else text), Budget(), strict, ignore_header)


def load(
    source: Source, budget: Budget, strict: bool = False, ignore_header: bool = False, report: Warn = warn
) -> Formula:
    """`read`, stopping at the budget's limits. `report` gets the warnings."""
    data, doubts, path = read_data(source, budget)
    for message, line in (doubt for doubt in doubts if isinstance(doubt, HeaderFault) and not ignore_header):
        raise ParseError(f"{message}. {HEADER_ADVICE}", path, line)
    report_doubts(doubts, path, strict, report)
    if isinstance(data, GameForm):
        return game_over_time.Game(data)
    if isinstance(data, ScriptForm):
        return circuit.quiet_circuit(*smtlib.question_of(data, path, budget), budget)
    return formula_of(data) if isinstance(data, ClauseForm) else circuit.circuit_of_file(data, path, budget, report)


def report_doubts(doubts: list[Doubt], path: str | None, strict: bool, report: Warn = warn) -> None:
    for message, line in doubts:
        if strict:
            raise ParseError(message, path, line)
        report(str(ParseError(message, path, line)))


def as_formula(source: Any, budget: Budget | None = None) -> Formula:
    """A formula itself, an expression, a path or an open file, a list of clauses, or another library's formula."""
    if isinstance(source, Formula):
        return source
    budget = budget or Budget()
    if hasattr(source, "nv") or hasattr(source, "clausify"):
        return other_libraries.foreign_formula(source, budget)
    if isinstance(source, (str, os.PathLike)) or hasattr(source, "read"):
        return load(source, budget)
    if is_smt_term(source):
        return circuit.quiet_circuit(expression.as_expression(smtlib.foreign_term(source, budget)), (), budget)
    if hasattr(source, "_spread"):
        raise FormulaError("an array is many terms, and no formula: join them with qbf.all_of or qbf.any_of")
    # A subclass may keep a prefix beside its clauses.
    if type(source) in (list, tuple, views.Clauses) or getattr(source, "ndim", None) == 2:
        return Formula(clauses=budget.paced(source))
    return circuit.circuit_of_expression(source, budget)
