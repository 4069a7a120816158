"""QAIGER: an AIGER file with one output, whose inputs have symbols such as `i0 LEVEL NAME`.

Even levels are existential and odd ones universal. An input without a name has its number, counted from 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from qbf._formats.aiger import container, syntcomp
from qbf._formats.aiger.certificates import COMMENTS
from qbf._formats.forms import GameForm, GraphForm
from qbf._formats.names import names_of
from qbfcore.formula.netlist import Netlist
from qbfcore.io.aiger import netlist_of_graph
from qbfcore.io.dimacs import ScanError
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[Netlist | GameForm, list[Doubt]]:
    file, levels, words = container.File(text, budget, takes_latches=True), [], []
    if syntcomp.is_game(file):
        return syntcomp.game_of(file), file.doubts
    # Its variables' numbers would pass for levels.
    if file.comment[1:].strip().decode("latin-1") in COMMENTS.values():
        raise ScanError("this is a certificate, not a formula: qbf check takes it after its formula", None, None)
    for at in budget.paced(range(file.inputs)):
        level, word = _level_and_name(file, at)
        levels.append(level)
        words.append(word or b"%d" % (at + 1))
    if len(file.outputs) != 1:
        raise ScanError(f"a QAIGER file has one output, not {len(file.outputs)}", None, None)
    names = names_of(words)
    container.require_distinct(names)
    runs = groupby(sorted(range(file.inputs), key=levels.__getitem__), levels.__getitem__)
    blocks = [(level % 2 == 1, list(inputs)) for level, inputs in runs]
    return netlist_of_graph(names, blocks, file.gates.tobytes(), file.outputs[0], budget), file.doubts


def _level_and_name(file: container.File, at: int) -> tuple[int, bytes]:
    symbol = file.symbol("i", at)
    level, name = container.split_level(symbol or b"")
    if level is not None and (name or file.unfinished != b"i%d" % at):
        return level, name
    if level is not None:
        raise ScanError(f"the file looks cut off: it ends with the level of input {at} and no line break", None, None)
    if symbol is not None and (at or symbol.split()[0].lstrip(b"+-").isdigit()):
        cause = f"{container.shown(symbol)} does not begin with a level from 0 to {container.MAX_LEVEL}"
    elif at:
        cause = "is the file cut off?"
    else:
        cause = "it looks like plain AIGER, which has no quantifiers and which qbf.read_circuit takes"
    raise ScanError(f"input {at} has no symbol such as 'i{at} LEVEL NAME': {cause}", None, None)


def chunks(form: GraphForm, binary: bool) -> Iterator[bytes]:
    inputs = [f"{level} {container.symbol_of(name)}" for level, name in zip(form.levels, form.names, strict=True)]
    return container.chunks(inputs, form.gates, [("matrix", form.output)], None, binary)
