"""What `minimize` and `maximize` return."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qbf._display import tables
from qbf._expressions.printing import number_text
from qbf._results.result import Result

if TYPE_CHECKING:
    from qbf._formula.formula import Formula
    from qbf._results.certificate import Certificate
    from qbf._results.proof import Proof


class Optimum(Result):
    """The best winning first move that was found, as `assignment`, and its `objective`.

    No winning move is better than `bound`, and `optimal` says that the two are equal. If not, `reason` names the limit.
    `value` is False where no move wins, and None where a limit came before any was found.

    On request, `certificate` is a strategy that begins with the move. For an optimal one, `better` is the formula that
    asks for a better move, and `optimality` is the strategy or the proof that shows it false.

    >>> n = qbf.integer("n", 0, 9)
    >>> best = qbf.minimize(n * n > 10, n)
    >>> best.objective, best.bound, best.optimal
    (4, 4, True)
    """

    __module__ = "qbf"

    objective: int | None = None
    bound: int | None = None
    optimal: bool = False
    better: Formula | None = None
    optimality: Certificate | Proof | None = None

    def _summary(self) -> str:
        if self.objective is None or self.bound is None:
            return "no winning move" if self.value is False else f"no move yet ({self.reason})"
        quality = "optimal" if self.optimal else f"bound {number_text(self.bound)}"
        return f"objective {number_text(self.objective)}, {quality}" + (f" ({self.reason})" if self.reason else "")

    def __repr__(self) -> str:
        return f"<qbf.Optimum {self._summary()}, in {self.stats.seconds:.3f} s{f', {self.note}' if self.note else ''}>"

    def _repr_html_(self) -> str:
        return tables.result_html(self, self._summary().capitalize())
