"""Objectives as text: a weight and a literal on each line, after an optional header with the version.

A line may also be a row as a spreadsheet saves it.
"""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from qbf._formats.aiger.container import shown
from qbf._formats.names import Name, names_of, split_names
from qbfcore.io.dimacs import ScanError
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt

MARK, VERSION = "qbf-objective", "1"
COMMENT = r"#|c(\s|$)|sep=.$"
# What a spreadsheet shows in the place of a number, such as #N/A, #DIV/0!, #NV or ####, as the first cell of a row.
NO_NUMBER = r"#[A-Z¿¡][^\sa-z,;]*(?<=[!?])[\s,;]|#[A-Z]+/[A-Z]+[\s,;]|#[A-Z#]+[\t,;]\S+$"
TITLE = r"(?i)weights?|costs?|coefficients?|prices?"
# Three zeros after a point or a comma could be thousands.
WEIGHT = r"([-+]?[0-9]{1,4000})([.,](0{1,2}|0{4,}))?"

Term = tuple[int, bool, Name]  # its weight, whether its variable is negated, and that


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[list[Term], list[Doubt]]:
    lines = (line.strip().decode("utf-8", "surrogateescape") for line in budget.paced(b"".join(text).splitlines()))
    numbered = ((number, _cells(line, number)) for number, line in enumerate(lines, 1) if not _is_comment(line))
    rows = [(number, cells) for number, cells in numbered if cells]
    if rows and rows[0][1][0] == MARK:
        number, cells = rows.pop(0)
        if cells[1:] != [VERSION]:
            raise ScanError(
                f"this release reads objectives of version 1, and this one has {_shown(cells[1:])}", number, None
            )
    if rows and re.fullmatch(TITLE, rows[0][1][0]):
        del rows[0]
    pairs = [_pair(cells, number) for number, cells in budget.paced(rows)]
    names = names_of([_as_bytes(literal.removeprefix("-")) for _, literal in pairs])
    terms = [(weight, literal[:1] == "-", name) for (weight, literal), name in zip(pairs, names, strict=True)]
    return terms, [] if terms else [("the objective has no terms, so every winning move is optimal", None)]


def _is_comment(line: str) -> bool:
    unquoted = line.removeprefix('"')
    return bool(re.match(COMMENT, unquoted)) and not re.match(NO_NUMBER, unquoted.replace('"', ""))


def _cells(line: str, number: int) -> list[str]:
    """Those that are not empty."""
    has_semicolons = re.match(r"[^\s;]*\s*;", line)
    if not has_semicolons and not re.search(r'(^|[\s,])"', line):
        return split_names(line)
    after_first = re.sub(r'^("[^"]*"|[^\s,]*) *', "", line)[:1]
    separator = ";" if has_semicolons else after_first if after_first in (",", "\t") else " "
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise ScanError(f"the quotes in {_shown([line])} do not enclose whole cells: {error}", number, None) from None
    return [cell.strip() for cell in cells if cell.strip()]


def _pair(cells: list[str], number: int) -> tuple[int, str]:
    """It may end with 0, as a soft unit clause of WCNF does."""
    literal = re.sub(r"^(-?[0-9]+)\.0$", r"\1", cells[1]) if cells[1:] else ""
    weight = re.fullmatch(WEIGHT, cells[0])
    if not weight or not literal.lstrip("-0") or cells[2:] not in ([], ["0"]):
        advice = ", or '# ' before a comment" if cells[0].startswith("#") else ""
        message = f"expected an integer weight and a literal, as in '3 -1'{advice}, found {_shown(cells)}"
        raise ScanError(message, number, None)
    return int(weight[1]), literal


def _as_bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def _shown(cells: list[str]) -> str:
    return shown(_as_bytes(" ".join(cells)))
