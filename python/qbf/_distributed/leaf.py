"""A worker's job: solve the formula under a cube for one slice, and if that is not enough, say how to split it."""

from __future__ import annotations

from typing import NamedTuple

from qbf._distributed.broadcast import Label, Receipt
from qbf._distributed.pool import limits_on_worker
from qbf._formats.forms import ClauseForm
from qbf._formula.formula import formula_of
from qbf._formula.prefix import flatten_form, restricted
from qbf._options.options import Options
from qbf._options.pruning import Pruning
from qbf._results.result import Result, unknown_result
from qbf._solving.hands import Hand
from qbf._solving.solve import solve_within
from qbfcore.engines.lookahead.engine import Lookahead
from qbfcore.util.budget import Budget, Limits, Stopped

Cube = tuple[int, ...]

NO_SLICE = 0  # the ticks of an order that only asks how to split
SPLIT_DEPTH = 3  # eight parts at a time, so that the slices which end in a split are a small share of all
SPLITTING = Pruning(components=False, resolvents=False)


class Order(NamedTuple):
    number: int
    cube: Cube
    options: Options
    ticks: int | None
    hand: Hand | None = None


class Outcome(NamedTuple):
    result: Result
    splits: dict[Cube, int]  # the variable for each cube that is split, a cube before those below it


def solve_leaf(label: Label, order: Order, content: list[bytes] | None) -> Outcome | None:
    """None asks for the formula."""

    def go_on(_: object) -> None:
        if receipt.is_called_off(order.number):
            raise Stopped("interrupted")

    receipt = Receipt(label, content)
    if receipt.form is None:
        return None
    limits, splits = limits_on_worker(order.options, label.folder is None), {}
    try:
        go_on(None)
        form = restricted(receipt.form, order.cube, prune=True)
        if order.ticks == NO_SLICE:
            return Outcome(
                unknown_result(Stopped("cancelled"), limits), _split(form, order.cube, SPLIT_DEPTH, Budget(limits))
            )
        result = solve_within(
            formula_of(form), order.options, limits, go_on, order.ticks, is_part=True, hand=order.hand
        )
        if result.reason in ("cancelled", "memory") and order.ticks is not None:
            splits = _split(form, order.cube, SPLIT_DEPTH, Budget(Limits(order.options.timeout)))
    except (Stopped, MemoryError) as stop:
        result = unknown_result(stop, limits)
    result.stats.seconds = limits.elapsed
    result.partial_model = result.refutation = None
    return Outcome(result, splits)


def _split(form: ClauseForm, cube: Cube, depth: int, budget: Budget) -> dict[Cube, int]:
    variable = _branch_variable(form, budget)
    if variable is None:
        return {}
    splits = {cube: variable}
    for literal in (variable, -variable) if depth > 1 else ():
        splits |= _split(restricted(form, [literal], prune=True), (*cube, literal), depth - 1, budget)
    return splits


def _branch_variable(form: ClauseForm, budget: Budget) -> int | None:
    """One of the outermost block, since only there may the two values be solved apart. In a DQBF that block must
    be existential: its universals are not read by all."""
    flat = flatten_form(form, budget)
    if not flat.variables or (flat.dependent and flat.universal_first):
        return None
    if flat.dependent:
        return flat.busiest_outer_variable()
    variable = Lookahead(flat, budget, 0, SPLITTING).first_branch()
    return variable if variable is None or variable in flat.first_block() else flat.busiest_outer_variable()
