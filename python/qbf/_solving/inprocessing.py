"""Preprocessing in a long run: again and again, with higher limits and with what the engines have learnt."""

from __future__ import annotations

from qbf._solving import decomposition
from qbf._solving.tasks import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from qbf._solving.stage import Stage
    from qbf._solving.tasks import Outcome
    from qbfcore.util.budget import Budget

    Plan = Callable[[Stage], list[Task]]

EAGER_SHARE, SHARE = 2, 1  # of the first round and of one after a success; of the others
EFFORTS = (4, 16, 64, 256)
PAUSE_TICKS = 10_000_000  # times its effort, before a round: the engines on the last one's formula get their chance
MOST_LITERALS = 1_000_000  # of a formula that goes into a round, which may make it several times as long
SHRINKING = 0.8  # of the literals: with so few left, the next round follows at once
CHANGED = 0.9  # of the variables: with more left, and as many universals, engines would only repeat their work


def later_rounds(stage: Stage, plan: Plan, pauses: bool = False) -> list[Task]:
    """`plan` gives the engines for a round's formula, which take the place of those of the round before."""
    return _Rounds(stage, plan).after(stage, pauses)


class _Rounds:
    def __init__(self, stage: Stage, plan: Plan) -> None:
        self._searched, self._plan, self._efforts = stage, plan, iter(EFFORTS)

    def after(self, stage: Stage, pauses: bool) -> list[Task]:
        effort = next(self._efforts, None)
        if effort is None or not 0 < stage.flat.literal_count <= MOST_LITERALS:
            return []

        def work(budget: Budget) -> Outcome:
            try:
                simple = stage.with_lemmas(budget).for_preprocessing(budget).simplified(budget, effort=effort)
            except MemoryError:
                return []
            stage.job.counted.append({"preprocess_rounds": 1})
            has_shrunk = simple.flat.literal_count <= SHRINKING * stage.flat.literal_count
            return [*self._engines(simple, budget), *self.after(simple, pauses=not has_shrunk)]

        return [Task("preprocess", SHARE if pauses else EAGER_SHARE, work, lead=-pauses * effort * PAUSE_TICKS)]

    def _engines(self, stage: Stage, budget: Budget) -> list[Task]:
        old, new = self._searched.flat, stage.flat
        if new.variables > CHANGED * old.variables and new.universals == old.universals:
            return []
        self._searched = stage
        tasks = decomposition.split(stage, budget, lambda part, budget: self._plan(part)) or self._plan(stage)
        return [task.followed_by(lambda answer, budget: answer, lambda: self._searched is not stage) for task in tasks]
