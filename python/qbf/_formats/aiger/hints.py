"""A strategy's hints, as lines of the comment of its AIGER file. A check needs none, so what is amiss is dropped."""

from __future__ import annotations

import re
from array import array
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qbf._formats.forms import Hints

HINTS_VERSION = 1
LINES = rb"\nqbf-hints %d\ngates([ \d]*)\nlemma (\d+)\nmoves([ \d]*)\ncases([ \d]*)\n" % HINTS_VERSION


def hints_in(comment: bytes) -> Hints | None:
    if not (found := re.search(LINES, comment)):
        return None
    try:
        gates, (lemma,), moves, cases = (array("i", map(int, line.split())) for line in found.groups())
    except (OverflowError, ValueError):
        return None
    return gates, lemma, moves, cases


def lines_of(hints: Hints) -> list[str]:
    gates, lemma, moves, cases = hints
    lines = {"qbf-hints": [HINTS_VERSION], "gates": gates, "lemma": [lemma], "moves": moves, "cases": cases}
    return [" ".join([word, *map(str, numbers)]) for word, numbers in lines.items()]
