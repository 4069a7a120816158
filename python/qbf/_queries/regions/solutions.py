"""Enumerating winning first moves."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice, product
from typing import Any, SupportsIndex

from qbf._errors import OptionError, UnknownResultError
from qbf._expressions.expression import Expression, as_expression
from qbf._expressions.logic import variables
from qbf._expressions.nodes import members
from qbf._expressions.sorts import in_words
from qbf._formula.formula import Formula, naming_of
from qbf._formula.moves import Move
from qbf._formula.sources import as_formula
from qbf._hints import Unpack
from qbf._options.keywords import Overrides
from qbf._options.options import Options, choose_options
from qbf._queries.first_move import FirstMove
from qbf._queries.regions.cubes import winning_cubes
from qbf._queries.regions.minimal import minimal_moves
from qbf._results.result import reason_of
from qbf._scalars import as_integer
from qbfcore.util.budget import Budget, Limits, Stopped

Moves = Iterator[dict[Any, Any]]


def solutions(
    formula: object,
    project: Iterable[Any] | None = None,
    limit: SupportsIndex | None = None,
    options: Options | None = None,
    *,
    minimal: Iterable[Any] | None = None,
    maximal: Iterable[Any] | None = None,
    **overrides: Unpack[Overrides],
) -> Iterator[dict[Any, Any]]:
    """The winning first moves of the outermost player of the `formula`, each once.

    They are cut down to the variables in `project`, and there are at most `limit` of them. `options` and `overrides`
    are as for `solve`. A time limit counts from this call. Running out of time or memory raises `UnknownResultError`,
    so a list that ends is complete.

    `minimal` lists variables or expressions over the move. Then there is one move for each minimal set of them that a
    winning move can make true, and likewise with `maximal`.

    >>> n = qbf.integer("n", 0, 9)
    >>> sorted(move[n] for move in qbf.solutions(n % 4 == 1))
    [1, 5, 9]
    >>> links = a, b, c = qbf.variables("a b c")
    >>> sorted(sum(move.values()) for move in qbf.solutions(a | (b & c), minimal=links))
    [1, 2]
    """
    options = choose_options(options, overrides)

    conditions = minimal_conditions(minimal, maximal)

    def moves(limits: Limits) -> Moves:
        return solutions_within(as_formula(formula, Budget(limits)), project, options, limits, None, conditions)

    return limited_solutions(moves, limit, options)


def minimal_conditions(minimal: Any, maximal: Any) -> list[Expression] | None:
    """A set is maximal where that of the negations is minimal."""
    if minimal is None and maximal is None:
        return None
    least, most = ([] if group is None else [*map(_condition, members(group))] for group in (minimal, maximal))
    return [*least, *(~condition for condition in most)]


def _condition(item: Any) -> Expression:
    """For an expression, a name or a literal."""
    if (literal := as_integer(item)) is None:
        return variables([item])[0] if isinstance(item, str) else as_expression(item)
    return variables([abs(literal)])[0] if literal > 0 else ~variables([abs(literal)])[0]


def limited_solutions(begin: Callable[[Limits], Moves], limit: SupportsIndex | None, options: Options) -> Moves:
    """Bad arguments raise at once. A limit, also one that comes while it begins, raises in the place of a move."""
    most = limit if isinstance(limit, bool) else as_integer(limit)
    if limit is not None and (most is None or most < 0):
        raise OptionError(f"limit must be an integer from 0 up, not {limit!r}")
    try:
        moves = begin(Limits(options.timeout, options.memory_mb))
    except (Stopped, MemoryError) as stop:
        moves = _stopped(reason_of(stop))
    return islice(_raising_unknown(moves), most and min(most, sys.maxsize))


def _stopped(reason: str) -> Moves:
    yield from ()
    raise Stopped(reason)


def _raising_unknown(moves: Moves) -> Moves:
    try:
        yield from moves
    except (Stopped, MemoryError) as stop:
        raise UnknownResultError(f"the enumeration is incomplete ({reason_of(stop)})") from None


def solutions_within(
    formula: Formula,
    project: Iterable[Any] | None,
    options: Options,
    limits: Limits,
    assumed: Mapping[Any, bool] | None = None,
    minimal: list[Expression] | None = None,
) -> Iterator[dict[Any, Any]]:
    """Of the formula as it stands now."""
    budget = Budget(limits)
    first_move = FirstMove(formula if naming_of(formula) else formula.copy(), budget)
    keys = first_move.projected(project)
    if minimal is not None:
        moves = minimal_moves(first_move, minimal, assumed or {}, options, budget)
        return _spelt_out(first_move, keys, ({key: move.get(key, False) for key in keys} for move in moves), budget)
    cubes = winning_cubes(first_move, [key for key in keys if key in first_move.keys], options, budget, assumed)
    return _spelt_out(first_move, keys, cubes, budget)


def _spelt_out(first_move: FirstMove, keys: list[Any], cubes: Moves, budget: Budget) -> Moves:
    is_named, shown = naming_of(first_move.formula) is not None, set(keys)
    words = {name: word for name, word in first_move.words.items() if shown.issuperset(word[1])}  # else it has bits
    for cube in cubes:
        for values in product(*((cube[key],) if key in cube else (False, True) for key in keys)):
            budget.check()
            move = dict(zip(keys, values, strict=True))
            yield Move(in_words(move, words) if words else move) if is_named else move
