"""The default engine's plan for a formula with dependency sets."""

from __future__ import annotations

from _thread import allocate_lock

from qbf import _auto
from qbf import _engines as engines
from qbf._auto import task
from qbf._portfolio import Task
from qbf._stage import Job, Stage
from qbfcore.dqbf.linear import as_chain
from qbfcore.preprocess.record import Record
from qbfcore.preprocess.schedule import TECHNIQUES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from qbf._portfolio import Outcome
    from qbf._stage import Answer
    from qbfcore.base.budget import Budget

GROUND_NODES = 30_000_000  # before hashing; it keeps full expansion to a second or two


def plan(stage: Stage) -> list[Task]:
    """The formula as given still shows its gates and its shape, which preprocessing would blur."""
    tasks = [
        task(stage, 8, engines.fixpoint, most_nodes=_auto.BDD_NODES),
        Task("expansion", 6, lambda budget: _ground(stage, budget)),
        task(stage, 1.5, engines.dqbf, most_nodes=_auto.EXPANSION_NODES),
        task(stage, 0.5, engines.dqbf, expands=True, most_nodes=_auto.EXPANSION_NODES),
        task(stage, 0.7, engines.expansion, most_nodes=_auto.EXPANSION_NODES),
        task(stage, 0.5, engines.bdd, most_nodes=_auto.BDD_NODES // 4),
    ]
    if stage.job.options.preprocess is not False:
        tasks.append(Task("preprocess", 2, lambda budget: _simplify(stage, budget)))
    return tasks


def chained(stage: Stage, budget: Budget) -> Stage | None:
    """The formula as a QBF, if its dependency sets form a chain."""
    chain = as_chain(stage.flat, budget)
    return None if chain is None else stage.then(chain, Record(stage.flat))


def _simplify(stage: Stage, budget: Budget) -> Outcome:
    preprocessor = stage.preprocessor(budget, TECHNIQUES)
    simple = stage.then(preprocessor.simplify(_auto.SIMPLIFY_TICKS), preprocessor.record)
    stage.job.counted.append(preprocessor.counters())
    linear = chained(simple, budget)
    answer = _auto.easy_answer(linear or simple, budget)
    if answer is not None and (answer.certificate or not stage.job.wants_certificate(answer.value)):
        answer.flipped = answer.refutation = None  # they speak of the simplified formula
        return answer
    if linear is not None:
        return _auto.plan(linear)
    return [
        task(simple, 0.5, engines.dqbf, most_nodes=_auto.EXPANSION_NODES),
        Task("expansion", 1, lambda budget: _ground(simple, budget)),
    ]


def _ground(stage: Stage, budget: Budget) -> Outcome:
    """Full expansion, and then the plan for a SAT problem."""
    from qbfcore.dqbf.grounding import Grounding

    reduced, circuit = engines.circuit_of(stage, budget)
    grounding = Grounding(circuit, budget)
    flat = grounding.ground(GROUND_NODES)
    if flat is None:
        return []

    def finish(answer: Answer, budget: Budget) -> Answer | None:
        if not answer.value:
            return reduced.answer(answer.engine, False, {}, None, budget)
        if not unclaimed.acquire(blocking=False):  # another task has found a model too, and is at work on the engine
            return None
        grounding.adopt(answer.move, budget)
        return reduced.run(answer.engine, grounding, budget)

    job, unclaimed = Job(stage.job.options.replace(certificate=False)), allocate_lock()
    job.counted = stage.job.counted
    return [_followed_by(finish, part) for part in _auto.plan(Stage(job, flat), walks=True)]


def _followed_by(finish: Callable[[Answer, Budget], Answer | None], first: Task) -> Task:
    def work(budget: Budget) -> Outcome:
        outcome = first.work(budget)
        if isinstance(outcome, list):
            return [_followed_by(finish, part) for part in outcome]
        return finish(outcome, budget) or []

    return Task(first.name, first.share, work)
