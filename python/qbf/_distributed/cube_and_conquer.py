"""Cube and conquer: hand out the leaves of the tree, split those that outlast their slice, and call off the rest.

Splitting can multiply the work, so the first few workers take the whole formula, and divide its portfolio.
"""

from __future__ import annotations

from collections import Counter
from itertools import count
from typing import TYPE_CHECKING, Any

from qbf._display.progress import Progress
from qbf._distributed.broadcast import Broadcast, broadcast_of
from qbf._distributed.cube_tree import CubeNode
from qbf._distributed.leaf import NO_SLICE, SPLIT_DEPTH, Cube, Order, Outcome, solve_leaf
from qbf._distributed.pool import Pool, pool_on
from qbf._errors import Error
from qbf._formula.formula import Formula, form_of
from qbf._formula.prefix import dependency_sets, flatten_form
from qbf._formula.sources import as_formula
from qbf._options.options import Options
from qbf._results.result import Result, Stats, unknown_result
from qbf._solving.evidence import add_evidence
from qbf._solving.hands import Hand
from qbf._solving.job import Answer
from qbf._solving.solve import result_of
from qbf._solving.tasks import REPORT_SECONDS
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._solving.tasks import Report

QUICK_TICKS = 10_000_000  # the slice while the tree has too few leaves for the workers
FIRST_TICKS = 1_000_000_000  # a few seconds; doubled at each split, since splitting does not help every formula
JOBS_PER_WORKER = 2  # one runs and one waits; the other leaves stay here, where calling them off is free
MOST_HANDS = 3  # with more, each would be left with one engine


def solve_on(executor: object, source: object, options: Options, limits: Limits, report: Report | None) -> Result:
    budget, counters = Budget(limits), Counter[str]()
    try:
        formula = as_formula(source, budget)
        with pool_on(executor) as pool, broadcast_of(form_of(formula), pool, budget) as sent:
            search = CubeAndConquer(formula, options, pool, sent, budget)
            counters = search.counters
            search.run(report)
        return search.result()
    except (Stopped, MemoryError) as stop:
        return unknown_result(stop, limits, counters)


class CubeAndConquer:
    def __init__(self, formula: Formula, options: Options, pool: Pool, sent: Broadcast, budget: Budget) -> None:
        self.formula, self.options, self.pool, self.sent, self.budget = formula, options, pool, sent, budget
        self.root, self.counters, self.engine = CubeNode((), None, 0), Counter[str](), ""
        self._universals = set(form_of(formula).universals())
        self._hands = min(pool.workers() if options.engine == "auto" else 1, MOST_HANDS)
        self._waiting: list[tuple[CubeNode, int | None]] = [(self.root, QUICK_TICKS)]  # a stack, for depth first
        self._unsliced: set[Cube] = {()} if self._hands else set()
        self._orders: dict[int, tuple[CubeNode, Order]] = {}
        self._numbers, self._ticks = count(), 0

    def run(self, report: Report | None) -> None:
        next_report = REPORT_SECONDS
        for place in range(self._hands):
            self._order(self.root, None, Hand(place, self._hands))
        while self.root.value is None:
            self.budget.check()
            self._hand_out()
            if not self._orders:
                raise Stopped("memory")  # every leaf that is left has run out of it
            if finished := self.pool.next_finished():
                self._take(*finished)
            if report is not None and self.budget.limits.elapsed >= next_report:
                next_report = self.budget.limits.elapsed + REPORT_SECONDS
                report(Progress(self.budget.limits.elapsed, self.engine or "lookahead", self._ticks))

    def _hand_out(self) -> None:
        """Nothing waits behind a job for the whole formula, which may never end."""
        wholes = sum(not order.cube and order.ticks is None for _, order in self._orders.values())
        most = wholes + JOBS_PER_WORKER * (self.pool.workers() - wholes)
        while self._waiting and len(self._orders) < most:
            node, ticks = self._waiting.pop()
            if node.matters() and (ticks is not None or node.cube not in self._unsliced):
                self._unsliced.update([node.cube] if ticks is None else [])
                self._order(node, ticks)

    def _order(self, node: CubeNode, ticks: int | None, hand: Hand | None = None) -> None:
        timeout = self.options.timeout and max(self.options.timeout - self.budget.limits.elapsed, 0)
        seed = self.options.seed if hand is None else self.options.seed ^ hand.place
        options = self.options.replace(timeout=timeout, threads=self.options.threads or 1, seed=seed)
        self._submit(node, Order(next(self._numbers), node.cube, options, ticks, hand), self.sent.enclosure)

    def _submit(self, node: CubeNode, order: Order, content: list[Any] | None) -> None:
        self._orders[order.number] = node, order
        self.pool.submit(order.number, solve_leaf, self.sent.label, order, content)

    def _take(self, number: int, future: Any) -> None:
        node, order = self._orders.pop(number)
        if self.pool.has_killed_workers(future):  # most likely by its memory, so it is only split
            self._waiting += [(node, NO_SLICE)] if order.ticks not in (None, NO_SLICE) else []
            return
        outcome = _outcome_of(future)
        if outcome is None:
            self._submit(node, order._replace(number=next(self._numbers)), self.sent.content)
            return
        result = outcome.result
        counters = {name: int(count) for name, count in result.stats.as_dict().items() if name != "seconds"}
        self.counters.update({**counters, "cubes": 1})
        self._ticks += order.ticks or 0 if result.value is None else 0
        if result.value is not None:
            node.result, self.engine = result, result.engine or ""
            node.settle(result.value)
            self._call_off()
        elif outcome.splits:
            self._split(node, outcome)
        elif result.reason == "cancelled":
            self._waiting.append((node, None))
        elif result.reason != "memory":
            raise Stopped(result.reason)

    def _split(self, node: CubeNode, outcome: Outcome) -> None:
        quick_generations = -(-(JOBS_PER_WORKER * self.pool.workers() - 1).bit_length() // SPLIT_DEPTH)
        late = node.generation + 1 - quick_generations
        ticks = QUICK_TICKS if late < 0 else FIRST_TICKS << late
        leaves = node.split(outcome.splits, self._universals, node.generation + 1)
        self._waiting += [(leaf, ticks if ticks < 1 << 60 else None) for leaf in reversed(leaves)]

    def _call_off(self) -> None:
        for number in [number for number, (node, _) in self._orders.items() if not node.matters()]:
            del self._orders[number]
            self.sent.call_off(number)
            self.pool.cancel(number)
            self.counters["cancelled_cubes"] += 1

    def result(self) -> Result:
        value, move = bool(self.root.value), self.root.move()
        form = form_of(self.formula)
        flat = flatten_form(form, Budget())
        answer = Answer(value, self.engine, {variable: move.get(variable, False) for variable in flat.first_block()})
        functions = None
        if self.options.certificate and (value or not self.formula.is_dqbf):
            players = [form.universals(), [*form.free(), *dependency_sets(form)]]
            functions = self.root.strategy(players[not value], players[value])
        stats = Stats(self.budget.limits.elapsed, self.counters)
        result = result_of(answer, self.formula, flat.universal_first, stats, self.options, functions)
        if self.options.certificate:
            add_evidence(result, self.formula, self.options, self.budget.limits, self._ticks, None)
        return result


def _outcome_of(future: Any) -> Outcome | None:
    try:
        outcome: Outcome | None = future.result()
    except (Error, MemoryError):
        raise
    except Exception as error:
        raise Error(f"a worker failed: {type(error).__name__}: {error}") from error
    return outcome
