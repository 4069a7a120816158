"""Integers and truth values as callers give them, NumPy's included."""

from __future__ import annotations

from collections.abc import Mapping

from qbf._errors import FormulaError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def as_integer(value: Any) -> int | None:
    """None for anything else, also for True and False."""
    try:
        return None if as_boolean(value) is not None else int(value.__index__())
    except (AttributeError, TypeError):
        return None


def as_boolean(value: Any) -> bool | None:
    is_numpys = getattr(getattr(value, "dtype", None), "kind", None) == "b" and getattr(value, "shape", None) == ()
    return bool(value) if is_numpys or isinstance(value, bool) else None


def as_truth(value: Any) -> bool | None:
    """Also from 0 and 1."""
    number = as_integer(value)
    return bool(number) if number in (0, 1) else as_boolean(value)


def truth_values(items: object) -> dict[Any, bool] | None:
    """The values of a mapping to true and false. A mapping to other things only lists its keys, so it gives None."""
    if not isinstance(items, Mapping):
        return None
    values = {key: truth for key, value in items.items() if (truth := as_truth(value)) is not None}
    if len(values) == len(items):
        return values
    if any(as_boolean(value) is not None for value in items.values()):
        other = next(value for key, value in items.items() if key not in values)
        raise FormulaError(f"a mapping with truth values cannot also have the value {other!r}")
    return None


def is_smt_term(value: object) -> bool:
    """A term of Z3 or pySMT, or a solver or a goal of theirs."""
    return type(value).__module__.startswith(("z3.", "pysmt."))
