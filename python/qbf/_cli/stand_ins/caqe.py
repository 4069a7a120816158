"""`qbf-caqe`, for tools that call CAQE."""

from __future__ import annotations

import argparse

from qbf._cli.common import add_ignore_header, move_line
from qbf._cli.running import EXIT_STATUS, Run
from qbf._options.options import Options
from qbf._version import __version__

WORDS = {True: "c Satisfiable", False: "c Unsatisfiable", None: "c Unknown"}
OLD_WORDS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}  # of CAQE 2
TUNING = (
    *("--preprocessor", "--expansion-refinement", "--config", "--miniscoping", "--dependency-schemes"),
    *("--abstraction-equivalence", "--abstraction-literal-optimization", "--build-conflict-clauses"),
    *("--conflict-clause-expansion", "--refinement-literal-subsumption", "--strong-unsat-refinement"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="by default, standard input")
    parser.add_argument("--qdo", action="store_true", help="print the s line and the first move")
    parser.add_argument("--partial-assignments", action="store_true", help="print the first move as CAQE 2 does")
    parser.add_argument("-v", action="count", help="ignored, as are the flags that tune CAQE")
    parser.add_argument("-V", action="version", version=f"qbf {__version__}", help=argparse.SUPPRESS)
    parser.add_argument(*TUNING, help=argparse.SUPPRESS)
    add_ignore_header(parser)
    parser.set_defaults(strict=False, quiet=False)


def execute(arguments: argparse.Namespace) -> int:
    """As in CAQE, a comment comes first, and a move is in rising order and has an empty line after it."""
    with Run(Options()) as run:
        result = run.solve(arguments)
        if result.assignment and all(isinstance(variable, int) for variable in result.assignment):
            result.assignment = dict(sorted(result.assignment.items()))
        if arguments.partial_assignments and not arguments.qdo:
            lines = [move_line(result.assignment)] if result.assignment else []
            print(*lines, OLD_WORDS[result.value], sep="\n", flush=True)
        else:
            lines = [*run.qdimacs_lines(result), ""] if arguments.qdo else []
            print(f"c qbf {__version__}", *lines, WORDS[result.value], sep="\n", flush=True)
    return EXIT_STATUS[result.value]
