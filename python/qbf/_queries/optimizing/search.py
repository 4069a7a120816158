"""`minimize` and `maximize`: the kept engines, fresh solves beside them, and the evidence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from qbf._display.progress import Progress, Reporting
from qbf._expressions.logic import all_of
from qbf._expressions.sorts import in_bits, in_words
from qbf._expressions.words import booleans_named
from qbf._formula.conditions import with_condition, with_literals
from qbf._formula.formula import Formula, form_of, naming_of
from qbf._formula.moves import by_variable
from qbf._formula.sources import as_formula
from qbf._hints import Unpack
from qbf._options.keywords import Overrides
from qbf._options.options import Options, choose_options
from qbf._queries.first_move import FirstMove
from qbf._queries.optimizing import worst_case
from qbf._queries.optimizing.closer import Closer
from qbf._queries.optimizing.gap import Gap
from qbf._queries.optimizing.objective import Objective
from qbf._results import certificate
from qbf._results.optimum import Optimum, answering
from qbf._results.result import Result, Stats, reason_of
from qbf._solving.incremental_engines import PATIENCE
from qbf._solving.racing import unless_overtaken
from qbf._solving.solve import solve_within
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._solving.tasks import Report

OnMove = Callable[[Optimum], object]

# The kept engines' ticks for each of a fresh solve's: when they have last narrowed the gap, and when it has.
LEADING_SHARE, TRAILING_SHARE = 8, 0.3


def minimize(
    formula: object,
    objective: object,
    options: Options | None = None,
    *,
    progress: OnMove | bool | None = None,
    **overrides: Unpack[Overrides],
) -> Optimum:
    """The existential player's winning first move in the `formula` that has the least `objective`.

    That is an integer expression, or a mapping from literals, names or expressions to weights. If it reads later moves,
    its value is that of the worst case.

    `options` and `overrides` are as for `solve`. `progress` is called with an `Optimum` for each better move;
    True shows a bar.

    >>> stock, demand = qbf.integer("stock", 0, 50), qbf.integer("demand", 10, 30)
    >>> qbf.minimize(qbf.forall([demand], stock >= demand), 3 * stock).objective
    90
    """
    return _optimize(formula, objective, False, choose_options(options, overrides), progress)


def maximize(
    formula: object,
    objective: object,
    options: Options | None = None,
    *,
    progress: OnMove | bool | None = None,
    **overrides: Unpack[Overrides],
) -> Optimum:
    """The existential player's winning first move in the `formula` that has the greatest `objective`.

    The objective, `options`, `overrides` and `progress` are as for `minimize`.

    >>> x, y = qbf.variables("x y")
    >>> qbf.maximize(~(x & y), {x: 2, y: 3}).assignment
    {'x': False, 'y': True}
    """
    return _optimize(formula, objective, True, choose_options(options, overrides), progress)


def _optimize(formula: object, objective: object, maximizes: bool, options: Options, progress: Any) -> Optimum:
    on_move, bar = (progress, None) if callable(progress) else (None, progress)
    with Reporting(bar, "optimising", options.timeout) as report:
        limits = Limits(options.timeout, options.memory_mb)
        return optimize_within(formula, objective, maximizes, options, limits, on_move, report)


def optimize_within(
    formula: object,
    objective: object,
    maximizes: bool,
    options: Options,
    limits: Limits,
    on_move: OnMove | None,
    report: Report | None,
) -> Optimum:
    budget = Budget(limits)
    try:
        source = as_formula(formula, budget)
        first_move = FirstMove(source, budget, existential=True)
        goal, case = Objective(objective, maximizes, first_move, budget), None
        given = goal.given
        if goal.reads_later_moves:
            case = worst_case.WorstCase(first_move, given, maximizes, budget)
            first_move = FirstMove(case.formula, budget, existential=True)
            goal = Objective(case.objective, maximizes, first_move, budget)
        kept = source if naming_of(source) else source.copy()

        def finished(optimum: Optimum) -> Optimum:
            return answering(case.restored(optimum) if case else optimum, kept, given, maximizes)

        search = _Search(first_move, goal, maximizes, options, budget, on_move and (lambda x: on_move(finished(x))))
    except (Stopped, MemoryError) as stop:
        return Optimum(None, reason=reason_of(stop), stats=Stats(limits.elapsed, {}))
    reason = None
    try:
        search.run(report)
    except (Stopped, MemoryError) as stop:
        reason = reason_of(stop)
    optimum = search.optimum(reason)
    search.close()
    if options.certificate and optimum.value is not None:
        search.certify(optimum, report)
    return finished(optimum)


class _Search:
    """The default engine bisects with fresh solves: beside the kept engines once they are slow, or else alone."""

    def __init__(
        self,
        first_move: FirstMove,
        objective: Objective,
        maximizes: bool,
        options: Options,
        budget: Budget,
        on_move: OnMove | None,
    ) -> None:
        self._first_move, self._objective, self._options, self._budget = first_move, objective, options, budget
        self._sign = -1 if maximizes else 1
        self._gap = Gap(objective, lambda: None if on_move is None else self._announce(on_move))
        self._closer: Closer | None = None
        self._counted: Counter[str] = Counter()
        self._share: float = LEADING_SHARE

    def run(self, report: Report | None) -> None:
        if self._first_move.suits_incremental_engines(self._options):
            self._closer = Closer(self._first_move, self._objective, self._gap, self._options, self._budget)
            self._closer.work(PATIENCE + self._closer.lead)
        while not self._gap.is_closed:
            self._bisect(self._closer, report)
            if report is not None:
                report(Progress(self._budget.limits.elapsed, self._gap.engine or "auto", self._budget.ticks))

    def close(self) -> None:
        if self._closer is not None:
            self._closer.close()

    def _bisect(self, closer: Closer | None, report: Report | None) -> None:
        gap = self._gap
        target = gap.upper - 1 if gap.move is None else (gap.lower + gap.upper - 1) // 2

        def settles_the_target(ticks: int) -> bool:
            before = gap.lower, gap.upper
            if closer is not None:
                closer.work(ticks)
            if before != (gap.lower, gap.upper):
                self._share = LEADING_SHARE
            return not gap.lower <= target < gap.upper

        afresh = partial(self._solved, self._at_most(target), self._options.replace(certificate=False), report)
        result = unless_overtaken(afresh, settles_the_target, lambda: self._share, self._budget)
        if result is None:
            return
        self._share = LEADING_SHARE if closer is not None and closer.is_led_by_relaxation else TRAILING_SHARE
        if result.value:
            found = in_bits(result.assignment or {}, self._objective.words)
            move = {key: found.get(key, False) for key in [*self._first_move.keys, *self._objective.keys]}
            gap.offer(move, self._objective.cost_of(move), result.engine)
        else:
            gap.raise_to(target + 1, result.engine)

    def _at_most(self, target: int) -> Formula:
        cost = self._objective.cost
        condition = cost <= target if self._sign > 0 else cost._operands[0] >= -target
        return with_condition(self._first_move.formula, condition, self._budget)

    def _solved(self, question: Formula, options: Options, report: Report | None, beside: Any = None) -> Result:
        result = solve_within(question, options, self._budget.limits, report, beside=beside)
        self._counted.update({name: int(n) for name, n in result.stats.as_dict().items() if name != "seconds"})
        if result.value is None:
            raise Stopped(result.reason)
        return result

    def _announce(self, on_move: OnMove) -> None:
        on_move(self.optimum(None))

    def optimum(self, reason: str | None) -> Optimum:
        gap = self._gap
        counters = self._counted + (self._closer.counters() if self._closer else Counter())
        stats = Stats(self._budget.limits.elapsed, {**counters, "cores": gap.cores, "better_moves": gap.better_moves})
        value = True if gap.move is not None else False if gap.is_closed else None
        optimum = Optimum(value, stats=stats, engine=gap.engine, reason=None if gap.is_closed else reason)
        if value is not False:
            optimum.bound = self._sign * gap.lower
        if gap.move is not None:
            optimum.assignment = by_variable(in_words(gap.move, self._objective.words))
            optimum.objective, optimum.optimal = self._sign * gap.upper, gap.is_closed
        return optimum

    def certify(self, optimum: Optimum, report: Report | None) -> None:
        """By a solve for each half. A limit that comes now costs only what is not done yet."""
        try:
            evidence = self._solved(self._with_the_move(), self._options, report)
            optimum.certificate, optimum.proof, optimum.note = evidence.certificate, evidence.proof, evidence.note
            if optimum.certificate is not None and (move := self._gap.move):
                true = filter(move.__getitem__, move)
                optimum.certificate = certificate.in_words(optimum.certificate, self._first_move.formula, true)
            if optimum.optimal:
                optimum.better = self._at_most(self._gap.upper - 1)
                evidence = self._solved(optimum.better, self._options, report)
                optimum.optimality = evidence.certificate or evidence.proof
                optimum.note = evidence.note if optimum.optimality is None else None
        except (Stopped, MemoryError) as stop:
            what = "the move" if optimum.certificate is None else "its optimality"
            optimum.note = f"no certificate for {what} ({reason_of(stop)})"
        optimum.stats.seconds = self._budget.limits.elapsed

    def _with_the_move(self) -> Formula:
        first_move, move = self._first_move, self._gap.move
        if move is None:
            return first_move.formula
        if naming_of(first_move.formula) is None:
            return with_literals(form_of(first_move.formula), [x if move[x] else -x for x in first_move.keys], False)
        read = set(first_move.graph.prefix()[0])
        own = [key for key in first_move.keys if first_move.number_of(key) in read]
        literals = dict(zip(booleans_named(own, first_move.words), map(move.get, own), strict=True))
        return with_condition(first_move.formula, all_of(literals), self._budget)
