"""Objectives as text: a weight and a literal on each line, after an optional header with the version."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from qbf._formats.aiger import shown
from qbf._formats.names import Name, names_of
from qbfcore.base.budget import Budget
from qbfcore.scan.dimacs import ScanError

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt

MARK, VERSION = b"qbf-objective", b"1"

Term = tuple[int, bool, Name]  # its weight, whether its variable is negated, and that


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[list[Term], list[Doubt]]:
    numbered = enumerate((line.replace(b",", b" ").split() for line in budget.paced(b"".join(text).splitlines())), 1)
    lines = [(number, words) for number, words in numbered if words and words[0] != b"c" and words[0][:1] != b"#"]
    if lines and lines[0][1][0] == MARK:
        number, words = lines.pop(0)
        if words[1:] != [VERSION]:
            version = shown(b" ".join(words[1:]))
            raise ScanError(f"this release reads objectives of version 1, and this one has {version}", number, None)
    rows = [_row(words, number) for number, words in budget.paced(lines)]
    names = names_of([literal.removeprefix(b"-") for _, literal in rows])
    terms = [(weight, literal[:1] == b"-", name) for (weight, literal), name in zip(rows, names, strict=True)]
    return terms, [] if terms else [("the objective has no terms, so every winning move is optimal", None)]


def _row(words: list[bytes], number: int) -> tuple[int, bytes]:
    """It may end with 0, as a soft unit clause of WCNF does."""
    is_term = len(words) >= 2 and words[2:] in ([], [b"0"]) and words[1].lstrip(b"-0")
    if not is_term or not re.fullmatch(rb"[-+]?\d{1,4000}", words[0]):
        found = shown(b" ".join(words))
        raise ScanError(f"expected an integer weight and a literal, as in '3 -1', found {found}", number, None)
    return int(words[0]), words[1]
