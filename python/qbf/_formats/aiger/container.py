"""AIGER, ASCII and binary: the container of certificates, of QAIGER, of games, and of plain circuits."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from qbf._errors import UnsupportedError
from qbf._formats.names import Name, name_of
from qbf._lazy import later
from qbfcore.io.aiger import scan_aiger
from qbfcore.io.dimacs import ScanError
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt
    from qbfcore.io import writing
else:
    writing = later("qbfcore.io.writing")

MAX_LEVEL = 2**31 - 1


class File:
    """`symbols` gives the rest of the line for keys such as b"i0". `comment` is all from the `c` on.

    `unfinished` is the key of a symbol that ends the file with no line break.
    """

    def __init__(self, text: Iterable[bytes], budget: Budget, takes_latches: bool = False) -> None:
        content = b"".join(text)
        if not re.match(rb"\s*aig\s", content):
            content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        elif re.match(rb"\s*aig[ \t\d]*\r", content):  # a byte of a gate may have been taken for a line break
            raise ScanError("this binary file has had its line ends converted, which damages the gates", 1, None)
        scanner = scan_aiger(content, budget, takes_latches)
        self.gates, edges, self.resets, self.spelt = scanner.circuit()
        self.inputs, self._line, last = scanner.inputs, scanner.line, len(edges) - scanner.properties
        self.successors, self.outputs, self.bad = edges[: scanner.latches], edges[scanner.latches : last], edges[last:]
        self.symbols: dict[bytes, bytes] = {}
        self.doubts: list[Doubt] = []
        self.unfinished: bytes | None = None
        stream = io.BytesIO(content)
        stream.seek(scanner.at)
        # ABC's comment section does not have its `c` on a line of its own.
        while (line := stream.readline()) and not line.lstrip().startswith(b"c"):
            self._line += 1
            if line.strip():
                budget.check()
                self._add_symbol(line)
        self.comment = line + stream.read()

    def symbol(self, letter: str, at: int) -> bytes | None:
        return self.symbols.get(f"{letter}{at}".encode())

    def _add_symbol(self, line: bytes) -> None:
        found = re.match(rb"\s*([ilob])(\d{1,10})\s+(?=\S)", line)
        if not found:
            cause = "are the header's counts right?" if line.endswith(b"\n") else "is the file cut off?"
            raise ScanError(f"expected a symbol such as 'i0 7', found {shown(line)}: {cause}", self._line, None)
        counts = {b"i": self.inputs, b"l": len(self.resets), b"o": len(self.outputs), b"b": len(self.bad)}
        at, count = int(found[2]), counts[found[1]]
        key = b"%s%d" % (found[1], at)
        if key in self.symbols:
            raise ScanError(f"the symbol table names {key.decode()} twice", self._line, None)
        if at >= count and not self.doubts:
            self.doubts.append((f"there is a symbol for {key.decode()}, but the header counts {count}", self._line))
        if not line.endswith(b"\n"):
            self.unfinished = key
            self.doubts.append(("the file may be cut off: it ends with a symbol and no line break", self._line))
        self.symbols[key] = line[found.end() :].strip()


def shown(text: bytes) -> str:
    return repr(text.strip()[:40].decode("utf-8", "replace"))


def unescaped(name: bytes) -> bytes:
    """Yosys puts a backslash before a name that begins with a digit, a dollar sign or a backslash."""
    return re.sub(rb"\A\\(?=[\d$\\])", b"", name)


def split_level(symbol: bytes) -> tuple[int | None, bytes]:
    """QAIGER's level, if the symbol begins with one, and the name after it, with underscores for its blanks."""
    first, *rest = symbol.split() or [b""]
    is_level = first.isdigit() and len(first) <= 10 and int(first) <= MAX_LEVEL
    return int(first) if is_level else None, b"_".join(rest)


def require_distinct(names: Sequence[object]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise ScanError(f"the symbol table names a variable twice: {name}", None, None)
        seen.add(name)


def chunks(
    inputs: Sequence[str],
    gates: Sequence[int],
    outputs: Sequence[tuple[str, int]],
    comment: str | None,
    binary: bool,
    latches: Sequence[tuple[str, int, bool]] = (),
) -> Iterator[bytes]:
    """`gates` holds two edges for each. A latch has a name, a next value and a first one."""
    leaves = len(inputs) + len(latches)
    counts = leaves + len(gates) // 2, len(inputs), len(latches), len(outputs), len(gates) // 2
    lines = [" ".join(["aig" if binary else "aag", *map(str, counts)])]
    lines += [] if binary else [str(2 * node) for node in range(1, len(inputs) + 1)]
    for node, (_, edge, first) in enumerate(latches, len(inputs) + 1):
        lines.append(f"{2 * node} " * (not binary) + str(edge) + " 1" * first)
    lines += [str(int(edge)) for _, edge in outputs]
    yield "\n".join(lines).encode() + b"\n"
    yield from writing.aiger_gates(leaves, gates, binary)
    lines = [f"i{at} {name}" for at, name in enumerate(inputs)]
    lines += [f"l{at} {name}" for at, (name, _, _) in enumerate(latches)]
    lines += [f"o{at} {name}" for at, (name, _) in enumerate(outputs)]
    yield "".join(line + "\n" for line in (lines if comment is None else [*lines, "c", comment])).encode()


def symbol_of(name: Name) -> str:
    if not re.fullmatch(r"[^\t-\r \ud800-\udfff]+", str(name)) or name_of(str(name)) != name:
        raise UnsupportedError(f"the name {name!r} would not be read back from AIGER as it is")
    return str(name)
