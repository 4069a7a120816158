"""Preprocessing on its own, for use with another solver."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from qbf._auto import EXPAND_TICKS, SIMPLIFY_TICKS
from qbf._errors import Error, OptionError, UnsupportedError
from qbf._formula import Formula, _assemble
from qbf._options import Options
from qbf._prefix import flatten_formula
from qbf._result import Result, Stats
from qbf._solve import result_of, solve
from qbf._sources import as_formula
from qbf._stage import Answer, Job, Stage
from qbfcore.base.budget import Budget
from qbfcore.base.flat import unflatten
from qbfcore.base.strategy import imported_strategy
from qbfcore.preprocess.schedule import TECHNIQUES


def simplified(stage: Stage, budget: Budget, without: Collection[str] = ()) -> Stage:
    preprocessor = stage.preprocessor(budget, [name for name in TECHNIQUES if name not in without])
    try:
        flat = preprocessor.simplify(SIMPLIFY_TICKS)
        return Stage(stage.job, preprocessor.expand(EXPAND_TICKS, budget) or flat, preprocessor.record)
    finally:
        stage.job.counted.append(preprocessor.counters())


class Preprocessed:
    """A simplified `formula` with the original's value and variables numbered anew, and the way back."""

    def __init__(self, original: Formula, techniques: Collection[str], seed: int) -> None:
        budget = Budget()
        self._original, job = original.copy(), Job(Options(seed=seed))
        flat = flatten_formula(original, budget)
        if flat.dependent:
            raise UnsupportedError("preprocessing takes a DQBF only if its dependencies form a chain")
        self._universal_first = flat.universal_first
        self._stage = simplified(Stage(job, flat), budget, set(TECHNIQUES).difference(techniques))
        blocks, store, self._names = unflatten(self._stage.flat)
        self.formula = _assemble(blocks, store)
        self.stats = Stats(budget.limits.elapsed, job.counters())

    def restore(self, result: Result, timeout: float | None = None) -> Result:
        """The result for the original formula, from one for `formula`.

        If `result` has a certificate that cannot be carried back, the original is solved again, within `timeout`.
        """
        if not isinstance(result, Result):
            raise Error(f"restore takes the qbf.Result for the simplified formula, not {type(result).__name__}")
        flat, record = self._stage.flat, self._stage.record
        if result.value is None or record is None:
            return result
        if result.certificate is not None and not result.value and not record.undoes_false:
            return solve(self._original, certificate=True, timeout=timeout)
        block = flat.first_block() if result.value != flat.universal_first else []
        move = result.assignment or {}
        if sorted(move) != list(range(1, len(block) + 1)):
            raise Error("this result is not one for the simplified formula: its first move has other variables")
        move = record.restore_move({self._names[variable - 1]: value for variable, value in move.items()})
        answer = Answer(result.value, result.engine or "auto", move)
        if result.certificate is not None:
            from qbf._certificate import Certificate

            given = result.certificate
            inner = imported_strategy(flat, given.inputs, given._gates, given._edges)
            strategy = record.restore_strategy(inner, result.value, Budget())
            answer.certificate = Certificate(result.value, *strategy.export(result.value))
        return result_of(answer, self._original, self._universal_first, result.stats)


def preprocess(formula: object, *, techniques: Iterable[str] | None = None, seed: int = 0) -> Preprocessed:
    """Simplify a formula, with all techniques or the named ones. Units and universal reduction always apply."""
    chosen = TECHNIQUES if techniques is None else (techniques,) if isinstance(techniques, str) else tuple(techniques)
    for name in chosen:
        if name not in TECHNIQUES:
            raise OptionError(f"there is no technique {name!r}; there are {', '.join(TECHNIQUES)}")
    return Preprocessed(as_formula(formula), chosen, seed)
