"""`qbf synthesize`, which answers as SYNTCOMP asks."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from qbf._cli.common import add_input, add_output, require_new_files
from qbf._cli.options import add_options, options_of
from qbf._cli.running import EXIT_STATUS, Run
from qbf._errors import UnsupportedError
from qbf._formats.aiger.syntcomp import solution_chunks
from qbf._formats.output import write_chunks
from qbf._formula.formula import Formula, game_form_of
from qbf._options.options import Options
from qbf._results.controller import Controller, moves_of, strategy_in
from qbf._results.result import Result
from qbf._solving.solve import solve_within
from qbfcore.util.budget import Limits

if TYPE_CHECKING:
    from qbf._solving.tasks import Report

ANSWERS = {True: "REALIZABLE", False: "UNREALIZABLE", None: "UNKNOWN"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_options(parser)
    add_output(parser)


def execute(arguments: argparse.Namespace) -> int:
    require_new_files([arguments.output], arguments.file)
    with Run(options_of(arguments).replace(certificate=True)) as run:
        result = run.ask(arguments, "synthesis", _solved)
        value = None if result is None else result.value
        print(ANSWERS[value], flush=True)
    if value and result is not None and isinstance(controller := result.certificate, Controller):
        (form, _), moves = strategy_in(controller), moves_of(controller, over_all=True)
        write_chunks(arguments.output, solution_chunks(form, moves.gates, [*moves.outputs.values()]))
    return EXIT_STATUS[value]


def _solved(game: Formula, options: Options, limits: Limits, progress: Report | None) -> Result:
    if game_form_of(game) is None:
        raise UnsupportedError("this is a formula and no game: it has no latches, and no input is controllable_...")
    return solve_within(game, options, limits, progress)
