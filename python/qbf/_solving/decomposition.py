"""Solving the independent parts of a formula apart, and putting their moves and strategies together."""

from __future__ import annotations

from _thread import allocate_lock

from qbf._lazy import later
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.formula.reconstruction import Reconstruction
from qbfcore.formula.strategy import joined

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from qbf._solving import second_solve
    from qbf._solving.job import Answer
    from qbf._solving.tasks import Outcome
    from qbfcore.circuit import components as circuit_parts
    from qbfcore.preprocess import clause_components
    from qbfcore.util.budget import Budget

    Plan = Callable[[Stage, Budget], Outcome]
else:
    circuit_parts = later("qbfcore.circuit.components")
    clause_components = later("qbfcore.preprocess.clause_components")
    second_solve = later("qbf._solving.second_solve")

LEAST_NODES, LEAST_LITERALS = 200, 300  # of a part's own; a smaller one does not pay for starting engines
START_SHARE = 5
# Once a task of share 1 has had these with no part answered, another begins, so that a hard one hides none that
# decides the whole.
PATIENCE_TICKS = 15_000_000


def split(stage: Stage, budget: Budget, plan: Plan) -> list[Task]:
    """No tasks if it has no parts. The smallest part comes first."""
    if stage.graph is None:
        needs_all, flats = True, clause_components.parts_of(stage.flat, budget, LEAST_LITERALS)
        parts = [Stage(stage.job, flat) for flat in sorted(flats, key=lambda flat: -flat.literal_count)]
    else:
        needs_all, graphs = circuit_parts.parts_of(stage.graph, budget, LEAST_NODES)
        parts = [Stage(stage.job, graph.formula, graph) for graph in sorted(graphs, key=lambda graph: -graph.size)]
    if not parts:
        return []
    stage.job.counted.append({"parts": len(parts)})
    return _Whole(stage, needs_all, parts, plan).more_parts()


class _Whole:
    """Tasks on several threads report here. Each step is one operation on a list or a dictionary.

    A part has no stage outside it, so its answer stops at the whole's variables.
    """

    def __init__(self, stage: Stage, needs_all: bool, parts: list[Stage], plan: Plan) -> None:
        self._stage, self._needs_all, self._plan = stage, needs_all, plan
        self._count, self._waiting = len(parts), list(enumerate(parts))
        self._answers: dict[int, Answer] = {}
        self._joining = allocate_lock()

    def more_parts(self) -> list[Task]:
        """The next part now, and the others as patience runs out."""
        return [*self._next_part(), *self._patience()]

    def _patience(self) -> list[Task]:
        """While parts are being answered, more of them at once would only fill the memory and the cache."""
        answered = len(self._answers)

        def wait(budget: Budget) -> Outcome:
            budget.wait(PATIENCE_TICKS)
            return self._patience() if len(self._answers) > answered else self.more_parts()

        return [Task("split", 1, wait)] if self._waiting else []

    def _next_part(self) -> list[Task]:
        try:
            number, part = self._waiting.pop()
        except IndexError:
            return []
        universal_first = part.flat.universal_first

        def finish(answer: Answer, budget: Budget) -> Outcome:
            answer.move = answer.move if answer.value != universal_first else {}
            return self._take(number, answer, budget)

        def begin(budget: Budget) -> Outcome:
            """A large formula comes apart into a few hundred bundles at most, so each may have parts of its own."""
            return split(part, budget, self._plan) or self._plan(part, budget)

        start = Task("split", START_SHARE, begin)
        start = second_solve.completing(start) if part.job.options.certificate else start
        return [start.followed_by(finish, lambda: number in self._answers and len(self._answers) < self._count)]

    def _take(self, number: int, answer: Answer, budget: Budget) -> Outcome:
        if answer.value != self._needs_all:
            return self._joined([answer], budget)
        if self._answers.setdefault(number, answer) is not answer:
            return []
        if len(self._answers) < self._count or not self._joining.acquire(blocking=False):
            return self._next_part()
        return self._joined(list(self._answers.values()), budget)

    def _joined(self, answers: list[Answer], budget: Budget) -> Outcome:
        """Nothing, if a certificate is due and the way back has none."""
        flat, last = self._stage.flat, answers[-1]
        move = Reconstruction(flat).restore_move(
            {index: truth for part in answers for index, truth in part.move.items()}
        )
        strategies = [part.strategy for part in answers if part.strategy is not None]
        strategy = joined(flat, strategies, last.value, budget) if len(strategies) == len(answers) else None
        answer = self._stage.answer(last.engine, last.value, move, strategy, budget)
        if not self._stage.job.lacks_certificate(answer):
            return answer
        self._waiting.clear()
        return []
