"""A strategy as a graph for Graphviz, from the inputs on the left to the outputs on the right."""

from __future__ import annotations

from collections.abc import Iterator

from qbf._formats.exports.wiring import CAPTIONS, FILLS, INK, Operand, Wiring
from qbf._formats.forms import Functions
from qbf._formats.names import printable

STYLE = f"""\
  rankdir=LR; nodesep=0.2; ranksep=0.45; pad=0.15; fontname=Helvetica; fontsize=11; fontcolor="{INK}";
  node [fontname=Helvetica, fontsize=12, shape=box, style="filled,rounded", color="{INK}", fillcolor="{FILLS["gate"]}",
        width=0.5, height=0.3];
  edge [color="{INK}", arrowhead=none, tailport=e];
"""
CHOICE = 'shape=Mrecord, label="<p0> if|<p1> then|<p2> else"'


def chunks(functions: Functions, title: str) -> Iterator[bytes]:
    """A variable's name is only ever a label, so none can clash."""
    ports = [f"i{at}" for at in range(len(functions.inputs))] + [f"o{at}" for at in range(len(functions.outputs))]
    wiring = Wiring(functions, ports)
    caption = f'"\\n{CAPTIONS[functions.claim]}. A circle negates."'
    yield f"digraph {_quoted(title)} {{\n  label={caption};\n{STYLE}".encode()
    yield _column("source", FILLS["input"], dict(zip(wiring.inputs, functions.inputs, strict=True)))
    yield _column("sink", FILLS["output"], dict(zip(wiring.outputs, functions.outputs, strict=True)))
    yield from wiring.gates(_gate)
    yield "".join([*(_output(name, driver) for name, driver in wiring.drivers()), "}\n"]).encode()


def _column(rank: str, colour: str, names: dict[str, object]) -> bytes:
    nodes = "".join(f"    {node} [label={_quoted(printable(name))}];\n" for node, name in names.items())
    return f'  {{\n    rank={rank}; node [style=filled, fillcolor="{colour}"];\n{nodes}  }}\n'.encode()


def _gate(name: str, kind: str, operands: list[Operand]) -> str:
    if kind == "ite":
        return f"  {name} [{CHOICE}];{''.join(_wire(x, f'{name}:p{at}:w') for at, x in enumerate(operands))}\n"
    return f"  {name} [label={kind}];{''.join(_wire(operand, name) for operand in operands)}\n"


def _output(name: str, driver: Operand | bool) -> str:
    if isinstance(driver, bool):
        value = f"{name}_value"
        return f"  {value} [label={str(driver).lower()}, shape=plaintext, style=solid]; {value} -> {name}:w;\n"
    return f" {_wire(driver, f'{name}:w')}\n"


def _wire(operand: Operand, reader: str) -> str:
    return f" {operand[0]} -> {reader}{' [arrowhead=odot]' * operand[1]};"


def _quoted(text: str) -> str:
    """Graphviz reads backslashes and HTML's entities in a label."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'
