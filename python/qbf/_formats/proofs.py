"""Proofs by expansion, as text: a header with the version, the universals, a line for each row, and an end mark."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from qbf._errors import UnsupportedError
from qbf._formats.aiger import shown
from qbf._formats.forms import Valuations
from qbf._formats.names import name_of, names_of
from qbfcore.base.budget import Budget
from qbfcore.scan.dimacs import ScanError

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt

MARK, VERSION = b"qbf-proof", b"1"


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[Valuations, list[Doubt]]:
    numbered = enumerate(map(bytes.split, budget.paced(b"".join(text).splitlines())), 1)
    lines = ((number, words) for number, words in numbered if words and words[0] != b"c")
    _read_header(*next(lines, (1, [])))
    number, words = next(lines, (0, [b"u"]))
    if words[0] != b"u":
        raise ScanError(f"expected the universals, as in 'u 1 2', found {shown(b' '.join(words))}", number, None)
    universals = names_of(words[1:])
    if len(set(universals)) < len(universals):
        raise ScanError("a universal is listed twice", number, None)
    rows = []
    for number, words in lines:
        if words == [b"end"]:
            break
        rows.append(_row(words, len(universals), number))
    else:
        raise ScanError("the file looks cut off: its last line is not 'end'", None, None)
    for number, _ in lines:
        raise ScanError("the proof goes on after 'end'", number, None)
    return Valuations(universals, rows), []


def _read_header(number: int, words: list[bytes]) -> None:
    if len(words) != 2 or words[0] != MARK or not words[1].isdigit():
        raise ScanError(f"a proof begins with 'qbf-proof 1', not with {shown(b' '.join(words))}", number, None)
    if words[1] != VERSION:
        raise ScanError(f"this release reads proofs of version 1, and this one has {shown(words[1])}", number, None)


def _row(words: list[bytes], width: int, number: int) -> str:
    row = b"".join(words[1:])
    if words[0] != b"r" or row.translate(None, b"01-"):
        raise ScanError(f"expected a row such as 'r 01-', or 'end', found {shown(b' '.join(words))}", number, None)
    if len(row) != width:
        raise ScanError(f"the row has {len(row)} values for {width} universals", number, None)
    return row.decode()


def chunks(valuations: Valuations) -> Iterator[bytes]:
    for name in valuations.universals:
        if not re.fullmatch(r"[^\t-\r \ud800-\udfff]+", str(name)) or name_of(str(name)) != name:
            raise UnsupportedError(f"the name {name!r} would not be read back from a proof as it is")
    yield b"%s %s\n" % (MARK, VERSION)
    yield " ".join(["u", *map(str, valuations.universals)]).encode() + b"\n"
    yield from (f"r {row}".rstrip().encode() + b"\n" for row in valuations.rows)
    yield b"end\n"
