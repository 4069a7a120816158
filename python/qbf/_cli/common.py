"""Arguments that several commands share."""

from __future__ import annotations

import sys

from qbf._display.progress import Reporting
from qbf._errors import OptionError
from qbf._formula.sources import load
from qbf._lazy import later
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    from collections.abc import Iterable
    from typing import Any

    from qbf._formats import output
    from qbf._formula.formula import Formula
    from qbf._hints import Source
else:
    output = later("qbf._formats.output")

QUIET_SECONDS = 1.0  # a shorter run shows no bar, and so does not pay for loading one


def add_input(parser: argparse.ArgumentParser, required: bool = False) -> None:
    parser.add_argument("file", nargs=None if required else "?", metavar="FILE", help="a formula; - for standard input")
    add_reading(parser)


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="treat doubtful input as an error")
    add_ignore_header(parser)
    parser.add_argument("-q", "--quiet", action="store_true", help="print no warnings and no progress")


def add_ignore_header(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--ignore-header", action="store_true", help="take the clauses, whatever count it declares")


def read_input(arguments: argparse.Namespace, budget: Budget | None = None) -> Formula:
    return load(source_of(arguments.file), budget or Budget(), arguments.strict, arguments.ignore_header)


def require_new_files(outputs: Iterable[str | None], *inputs: str | None) -> None:
    """Before any work. An input that is "-", or is not named, is standard input."""
    others = [sys.stdin if name in (None, "-") else name for name in inputs]
    for path in filter(None, outputs):
        output.require_apart(path, *others)
        others.append(path)


def add_certificate(parser: argparse.ArgumentParser, kinds: str) -> None:
    """After the formula that it is for."""
    add_input(parser, required=True)
    parser.add_argument("certificate", metavar="CERTIFICATE", help=f"{kinds}; - for standard input")


def certificate_source(arguments: argparse.Namespace) -> Source:
    if arguments.file == arguments.certificate == "-":
        raise OptionError("only one of FILE and CERTIFICATE can be standard input")
    return source_of(arguments.certificate)


def source_of(name: str | None) -> Source:
    if name is not None and name != "-":
        return name
    if sys.stdin is None or (name is None and sys.stdin.isatty()):
        raise OptionError("give a FILE, or pipe a formula in; --help lists the options")
    return sys.stdin.buffer


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", default="-", help="where to write (default: standard output)")


def progress_line(timeout: float | None, quiet: bool, title: str) -> Reporting:
    """A bar on a terminal, once a run has turned out to be long."""
    return Reporting(not quiet, title, timeout, delay=QUIET_SECONDS)


def move_line(move: dict[Any, bool]) -> str:
    return " ".join(["V", *map(_literal, move, move.values()), "0"])


def move_lines(move: dict[Any, bool] | None) -> list[str]:
    """One for each literal."""
    return [f"V {_literal(variable, value)} 0" for variable, value in (move or {}).items()]


def _literal(variable: object, value: int) -> str:
    """A word comes with its value, as in x=5."""
    return f"{'' if value else '-'}{variable}" if isinstance(value, bool) else f"{variable}={value}"
