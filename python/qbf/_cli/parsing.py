"""The parser to which a command adds its flags."""

from __future__ import annotations

import argparse
import sys

from qbf._version import __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


class _Formatter(argparse.RawDescriptionHelpFormatter):
    """Argparse makes a formatter for each flag, and without a width each one asks the terminal."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=32, width=100)


class Parser(argparse.ArgumentParser):
    def _print_message(self, message: str, file: Any = None) -> None:
        """Argparse would hide a failure to write the help."""
        print(message, end="", file=file or sys.stderr, flush=True)


def new_parser(prog: str, description: str) -> Parser:
    parser = Parser(prog, description=description, formatter_class=_Formatter, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"qbf {__version__}")
    return parser


def parse(parser: Parser, argv: Sequence[str], intermixed: bool) -> argparse.Namespace:
    """Without the words that begin with one of the command's default `ignored`, and with other beginnings for those
    that are `respelt`."""
    words = [word for word in argv if not word.startswith(parser.get_default("ignored") or ())]
    for old, new in (parser.get_default("respelt") or {}).items():
        words = [new + word.removeprefix(old) if word.startswith(old) else word for word in words]
    return parser.parse_intermixed_args(words) if intermixed else parser.parse_args(words)
