"""`qbf eliminate`."""

from __future__ import annotations

import argparse

from qbf._cli.common import add_input, add_output, require_new_files
from qbf._cli.options import add_options, options_of
from qbf._cli.running import UNFINISHED, Run
from qbf._formats.table import FORMULA_FORMATS
from qbf._formula.circuit import Circuit
from qbf._queries.regions.eliminate import eliminate_within, free_keys


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_output(parser)
    parser.add_argument("--format", choices=FORMULA_FORMATS, help="instead of the ending (default: qcir)")
    add_options(parser, distributes=False)


def execute(arguments: argparse.Namespace) -> int:
    require_new_files([arguments.output], arguments.file)
    with Run(options_of(arguments)) as run:
        region = run.ask(arguments, "eliminating", eliminate_within)
    if region is None or run.formula is None:
        return UNFINISHED
    Circuit(region, free_keys(run.formula)).write(arguments.output, arguments.format)
    return 0
