"""The default engine's plan for a circuit: tidy it, split it, start the engines, and simplify it beside them."""

from __future__ import annotations

from qbf._lazy import later
from qbf._solving import qbf_plan
from qbf._solving.engine_tasks import GAME_BLOCKS, Entry, tasks_of
from qbf._solving.tasks import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._solving import decomposition, dqbf_plan
    from qbf._solving.stage import Stage
    from qbf._solving.tasks import Outcome
    from qbfcore.util.budget import Budget
else:
    dqbf_plan = later("qbf._solving.dqbf_plan")
    decomposition = later("qbf._solving.decomposition")

SMALL_NODES = 3000  # up to here a short search comes first, since it needs no threads
LEAD_TICKS_PER_NODE = 400  # the first engine's head start: most large circuits are easy, and each engine must load one
# On a given circuit, two engines start ahead of the first turns of all others. The second's lead goes by its share.
LEAST_LEAD_TICKS, SECOND_LEAD_TICKS = 9_000_000, 4_500_000
RECOVER_SHARE = 8  # about that of the engines that wait for it
SIMPLIFY_SHARE = 4  # it ends by itself, and may bring engines on a smaller circuit
LARGE_NODES, LARGE_SIMPLIFY_SHARE = 100_000, 1  # there it takes seconds
CLAUSES_SHARE = 3  # for preprocessing, which has less to offer than on a formula that was written as clauses
# What must be left at most of the inputs, or of the gates. On a circuit that has changed less, new engines would only
# repeat the work of the first ones. On a game, only the gates count.
FEWER_INPUTS, FEWER_GATES = 0.75, 0.35

# Not before the first engines on a game, whose layers it blurs, nor on clauses, where gate recovery has found most.
CASES = ("cases",)

PATCHING = Entry("patching", share=3)  # it soon gives up, and at once unless the last block is small
# On the gates as they were recovered. Tidying removes variables whose values can make for far better refinements.
UNTIDY_EXPANSION = Entry("expansion", share=2.5, shares_clauses=False, most_nodes=qbf_plan.EXPANSION_NODES // 4)
UNTIDY_ABSTRACTION, UNTIDY_TICKS = Entry("abstraction", share=2.5, shares_clauses=False), 100_000_000
ONE_BLOCK = (Entry("abstraction", share=4),)  # it is one SAT call


def begin(stage: Stage, budget: Budget) -> Outcome:
    """For a formula that was given as a circuit."""
    if stage.job.options.preprocess is False:
        return _plan(stage, budget)
    tidy = stage.tidied(budget, CASES if stage.blocks >= GAME_BLOCKS else ())
    return decomposition.split(tidy, budget, _plan) or _plan(tidy, budget)


def _plan(stage: Stage, budget: Budget) -> Outcome:
    if stage.flat.dependent:
        return [*dqbf_plan.plan(stage), *second_start(stage)]
    if stage.circuit(budget)[1].size <= SMALL_NODES and (answer := qbf_plan.quick_answer("abstraction", stage, budget)):
        return answer
    tasks = _first_start(stage, budget, _entries(stage))
    first = tasks[0]
    for second in tasks[1:2]:
        second.lead = max(second.lead, int(SECOND_LEAD_TICKS * min(second.share / first.share, 1)))
    first.lead = max(first.lead, LEAST_LEAD_TICKS)
    if stage.job.options.preprocess is not False:
        tasks.append(Task("preprocess", CLAUSES_SHARE, lambda budget: qbf_plan.simplify(stage, budget)))
    return [*tasks, *qbf_plan.symmetry_tasks(stage)]


def beside_clauses(stage: Stage) -> list[Task]:
    """The whole plan for the clauses of a QBF. Without universals, no engine takes their circuit."""

    def recover(budget: Budget) -> Outcome:
        tidy = stage if stage.job.options.preprocess is False else stage.tidied(budget, CASES)
        tasks = _first_start(tidy, budget, [entry for entry in _entries(tidy) if entry.takes_circuit])
        if tidy.circuit(budget)[1].extent(budget) != stage.circuit(budget)[1].extent(budget):
            entry = UNTIDY_EXPANSION if stage.blocks <= 3 else UNTIDY_ABSTRACTION
            tasks.append(entry.task(stage).for_at_most(UNTIDY_TICKS))
        return tasks

    tasks = qbf_plan.plan(stage, circuits=False)
    return tasks if stage.is_propositional() else [Task("recover", RECOVER_SHARE, recover), *tasks]


def _entries(stage: Stage) -> list[Entry]:
    entries = [*(ONE_BLOCK if stage.flat.blocks <= 1 else qbf_plan.on_given(stage))]
    return [*entries, PATCHING] if stage.graph is not None and stage.blocks == 2 else entries


def _first_start(stage: Stage, budget: Budget, entries: list[Entry]) -> list[Task]:
    tasks = tasks_of(stage, *entries)
    tasks[0].lead = LEAD_TICKS_PER_NODE * stage.circuit(budget)[1].size
    return [*tasks, *second_start(stage)]


def second_start(stage: Stage) -> list[Task]:
    """For a given circuit or a recovered one."""
    if stage.job.options.preprocess is False:
        return []
    size = stage.flat.literal_count if stage.graph is None else stage.graph.size
    share = LARGE_SIMPLIFY_SHARE if size > LARGE_NODES else SIMPLIFY_SHARE
    return [Task("simplify", share, lambda budget: _simplify(stage, budget))]


def _simplify(stage: Stage, budget: Budget) -> Outcome:
    simple = stage.simplified_graph(budget)
    (inputs, gates), (inputs_left, gates_left) = (each.circuit(budget)[1].extent(budget) for each in (stage, simple))
    has_lost_a_block = simple.blocks < stage.blocks or (
        stage.graph is not None and simple.flat.blocks < stage.flat.blocks
    )
    is_easier = inputs_left <= FEWER_INPUTS * inputs or has_lost_a_block
    if gates_left > FEWER_GATES * gates and (not is_easier or simple.blocks >= GAME_BLOCKS):
        return []
    return decomposition.split(simple, budget, _engines) or _engines(simple, budget)


def _engines(stage: Stage, budget: Budget) -> Outcome:
    """Not `game`, which needs the layers that simplification blurs."""
    if stage.flat.dependent:
        return dqbf_plan.second_try(stage)
    return tasks_of(stage, *(entry for entry in _entries(stage) if entry.takes_circuit and entry.engine != "game"))
