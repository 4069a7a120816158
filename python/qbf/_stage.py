"""A formula on its way to an engine, and the way back for the engine's answer."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection

    from qbf._certificate import Certificate
    from qbf._options import Options
    from qbfcore.base.budget import Budget
    from qbfcore.base.engine import Engine
    from qbfcore.base.flat import Flat
    from qbfcore.base.strategy import Strategy
    from qbfcore.preprocess.record import Record
    from qbfcore.preprocess.schedule import Preprocessor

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

    def __init__(self, options: Options) -> None:
        self.options = options
        self.counted: list[dict[str, int]] = []
        self.depths: list[tuple[int, int, int]] = []

    def counters(self) -> dict[str, int]:
        if len(self.counted) == 1:
            return self.counted[0]
        total: dict[str, int] = {}
        for counters in self.counted:
            for name, count in counters.items():
                total[name] = total.get(name, 0) + count
        return total


class Stage:
    """The user's formula, or a simplified one with the record that leads back to it."""

    def __init__(self, job: Job, flat: Flat, record: Record | None = None) -> None:
        self.job, self.flat, self.record = job, flat, record

    def preprocessor(self, budget: Budget, techniques: Collection[str]) -> Preprocessor:
        from qbfcore.preprocess.schedule import Preprocessor

        return Preprocessor(self.flat, budget, self.job.options.seed, techniques)

    def reduced(self, budget: Budget) -> Stage:
        """After universal reduction at least."""
        if self.record is not None:
            return self
        preprocessor = self.preprocessor(budget, ())
        return Stage(self.job, preprocessor.formula(), preprocessor.record)

    def run(self, name: str, engine: Engine, budget: Budget) -> Answer | None:
        """None if the engine gives up. The answer may lack the certificate that was asked for."""
        try:
            value = engine.run(self.job.options.certificate)
        finally:
            self.job.counted.append(engine.counters())
            self.job.depths = engine.depths() or self.job.depths
        if value is None:
            return None
        move, strategy = engine.first_move(), engine.strategy
        if self.record is not None:
            move = self.record.restore_move(move if value != self.flat.universal_first else {})
            undone = strategy is not None and (value or self.record.undoes_false)
            strategy = self.record.restore_strategy(strategy, value, budget) if strategy and undone else None
        answer = Answer(value, name, move)
        if strategy is not None and (value or not self.flat.dependent):
            answer.certificate = _certificate(strategy, value)
        return answer


def _certificate(strategy: Strategy, value: bool) -> Certificate:
    from qbf._certificate import Certificate

    return Certificate(value, *strategy.export(value))
