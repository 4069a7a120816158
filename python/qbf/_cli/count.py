"""`qbf count`."""

from __future__ import annotations

import argparse
from decimal import Decimal

from qbf._cli.common import add_input
from qbf._cli.options import add_options, options_of
from qbf._cli.running import UNFINISHED, Run
from qbf._formats.names import Name, name_of, split_names
from qbf._queries.regions.count import count_within


def _names(text: str) -> list[Name]:
    return [name_of(word) for word in split_names(text)]


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("--project", type=_names, metavar="V,V,...", help="count the moves cut down to these variables")
    add_options(parser, distributes=False)


def execute(arguments: argparse.Namespace) -> int:
    with Run(options_of(arguments)) as run:
        moves = run.ask(arguments, "counting", lambda formula, *rest: count_within(formula, arguments.project, *rest))
        if moves is None:
            return UNFINISHED
        print(Decimal(moves), flush=True)  # an integer of thousands of digits would refuse
    return 0
