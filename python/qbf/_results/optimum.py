"""What `minimize` and `maximize` return."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from qbf._display import tables
from qbf._errors import FormulaError, UnknownResultError, UnsupportedError
from qbf._expressions.expression import Integer
from qbf._expressions.printing import number_text
from qbf._expressions.substitution import substitute
from qbf._formula import games
from qbf._formula.moves import by_variable
from qbf._hints import Unpack
from qbf._lazy import later
from qbf._options.keywords import Overrides
from qbf._results.result import Result
from qbfcore.util.budget import Budget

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
    _question: tuple[Formula, Integer, bool] | None = None  # with the objective, and whether it is maximised

    def reply(self, play: Mapping[Any, Any], **overrides: Unpack[Overrides]) -> dict[Any, Any]:
        """The best winning answer to the opponent's `play`, together with the first move.

        In a longer game, give all moves so far, your own later ones too. The answer is then the next move, and is the
        best for the worst that may follow. `overrides` are as for `solve`, and a limit raises `UnknownResultError`.
        """
        if self._question is None or self.assignment is None:
            raise FormulaError("there is no first move to go on from")
        formula, objective, maximizes = self._question
        if formula.is_dqbf:
            raise UnsupportedError("under dependency sets an answer cannot see the whole play: use the certificate")
        game = games.PrenexGame(formula, Budget())
        fixed = game.moves_so_far(self.assignment, play)
        optimize = later("qbf").maximize if maximizes else later("qbf").minimize
        best = optimize(game.expression(fixed=fixed), substitute(objective, fixed), **overrides)
        if best.value is False:
            raise FormulaError("no answer wins after these moves of your own")
        if not best.optimal:
            raise UnknownResultError(f"the best answer was not found ({best.reason})")
        answer: dict[Any, Any] = by_variable({**self.assignment, **best.assignment})
        return answer

    def _summary(self) -> str:
        if self.objective is None or self.bound is None:
            return "no winning move" if self.value is False else f"no move yet ({self.reason})"
        quality = "optimal" if self.optimal else f"bound {number_text(self.bound)}"
        return f"objective {number_text(self.objective)}, {quality}" + (f" ({self.reason})" if self.reason else "")

    def __repr__(self) -> str:
        return f"<qbf.Optimum {self._summary()}, in {self.stats.seconds:.3f} s{f', {self.note}' if self.note else ''}>"

    def _repr_html_(self) -> str:
        return tables.result_html(self, self._summary().capitalize())


def answering(optimum: Optimum, formula: Formula, objective: Integer, maximizes: bool) -> Optimum:
    """It keeps its question, for `reply`."""
    optimum._question = formula, objective, maximizes  # noqa: SLF001
    return optimum
