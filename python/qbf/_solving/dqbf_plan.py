"""The default engine's plan for a formula with dependency sets."""

from __future__ import annotations

from _thread import allocate_lock

from qbf._lazy import later
from qbf._solving import decomposition, inprocessing, qbf_plan
from qbf._solving.engine_tasks import Entry, tasks_of
from qbf._solving.job import Job
from qbf._solving.qbf_plan import BDD_NODES, EXPANSION_NODES
from qbf._solving.stage import SIMPLIFY_TICKS, Stage
from qbf._solving.tasks import Task
from qbfcore.engines.dqbf.grounding import Grounding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._solving.job import Answer
    from qbf._solving.over_time import from_dqbf
    from qbf._solving.tasks import Outcome
    from qbfcore.util.budget import Budget
else:
    from_dqbf = later("qbf._solving.over_time.from_dqbf")

GROUND_NODES = 30_000_000  # before hashing; it keeps full expansion to a second or two

# These two see at once whether they apply, and where they do they usually win.
GAME_SHARE, GROUND_SHARE = 24, 6
GROUND_GAIN = 3  # for the SAT engines on a full expansion, which would else be few among many
GENERAL = (
    Entry("pairs", share=2, most_nodes=BDD_NODES // 2),  # it too drops out at once where it does not apply
    Entry("dqbf", share=1.5, most_nodes=EXPANSION_NODES),
    Entry("dqbf", share=0.5, expands=True, most_nodes=EXPANSION_NODES),
    Entry("expansion", share=0.7, most_nodes=EXPANSION_NODES),  # these two, after partial expansion
    Entry("bdd", share=0.5, most_nodes=BDD_NODES // 4),
)
SIMPLIFY_SHARE = 2
# A second try on the simplified formula, which is smaller but has lost its gates.
SIMPLE, SIMPLE_GROUND_SHARE = Entry("dqbf", share=0.5, most_nodes=EXPANSION_NODES), 1


def plan(stage: Stage) -> list[Task]:
    """The formula as given still shows its gates and its shape, which preprocessing would blur."""
    grounding = Task("expansion", GROUND_SHARE, lambda budget: ground(stage, budget, GROUND_GAIN))
    tasks = [
        Task("dqbf", GAME_SHARE, lambda budget: from_dqbf.tasks(stage, budget)),
        grounding,
        *tasks_of(stage, *GENERAL),
    ]
    if stage.job.options.preprocess is not False:
        tasks.append(Task("preprocess", SIMPLIFY_SHARE, lambda budget: simplify(stage, budget)))
    return tasks


def simplify(stage: Stage, budget: Budget) -> Outcome:
    stage = stage.clauses(budget)
    preprocessor = stage.preprocessor(budget)
    simple = stage.then(preprocessor.simplify(SIMPLIFY_TICKS), preprocessor.record)
    stage.job.counted.append(preprocessor.counters())
    return decomposition.split(simple, budget, _on_simplified) or _on_simplified(simple, budget)


def _on_simplified(simple: Stage, budget: Budget) -> Outcome:
    def on_round(stage: Stage) -> list[Task]:
        return [Task("preprocess", SIMPLIFY_SHARE, lambda budget: _engines(stage, budget, []))]

    return _engines(simple, budget, inprocessing.later_rounds(simple, on_round, pauses=True))


def _engines(simple: Stage, budget: Budget, later_rounds: list[Task]) -> Outcome:
    """The plan for a QBF has rounds of its own."""
    linear = simple.chained(budget) if simple.flat.dependent else simple
    answer = qbf_plan.easy_answer(linear or simple, budget)
    if answer is not None and not simple.job.lacks_certificate(answer):
        return answer
    if linear is not None:
        return qbf_plan.plan(linear)
    return [*second_try(simple), *later_rounds]


def ground(stage: Stage, budget: Budget, gain: float = 1) -> Outcome:
    """Full expansion, and then the plan for a SAT problem, with so many times its shares."""
    reduced, circuit = stage.circuit(budget)
    grounding = Grounding(circuit, budget)
    flat = grounding.ground(GROUND_NODES)
    if flat is None:
        return []

    def finish(answer: Answer, budget: Budget) -> Outcome:
        if not answer.value:
            return reduced.answer(answer.engine, False, {}, None, budget)
        if not unclaimed.acquire(blocking=False):  # another task has found a model too, and is at work on the engine
            return []
        grounding.adopt(answer.move, budget)
        return reduced.run(answer.engine, grounding, budget) or []

    job, unclaimed = Job(stage.job.options.replace(certificate=False), False, stage.job.counted), allocate_lock()
    return [part.followed_by(finish, lambda: False, gain) for part in qbf_plan.plan(Stage(job, flat), walks=True)]


def second_try(stage: Stage) -> list[Task]:
    return [SIMPLE.task(stage), Task("expansion", SIMPLE_GROUND_SHARE, lambda budget: ground(stage, budget))]
