"""The second solve that completes a partial strategy: on the formula with the known functions put in."""

from __future__ import annotations

from qbf._solving.engines import Entry, tasks_of
from qbf._solving.tasks import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._solving.job import Answer
    from qbf._solving.stage import Stage
    from qbf._solving.tasks import Outcome
    from qbfcore.base.budget import Budget
    from qbfcore.base.strategy import Strategy

# The value is known by now, so these are far ahead of the engines that are still looking for it.
GUIDE_SHARE = 100
ENGINES = (
    Entry("expansion", share=50, most_nodes=8_000_000),
    Entry("abstraction", share=30),
    Entry("bdd", share=10, most_nodes=2_000_000),
)


def completing(task: Task) -> Task:
    """Its answer, with a whole strategy."""
    return task.followed_by(_complete, lambda: False)


def _complete(answer: Answer, budget: Budget) -> Outcome:
    if answer.guide is None:
        return answer
    stage, strategy = answer.guide

    def credit(second: Answer, budget: Budget) -> Outcome:
        second.engine = answer.engine
        # The guidance only narrows the winner's choices, so it can never settle the other value.
        return _complete(second, budget) if second.value == answer.value else []

    if not stage.claim("guide"):
        return []
    start = Task("guide", GUIDE_SHARE, lambda budget: _start(stage, strategy, budget))
    return [start.followed_by(credit, lambda: False)]


def _start(stage: Stage, strategy: Strategy, budget: Budget) -> Outcome:
    stage.job.counted.append({"guided_solves": 1})
    return tasks_of(stage.guided(strategy, budget).tidied(budget), *ENGINES)
