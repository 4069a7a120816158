"""`qbf solve`, which follows the QDIMACS output standard."""

from __future__ import annotations

import os

from qbf._cli.common import add_input, require_new_files
from qbf._cli.options import add_options, options_of
from qbf._cli.running import EXIT_STATUS, Run
from qbf._errors import OptionError, warn
from qbf._formats.table import STRATEGY_FORMATS
from qbf._lazy import later
from qbf._results.result import Result

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse

json = later("json")

READING, WRITING = ("strict", "ignore_header", "quiet"), ("strategy", "strategy_format", "proof", "json", "stats")
WITHOUT_FLAGS = dict.fromkeys((*READING, "scheduler", "pruning", "all", *WRITING))


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_options(parser)
    endings = ", ".join(ending for format in STRATEGY_FORMATS.values() for ending in format.endings)
    parser.add_argument("--certificate", dest="strategy", metavar="OUT", help=f"write the strategy: {endings}, or -")
    parser.add_argument(
        "--certificate-format",
        dest="strategy_format",
        choices=STRATEGY_FORMATS,
        metavar="NAME",
        help=f"instead of the ending: {', '.join(STRATEGY_FORMATS)}",
    )
    parser.add_argument("--proof", metavar="OUT", help="write the proof, if it is a false DQBF")
    parser.add_argument("--all", action="store_true", help="print every winning first move, one on a line")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument("--stats", action="store_true", help="print the counters as comment lines")
    parser.add_argument("--qdo", action="store_true", help="accepted for scripts written for other solvers")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.strategy_format and not arguments.strategy:
        raise OptionError("--certificate-format needs --certificate OUT")
    for path in filter(None, (arguments.strategy, arguments.proof)):  # only one is written, so they may be the same
        require_new_files([path], arguments.file)
    with Run(options_of(arguments).replace(certificate=bool(arguments.strategy or arguments.proof))) as run:
        result = run.solve(arguments, arguments.scheduler, arguments.all)
        print(_as_json(result, run) if arguments.json else _as_qdimacs(result, run, arguments.stats), flush=True)
    if arguments.strategy and result.certificate is not None:
        result.certificate.write(arguments.strategy, format=arguments.strategy_format)
    elif arguments.proof and result.proof is not None:
        result.proof.write(arguments.proof)
    elif arguments.strategy or arguments.proof:
        warn(_nothing_written(result, arguments.strategy, arguments.proof))
    return EXIT_STATUS[result.value]


def _nothing_written(result: Result, strategy: str | None, proof: str | None) -> str:
    cause = result.note or ("the result is unknown" if result.value is None else "only a false DQBF has a proof")
    hint = ", which --proof OUT writes" if result.proof is not None else ""
    target, kind = (strategy, "certificate") if strategy else (proof, "proof")
    stale = f", so {target} still holds what it held" if target and os.path.isfile(target) else ""
    return f"{cause}{hint}: no {kind} was written{stale}"


def _as_qdimacs(result: Result, run: Run, stats: bool) -> str:
    lines = run.qdimacs_lines(result)
    if result.reason:
        lines.append(f"c unknown: {result.reason}")
    if stats:
        lines += [f"c engine {result.engine}"] if result.engine else []
        lines += [f"c {name} {round(count, 3)}" for name, count in result.stats.as_dict().items() if count]
    return "\n".join(lines)


def _as_json(result: Result, run: Run) -> str:
    variables, clauses = run.counts()
    fields = {name: getattr(result, name) for name in ("value", "reason", "engine", "assignment")}
    fields |= {} if run.moves is None else {"solutions": run.moves}
    return str(json.dumps({**fields, "variables": variables, "clauses": clauses, "stats": result.stats.as_dict()}))
