"""DQBFs outside the tractable classes, by full expansion to a SAT problem."""

from __future__ import annotations

from qbf._certificate import Builder, Certificate
from qbf._engines import cdcl
from qbf._errors import LimitError, UnsupportedError
from qbf._expand import MAX_LITERALS, Expansion, expand_within
from qbf._formula import Formula
from qbf._prefix import dependency_sets, flatten_formula, universals_of
from qbf._stage import Answer, Job, Stage
from qbfcore.base.budget import Budget


def solve_by_expansion(formula: Formula, job: Job, budget: Budget) -> Answer | None:
    try:
        expansion = expand_within(formula, None, "general", MAX_LITERALS, budget)
    except LimitError:
        raise UnsupportedError(
            "this DQBF is not Horn or Krom, its dependencies form no chain, and its expansion is past the limit of "
            f"{MAX_LITERALS:,} literals"
        ) from None
    inner = Job(job.options.replace(certificate=False))
    inner.counted = job.counted
    answer = cdcl(Stage(inner, flatten_formula(expansion, budget)), budget)
    if answer is not None and answer.value:
        reads = {**dict.fromkeys(formula.free, ()), **dependency_sets(formula)}
        model = {variable: answer.move.get(variable, False) for variable in reads}
        if job.options.certificate:
            answer.certificate = _tables(formula, expansion, model, answer.move, budget)
        answer.move = {variable: value for variable, value in model.items() if not reads[variable]}
    return answer


def _tables(
    formula: Formula, expansion: Expansion, constants: dict[int, bool], model: dict[int, bool], budget: Budget
) -> Certificate:
    """Each function is true on the valuations whose copy is."""
    builder = Builder(universals_of(formula))
    edges = {variable: int(value) for variable, value in constants.items()}
    for copy, (variable, valuation) in expansion.origin.items():
        budget.check()
        if model[copy]:
            row = builder.all_of(builder.edges[universal] ^ (not value) for universal, value in valuation.items())
            edges[variable] = builder.conjoin(edges[variable] ^ 1, row ^ 1) ^ 1
    return builder.finish(True, edges)
