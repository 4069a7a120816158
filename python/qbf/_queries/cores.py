"""A core made minimal by deletion: each member is left out once."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


def minimize_core(core: list[Any], core_of: Callable[[list[Any]], list[Any] | None]) -> None:
    """In place, so that a limit leaves the least one so far. `core_of` keeps the order, and gives None for no core."""
    needed = 0  # none of the first so many can be spared
    while needed < len(core):
        smaller = core_of(core[:needed] + core[needed + 1 :])
        if smaller is None:
            needed += 1
        else:
            core[:] = smaller
