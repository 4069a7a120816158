"""`qbf shrink`."""

from __future__ import annotations

import argparse
import sys

from qbf._cli.common import add_input, add_output, read_input, source_of
from qbf._errors import OptionError
from qbf._formats.table import STRATEGY_FORMATS
from qbf._model.certificate import SHRINK_SECONDS, read_certificate
from qbf._model.options import Options


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, required=True)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="an AIGER file; - for standard input")
    add_output(parser)
    parser.add_argument(
        "--format",
        choices=STRATEGY_FORMATS,
        metavar="NAME",
        help=f"instead of the ending: {', '.join(STRATEGY_FORMATS)}",
    )
    parser.add_argument(
        "--timeout", type=float, default=SHRINK_SECONDS, metavar="N", help="seconds (default: %(default)s)"
    )


def execute(arguments: argparse.Namespace) -> int:
    if arguments.file == arguments.certificate == "-":
        raise OptionError("only one of FILE and CERTIFICATE can be standard input")
    timeout = Options(timeout=arguments.timeout).timeout
    formula, given = read_input(arguments), read_certificate(source_of(arguments.certificate))
    smaller = given.shrink(formula, timeout)
    smaller.write(arguments.output, format=arguments.format)
    if not arguments.quiet:
        print(f"qbf: {given.size:,} gates have become {smaller.size:,}", file=sys.stderr)
    return 0
