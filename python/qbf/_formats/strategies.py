"""Writing a strategy in the format that is named, or that the path's ending asks for, and knowing its ports again."""

from __future__ import annotations

import os
import re

from qbf._errors import OptionError
from qbf._formats.forms import Functions
from qbf._formats.names import port_names
from qbf._formats.output import write_chunks
from qbf._formats.table import STRATEGY_FORMATS, ending_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection
    from typing import Any

    from qbf._hints import Destination

AIGER = ("aag", "aig")


def write_strategy(functions: Functions, destination: Destination, format: str | None, binary: bool | None) -> None:
    name = _format_name(destination, format, binary)
    if functions.latches and name not in (*AIGER, "verilog", "dot"):
        raise OptionError(f"a controller with latches is written as aag, aig, verilog or dot, not as {name}")
    module = STRATEGY_FORMATS[name].module
    write_chunks(destination, module.chunks(functions, name == "aig" if name in AIGER else _title(destination)))


def respelt(functions: Functions, variables: Collection[Any]) -> Functions:
    """With these variables for the ports that Verilog or BLIF has made of them, if that accounts for all."""
    ports = [*functions.inputs, *functions.outputs]
    if all(port in variables for port in ports):
        return functions
    for format in ("verilog", "blif"):
        spelt = port_names(variables, STRATEGY_FORMATS[format].module.UNFIT)
        names = dict(zip(spelt, variables, strict=True))
        if all(str(port) in names for port in ports) and len(set(map(str, ports))) == len(ports):
            outputs = {names[str(port)]: edge for port, edge in functions.outputs.items()}
            return Functions(functions.claim, [names[str(port)] for port in functions.inputs], functions.gates, outputs)
    return functions


def _format_name(destination: Destination, format: str | None, binary: bool | None) -> str:
    aiger = None if binary is None else AIGER[bool(binary)]
    if format is None:
        ending = ending_of(destination)
        return aiger or next((name for name, known in STRATEGY_FORMATS.items() if ending in known.endings), "aag")
    if not isinstance(format, str) or format not in STRATEGY_FORMATS:
        raise OptionError(f"format must be one of {', '.join(STRATEGY_FORMATS)}, not {format!r}")
    if aiger not in (None, format):
        raise OptionError(f"binary={binary!r} means the format {aiger!r}, not {format!r}: give only one of the two")
    return format


def _title(destination: Destination) -> str:
    """A module is called as its file is, since that is how tools find it."""
    file = os.path.basename(destination) if isinstance(destination, (str, os.PathLike)) else ""
    found = re.match(r"([A-Za-z_][A-Za-z0-9_]*)\.", file)
    return found[1] if found else "strategy"
