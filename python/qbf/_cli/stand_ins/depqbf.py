"""`qbf-depqbf`, for tools that call DepQBF."""

from __future__ import annotations

import argparse

from qbf._cli.common import add_ignore_header
from qbf._cli.running import EXIT_STATUS, Run
from qbf._errors import OptionError
from qbf._options.options import Options

WORDS = {True: "SAT", False: "UNSAT", None: "UNKNOWN"}
# How the flags begin that only tune DepQBF. Its limits on decisions and backtracks mean nothing here.
TUNING = (
    *("--no-", "--dep-man=", "--traditional-qcdcl", "--long-dist-res", "--incremental-use", "--bump-vars-once"),
    *("--qbce-", "--qbcp-", "--dyn-nenofex-", "--nenofex-option=", "--trivial-", "--elim-univ-", "--var-act-"),
    *("--lclauses-", "--lcubes-", "--irestart-", "--orestart-", "--dec-heur=", "--seed=", "--soft-max-space="),
    *("--max-dec=", "--max-btracks="),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="FILE [SECONDS]", help="by default, standard input and no limit")
    parser.add_argument("--qdo", action="store_true", help="print the s line and the first move")
    parser.add_argument("--max-secs", type=float, metavar="N", help="give up after this many seconds")
    parser.add_argument("--max-space", type=float, metavar="N", help="give up beyond this many megabytes")
    parser.add_argument("-v", action="count", help="ignored, as are the flags that tune DepQBF")
    add_ignore_header(parser)
    parser.set_defaults(strict=False, quiet=False, ignored=TUNING)


def execute(arguments: argparse.Namespace) -> int:
    """As in DepQBF, a number is the time limit wherever it stands, and 0 is none."""
    files = [word for word in arguments.words if not word.isdecimal()]
    if len(files) > 1:
        raise OptionError(f"give one FILE, not {' and '.join(files)}")
    arguments.file = files[0] if files else None
    limits = [arguments.max_secs, *(float(word) for word in arguments.words if word.isdecimal())]
    with Run(Options(timeout=min(filter(None, limits), default=None), memory_mb=arguments.max_space or None)) as run:
        result = run.solve(arguments)
        print("\n".join(run.qdimacs_lines(result)) if arguments.qdo else WORDS[result.value], flush=True)
    return EXIT_STATUS[result.value]
