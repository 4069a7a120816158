"""`qbf check`."""

from __future__ import annotations

import argparse

from qbf._checking.check import check_under
from qbf._checking.oracle import SAT_SOLVERS
from qbf._checking.watch import Watch
from qbf._cli.common import (
    add_certificate,
    certificate_source,
    move_lines,
    progress_line,
    read_input,
    require_new_files,
)
from qbf._formats.descriptors import output_descriptor
from qbf._options.options import Options
from qbf._results.verdict import Verdict, unfinished
from qbfcore.util.budget import Budget, Limits, Stopped

EXIT_STATUS = {True: 0, False: 3, None: 4}


def configure(parser: argparse.ArgumentParser) -> None:
    add_certificate(parser, "an AIGER file, or a proof")
    parser.add_argument("--solver", choices=SAT_SOLVERS, default="auto", help="auto is cadical if PySAT is installed")
    parser.add_argument("--dimacs", metavar="OUT", help="also write the question: unsatisfiable means valid")
    parser.add_argument("--timeout", type=float, metavar="N", help="give up after this many seconds")


def execute(arguments: argparse.Namespace) -> int:
    certificate = certificate_source(arguments)
    require_new_files([arguments.dimacs], arguments.file, arguments.certificate)
    limits, question = Limits(Options(timeout=arguments.timeout).timeout), arguments.dimacs
    try:
        formula = read_input(arguments, Budget(limits))
        with progress_line(arguments.timeout, arguments.quiet, "checking") as progress:
            verdict = check_under(formula, certificate, arguments.solver, question, Watch(limits, progress))
    except Stopped as stop:
        verdict = unfinished(stop.reason, None)
    follows_question = question is not None and (question == "-" or output_descriptor(question) == 1)
    print("\n".join(f"c {line}" if follows_question and line[0] != "c" else line for line in _lines(verdict)))
    return EXIT_STATUS[verdict.valid]


def _lines(verdict: Verdict) -> list[str]:
    solver = [f"c SAT solver: {verdict.solver}"] if verdict.solver else []
    if verdict.valid:
        return ["s valid", *solver, f"c proved: the formula is {str(verdict.value).lower()}"]
    answer = "s unknown" if verdict.valid is None else "s invalid"
    return [answer, f"c {verdict.reason}", *move_lines(verdict.counterexample), *solver]
