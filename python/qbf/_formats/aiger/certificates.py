"""Certificates as AIGER files.

The symbol table names each input and output by its variable, and the comment section says whose strategy it is and
holds any hints.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from qbf._formats.aiger import container, controllers
from qbf._formats.aiger.hints import hints_in, lines_of
from qbf._formats.forms import Functions
from qbf._formats.names import names_of
from qbfcore.io.dimacs import ScanError
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt

COMMENTS = {
    True: "Skolem functions: the formula is true",
    False: "Herbrand functions: the formula is false",
    None: None,
}
RESULT = "result"  # the last output of CADET and QuAbS, a constant that gives the formula's value
CLAIM = rb"(?i)(?<![\w./-])(skolem|herbrand)(?![\w\0-]|\.\w)"  # a word, and not the name of a file or a model


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[Functions, list[Doubt]]:
    file, words = container.File(text, budget), []
    if file.unfinished:
        raise ScanError("the file looks cut off: it ends with a symbol and no line break", None, None)
    for letter, count in (("i", file.inputs), ("o", len(file.outputs))):
        words += [_variable(file, letter, at) for at in range(count)]
    if not any(own.encode() in file.comment for own in COMMENTS.values() if own):
        words = list(map(container.unescaped, words))
    names, edges, claim = names_of(words), list(file.outputs), _claim(file.comment)
    is_marked = file.comment.split() in ([b"c", b"SAT"], [b"c", b"UNSAT"]) or RESULT in names[:-1]
    if is_marked and edges and names[-1] == RESULT and edges[-1] <= 1:
        names, claim = names[:-1], bool(edges.pop())
    container.require_distinct(names)
    outputs = dict(zip(names[file.inputs :], edges, strict=True))
    return Functions(claim, names[: file.inputs], file.gates, outputs, hints_in(file.comment)), []


def without_result(functions: Functions) -> Functions:
    """For a formula with no variable of that name. CADET's files do not show that their last output is the claim."""
    outputs = dict(functions.outputs)
    name, edge = outputs.popitem() if outputs else (None, None)
    if name != RESULT or edge not in (0, 1) or functions.claim not in (None, edge):
        return functions
    return Functions(bool(edge), functions.inputs, functions.gates, outputs)


def _variable(file: container.File, letter: str, at: int) -> bytes:
    """In QAIGER's certificates, a level comes before the name."""
    symbol = file.symbol(letter, at)
    level, name = container.split_level(symbol or b"")
    if symbol is None or (name and level is None):
        cause = "is the file cut off?" if symbol is None else f"{container.shown(symbol)} is not one name"
        raise ScanError(f"the symbol table does not give the variable of {letter}{at}: {cause}", None, None)
    return name or symbol


def _claim(comment: bytes) -> bool | None:
    found = re.search(CLAIM, comment)
    if not found and comment and any(own.startswith(comment) for own in (b"c\nSkolem", b"c\nHerbrand")):
        raise ScanError("the file looks cut off: it ends where its comment begins", None, None)
    return found[1].lower() == b"skolem" if found else None


def chunks(functions: Functions, binary: bool, with_result: str | None = None) -> Iterator[bytes]:
    """`with_result` is the comment of a file in the style of QuAbS, which ends with the claim as a constant output."""
    outputs = [(container.symbol_of(name), edge) for name, edge in functions.outputs.items()]
    outputs += [] if with_result is None else [(RESULT, int(bool(functions.claim)))]
    inputs = [container.symbol_of(name) for name in functions.inputs]
    comment = with_result or COMMENTS[functions.claim]
    if functions.evidence is not None:
        comment = controllers.comment_of(functions.evidence)
    elif comment is not None and with_result is None and functions.hints is not None:
        comment = "\n".join([comment, *lines_of(functions.hints)])
    free, shown = len(inputs) - len(functions.latches), len(outputs) - len(functions.latches)
    latches = list(zip(inputs[free:], (edge for _, edge in outputs[shown:]), functions.latches, strict=True))
    return container.chunks(inputs[:free], functions.gates, outputs[:shown], comment, binary, latches)
