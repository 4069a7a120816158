"""A proof for a DQBF that is known to be false: a few valuations if refinement finds them, else all, or else steps."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qbf._display.tables import REASONS
from qbf._formula.formula import form_of, graph_of, naming_of
from qbf._formula.prefix import flatten_form
from qbf._results.proof import Proof, proof_of
from qbf._solving.dqbf_plan import GROUND_NODES
from qbf._solving.engine_tasks import Entry, tasks_of
from qbf._solving.job import Job
from qbf._solving.over_time.from_dqbf import steps_of_loss
from qbf._solving.portfolio import Portfolio
from qbf._solving.qbf_plan import EXPANSION_NODES
from qbf._solving.stage import Stage
from qbf._solving.tasks import cut_short
from qbfcore.engines.dqbf.grounding import Grounding
from qbfcore.util.budget import Budget, Stopped

if TYPE_CHECKING:
    from qbf._formula.formula import Formula
    from qbf._options.options import Options
    from qbf._results.result import Result
    from qbf._solving.tasks import Report
    from qbfcore.circuit.qaig import Qaig
    from qbfcore.util.budget import Limits

ENGINES = (
    Entry("dqbf", share=1, proves=True, most_nodes=EXPANSION_NODES),
    Entry("dqbf", share=1, proves=True, expands=True, most_nodes=EXPANSION_NODES),
)
# The search's ticks, and more for each tick of the answer's. It is short where the full expansion will do.
TICKS, GROWTH = 1_000_000_000, 2.0
SHORT_TICKS, SHORT_GROWTH = 30_000_000, 0.1
STEPS_TICKS, STEPS_GROWTH = 1_000_000_000, 10.0

NO_HERBRAND = "a false DQBF has no Herbrand functions"
TOO_MANY = "a proof would need too many valuations of its universals"


def add_proof(
    result: Result, formula: Formula, options: Options, limits: Limits, ticks: int, report: Report | None
) -> None:
    why_not = TOO_MANY
    try:
        rows = result.refutation
        result.proof = Proof(rows[0], rows) if rows else _search(formula, options, limits, ticks, report)
    except (Stopped, MemoryError) as stop:
        why_not = f"{REASONS[getattr(stop, 'reason', 'memory')]} before a proof was found"
    result.note = f"{NO_HERBRAND}, " + (f"and {why_not}" if result.proof is None else "so it has a proof instead")


def _search(formula: Formula, options: Options, limits: Limits, ticks: int, report: Report | None) -> Proof | None:
    budget, job = Budget(limits), Job(options, True).without_certificate()
    circuit = _unreduced(formula, job, budget)
    can_expand = Grounding(circuit, budget).fits(GROUND_NODES)
    most_ticks = SHORT_TICKS + SHORT_GROWTH * ticks if can_expand else TICKS + GROWTH * ticks
    stage = Stage(job, circuit.formula, circuit)
    try:
        answer = Portfolio(limits, options.threads, report, int(most_ticks)).run(tasks_of(stage, *ENGINES))
    except Stopped as stop:
        if stop.reason != "cancelled" and not can_expand:
            raise
        answer = None
    if answer is not None and (rows := answer.rows_in(naming_of(formula))):
        return Proof(rows[0], rows)
    if can_expand:
        return Proof([], [""])
    return _in_steps(formula, circuit, job, Budget(limits), int(STEPS_TICKS + STEPS_GROWTH * ticks))


def _in_steps(formula: Formula, circuit: Qaig, job: Job, budget: Budget, ticks: int) -> Proof | None:
    """If it is a safety game. They come last, since a program can read rows as valuations."""
    steps = cut_short(lambda trial: steps_of_loss(circuit, job, trial), budget, ticks)
    if steps is None:
        return None
    if (naming := naming_of(formula)) is not None:
        steps.variables = [naming.names[x] for x in steps.variables]
    return proof_of(steps)


def _unreduced(formula: Formula, job: Job, budget: Budget) -> Qaig:
    """With dependency sets. Recovery reduces the universals, and a reduced clause stands for other valuations.

    It finds a gate only if that comes after its inputs, so those that read less come first.
    """
    graph = graph_of(formula, budget)
    if graph is not None and graph.formula.dependent:
        return graph
    return Stage(job, flatten_form(form_of(formula), budget, dependent=True, by_size=True)).own_circuit(budget)
