"""`qbf-smt`, also under the names `z3`, `yices-smt2`, `cvc4` and `cvc5`, with the flags that tools pass to those."""

from __future__ import annotations

import argparse
import codecs
import os
import select
import sys
from collections.abc import Iterator
from itertools import chain

from qbf._formats.source import CHUNK, opened, text_chunks
from qbf._options.options import Options
from qbf._smtlib.interpreter import Interpreter
from qbfcore.util.budget import Budget

SWITCHES = (
    "-smt2",
    "--smt2",
    "-in",
    "-i",
    "--incremental",
    "--interactive",
    "--no-interactive",
    "-m",
    "--produce-models",
    "-q",
    "--quiet",
)
IGNORED = ("-v:", "model=", "smt.", "sat.", "opt.", "auto_config=")
REHEARSAL = b"(declare-const x (_ BitVec 2))(assert (forall ((y (_ BitVec 2))) (bvule y x)))" + b"(check-sat)" * 2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="a script; by default, standard input")
    parser.add_argument("--timeout", "-t", type=float, metavar="S", help="seconds for each check")
    parser.add_argument("--memory", type=float, metavar="MB", help="megabytes for each check")
    parser.add_argument("--threads", type=int, metavar="N", help="use at most this many cores (default: all)")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--tlimit-per", type=float, metavar="MS", help="milliseconds for each check; also -t:MS")
    parser.add_argument("--tlimit", type=float, metavar="MS", help="milliseconds for all checks; -T:S gives seconds")
    parser.add_argument("-T", dest="seconds", type=float, help=argparse.SUPPRESS)
    parser.add_argument(*SWITCHES, action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--lang", "-L", help=argparse.SUPPRESS)
    parser.set_defaults(ignored=IGNORED, respelt={"-T:": "-T", "-t:": "--tlimit-per=", "-memory:": "--memory="})


def execute(arguments: argparse.Namespace) -> int:
    """As for the others, a limit of 0 is none."""
    timeout = arguments.timeout or (arguments.tlimit_per or 0) / 1000 or None
    options = Options(timeout=timeout, memory_mb=arguments.memory, threads=arguments.threads, seed=arguments.seed)
    total = Options(timeout=arguments.seconds or (arguments.tlimit or 0) / 1000 or None).timeout
    interpreter = Interpreter(options, total)
    for chunk in chain(_chunks(arguments.file), [b""]):
        for answer in interpreter.answers(chunk):
            sys.stdout.buffer.write(f"{answer}\n".encode("utf-8", "surrogateescape"))
            sys.stdout.buffer.flush()
        if interpreter.has_exited:
            break
    return int(interpreter.has_failed)


def _chunks(path: str | None) -> Iterator[bytes]:
    """A file may be compressed. A pipe gives what has come, without waiting for more."""
    if path not in (None, "-") or (sys.stdin is not None and sys.stdin.seekable() and not sys.stdin.isatty()):
        with opened(sys.stdin.buffer if path is None or path == "-" else path) as file:
            yield from filter(None, text_chunks(file, Budget()))
    elif sys.stdin is not None:
        arrived = _arrivals(sys.stdin.fileno())
        yield from filter(None, chain([next(arrived, b"").removeprefix(codecs.BOM_UTF8)], arrived))


def _arrivals(descriptor: int) -> Iterator[bytes]:
    """The first pause is spent on loading what a check needs."""
    rehearsal = Interpreter(Options(threads=1)).answers(REHEARSAL)
    while True:
        while not select.select([descriptor], [], [], 0)[0] and next(rehearsal, None):
            pass
        if not (chunk := os.read(descriptor, CHUNK)):
            return
        yield chunk
