"""One call of `solve`, and what an engine's work on it comes to."""

from __future__ import annotations

from qbf._formula.moves import by_variable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from qbf._formula.formula import Naming
    from qbf._options.options import Options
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
    """Its options, and the counters of all that has worked on it."""

    def __init__(self, options: Options, is_dqbf: bool, counted: list[dict[str, int]] | None = None) -> None:
        self.options, self.is_dqbf = options, is_dqbf
        self.counted = [] if counted is None else counted
        self.depths: list[tuple[int, int, int]] = []

    def without_certificate(self) -> Job:
        """For a part of its work from which no strategy leads back."""
        return Job(self.options.replace(certificate=False), self.is_dqbf, self.counted)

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
