"""A proof for a DQBF that is known to be false: a few valuations if refinement finds them, and else all."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qbf._model.formula import form_of, graph_of, naming_of
from qbf._model.prefix import flatten_form
from qbf._model.proof import Proof
from qbf._model.tables import REASONS
from qbf._solving.dqbf_plan import GROUND_NODES
from qbf._solving.engines import Entry, tasks_of
from qbf._solving.job import Job
from qbf._solving.portfolio import Portfolio
from qbf._solving.qbf_plan import EXPANSION_NODES
from qbf._solving.stage import Stage
from qbfcore.base.budget import Budget, Stopped
from qbfcore.engines.dqbf.grounding import Grounding

if TYPE_CHECKING:
    from qbf._model.formula import Formula
    from qbf._model.options import Options
    from qbf._model.result import Result
    from qbf._solving.tasks import Report
    from qbfcore.base.budget import Limits
    from qbfcore.circuit.circuit import Circuit

ENGINES = (
    Entry("dqbf", share=1, proves=True, most_nodes=EXPANSION_NODES),
    Entry("dqbf", share=1, proves=True, expands=True, most_nodes=EXPANSION_NODES),
)
# The search's ticks, and more for each tick of the answer's. It is short where the full expansion will do.
TICKS, GROWTH = 1_000_000_000, 2.0
SHORT_TICKS, SHORT_GROWTH = 30_000_000, 0.1

NO_HERBRAND = "a false DQBF has no Herbrand functions"
TOO_MANY = "a proof would need too many valuations of its universals"


def add_proof(
    result: Result, formula: Formula, options: Options, limits: Limits, ticks: int, report: Report | None
) -> None:
    rows, why_not = result.refutation, TOO_MANY
    try:
        rows = rows or _search(formula, options, limits, ticks, report)
    except (Stopped, MemoryError) as stop:
        why_not = f"{REASONS[getattr(stop, 'reason', 'memory')]} before a proof was found"
    result.proof = None if rows is None else Proof(rows[0], rows)
    result.note = f"{NO_HERBRAND}, and {why_not}" if rows is None else f"{NO_HERBRAND}, so it has a proof instead"


def _search(
    formula: Formula, options: Options, limits: Limits, ticks: int, report: Report | None
) -> list[dict[Any, bool]] | None:
    """A row without values stands for all."""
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
    if answer is None or answer.refutation is None:
        return [{}] if can_expand else None
    return answer.rows_in(naming_of(formula))


def _unreduced(formula: Formula, job: Job, budget: Budget) -> Circuit:
    """With dependency sets. Recovery reduces the universals, and a reduced clause stands for other valuations."""
    graph = graph_of(formula, budget)
    if graph is not None and graph.formula.dependent:
        return graph
    return Stage(job, flatten_form(form_of(formula), budget, dependent=True)).own_circuit(budget)
