"""From a formula and options to a result, in this process."""

from __future__ import annotations

from qbf._errors import UnsupportedError
from qbf._formats.forms import Functions
from qbf._formula.formula import form_of, game_form_of, graph_of, naming_of
from qbf._formula.prefix import flatten_form
from qbf._formula.sources import as_formula
from qbf._lazy import later
from qbf._options.engine_table import CIRCUIT, ENGINES, LINEAR_CIRCUIT
from qbf._results.result import Result, Stats
from qbf._solving import qbf_plan
from qbf._solving.engine_tasks import run_engine
from qbf._solving.job import Job
from qbf._solving.portfolio import Portfolio
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.util.budget import Budget, Limits, Stopped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._formula.formula import Formula, Naming
    from qbf._options.options import Options
    from qbf._results import certificate, partial_model
    from qbf._solving import circuit_plan, decomposition, dqbf_plan, evidence, second_solve
    from qbf._solving.hands import Hand
    from qbf._solving.job import Answer
    from qbf._solving.on_terms import plan as on_terms
    from qbf._solving.over_time import result as over_time
    from qbf._solving.tasks import Beside, Outcome, Report
else:
    certificate = later("qbf._results.certificate")
    partial_model = later("qbf._results.partial_model")
    circuit_plan = later("qbf._solving.circuit_plan")
    dqbf_plan = later("qbf._solving.dqbf_plan")
    decomposition = later("qbf._solving.decomposition")
    evidence = later("qbf._solving.evidence")
    on_terms = later("qbf._solving.on_terms.plan")
    over_time = later("qbf._solving.over_time.result")
    second_solve = later("qbf._solving.second_solve")


def solve_within(
    source: object,
    options: Options,
    limits: Limits,
    progress: Report | None = None,
    most_ticks: int | None = None,
    abandoned: list[BaseException] | None = None,
    is_part: bool = False,
    beside: Beside | None = None,
    hand: Hand | None = None,
) -> Result:
    """A part of a user's formula gets no proof and no shrinking. The other optional arguments are the portfolio's."""
    job, budget = Job(options, False), Budget(limits)
    portfolio = Portfolio(limits, options.threads, progress, most_ticks, abandoned, beside, hand)
    answer, reason = None, "memory"  # an engine gives up only when it outgrows its share of memory
    try:
        formula = as_formula(source, budget)
        job.is_dqbf, job.solve = formula.is_dqbf, solve_within
        if game_form_of(formula) is not None:
            return over_time.solve_game(formula, job, portfolio, budget)
        stage = _first_stage(job, formula, budget)
        first = Task(options.engine, 1, lambda budget: _begin(formula, stage, budget))
        first = second_solve.completing(first) if options.certificate else first
        answer = portfolio.run([first])
    except Stopped as stop:
        reason = stop.reason
    except MemoryError:
        pass
    stats = Stats(limits.elapsed, job.counters(), job.depths)
    if answer is None:
        return Result(None, reason=reason, stats=stats)
    result = result_of(answer, formula, stage.flat.universal_first, stats, options)
    if options.certificate and not is_part:
        evidence.add_evidence(result, formula, options, limits, portfolio.ticks, progress)
    return result


def _first_stage(job: Job, formula: Formula, budget: Budget) -> Stage:
    """A circuit stays one, unless the engine that is named takes clauses."""
    form = LINEAR_CIRCUIT if job.options.engine == "auto" else ENGINES[job.options.engine].form
    graph = graph_of(formula, budget) if form in (CIRCUIT, LINEAR_CIRCUIT) else None
    if graph is None or (form == CIRCUIT and (not graph.formula.dependent or job.options.preprocess)):
        return Stage(job, flatten_form(form_of(formula, budget), budget))
    return Stage(job, graph.formula, graph)


def result_of(
    answer: Answer,
    formula: Formula,
    universal_first: bool,
    stats: Stats,
    options: Options,
    functions: Functions | None = None,
) -> Result:
    """In the user's terms. `functions` stand in for the answer's strategy."""
    if answer.strategy is not None:
        functions = Functions(answer.value, *answer.strategy.export(answer.value))
    move = answer.move if answer.value != universal_first else None
    if formula.is_dqbf:
        move = (move or {}) if answer.value else None
    result = Result(answer.value, engine=answer.engine, assignment=move, stats=stats)
    result.refutation = answer.rows_in(naming := naming_of(formula))
    if functions is not None:
        named = certificate.certificate_of(functions, None if naming is None else naming.names)
        result.certificate = certificate.in_words(named, formula)
    if naming is not None:
        _put_in_names(result, naming)
    elif answer.flipped is not None and answer.value and result.certificate is not None:
        result.partial_model = partial_model.PartialModel(formula, result.certificate, answer.flipped)
    return result


def _put_in_names(result: Result, naming: Naming) -> None:
    move = result.assignment or {}
    first = {name: move.get(naming.numbers.get(name), False) for name in naming.first_block}
    result.assignment = naming.in_words(first) if result.value != naming.universal_first else None
    result.refutation = result.refutation and [*map(naming.in_words, result.refutation)]


def _begin(formula: Formula, stage: Stage, budget: Budget) -> Outcome:
    if stage.job.options.engine != "auto":
        return _run_named(formula, stage, budget) or []
    if stage.graph is not None:
        outcome = circuit_plan.begin(stage, budget)
        return [*outcome, *on_terms.tasks(formula, stage)] if isinstance(outcome, list) else outcome
    return qbf_plan.easy_answer(stage, budget) or decomposition.split(stage, budget, _on_part) or _on_clauses(stage)


def _on_part(stage: Stage, budget: Budget) -> Outcome:
    stage = (stage.chained(budget) if stage.flat.dependent else None) or stage
    return qbf_plan.easy_answer(stage, budget, is_part=True) or _on_clauses(stage)


def _on_clauses(stage: Stage) -> list[Task]:
    if stage.flat.dependent:
        return [*dqbf_plan.plan(stage), *circuit_plan.second_start(stage)]
    return circuit_plan.beside_clauses(stage)


def _run_named(formula: Formula, given: Stage, budget: Budget) -> Answer | None:
    options, stage = given.job.options, given
    engine = ENGINES[options.engine]
    if stage.flat.dependent and not engine.dependency_sets:
        raise UnsupportedError(f"the {options.engine} engine takes a DQBF only if its dependencies form a chain")
    if engine.form == CIRCUIT and not stage.flat.dependent:
        stage = Stage(stage.job, flatten_form(form_of(formula), budget, dependent=True))
    if options.preprocess and stage.graph is not None:
        stage = stage.simplified_graph(budget)
    elif options.preprocess and not engine.is_tractable:  # it could take a formula out of their class
        stage = stage.for_preprocessing(budget).simplified(budget)
    answer = run_engine(options.engine, stage, budget)
    if answer is None:
        return None
    lacks_move = stage.flat.dependent and not formula.is_dqbf and not answer.value and given.flat.universal_first
    if lacks_move or stage.job.lacks_certificate(answer):
        # The strategy may begin with another winning move, and the two must agree.
        second = run_engine("abstraction", given if stage.flat.dependent else stage, budget)
        if second is not None:
            answer.move, answer.strategy = second.move, second.strategy
    return answer
