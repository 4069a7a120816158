"""The second solve that completes a strategy, on what an answer's guide has left of the formula."""

from __future__ import annotations

from qbf._solving.engine_tasks import GAME_BLOCKS, GAME_STEPS, Entry, tasks_of
from qbf._solving.tasks import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._solving.job import Answer, Guide
    from qbf._solving.tasks import Outcome
    from qbfcore.util.budget import Budget

# The value is known by now, so these are far ahead of the engines that are still looking for it.
GUIDE_SHARE = 100
# Each keeps its engine to a few hundred megabytes. None shares clauses, which could leave a gap in its strategy again.
EXPANSION_NODES, BDD_NODES = 8_000_000, 2_000_000
ENGINES = (
    Entry("expansion", share=50, shares_clauses=False, most_nodes=EXPANSION_NODES),
    Entry("abstraction", share=30, shares_clauses=False),
    Entry("bdd", share=10, most_nodes=BDD_NODES),
)
GAME = Entry("game", share=100, most_nodes=GAME_STEPS)


def completing(task: Task) -> Task:
    """Its answer, with a whole strategy. Of several guides for one stage, only the first is followed."""
    followed: dict[object, Guide] = {}

    def complete(answer: Answer, budget: Budget) -> Outcome:
        if (guide := answer.guide) is None:
            return answer

        def credit(second: Answer, budget: Budget) -> Outcome:
            second.engine = answer.engine
            # What a guide leaves is won by the same player, so the other value would be a fault.
            return complete(second, budget) if second.value == answer.value else []

        if followed.setdefault(guide.stage, guide) is not guide:
            return []
        return [Task("guide", GUIDE_SHARE, lambda budget: _start(guide, budget)).followed_by(credit, lambda: False)]

    return task.followed_by(complete, lambda: False)


def _start(guide: Guide, budget: Budget) -> Outcome:
    guide.stage.job.counted.append({"guided_solves": 1})
    rest = guide.rest(budget).tidied(budget)
    if not rest.flat.variables:  # each engine that answered would carry the whole strategy back
        return tasks_of(rest, ENGINES[0])
    return tasks_of(rest, *ENGINES, *[GAME] * (guide.is_move and rest.blocks >= GAME_BLOCKS))
