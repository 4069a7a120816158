"""Limits for long loops that are written in Python."""

from __future__ import annotations

from itertools import islice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import TypeVar

    from qbfcore.base.budget import Budget

    T = TypeVar("T")

STRIDE = 1024


def paced(items: Iterable[T], budget: Budget) -> Iterator[T]:
    """The items, with a look at the budget's limits now and then."""
    rest = iter(items)
    while batch := list(islice(rest, STRIDE)):
        budget.check()
        yield from batch
