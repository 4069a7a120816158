"""Narrow widths first: a player who wins with few bits in each of its bit-vectors also wins with all.

The bits are the low ones, with their sign repeated above, which gives small values (Bryant and others 2007). Or they
are the high ones, with zeros below (Jonáš and Strejček 2016): such moves share most adders, and reach both signs.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from qbf._formula.formula import Naming
from qbf._solving.engine_tasks import Entry, tasks_of
from qbf._solving.job import Answer
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.strategy.strategy_completion import with_copies
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._solving.tasks import Outcome


class Narrowing(NamedTuple):
    keeps_high_bits: bool
    last: int  # the bits of a word in the player's last block, ...
    earlier: int  # ... and in its others


SERIES = (
    [Narrowing(True, last, earlier) for last, earlier in ((1, 0), (2, 0), (3, 0), (5, 1), (8, 4))],
    [Narrowing(False, width, width) for width in (4, 8, 16)],
)
LEAST_SAVED = 8  # bits of a word
SHARE, DELAY = 4, 10_000_000
ENGINES = (
    Entry("expansion", share=2, shares_clauses=False, most_nodes=1_000_000),
    Entry("abstraction", share=1, shares_clauses=False, fades=True),
)


def tasks(stage: Stage, naming: Naming) -> list[Task]:
    return [task for value in (True, False) for series in SERIES for task in _in_turn(stage, naming, value, series)]


def _in_turn(stage: Stage, naming: Naming, value: bool, series: Sequence[Narrowing], delay: int = DELAY) -> list[Task]:
    """The winner of a formula with this value is held to the first of the series, and after a loss to the next."""
    losses: list[Answer] = []

    def begin(budget: Budget) -> Outcome:
        assert stage.graph is not None
        if not (copies := _copies(stage, naming, value, series[0])):
            return []
        try:
            return tasks_of(stage.then_graph(*with_copies(stage.graph, copies, budget)).tidied(budget), *ENGINES)
        except MemoryError:
            return []

    def finish(answer: Answer, budget: Budget) -> Outcome:
        if answer.value == value:
            stage.job.counted.append({"narrow_width": series[0].last})
            return answer
        losses.append(answer)
        return _in_turn(stage, naming, value, series[1:], 0) if losses[0] is answer else []

    return [Task("narrow", SHARE, begin, lead=-delay).followed_by(finish, lambda: bool(losses))] if series else []


def _copies(stage: Stage, naming: Naming, value: bool, narrowing: Narrowing) -> dict[int, int | None]:
    """For the number of each bit that goes, that of the bit which it repeats, or None for zero."""
    assert stage.graph is not None
    levels = {number: level for number, level in zip(*stage.graph.prefix(), strict=True) if level % 2 != value}
    copies: dict[int, int | None] = {}
    last = max(levels.values(), default=0)
    for _, bits in naming.words.values():
        numbers = [naming.numbers.get(bit, 0) for bit in bits]
        if len(bits) >= narrowing.last + LEAST_SAVED and all(map(levels.__contains__, numbers)):
            width = narrowing.last if levels[numbers[0]] == last else narrowing.earlier
            if narrowing.keeps_high_bits:
                copies.update(dict.fromkeys(numbers[: len(bits) - width]))
            else:
                copies.update(dict.fromkeys(numbers[width:], numbers[width - 1]))
    return copies
