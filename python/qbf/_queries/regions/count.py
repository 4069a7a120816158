"""Counting the winning first moves."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from qbf._display.progress import Progress, Reporting
from qbf._errors import UnknownResultError
from qbf._formats.directives import require_unweighted
from qbf._formula.formula import form_of, naming_of
from qbf._formula.sources import as_formula
from qbf._hints import Unpack
from qbf._options.keywords import Overrides
from qbf._options.options import Options, choose_options
from qbf._queries.first_move import FirstMove
from qbf._queries.regions.cubes import winning_cubes
from qbf._queries.regions.winning_region import DIAGRAM_NODES, excerpt_of, region_of
from qbf._results.result import reason_of
from qbf._solving.racing import Way, race
from qbfcore.aig.aig import Aig
from qbfcore.bdd.diagram import diagram_of
from qbfcore.circuit.subgraphs import inputs_of
from qbfcore.queries.frontier_counting import frontier_count
from qbfcore.queries.model_counting import model_count
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._solving.tasks import Report

T = TypeVar("T")

REGION_SHARE = 4  # against 1 for listing cubes, which wins where the moves are few and the game after them is hard


def count(
    formula: object,
    project: Iterable[Any] | None = None,
    options: Options | None = None,
    *,
    progress: Callable[[Progress], object] | bool | None = None,
    **overrides: Unpack[Overrides],
) -> int:
    """How many moves `solutions` would give for the `formula`, exactly, without listing them.

    With `project`, moves count as one if they agree on those variables. `options`, `overrides` and `progress` are as
    for `solve`. A limit raises `UnknownResultError`.

    >>> x, y = qbf.variables("x y")
    >>> qbf.count(x | y), qbf.count(x | y, project=[x])
    (3, 2)
    """
    options = choose_options(options, overrides)
    return finished(partial(count_within, formula, project, options), options, progress, "counting")


def finished(work: Callable[[Limits, Report | None], T], options: Options, progress: object, title: str) -> T:
    try:
        with Reporting(progress, title, options.timeout) as report:
            return work(Limits(options.timeout, options.memory_mb), report)
    except (Stopped, MemoryError) as stop:
        raise UnknownResultError(f"{title} did not finish ({reason_of(stop)})") from None


def by_region_or_cubes(
    first_move: FirstMove,
    keys: list[Any],
    of_region: Callable[[Aig, int, list[int], Budget], T],
    of_cubes: Callable[[Iterable[dict[Any, bool]], Budget], T],
    options: Options,
    limits: Limits,
    report: Report | None,
) -> T:
    """A result from the winning region, which comes with an input for each key, or else from the winning cubes."""

    def by_region(budget: Budget) -> T:
        aig = Aig()
        inputs = {key: aig.add_input() for key in keys}
        region = region_of(aig, first_move.goal(aig, inputs, budget, apart=True), budget)
        return of_region(aig, region, list(inputs.values()), budget)

    def by_cubes(budget: Budget) -> T:
        return of_cubes(
            winning_cubes(first_move, keys, options.replace(threads=1) if races else options, budget), budget
        )

    races = first_move.suits_incremental_engines(options)
    ways: list[Way[T]] = [("region", REGION_SHARE, by_region), ("cubes", 1, by_cubes)]
    return race(ways if races else ways[1:], Budget(limits), options.threads, report)


def count_within(
    formula: object, project: Iterable[Any] | None, options: Options, limits: Limits, report: Report | None
) -> int:
    def of_cubes(cubes: Iterable[dict[Any, bool]], _: Budget) -> int:
        return sum(1 << len(keys) - len(cube) for cube in cubes)

    budget = Budget(limits)
    first_move = FirstMove(as_formula(formula, budget), budget)
    if naming_of(first_move.formula) is None:
        require_unweighted(form_of(first_move.formula))
    counted = first_move.projected(project)
    keys = [key for key in counted if key in first_move.keys]
    return by_region_or_cubes(first_move, keys, _models, of_cubes, options, limits, report) << len(counted) - len(keys)


def _models(aig: Aig, region: int, inputs: list[int], budget: Budget) -> int:
    def by_counter(counter: Callable[[Aig, int, Budget], int | None], budget: Budget) -> int | None:
        own = excerpt_of(aig, [region], budget)
        models = counter(own.aig, own.edges[0], budget)
        return None if models is None else models << len(inputs) - len(inputs_of(own.aig, own.edges))

    def by_diagram(budget: Budget) -> int | None:
        own = excerpt_of(aig, [region], budget)
        diagram = diagram_of(own.aig, own.edges[0], list(own.origins), DIAGRAM_NODES, budget)
        return None if diagram is None else diagram.count() << len(inputs) - len(own.origins)

    ways: list[Way[int]] = [
        ("components", 1, partial(by_counter, model_count)),
        ("bdd", 1, by_diagram),
        ("frontier", 1, partial(by_counter, frontier_count)),
    ]
    return race(ways, budget)
