"""The command line. Each command is a module with `configure(parser)` and `execute(arguments)`."""

from __future__ import annotations

import gc
import io
import os
import sys
import warnings
from types import SimpleNamespace

from qbf._errors import Error, InputWarning, OptionError
from qbf._lazy import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, NoReturn

    from qbf._cli import parsing
else:
    parsing = later("qbf._cli.parsing")

COMMANDS = {
    "solve": "decide a formula and print the winning first move (the default)",
    "minimize": "find the winning first move with the least objective",
    "maximize": "find the winning first move with the greatest objective",
    "count": "count the winning first moves",
    "eliminate": "write the winning region of the free variables, without quantifiers",
    "synthesize": "solve a safety game in AIGER, and write it with its controller, as for SYNTCOMP",
    "batch": "solve many files, and write a row for each",
    "check": "check a strategy against a formula",
    "shrink": "make a strategy smaller",
    "info": "describe a formula",
    "convert": "write a formula in another format",
    "preprocess": "write a simplified formula with the same value",
    "expand": "write an equivalent formula with fewer universals",
    "generate": "write a random or a planning formula",
}
STAND_INS = {"depqbf": "DepQBF", "caqe": "CAQE", "quabs": "QuAbS", "smt": "an SMT solver"}
BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 130, 141


def main(argv: Sequence[str], stand_in: str | None = None, abandoned: list[BaseException] | None = None) -> int:
    """Run a command, or the stand-in for another solver, and return the exit status.

    A caller that exits at once passes `abandoned`, which keeps what a limit has cut short from being freed.
    """
    named = stand_in is None and bool(argv) and argv[0] in COMMANDS
    name = stand_in or (argv[0] if named else "solve")
    command = _command(name)
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _complain(f"warning: {message}")
        try:
            if len(argv) == 1 and not (named or stand_in or argv[0].startswith("-")):
                # Building a parser would be a sixth of the run on a small formula.
                arguments: Any = SimpleNamespace(file=argv[0], **command.WITHOUT_FLAGS)
            else:
                arguments = parsing.parse(_parser(name, named), argv[named:], intermixed=bool(stand_in))
            arguments.abandoned = abandoned
            if abandoned is not None:  # all is loaded, and stays until the exit
                gc.freeze()
                gc.enable()
            warnings.simplefilter("ignore" if getattr(arguments, "quiet", False) else "always", InputWarning)
            status: int = command.execute(arguments)
            sys.stdout.flush()
            return status
        except OptionError as error:
            _parser(name, named).error(str(error))
        except BrokenPipeError:
            return BROKEN_PIPE
        except KeyboardInterrupt:
            return INTERRUPTED
        except OSError as error:
            _complain(f"error: {error.filename}: {error.strerror}" if error.filename else f"error: {error}")
        except MemoryError:
            _complain("error: out of memory")
        except Error as error:
            _complain(f"error: {error}")
    return BAD_INPUT


def _command(name: str) -> Any:
    return later(f"qbf._cli.stand_ins.{name}" if name in STAND_INS else f"qbf._cli.{name}")


def _parser(name: str, named: bool) -> parsing.Parser:
    if name in STAND_INS:
        parser = parsing.new_parser(f"qbf-{name}", f"qbf, with the flags and the output of {STAND_INS[name]}")
    else:
        parser = parsing.new_parser(f"qbf {name}" if named else "qbf", COMMANDS[name])
    if name == "solve":
        parser.usage = "%(prog)s [options] [FILE]"
    if name == "solve" and not named:
        parser.epilog = "commands:\n" + "".join(f"  qbf {other:<12}{summary}\n" for other, summary in COMMANDS.items())
    _command(name).configure(parser)
    return parser


def _complain(message: str) -> None:
    print(f"qbf: {message}", file=sys.stderr)


def run(stand_in: str | None = None) -> NoReturn:
    """The entry point. It skips the interpreter's clean-up, which takes longer than solving a small formula."""
    abandoned: list[BaseException] = []
    sys.set_int_max_str_digits(0)  # for the values of wide words
    gc.disable()  # loading modules makes no garbage
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # the caller has closed it
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the locale lacks must not cost the answer
    try:
        status = main(sys.argv[1:], stand_in, abandoned)
        sys.stderr.flush()
    except KeyboardInterrupt:
        status = INTERRUPTED
    except OSError:  # not even the complaint could be written
        status = BAD_INPUT
    os._exit(status)


def run_depqbf() -> NoReturn:
    run("depqbf")


def run_caqe() -> NoReturn:
    run("caqe")


def run_quabs() -> NoReturn:
    run("quabs")


def run_smt() -> NoReturn:
    run("smt")
