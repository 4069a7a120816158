"""What a check returns."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qbf._display import tables
from qbf._errors import UnknownResultError
from qbf._formula.moves import by_variable


class Verdict:
    """Truthy when the strategy wins or the proof holds, and `value` is then the formula's.

    If not, `reason` says why, and `counterexample` may hold the opponent's play, and `broken` the names of the rules
    that this play breaks. At the time limit `valid` is None, `reason` is "timeout", and the verdict is neither true
    nor false.

    >>> copy = qbf.Formula([("a", [1]), ("e", [2])], [[1, -2], [-1, 2]])
    >>> verdict = qbf.check(copy, qbf.Certificate(True, inputs=[1], gates=[], outputs={2: 0}))
    >>> verdict.valid, verdict.counterexample
    (False, {1: True})
    """

    __module__ = "qbf"

    value: bool | None = None
    broken: Sequence[str] = ()

    def __init__(
        self, reason: str | None = None, counterexample: dict[Any, bool] | None = None, solver: str | None = None
    ) -> None:
        self.valid: bool | None = reason is None
        self.reason, self.solver, self.broken = reason, solver, []
        self.counterexample: dict[Any, bool] | None = by_variable(counterexample)

    def __bool__(self) -> bool:
        if self.valid is None:
            raise UnknownResultError(f"the check did not finish ({self.reason}), so it is neither true nor false")
        return self.valid

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, counterexample=by_variable(state["counterexample"]))

    def __repr__(self) -> str:
        if self.valid is None:
            return f"<qbf.Verdict unknown ({self.reason})>"
        return "<qbf.Verdict valid>" if self.valid else f"<qbf.Verdict invalid: {self.reason}>"

    def _repr_html_(self) -> str:
        return tables.verdict_html(self)


def proved(value: bool, solver: str) -> Verdict:
    verdict = Verdict(solver=solver)
    verdict.value = value
    return verdict


def unfinished(reason: str, solver: str | None) -> Verdict:
    verdict = Verdict(reason, solver=solver)
    verdict.valid = None
    return verdict
