"""The formats, and how one is chosen: for reading by the content, and for writing by the path's ending.

A format's module has `read(chunks, size, budget)`, which returns plain data and doubts, and `chunks(data)`.
"""

from __future__ import annotations

import io
import os
from itertools import chain

from qbf._errors import LimitError, OptionError, ParseError
from qbf._formats.source import COMPRESSED_ENDINGS, opened, path_of, text_chunks
from qbf._lazy import later
from qbfcore.io.dimacs import ScanError
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._formats import other_formats
    from qbf._formats.forms import Doubt
    from qbf._hints import Destination, Source
else:
    other_formats = later("qbf._formats.other_formats")

CLAUSES, GATES, GRAPH, FUNCTIONS, VALUATIONS = "clauses", "gates", "graph", "functions", "valuations"
WEIGHTS, TERMS = "weights", "terms"
SCRIPT_STARTS = tuple(b"(set- (declare- (define- (assert (check-sat (push (reset (echo (get- (exit".split())


class Format:
    """`holds` is its kind of plain data. A file is in this format if it opens with one of `first_words` and a number,
    or if the text from the start of a line on, without its blanks, begins with one of `starts`."""

    def __init__(
        self,
        module: str,
        holds: str,
        endings: str,
        *,
        dependency_sets: bool = False,
        first_words: tuple[bytes, ...] = (),
        starts: tuple[bytes, ...] = (),
    ) -> None:
        self.module, self.holds, self.endings = later(f"qbf._formats.{module}"), holds, endings.split()
        self.dependency_sets, self.first_words, self.starts = dependency_sets, first_words, starts


FORMATS = {
    "qdimacs": Format("dimacs", CLAUSES, ".qdimacs .cnf .dimacs"),
    "dqdimacs": Format("dimacs", CLAUSES, ".dqdimacs", dependency_sets=True),
    "qcir": Format("qcir", GATES, ".qcir", starts=(b"#qcir", b"free(", b"exists(", b"forall(", b"output(")),
    "dqcir": Format("qcir", GATES, ".dqcir", dependency_sets=True, starts=(b"#dqcir", b"depend(")),
    "qaiger": Format("aiger.qaiger", GRAPH, ".qaig .qaiger .aag .aig", first_words=(b"aag", b"aig")),
    "smtlib": Format("smtlib", TERMS, ".smt2 .smt", starts=SCRIPT_STARTS),
    "certificate": Format("aiger.certificates", FUNCTIONS, ""),
    "controller": Format("aiger.controllers", FUNCTIONS, ""),
    "plain": Format("aiger.plain_aiger", FUNCTIONS, ""),
    "objective": Format("objectives", WEIGHTS, ""),
    "proof": Format("proofs", VALUATIONS, "", starts=(b"qbf-proof",)),
}
FORMULA_FORMATS = tuple(name for name, format in FORMATS.items() if format.holds in (CLAUSES, GATES, GRAPH, TERMS))
STRATEGY_FORMATS = {  # for writing. Those other than AIGER have only `chunks(functions, title)`
    "aag": Format("aiger.certificates", FUNCTIONS, ".aag"),
    "aig": Format("aiger.certificates", FUNCTIONS, ".aig"),
    "verilog": Format("exports.verilog", FUNCTIONS, ".v"),
    "blif": Format("exports.blif", FUNCTIONS, ".blif"),
    "smtlib": Format("exports.smtlib", FUNCTIONS, ".smt2"),
    "dot": Format("exports.dot", FUNCTIONS, ".dot"),
}


def read_data(source: Source, budget: Budget, *names: str) -> tuple[Any, list[Doubt], str | None]:
    """The plain data, what is doubtful about it, and its path.

    It is in the first of the named formats, unless it looks like another of them. Without `names`, it is a formula.
    """
    with opened(source) as file:
        path = path_of(file)
        size = os.path.getsize(path) if path and file is not source else 0
        rest = text_chunks(file, budget)
        head = next(rest, b"")
        name = names[0] if len(names) == 1 else _by_content(head, names or ("dqdimacs", *FORMULA_FORMATS))
        try:
            data, doubts = FORMATS[name].module.read(chain([head], rest), size, budget)
        except ScanError as error:
            message, line, column = error.args
            other = (
                other_formats.foreign_format(head) if line and not head.lstrip().startswith((b"aag", b"aig")) else None
            )
            raise ParseError(f"{message}; it looks like {other}" if other else message, path, line, column) from None
        except OverflowError as error:
            raise LimitError(str(error)) from None
    return data, doubts, path


def _by_content(head: bytes, names: tuple[str, ...]) -> str:
    """By the first line that only one format can have; else the first. DQDIMACS stands for its whole family."""
    opening, formats = head[:100].split(), [(name, FORMATS[name]) for name in names]
    for name, format in formats:
        if len(opening) > 1 and opening[0] in format.first_words and opening[1].isdigit():
            return name
    start = 0
    for line in io.BytesIO(head.replace(b"\r", b"\n")):
        words, ahead = line[:200].lower().split(), b"".join(head[start : start + 200].lower().split())
        start += len(line)
        for name, format in formats:
            if ahead.startswith(format.starts):
                return name
        if words[:2] == [b"p", b"cnf"] or (words[-1:] == [b"0"] and words[0][:1] in b"-0123456789"):
            break
    return names[0]


def ending_of(destination: Destination) -> str:
    """Without that of a compression."""
    if not isinstance(destination, (str, os.PathLike)):
        return ""
    stem, ending = os.path.splitext(os.fspath(destination).lower())
    return os.path.splitext(stem)[1] if ending in COMPRESSED_ENDINGS else ending


def formula_format(name: str | None, destination: Destination, default: str) -> Format:
    ending = ending_of(destination)
    name = name or next((name for name, format in FORMATS.items() if ending in format.endings), default)
    if name not in FORMULA_FORMATS:
        raise OptionError(f"format must be one of {', '.join(FORMULA_FORMATS)}, not {name!r}")
    return FORMATS[name]
