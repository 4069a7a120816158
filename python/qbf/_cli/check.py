"""`qbf check`."""

from __future__ import annotations

import argparse

from qbf._check import SAT_SOLVERS, check
from qbf._cli.common import add_input, move_lines, read_input

INVALID = 3


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser, required=True)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="an AIGER file")
    parser.add_argument("--solver", choices=SAT_SOLVERS, default="auto", help="auto is cadical if PySAT is installed")
    parser.add_argument("--dimacs", metavar="OUT", help="also write the question: unsatisfiable means valid")


def execute(arguments: argparse.Namespace) -> int:
    verdict = check(read_input(arguments), arguments.certificate, solver=arguments.solver, dimacs=arguments.dimacs)
    print("s valid" if verdict else f"s invalid\nc {verdict.reason}")
    for line in move_lines(verdict.counterexample):
        print(line)
    if verdict.solver:
        print(f"c SAT solver: {verdict.solver}")
    return 0 if verdict else INVALID
