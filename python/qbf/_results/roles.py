"""Whether functions are for exactly one player's variables. The checker trusts this."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qbf._formats.forms import Functions


def claim_of(functions: Functions, is_universal: Mapping[Any, bool]) -> bool:
    """The value that they are for. Unless they say, it goes by whose variables they set, if the winner has any."""
    if functions.claim is not None:
        return bool(functions.claim)
    if functions.outputs:
        return not is_universal.get(next(iter(functions.outputs)))
    return any(is_universal.values())


def wrong_role(functions: Functions, value: bool, is_universal: Mapping[Any, bool], is_dqbf: bool) -> str | None:
    """Why they are no strategy for this value. `is_universal` has each of the formula's variables that is no gate."""
    for name in (*functions.inputs, *functions.outputs):
        if name not in is_universal:
            return f"variable {name} is not in the formula"
    if is_dqbf and not value:
        return "a DQBF cannot be shown false by Herbrand functions"
    for name in (*functions.inputs, *functions.outputs):
        if (is_universal[name] != value) != (name in functions.outputs):
            role = "an output" if name in functions.outputs else "an input"
            return f"variable {name} cannot be {role} of {'Skolem' if value else 'Herbrand'} functions: wrong player"
    missing = (name for name, universal in is_universal.items() if universal != value and name not in functions.outputs)
    return next((f"variable {name} has no function" for name in missing), None)
