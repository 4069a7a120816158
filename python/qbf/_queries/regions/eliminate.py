"""Quantifier elimination: the winning region over the free variables, as a small expression."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from qbf._display.progress import Progress
from qbf._expressions.expression import Expression, mentioning
from qbf._expressions.sorts import Words, owners_of
from qbf._expressions.words import word_of
from qbf._formats.forms import ClauseForm, Functions
from qbf._formula.formula import Formula, form_of, free_variables, naming_of
from qbf._formula.prefix import flatten_form
from qbf._formula.sources import as_formula
from qbf._hints import Unpack
from qbf._options.keywords import Overrides
from qbf._options.options import Options, choose_options
from qbf._queries.first_move import FirstMove
from qbf._queries.regions.count import by_region_or_cubes, finished
from qbf._queries.regions.intervals import in_intervals
from qbf._results.certificate import expressions_of
from qbf._solving.racing import within_ticks
from qbfcore.aig.aig import Aig
from qbfcore.bdd.diagram import diagram_of
from qbfcore.circuit.subgraphs import circuit_under, conjunction, gate_count, inputs_of
from qbfcore.simplify.simplifier import Simplifier
from qbfcore.terms.algebra import Algebra
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._solving.tasks import Report

Region = tuple[Aig, int, list[int]]  # with an input for each free variable

RESTRUCTURING = ("balancing", "sweeping", "rewriting")
DIAGRAM_NODES, DIAGRAM_TICKS = 200_000, 100_000_000  # for another shape of a region that is already known
DIAGRAM_GROWTH = 4  # up to which rewriting may still make that shape the smaller one


def eliminate(
    formula: object,
    options: Options | None = None,
    *,
    progress: Callable[[Progress], object] | bool | None = None,
    **overrides: Unpack[Overrides],
) -> Expression:
    """An expression that is equivalent to the `formula`, over its free variables and with no quantifier.

    `options`, `overrides` and `progress` are as for `solve`. A limit raises `UnknownResultError`.

    >>> stock, demand = qbf.integer("stock", 0, 50), qbf.integer("demand", 10, 30)
    >>> qbf.eliminate(qbf.forall([demand], stock >= demand))
    stock >= 30
    """
    options = choose_options(options, overrides)
    return finished(partial(eliminate_within, formula, options), options, progress, "eliminating")


def eliminate_within(source: object, options: Options, limits: Limits, report: Report | None) -> Expression:
    def of_cubes(cubes: Iterable[dict[Any, bool]], budget: Budget) -> Region:
        aig = Aig()
        inputs = {key: aig.add_input() for key in keys}
        wins = [conjunction(aig, [inputs[key] ^ (not value) for key, value in cube.items()], budget) for cube in cubes]
        return aig, conjunction(aig, [edge ^ 1 for edge in wins], budget) ^ 1, list(inputs.values())

    budget = Budget(limits)
    formula = as_formula(source, budget)
    first_move, free = FirstMove(formula, budget, existential=True), free_keys(formula)
    keys = [key for key in free if key in first_move.keys]
    aig, region, edges = by_region_or_cubes(
        first_move, keys, lambda aig, edge, inputs, _: (aig, edge, inputs), of_cubes, options, limits, report
    )
    inputs = dict(zip(keys, edges, strict=True))
    words = {name: word for name, word in first_move.words.items() if word[1][0] in inputs}
    return _with_variables(_small_expression(aig, region, inputs, words, options.seed, budget), free, words)


def free_keys(formula: Formula) -> list[Any]:
    naming = naming_of(formula)
    return free_variables(form_of(formula)) if naming is None else list(naming.free)


def _with_variables(region: Expression, free: list[Any], words: Words) -> Expression:
    """A free variable that does not matter is still part of a move."""
    bits = owners_of(words)
    booleans = [Expression("variable", (), key) for key in free if key not in bits]
    return mentioning(region, [*booleans, *(word_of(name, sort) for name, (sort, _) in words.items())])


def _small_expression(
    aig: Aig, region: int, inputs: dict[Any, int], words: Words, seed: int, budget: Budget
) -> Expression:
    """Codes that are no values do not matter. A limit that comes now leaves the smallest so far."""
    ((gates, (root,)),) = aig.extract(list(inputs.values()), [region])
    best, tests = Functions(None, list(inputs), gates, {None: root}), None
    with suppress(Stopped):
        algebra = Algebra(aig, budget)
        guards = [algebra.is_value(sort, [inputs[bit] for bit in bits]) for sort, bits in words.values()]
        care = conjunction(aig, guards, budget)
        tests = in_intervals(aig, aig.conjoin(region, care), inputs, words, budget) if words else None
        for shape in (region, *_as_diagram(aig, region, care, budget)):
            best = min(best, _restructured(aig, shape, inputs, seed, budget), key=lambda each: len(each.gates))
    # The bits of a bit-vector mean something to the user, so there the smaller form wins.
    has_vectors = any(sort[0] == "bitvec" for sort, _ in words.values())
    if tests is not None and (not has_vectors or tests[1] <= len(best.gates) // 2 + 1):
        return tests[0]
    return expressions_of(best, words)[None]


def _as_diagram(aig: Aig, region: int, care: int, budget: Budget) -> list[int]:
    """Unless it is far larger."""

    def multiplexers(budget: Budget) -> list[int]:
        diagram = diagram_of(aig, region, inputs_of(aig, [region, care]), DIAGRAM_NODES, budget, care=care)
        return [] if diagram is None else [diagram.edge()]

    edges = within_ticks(multiplexers, DIAGRAM_TICKS, budget) or []
    return [edge for edge in edges if gate_count(aig, edge) < DIAGRAM_GROWTH * (gate_count(aig, region) + 1)]


def _restructured(aig: Aig, region: int, inputs: dict[Any, int], seed: int, budget: Budget) -> Functions:
    keys, prefix = list(inputs), flatten_form(ClauseForm([("e", range(1, len(inputs) + 1))]), budget)
    circuit = circuit_under(prefix, aig, region, list(inputs.values()), budget)
    simplifier = Simplifier(circuit, budget, seed, False, RESTRUCTURING)
    simplifier.simplify()
    places, _, gates, root = simplifier.result().export()
    return Functions(None, [keys[place] for place in places], gates, {None: root})
