"""One call of `solve`, and what an engine's work on it comes to."""

from __future__ import annotations

from qbf._formula.moves import by_variable
from qbfcore.util.budget import Stopped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from qbf._formula.formula import Naming
    from qbf._options.options import Options
    from qbf._results.result import Result
    from qbfcore.formula.strategy import Strategy
    from qbfcore.util.budget import Budget


class Guide:
    """What is known of a strategy for a stage: `rest` makes the stage that a second solve must win."""

    def __init__(self, stage: Any, rest: Callable[[Budget], Any], is_move: bool = False) -> None:
        self.stage, self.rest, self.is_move = stage, rest, is_move


class Answer:
    """In the user's variables. `move` holds the outermost block, whichever player has won."""

    strategy: Strategy | None = None
    guide: Guide | None = None  # in its place
    refutation: list[dict[int, bool]] | None = None
    flipped: list[int] | None = None  # from the Horn engine

    def __init__(self, value: bool, engine: str, move: dict[int, bool]) -> None:
        self.value, self.engine, self.move = value, engine, move

    def rows_in(self, naming: Naming | None) -> list[dict[Any, bool]] | None:
        """The refutation, under the names of a circuit."""
        if self.refutation is None or naming is None:
            return self.refutation
        return [by_variable({naming.names[x]: row[x] for x in row}) for row in self.refutation]


class Job:
    """Its options, and the counters of all that has worked on it. `solve` is for the formulas that it leads to."""

    solve: Callable[..., Result]

    def __init__(self, options: Options, is_dqbf: bool, counted: list[dict[str, int]] | None = None) -> None:
        self.options, self.is_dqbf = options, is_dqbf
        self.counted = [] if counted is None else counted
        self.depths: list[tuple[int, int, int]] = []

    def without_certificate(self) -> Job:
        """For a part of its work from which no strategy leads back."""
        job = Job(self.options, self.is_dqbf, self.counted)
        vars(job).update(vars(self), options=self.options.replace(certificate=False))
        return job

    def decide(self, formula: object, certifies: bool, budget: Budget, beside: Any = None) -> Result:
        """Within a task, whose budget is charged unless `beside` does that. At a limit it raises."""
        options = self.options.replace(certificate=certifies, threads=1)
        result = self.solve(formula, options, budget.limits, beside=beside or budget.wait)
        self.counted.append({name: int(count) for name, count in result.stats.as_dict().items() if name != "seconds"})
        if result.value is None:
            raise MemoryError if result.reason == "memory" else Stopped(result.reason)
        return result

    def wants_certificate(self, value: bool) -> bool:
        """A false DQBF has none."""
        return self.options.certificate and (value or not self.is_dqbf)

    def lacks_certificate(self, answer: Answer) -> bool:
        return self.wants_certificate(answer.value) and answer.strategy is None and answer.guide is None

    def counters(self) -> dict[str, int]:
        if len(self.counted) == 1:
            return self.counted[0]
        total: dict[str, int] = {}
        for counters in self.counted:
            for name, count in counters.items():
                total[name] = total.get(name, 0) + count
        return total
