"""Writing a strategy in the format that is named, or that the path's ending asks for."""

from __future__ import annotations

import os
import re

from qbf._errors import OptionError
from qbf._formats.forms import Functions
from qbf._formats.output import write_chunks
from qbf._formats.table import STRATEGY_FORMATS, ending_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._formats.output import Destination

AIGER = ("aag", "aig")


def write_strategy(functions: Functions, destination: Destination, format: str | None, binary: bool | None) -> None:
    name = _format_name(destination, format, binary)
    module = STRATEGY_FORMATS[name].module
    write_chunks(destination, module.chunks(functions, name == "aig" if name in AIGER else _title(destination)))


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
