"""`qbf preprocess`."""

from __future__ import annotations

import argparse

from qbf._cli.common import add_input, add_output, read_input, require_new_files
from qbf._queries.preprocess import preprocess
from qbfcore.preprocess.preprocessor import TECHNIQUES


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_output(parser)
    parser.add_argument("--techniques", metavar="NAME,...", help="use only these of " + ", ".join(TECHNIQUES))
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the seed of all random choices")


def execute(arguments: argparse.Namespace) -> int:
    require_new_files([arguments.output], arguments.file)
    techniques = None if arguments.techniques is None else arguments.techniques.replace(",", " ").split()
    preprocess(read_input(arguments), techniques=techniques, seed=arguments.seed).formula.write(arguments.output)
    return 0
