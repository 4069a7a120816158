"""`qbf-quabs`, for tools that call QuAbS."""

from __future__ import annotations

import argparse

from qbf._cli.common import add_ignore_header, move_line
from qbf._cli.running import EXIT_STATUS, Run
from qbf._lazy import later
from qbf._options.options import Options
from qbf._results.result import Result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._formats import output
    from qbf._formats.aiger import certificates
    from qbf._results import certificate
else:
    certificates = later("qbf._formats.aiger.certificates")
    output = later("qbf._formats.output")
    certificate = later("qbf._results.certificate")

WORDS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}
TUNING = ("--preprocessing", "--miniscoping", "--assignment-minimization", "--use-partial-deref", "--num-variables")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="by default, standard input")
    parser.add_argument("--partial-assignment", action="store_true", help="print the first move of a true formula")
    parser.add_argument("-c", dest="certifies", action="store_true", help="print only the strategy, in ASCII AIGER")
    parser.add_argument("--num-threads", type=int, metavar="N", help="use at most this many cores (default: all)")
    parser.add_argument("-v", "--statistics", action="count", help="ignored, as are the flags that tune QuAbS")
    parser.add_argument(*TUNING, help=argparse.SUPPRESS)
    add_ignore_header(parser)
    parser.set_defaults(strict=False, quiet=False)


def execute(arguments: argparse.Namespace) -> int:
    with Run(Options(certificate=arguments.certifies, threads=arguments.num_threads)) as run:
        result = run.solve(arguments)
        if arguments.certifies and result.value is not None:
            _print_strategy(result)
        else:
            if arguments.partial_assignment and result.value and result.assignment is not None:
                print(move_line(result.assignment))
            print(f"r {WORDS[result.value]}", flush=True)
    return EXIT_STATUS[result.value]


def _print_strategy(result: Result) -> None:
    """A false DQBF has none, which leaves just the last output."""
    strategy = certificate.functions_of(result.certificate or certificate.Certificate(result.value, (), (), {}))
    output.write_chunks("-", certificates.chunks(strategy, binary=False, with_result=WORDS[result.value]))
