"""Narrow widths first: a player who wins with small values in its bit-vectors also wins with all (Bryant and others
2007). A small value repeats its sign in the bits above, which leaves small adders and few moves."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qbf._formula.formula import Naming
from qbf._solving.engine_tasks import Entry, tasks_of
from qbf._solving.job import Answer
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.strategy.strategy_completion import with_copies
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._solving.tasks import Outcome

WIDTHS, LEAST_SAVED = (2, 4, 8, 16), 8  # bits of a word
SHARE, DELAY = 2, 10_000_000
ENGINES = (
    Entry("expansion", share=1.5, shares_clauses=False, most_nodes=1_000_000),
    Entry("abstraction", share=1, shares_clauses=False),
)


def tasks(stage: Stage, naming: Naming) -> list[Task]:
    """One for each player."""
    return [task for value in (True, False) for task in _from_width(stage, naming, value, 0)]


def _from_width(stage: Stage, naming: Naming, value: bool, step: int) -> list[Task]:
    """The winner of a formula with this value is held to the width of this step, and after a loss to the next."""
    has_lost: list[None] = []

    def begin(budget: Budget) -> Outcome:
        assert stage.graph is not None
        own = {number for number, level in zip(*stage.graph.prefix(), strict=True) if level % 2 != value}
        copies: dict[Any, Any] = {}
        for sort, bits in naming.words.values():
            numbers = [*map(naming.numbers.get, bits)]
            if sort[0] == "bitvec" and len(bits) >= WIDTHS[step] + LEAST_SAVED and own.issuperset(numbers):
                copies.update(dict.fromkeys(numbers[WIDTHS[step] :], numbers[WIDTHS[step] - 1]))
        try:
            narrow = copies and stage.then_graph(*with_copies(stage.graph, copies, budget)).tidied(budget)
        except MemoryError:
            return []
        return tasks_of(narrow, *ENGINES) if narrow else []

    def finish(answer: Answer, budget: Budget) -> Outcome:
        if answer.value == value:
            stage.job.counted.append({"narrow_width": WIDTHS[step]})
            return answer
        has_lost.append(None)
        return _from_width(stage, naming, value, step + 1) if len(has_lost) == 1 else []

    task = Task("narrow", SHARE, begin, lead=0 if step else -DELAY)
    return [task.followed_by(finish, lambda: bool(has_lost))] if step < len(WIDTHS) else []
