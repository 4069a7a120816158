"""A strategy in the Berkeley Logic Interchange Format: a table for each gate and each output."""

from __future__ import annotations

from collections.abc import Iterator

from qbf._formats.exports.wiring import CAPTIONS, Operand, Wiring, renamings
from qbf._formats.forms import Functions
from qbf._formats.names import port_names

# BLIF has no escapes. A backslash continues a line, = binds a port, and names that begin with $ are Yosys's own.
UNFIT = r"[\s\0-\x1f\x7f#=\\\ud800-\udfff]|^[$.]"
TRUE_ROWS = {"and": ["11"], "or": ["1-", "-1"], "xor": ["10", "01"], "ite": ["11-", "0-1"], "buffer": ["1"]}
OPPOSITE = {"0": "1", "1": "0", "-": "-"}
NAMES_ON_A_LINE = 10


def chunks(functions: Functions, title: str) -> Iterator[bytes]:
    names = port_names([*functions.inputs, *functions.outputs], UNFIT)
    wiring = Wiring(functions, names)
    comments = "".join(f"# {line}\n" for line in [CAPTIONS[functions.claim], *renamings(functions, names)])
    yield f"{comments}.model {title}\n{_ports('.inputs', wiring.inputs)}{_ports('.outputs', wiring.outputs)}".encode()
    yield from wiring.gates(_table)
    yield "".join([*(_output(name, driver) for name, driver in wiring.drivers()), ".end\n"]).encode()


def _ports(keyword: str, names: list[str]) -> str:
    lines = [" ".join(names[at : at + NAMES_ON_A_LINE]) for at in range(0, len(names), NAMES_ON_A_LINE)]
    return f"{keyword} " + " \\\n  ".join(lines) + "\n" if names else ""


def _table(name: str, kind: str, operands: list[Operand]) -> str:
    rows = (
        "".join(OPPOSITE[value] if sign else value for value, (_, sign) in zip(row, operands, strict=True))
        for row in TRUE_ROWS[kind]
    )
    return f".names {' '.join(wire for wire, _ in operands)} {name}\n" + "".join(f"{row} 1\n" for row in rows)


def _output(name: str, driver: Operand | bool) -> str:
    return f".names {name}\n" + "1\n" * driver if isinstance(driver, bool) else _table(name, "buffer", [driver])
