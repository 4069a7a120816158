"""Controllers as AIGER files with latches. One line of the comment holds their evidence, as JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from qbf._formats.aiger import container
from qbf._formats.forms import Functions
from qbf._formats.names import names_of
from qbfcore.io.dimacs import ScanError
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt

CONTROLLER_VERSION = 1
COMMENTS = {True: "A controller: the game is won", False: "The opponent's strategy: the game is lost"}
LISTS = ("gates", "regions", "picks", "order")  # of edges, unless it is a plan, which has `steps` instead


def comment_of(evidence: Mapping[str, Any]) -> str:
    line = json.dumps(evidence, separators=(",", ":"))
    return f"{COMMENTS[evidence['value']]}\nqbf-controller {CONTROLLER_VERSION} {line}"


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[Functions, list[Doubt]]:
    """The next value of each latch is an output that is named by a tuple."""
    file = container.File(text, budget, takes_latches=True)
    evidence, latches = _evidence(file.comment), len(file.resets)
    counts = {"i": file.inputs, "l": latches, "o": len(file.outputs)}
    if len(file.symbols) < sum(counts.values()) or file.bad or not {*file.resets} <= {0, 1}:
        raise ScanError(
            "a controller has a name for each port, a first value for each latch, and no bad state", None, None
        )
    names = names_of([file.symbol(letter, at) or b"" for letter, count in counts.items() for at in range(count)])
    container.require_distinct(names)
    inputs = names[: file.inputs + latches]
    outputs = [*names[len(inputs) :], *((name,) for name in inputs[file.inputs :])]
    machine = Functions(None, inputs, file.gates, dict(zip(outputs, [*file.outputs, *file.successors], strict=True)))
    machine.latches, machine.evidence = [*map(bool, file.resets)], evidence
    return machine, []


def _evidence(comment: bytes) -> dict[str, Any]:
    if not (found := re.search(rb"\n\s*qbf-controller\s+(\d{1,9})\s(.*)", comment)):
        raise ScanError(
            "its comment has no line 'qbf-controller': a game is checked with a file of Controller.write", None, None
        )
    if int(found[1]) != CONTROLLER_VERSION:
        raise ScanError(f"this controller is of version {int(found[1])}: upgrade qbf to read it", None, None)
    try:
        evidence = json.loads(found[2])
        is_plan = "steps" in evidence
        lists = [[evidence["steps"]]] if is_plan else [evidence[key] for key in LISTS]
        is_whole = isinstance(evidence["value"], bool) and (is_plan or isinstance(evidence["names"], list))
        if is_whole and all(isinstance(x, list) and all(type(n) is int and 0 <= n < 2**31 for n in x) for x in lists):
            return dict(evidence)
    except (ValueError, TypeError, KeyError, RecursionError):
        pass
    raise ScanError("the line 'qbf-controller' of its comment is damaged: is the file cut off?", None, None)
