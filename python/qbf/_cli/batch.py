"""`qbf batch`."""

from __future__ import annotations

import argparse
import os
import signal
import sys
from collections import Counter
from collections.abc import Iterator

from qbf._api import solve_many
from qbf._cli.common import add_reading
from qbf._cli.options import add_options, options_of
from qbf._display.progress import Reporting
from qbf._distributed.rows import WORDS, Csv, JsonLines, Row
from qbf._errors import Error, OptionError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a formula, a folder of them, or - for standard input")
    parser.add_argument("-o", "--output", metavar="OUT", help="a .csv or .jsonl file to add to and resume from")
    parser.add_argument("--json", action="store_true", help="without --output: print JSON Lines, not CSV")
    parser.add_argument("--workers", type=int, metavar="N", help="local processes (default: one for each core)")
    add_reading(parser)
    add_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    options, output = options_of(arguments), None if arguments.output == "-" else arguments.output
    if arguments.json and output:
        raise OptionError("--json is for standard output; with --output, name a file that ends in .jsonl")
    found = (file for path in arguments.paths for file in _files(path))
    files = [file for file in dict.fromkeys(found) if not output or os.path.abspath(file) != os.path.abspath(output)]
    if not files:
        raise Error(f"there are no files in {', '.join(arguments.paths)}")
    table, outcomes = JsonLines() if arguments.json else Csv(), Counter[str]()
    has_bar = not arguments.quiet and bool(output or not sys.stdout.isatty())

    def show(row: Row) -> None:
        if not output:
            sys.stdout.buffer.write(os.fsencode(("" if outcomes else table.header) + table.line(row)))
            sys.stdout.buffer.flush()
        outcomes[row.reason or WORDS[row.value]] += 1
        if advance:
            advance(row)

    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        settings = {"executor": arguments.scheduler, "workers": arguments.workers}
        settings.update(strict=arguments.strict, ignore_header=arguments.ignore_header)
        with Reporting(has_bar, "solving", count=len(files)) as advance:
            solve_many(files, options, output=output, progress=show, **settings)
    finally:
        signal.signal(signal.SIGTERM, before)
    if not arguments.quiet:
        print("qbf: " + ", ".join(f"{count} {name}" for name, count in sorted(outcomes.items())), file=sys.stderr)
    return int("error" in outcomes)


def _files(path: str) -> Iterator[str]:
    """Hidden files and folders are left out."""
    if path == "-" or not os.path.isdir(path):
        yield path
        return
    for folder, folders, names in os.walk(path):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from (os.path.join(folder, name) for name in sorted(names) if not name.startswith("."))
