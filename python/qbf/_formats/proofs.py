"""Proofs as text: a header with the version, the variables, a line for each item, and an end mark.

Version 1 has rows, and version 2 has steps.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from qbf._errors import UnsupportedError
from qbf._formats.aiger.container import shown
from qbf._formats.forms import MAX_VARIABLE, Steps, Valuations
from qbf._formats.names import Name, name_of, names_of
from qbfcore.io.dimacs import ScanError
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt

Lines = Iterator[tuple[int, list[bytes]]]  # the number of each, and its words

MARK, OF_ROWS, OF_STEPS = b"qbf-proof", b"1", b"2"


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[Valuations | Steps, list[Doubt]]:
    numbered = enumerate(map(bytes.split, budget.paced(b"".join(text).splitlines())), 1)
    lines = ((number, words) for number, words in numbered if words and words[0] != b"c")
    if _version(*next(lines, (1, []))) == OF_STEPS:
        return _steps(_names(lines, "v", "variable"), _up_to_end(lines)), []
    universals = _names(lines, "u", "universal")
    return Valuations(universals, [_row(words, len(universals), number) for number, words in _up_to_end(lines)]), []


def _version(number: int, words: list[bytes]) -> bytes:
    if len(words) != 2 or words[0] != MARK or not words[1].isdigit():
        raise ScanError(f"a proof begins with 'qbf-proof 1' or 2, not with {shown(b' '.join(words))}", number, None)
    if words[1] not in (OF_ROWS, OF_STEPS):
        cause = f"this release reads proofs of version 1 and 2, and this one has {shown(words[1])}"
        raise ScanError(cause, number, None)
    return words[1]


def _names(lines: Lines, letter: str, kind: str) -> list[Name]:
    number, words = next(lines, (0, [letter.encode()]))
    if words[0] != letter.encode():
        raise ScanError(f"expected the {kind}s, as in '{letter} 1 2', found {shown(b' '.join(words))}", number, None)
    names = names_of(words[1:])
    if len(set(names)) < len(names):
        raise ScanError(f"a {kind} is listed twice", number, None)
    return names


def _up_to_end(lines: Lines) -> Lines:
    for number, words in lines:
        if words == [b"end"]:
            break
        yield number, words
    else:
        raise ScanError("the file looks cut off: its last line is not 'end'", None, None)
    for number, _ in lines:
        raise ScanError("the proof goes on after 'end'", number, None)


def _row(words: list[bytes], width: int, number: int) -> str:
    row = b"".join(words[1:])
    if words[0] != b"r" or row.translate(None, b"01-"):
        raise ScanError(f"expected a row such as 'r 01-', or 'end', found {shown(b' '.join(words))}", number, None)
    if len(row) != width:
        raise ScanError(f"the row has {len(row)} values for {width} universals", number, None)
    return row.decode()


def _steps(variables: list[Name], lines: Lines) -> Steps:
    """Whether the numbers fit together is for the checker to say."""
    gates = array("i")
    steps: list[tuple[list[int], list[tuple[int, int]]]] = []
    for number, (kind, *words) in lines:
        numbers = [int(word) for word in words if word.isdigit() and len(word) < 11]
        fits = len(numbers) == len(words) > 0 and max(numbers) <= MAX_VARIABLE
        if fits and kind == b"g" and len(numbers) == 2:
            gates.extend(numbers)
        elif fits and kind == b"s":
            steps.append((numbers, []))
        elif fits and kind == b"m" and len(numbers) == 2 and steps:
            steps[-1][1].append((numbers[0], numbers[1]))
        else:
            expected = "a gate 'g 2 5', a step 's 7 1', a move 'm 4 3' after a step, or 'end'"
            raise ScanError(f"expected {expected}, found {shown(b' '.join([kind, *words]))}", number, None)
    return Steps(variables, gates, [(claim, tuple(uses), tuple(moves)) for (claim, *uses), moves in steps])


def chunks(proof: Valuations | Steps) -> Iterator[bytes]:
    if isinstance(proof, Valuations):
        yield _head(OF_ROWS, "u", proof.universals)
        yield from (f"r {row}".rstrip().encode() + b"\n" for row in proof.rows)
    else:
        yield _head(OF_STEPS, "v", proof.variables)
        yield b"g %d %d\n" * (len(proof.gates) // 2) % tuple(proof.gates)
        for claim, uses, moves in proof.steps:
            yield _line("s", claim, *uses)
            yield from (_line("m", *move) for move in moves)
    yield b"end\n"


def _head(version: bytes, letter: str, names: Sequence[Any]) -> bytes:
    for name in names:
        if not re.fullmatch(r"[^\t-\r \ud800-\udfff]+", str(name)) or name_of(str(name)) != name:
            raise UnsupportedError(f"the name {name!r} would not be read back from a proof as it is")
    return b"%s %s\n" % (MARK, version) + _line(letter, *names)


def _line(*words: object) -> bytes:
    return " ".join(map(str, words)).encode() + b"\n"
