"""Preprocessing on its own, for use with another solver."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from qbf._errors import Error, OptionError
from qbf._formats.forms import ClauseForm
from qbf._formula.formula import Formula, form_of, formula_of
from qbf._formula.prefix import flatten_form
from qbf._formula.sources import as_formula
from qbf._options.options import Options
from qbf._results.certificate import Certificate, sound_functions
from qbf._results.result import Result, Stats
from qbf._solving.job import Job
from qbf._solving.portfolio import Portfolio
from qbf._solving.second_solve import completing
from qbf._solving.solve import result_of
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.formula.flat import Flat, unflatten
from qbfcore.formula.strategy import Strategy, imported_strategy
from qbfcore.preprocess.preprocessor import TECHNIQUES
from qbfcore.util.budget import Budget, Limits, Stopped


def _imported(flat: Flat, certificate: Certificate, value: bool) -> Strategy:
    functions, numbers = sound_functions(certificate), range(1, flat.variables + 1)
    if certificate.value != value or not all(x in numbers for x in (*certificate.inputs, *certificate.outputs)):
        raise Error("this result is not one for the simplified formula: its certificate is for another")
    return imported_strategy(flat, functions.inputs, functions.gates, dict(functions.outputs), functions.hints)


class Preprocessed:
    """A simplified `formula` with the original's value and variables numbered anew, and the way back.

    >>> simple = qbf.preprocess(qbf.Formula([("e", [1]), ("a", [2])], [[1, 2], [1, -2]]))
    >>> len(simple.formula.clauses)
    0
    """

    __module__ = "qbf"

    def __init__(self, original: Formula, techniques: Collection[str], seed: int) -> None:
        budget = Budget()
        self._original, job = original.copy(), Job(Options(seed=seed, certificate=True), original.is_dqbf)
        flat = flatten_form(form_of(original), budget)
        self._universal_first = flat.universal_first
        self._stage = Stage(job, flat).simplified(budget, set(TECHNIQUES).difference(techniques))
        if flat.dependent:
            self._stage = self._stage.chained(budget) or self._stage
        blocks, store, reads, self._names = unflatten(self._stage.flat)
        self.formula = formula_of(ClauseForm(blocks, store, reads))
        self.stats = Stats(budget.limits.elapsed, job.counters())

    def restore(self, result: Result, timeout: float | None = None) -> Result:
        """The result for the original formula, from one for `formula`.

        If its certificate comes back only in part, a second solve completes it, within `timeout`.
        """
        if not isinstance(result, Result):
            raise Error(f"restore takes the qbf.Result for the simplified formula, not {type(result).__name__}")
        flat, record = self._stage.flat, self._stage.record
        if result.value is None or record is None:
            return result
        given = result.certificate if self._stage.job.wants_certificate(result.value) else None
        has_move = result.value != flat.universal_first and (result.value or not flat.dependent)
        move = result.assignment or {}
        if sorted(move) != list(range(1, len(flat.first_block() if has_move else []) + 1)):
            raise Error("this result is not one for the simplified formula: its first move has other variables")
        move = {self._names[variable - 1]: value for variable, value in move.items()}
        strategy = None if given is None else _imported(flat, given, result.value)
        answer = self._stage.answer(result.engine or "auto", result.value, move, strategy, Budget())
        portfolio, whole, reason = Portfolio(Limits(Options(timeout=timeout).timeout), None), None, "memory"
        try:
            whole = answer if answer.guide is None else portfolio.run([completing(Task("guide", 1, lambda _: answer))])
        except Stopped as stop:
            reason = stop.reason
        if whole is None:
            return Result(None, reason=reason, stats=result.stats)
        return result_of(whole, self._original, self._universal_first, result.stats, Options())


def preprocess(formula: object, *, techniques: Iterable[str] | None = None, seed: int = 0) -> Preprocessed:
    """Simplify a `formula`, for another solver or for many calls.

    `techniques` names those to use, by default all. Units and universal reduction always apply. `seed` is that of the
    random choices.

    >>> simple = qbf.preprocess(qbf.Formula([("e", [1]), ("a", [2])], [[1, 2], [1, -2]]))
    >>> simple.restore(qbf.solve(simple.formula)).assignment
    {1: True}
    """
    chosen = TECHNIQUES if techniques is None else (techniques,) if isinstance(techniques, str) else tuple(techniques)
    for name in chosen:
        if name not in TECHNIQUES:
            raise OptionError(f"there is no technique {name!r}; there are {', '.join(TECHNIQUES)}")
    return Preprocessed(as_formula(formula), chosen, seed)
