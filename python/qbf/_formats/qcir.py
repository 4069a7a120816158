"""QCIR-G14 and DQCIR: from the scanner's statements to a circuit, and from any formula to text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from qbf._errors import UnsupportedError
from qbf._formats.forms import GateForm
from qbf._formats.names import Name, name_of, names_of
from qbf._lazy import later
from qbfcore.formula.netlist import Netlist
from qbfcore.io.qcir import read_qcir
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._formats.forms import Doubt
    from qbfcore.io import writing
else:
    writing = later("qbfcore.io.writing")

FIRST_STATEMENT = (
    rb"(?i)(?<![^\r\n])[ \t]*(#[ \t]*qcir|(free|exists|forall|depend|output)\s*\(|[^\s=#]+\s*=\s*\w+\s*\()"
)


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[Netlist, list[Doubt]]:
    doubts: list[Doubt] = []
    whole = b"".join(_without_title(chunk, doubts) if at == 0 else chunk for at, chunk in enumerate(text))
    netlist, more = read_qcir(whole, budget)
    names = names_of([*netlist.names, *netlist.free])  # type: ignore[list-item]
    netlist.names, netlist.free = names[: len(netlist.names)], names[len(netlist.names) :]
    return netlist, doubts + more


def _without_title(head: bytes, doubts: list[Doubt]) -> bytes:
    """Turn DIMACS comments, and prose, above the first statement into comments."""
    first = re.search(FIRST_STATEMENT, head)
    lines = head[: first.start()].splitlines(keepends=True) if first else []
    for number, line in enumerate(lines, 1):
        if line.strip()[:1] not in b"#cC":
            shown = line.strip()[:40].decode("utf-8", "replace")
            doubts.append((f"the text {shown!r} above the formula is not marked as a comment", number))
            break
    return b"".join([*(b"#" + line for line in lines), head[sum(map(len, lines)) :]])


def chunks(form: GateForm) -> Iterator[bytes]:
    """The form must be prenex."""
    for name in (*form.names.values(), *form.free):
        _require_readable(name)
    yield "".join(_head(form)).encode()
    yield from writing.qcir_gates(form.gates, {number: str(name).encode() for number, name in form.names.items()})


def _require_readable(name: Name) -> None:
    if not re.fullmatch(r"[^\0- #(),\-;=\ud800-\udfff]+", str(name)):
        raise UnsupportedError(f"a name in QCIR has no blanks and none of # ( ) , - ; =, unlike {name!r}")
    if name_of(str(name)) != name:
        raise UnsupportedError(f"the name {name!r} would be read back from QCIR as {name_of(str(name))!r}")


def _head(form: GateForm) -> Iterator[str]:
    def spell(literals: Iterable[int]) -> str:
        return ", ".join(f"{'-' * (literal < 0)}{form.names.get(abs(literal), abs(literal))}" for literal in literals)

    yield "#QCIR-G14\n" + (f"free({', '.join(map(str, form.free))})\n" if form.free else "")
    for kind, block in form.blocks:
        for has_set, run in groupby(block, form.reads.__contains__):
            if has_set:
                yield from (f"depend({spell([variable, *form.reads[variable]])})\n" for variable in run)
            else:
                yield f"{'forall' if kind == 'a' else 'exists'}({spell(run)})\n"
    yield f"output({spell([form.output])})\n"
