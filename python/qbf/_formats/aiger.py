"""Certificates as AIGER files, ASCII and binary.

The symbol table names each input and output by its variable, and the comment section says whose strategy it is.
"""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator

from qbf._certificate import Certificate
from qbf._errors import ParseError
from qbf._formats.source import opened, plain_chunks
from qbf._modelling.circuit import name_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._formats.source import Source

COMMENTS = {True: "Skolem functions: the formula is true", False: "Herbrand functions: the formula is false"}


def aiger_chunks(certificate: Certificate, binary: bool) -> Iterator[bytes]:
    inputs, outputs, gates = len(certificate.inputs), len(certificate.outputs), certificate.size
    lines = [f"{'aig' if binary else 'aag'} {inputs + gates} {inputs} 0 {outputs} {gates}"]
    lines += [] if binary else [str(2 * node) for node in range(1, inputs + 1)]
    lines += map(str, certificate._edges.values())
    yield "\n".join(lines).encode() + b"\n"
    body = bytearray()
    for node, (left, right) in enumerate(certificate._pairs(), inputs + 1):
        high, low = max(left, right), min(left, right)
        if not binary:
            body += b"%d %d %d\n" % (2 * node, high, low)
            continue
        for delta in (2 * node - high, high - low):
            while delta > 127:
                body.append(delta & 127 | 128)
                delta >>= 7
            body.append(delta)
    yield bytes(body)
    lines = [f"i{at} {variable}" for at, variable in enumerate(certificate.inputs)]
    lines += [f"o{at} {variable}" for at, variable in enumerate(certificate.outputs)]
    yield "\n".join([*lines, "c", COMMENTS[certificate.value], ""]).encode()


def read_certificate(source: Source) -> Certificate:
    """Read a strategy from an AIGER file, ASCII or binary, compressed or not."""
    path = os.fsdecode(source) if isinstance(source, (str, bytes, os.PathLike)) else None
    with opened(source) as file:
        content = b"".join(plain_chunks(file, path))
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        content = content.decode("utf-16", "replace").encode("utf-8", "replace")
    return _Reader(content.removeprefix(b"\xef\xbb\xbf"), path).certificate()


class _Reader:
    def __init__(self, content: bytes, path: str | None) -> None:
        self.content, self.stream, self.path, self.line = content, io.BytesIO(content), path, 0

    def error(self, message: str) -> ParseError:
        return ParseError(message, self.path, self.line or None)

    def words(self) -> list[bytes]:
        while line := self.stream.readline():
            self.line += 1
            if line.strip():
                return line.split()
        raise self.error("the file looks cut off")

    def numbers(self, words: list[bytes], count: int) -> list[int]:
        if len(words) != count or not all(word.isdigit() and len(word) < 11 for word in words):
            if self.stream.tell() == len(self.content):
                raise self.error("the file looks cut off")
            raise self.error(f"expected {count} number(s), found {b' '.join(words)[:40].decode('utf-8', 'replace')!r}")
        return [int(word) for word in words]

    def certificate(self) -> Certificate:
        header = self.words()
        if header[0] not in (b"aag", b"aig"):
            raise self.error("this is not an AIGER file: it does not start with 'aag' or 'aig'")
        _, input_count, latches, output_count, gate_count = self.numbers(header[1:6], 5)
        if latches or any(word != b"0" for word in header[6:]):
            raise self.error("a certificate has no latches or properties")
        if input_count + output_count + gate_count > len(self.content):
            raise self.error("the file looks cut off: it is too short for the counts in its header")
        binary = header[0] == b"aig"
        inputs = [2 * at + 2 if binary else self.numbers(self.words(), 1)[0] for at in range(input_count)]
        outputs = [self.numbers(self.words(), 1)[0] for _ in range(output_count)]
        if binary:
            rows = [self.binary_gate(2 * (input_count + at + 1)) for at in range(gate_count)]
        else:
            rows = [self.numbers(self.words(), 3) for _ in range(gate_count)]
        names = self.symbols(input_count, output_count)
        self.line = 0
        gates, edges = self.renumber(inputs, rows, outputs)
        return Certificate(self.claim(), names[:input_count], gates, dict(zip(names[input_count:], edges, strict=True)))

    def binary_gate(self, edge: int) -> list[int]:
        row = [edge]
        for _ in range(2):
            delta = 0
            for shift in range(0, 35, 7):
                byte = self.stream.read(1)
                if not byte:
                    raise self.error("the file looks cut off")
                delta |= (byte[0] & 127) << shift
                if byte[0] < 128:
                    break
            row.append(row[-1] - delta)
        return row

    def symbols(self, inputs: int, outputs: int) -> list[int | str]:
        table = {}
        while (words := self.words()) != [b"c"]:
            if len(words) != 2:
                raise self.error("expected a symbol such as 'i0 7': is the file cut off?")
            table[words[0]] = name_of(words[1].decode("utf-8", "replace"))
        keys = [b"i%d" % at for at in range(inputs)] + [b"o%d" % at for at in range(outputs)]
        if missing := [key for key in keys if key not in table]:
            raise self.error(f"the symbol table does not give the variable of {missing[0].decode()}")
        if len({table[key] for key in keys}) < len(keys):
            raise self.error("the symbol table names a variable twice")
        return [table[key] for key in keys]

    def claim(self) -> bool:
        found = re.search(rb"skolem|herbrand", self.stream.read().lower())
        if not found:
            raise self.error("the comment section says neither Skolem nor Herbrand: is the file cut off?")
        return found[0] == b"skolem"

    def renumber(self, inputs: list[int], rows: list[list[int]], outputs: list[int]) -> tuple[list[int], list[int]]:
        """The gates in an order in which each follows what it reads, which an ASCII file need not have."""
        defined = [*inputs, *(row[0] for row in rows)]
        if len(set(defined)) < len(defined) or any(edge & 1 or not edge for edge in defined):
            raise self.error("an input or gate is negated, constant or defined twice")
        image = {edge: 2 * at for at, edge in enumerate([0, *inputs])}
        unvisited = {row[0]: row[1:] for row in rows}
        gates: list[int] = []
        for root in [*unvisited, *outputs]:
            stack: list[tuple[int, list[int] | None]] = [(root & ~1, None)]
            while stack:
                node, operands = stack.pop()
                if operands:
                    gates += [image[edge & ~1] | edge & 1 for edge in operands]
                    image[node] = 2 * len(image)
                elif node in unvisited:
                    operands = unvisited.pop(node)
                    stack += [(node, operands), *((edge & ~1, None) for edge in operands)]
                elif node not in image:
                    raise self.error(f"gate {node} is undefined or reads itself")
        return gates, [image[edge & ~1] | edge & 1 for edge in outputs]
