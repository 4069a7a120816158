"""`qbf expand`."""

from __future__ import annotations

import argparse

from qbf._cli.common import add_input, add_output, read_input, require_new_files
from qbf._errors import OptionError
from qbf._formats import dimacs
from qbf._formats.output import write_chunks
from qbf._formula.formula import form_of
from qbf._queries.expand import MAX_LITERALS, METHODS, expand, to_qbf


def _variables(text: str) -> list[int]:
    return [int(variable) for variable in text.replace(",", " ").split()]


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_output(parser)
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--universals", type=_variables, metavar="N,N,...", help="expand only these")
    which.add_argument("--to-qbf", action="store_true", help="expand only what stands in the way of a linear prefix")
    parser.add_argument("--method", choices=METHODS, default="auto", help="auto is horn where that applies")
    parser.add_argument("--max-literals", type=int, default=MAX_LITERALS, metavar="N", help="refuse a larger result")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.to_qbf and arguments.method == "horn":
        raise OptionError("--to-qbf uses the general expansion, not --method horn")
    require_new_files([arguments.output], arguments.file)
    formula = read_input(arguments)
    if arguments.to_qbf:
        result = to_qbf(formula, max_literals=arguments.max_literals)
    else:
        result = expand(formula, arguments.universals, method=arguments.method, max_literals=arguments.max_literals)
    form = form_of(result)
    form.comments = (
        f"{copy} is {variable} under {' '.join(str(u if value else -u) for u, value in values.items())}"
        for copy, (variable, values) in result.origin.items()
    )
    write_chunks(arguments.output, dimacs.chunks(form))
    return 0
