"""`qbf shrink`."""

from __future__ import annotations

import argparse
import sys

from qbf._cli.common import add_certificate, add_output, certificate_source, read_input, require_new_files
from qbf._formats.table import STRATEGY_FORMATS
from qbf._options.options import Options
from qbf._results.certificate import SHRINK_SECONDS, read_certificate


def configure(parser: argparse.ArgumentParser) -> None:
    add_certificate(parser, "an AIGER file")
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
    source, timeout = certificate_source(arguments), Options(timeout=arguments.timeout).timeout
    require_new_files([arguments.output], arguments.file)  # a certificate may be shrunk in place
    formula, given = read_input(arguments), read_certificate(source)
    smaller = given.shrink(formula, timeout)
    smaller.write(arguments.output, format=arguments.format)
    if not arguments.quiet:
        print(f"qbf: {given.size:,} gates have become {smaller.size:,}", file=sys.stderr)
    return 0
