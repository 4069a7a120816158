"""Which format a formula is written in."""

from __future__ import annotations

import os
from itertools import chain

from qbf._errors import OptionError, UnsupportedError
from qbf._formats.dimacs import dimacs_chunks
from qbf._formats.output import COMPRESSIONS, write_chunks
from qbf._formats.qcir import qcir_chunks
from qbf._formula import Formula, _assemble
from qbf._modelling.circuit import Circuit
from qbf._prefix import dependency_sets, linear_blocks, universals_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._formats.output import Destination

FORMATS = ("qdimacs", "dqdimacs", "qcir")
ENDINGS = {".qdimacs": "qdimacs", ".cnf": "qdimacs", ".dimacs": "qdimacs", ".dqdimacs": "dqdimacs", ".qcir": "qcir"}


def write_formula(formula: Formula, destination: Destination, format: str | None) -> None:
    format = format or _by_ending(destination)
    format = format or ("qcir" if isinstance(formula, Circuit) and not formula.is_dqbf else "dqdimacs")
    if format not in FORMATS:
        raise OptionError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    if format == "qcir":
        write_chunks(destination, qcir_chunks(formula))
        return
    numbers = formula.numbers if isinstance(formula, Circuit) else {}
    comments = (f"c {number} is {name}\n".encode() for name, number in numbers.items() if name != number)
    if format == "qdimacs" and formula.is_dqbf:
        blocks = linear_blocks(universals_of(formula), dependency_sets(formula))
        if blocks is None:
            raise UnsupportedError(
                "QDIMACS cannot hold dependency sets that form no chain: write DQDIMACS, or use qbf.to_qbf"
            )
        formula = _assemble(blocks, formula._store, None, formula._declared_variables)
    write_chunks(destination, chain(comments, dimacs_chunks(formula)))


def _by_ending(destination: Destination) -> str | None:
    if not isinstance(destination, (str, os.PathLike)):
        return None
    stem, ending = os.path.splitext(os.fspath(destination).lower())
    return ENDINGS.get(os.path.splitext(stem)[1] if ending in COMPRESSIONS else ending)
