"""Reading formulas. The format, the compression and the encoding are all found from the content."""

from __future__ import annotations

import io
import os
from itertools import chain

from qbf._errors import Error, InputWarning, ParseError
from qbf._formats.dimacs import scan_dimacs
from qbf._formats.source import opened, text_chunks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._formats.source import Source
    from qbf._formula import Formula
    from qbfcore.base.budget import Budget


def read(source: Source, *, strict: bool = False) -> Formula:
    """Read a formula from a path or an open file. Doubtful input warns, or is an error when `strict`."""
    return load(source, strict, None)


def parse(text: str | bytes, *, strict: bool = False) -> Formula:
    """Read a formula from the content of a file."""
    if not isinstance(text, (str, bytes, bytearray, memoryview)):
        raise Error(f"parse takes a file's content as str or bytes, not {type(text).__name__}; read takes a path")
    return load(io.BytesIO(text.encode("utf-8", "replace") if isinstance(text, str) else text), strict, None)


def _is_qcir(head: bytes) -> bool:
    """By its header, or by the first line that is no comment."""
    for line in io.BytesIO(head.replace(b"\r", b"\n")):
        start = b"".join(line[:200].lower().split())
        if start.startswith((b"#qcir", b"free(", b"exists(", b"forall(", b"output(")):
            return True
        if start and not start.startswith(b"#"):
            return False
    return False


def load(source: Source, strict: bool, budget: Budget | None, warns: bool = True) -> Formula:
    """`read`, stopping at the budget's limits."""
    with opened(source) as file:
        name = getattr(file, "name", None)
        path = os.fsdecode(name) if isinstance(name, (str, bytes, os.PathLike)) else None
        size = os.path.getsize(path) if path and file is not source else 0
        rest = text_chunks(file, path, budget)
        head = next(rest, b"")
        if _is_qcir(head):
            from qbf._formats.qcir import read_qcir

            return read_qcir(chain([head], rest), path, budget)
        formula, doubts = scan_dimacs(chain([head], rest), path, size)
    for message, line in doubts if strict or warns else ():
        if strict:
            raise ParseError(message, path, line)
        import warnings

        warnings.warn(str(ParseError(message, path, line)), InputWarning, stacklevel=3)
    return formula
