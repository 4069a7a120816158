"""A formula on its way to an engine, and the way back for the engine's answer."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection
    from typing import Any, TypeVar

    from qbf._certificate import Certificate
    from qbf._options import Options
    from qbfcore.base.budget import Budget
    from qbfcore.base.engine import Engine
    from qbfcore.base.flat import Flat
    from qbfcore.base.strategy import Strategy
    from qbfcore.preprocess.record import Record
    from qbfcore.preprocess.schedule import Preprocessor

    T = TypeVar("T")

# The techniques through which no Herbrand function can be carried back.
UNCERTIFIED = ("dependencies", "expansion")


class Answer:
    """In the user's variables. `move` holds the outermost block, whichever player has won."""

    certificate: Certificate | None = None
    refutation: list[dict[int, bool]] | None = None
    flipped: list[int] | None = None  # from the Horn engine

    def __init__(self, value: bool, engine: str, move: dict[int, bool]) -> None:
        self.value, self.engine, self.move = value, engine, move


class Job:
    """One call of `solve`: its options, and the counters of all that has worked on it."""

    is_dqbf = False

    def __init__(self, options: Options) -> None:
        self.options = options
        self.counted: list[dict[str, int]] = []
        self.depths: list[tuple[int, int, int]] = []

    def wants_certificate(self, value: bool) -> bool:
        """A false DQBF has none."""
        return self.options.certificate and (value or not self.is_dqbf)

    def counters(self) -> dict[str, int]:
        if len(self.counted) == 1:
            return self.counted[0]
        total: dict[str, int] = {}
        for counters in self.counted:
            for name, count in counters.items():
                total[name] = total.get(name, 0) + count
        return total


class Stage:
    """The user's formula, or one made from an `outer` stage's, with the record that leads back to that."""

    def __init__(self, job: Job, flat: Flat, record: Record | None = None, outer: Stage | None = None) -> None:
        self.job, self.flat, self.record, self.outer = job, flat, record, outer
        self._kept: dict[str, Any] = {}

    def then(self, flat: Flat, record: Record) -> Stage:
        return Stage(self.job, flat, record, self)

    def keep(self, name: str, make: Callable[[], T]) -> T:
        """What several tasks need is made once, unless they ask for it at the same time."""
        if name not in self._kept:
            self._kept[name] = make()
        kept: T = self._kept[name]
        return kept

    def preprocessor(self, budget: Budget, techniques: Collection[str]) -> Preprocessor:
        from qbfcore.preprocess.schedule import Preprocessor

        return Preprocessor(self.flat, budget, self.job.options.seed, techniques)

    def reduced(self, budget: Budget) -> Stage:
        """After universal reduction at least."""

        def reduce() -> tuple[Flat, Record]:
            preprocessor = self.preprocessor(budget, ())
            return preprocessor.formula(), preprocessor.record

        return self if self.record is not None else self.then(*self.keep("reduced", reduce))

    def run(self, name: str, engine: Engine, budget: Budget) -> Answer | None:
        """None if the engine gives up. The answer may lack the certificate that was asked for."""
        try:
            value = engine.run(self.job.options.certificate)
        finally:
            self.job.counted.append(engine.counters())
            self.job.depths = engine.depths() or self.job.depths
        return None if value is None else self.answer(name, value, engine.first_move(), engine.strategy, budget)

    def answer(
        self, name: str, value: bool, move: dict[int, bool], strategy: Strategy | None, budget: Budget
    ) -> Answer:
        """Carry a move and a strategy back to the user's formula."""
        if self.record is not None and self.outer is not None:
            move = self.record.restore_move(move if value != self.flat.universal_first else {})
            undone = strategy is not None and (value or self.record.undoes_false)
            strategy = self.record.restore_strategy(strategy, value, budget) if strategy and undone else None
            return self.outer.answer(name, value, move, strategy, budget)
        answer = Answer(value, name, move)
        if strategy is not None and self.job.wants_certificate(value):
            answer.certificate = _certificate(strategy, value)
        return answer


def _certificate(strategy: Strategy, value: bool) -> Certificate:
    from qbf._certificate import Certificate

    return Certificate(value, *strategy.export(value))
