"""One call of `solve`, and what an engine's work on it comes to."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._model.options import Options
    from qbfcore.base.strategy import Strategy


class Answer:
    """In the user's variables. `move` holds the outermost block, whichever player has won."""

    strategy: Strategy | None = None
    guide: tuple[Any, Strategy] | None = None  # in its place: a partial one, after the stage that it is for
    refutation: list[dict[int, bool]] | None = None
    flipped: list[int] | None = None  # from the Horn engine

    def __init__(self, value: bool, engine: str, move: dict[int, bool]) -> None:
        self.value, self.engine, self.move = value, engine, move


class Job:
    """Its options, and the counters of all that has worked on it."""

    def __init__(self, options: Options, is_dqbf: bool, counted: list[dict[str, int]] | None = None) -> None:
        self.options, self.is_dqbf = options, is_dqbf
        self.counted = [] if counted is None else counted
        self.depths: list[tuple[int, int, int]] = []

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
