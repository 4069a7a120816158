"""Enumerating winning first moves."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice, product
from typing import Any, SupportsIndex

from qbf._errors import OptionError, UnknownResultError
from qbf._expressions.sorts import in_words
from qbf._formula.formula import Formula, naming_of
from qbf._formula.moves import Move
from qbf._formula.sources import as_formula
from qbf._hints import Unpack
from qbf._options.keywords import Overrides
from qbf._options.options import Options, choose_options
from qbf._queries.first_move import FirstMove
from qbf._queries.regions.cubes import winning_cubes
from qbf._results.result import reason_of
from qbf._scalars import as_integer
from qbfcore.util.budget import Budget, Limits, Stopped

Moves = Iterator[dict[Any, Any]]


def solutions(
    formula: object,
    project: Iterable[Any] | None = None,
    limit: SupportsIndex | None = None,
    options: Options | None = None,
    **overrides: Unpack[Overrides],
) -> Iterator[dict[Any, Any]]:
    """The winning first moves of the outermost player of the `formula`, each once.

    They are cut down to the variables in `project`, and there are at most `limit` of them. `options` and `overrides`
    are as for `solve`. A time limit counts from this call. Running out of time or memory raises `UnknownResultError`,
    so a list that ends is complete.

    >>> n = qbf.integer("n", 0, 9)
    >>> sorted(move[n] for move in qbf.solutions(n % 4 == 1))
    [1, 5, 9]
    """
    options = choose_options(options, overrides)

    def moves(limits: Limits) -> Moves:
        return solutions_within(as_formula(formula, Budget(limits)), project, options, limits)

    return limited_solutions(moves, limit, options)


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
) -> Iterator[dict[Any, Any]]:
    """Of the formula as it stands now."""
    budget = Budget(limits)
    first_move = FirstMove(formula if naming_of(formula) else formula.copy(), budget)
    return _enumerate(first_move, first_move.projected(project), options, budget, assumed)


def _enumerate(
    first_move: FirstMove, keys: list[Any], options: Options, budget: Budget, assumed: Mapping[Any, bool] | None
) -> Iterator[dict[Any, Any]]:
    is_named, shown = naming_of(first_move.formula) is not None, set(keys)
    words = {name: word for name, word in first_move.words.items() if shown.issuperset(word[1])}  # else it has bits
    for cube in winning_cubes(first_move, [key for key in keys if key in first_move.keys], options, budget, assumed):
        for values in product(*((cube[key],) if key in cube else (False, True) for key in keys)):
            budget.check()
            move = dict(zip(keys, values, strict=True))
            yield Move(in_words(move, words) if words else move) if is_named else move
