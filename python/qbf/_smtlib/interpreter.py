"""The commands of SMT-LIB and their answers. A bad command gets an error and changes nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qbf._errors import Error
from qbf._expressions.expression import Word, sort_of
from qbf._expressions.smtlib import new_factory
from qbf._formats.smtlib import SIMPLE, new_script
from qbf._options.options import Options
from qbf._smtlib.checks import Check, Checker, values_in
from qbf._version import __version__
from qbfcore.smtlib.script import ScriptError
from qbfcore.smtlib.writer import constant_text, sort_of_variable
from qbfcore.util.budget import Budget, Limits

UNSUPPORTED = "unsupported"
ANSWERS = {True: "sat", False: "unsat", None: "unknown"}
# With their defaults. Models and the cores of assumptions are there whether or not they were asked for.
OPTIONS: dict[str, bool | int | str] = {
    ":print-success": False,
    ":produce-models": True,
    ":produce-assignments": True,
    ":produce-unsat-assumptions": True,
    ":produce-unsat-cores": False,
    ":global-declarations": False,
    ":incremental": True,
    ":random-seed": 0,
    ":verbosity": 0,
    ":timeout": 0,  # in milliseconds, for each check
    ":regular-output-channel": '"stdout"',
    ":diagnostic-output-channel": '"stderr"',
    ":opt.priority": "lex",
}
FIXED = (":regular-output-channel", ":opt.priority")
INFO = {
    ":name": '"qbf"',
    ":version": f'"{__version__}"',
    ":authors": '"the qbf authors"',
    ":error-behavior": "continued-execution",
}


class Interpreter:
    """`options` are for each check, and all checks end within `total_seconds` from now."""

    def __init__(self, options: Options, total_seconds: float | None = None) -> None:
        self._options, self._total_seconds, self._clock = options, total_seconds, Limits()
        self._script = new_script(new_factory())
        self.has_exited = self.has_failed = False
        self._start_afresh()

    def answers(self, chunk: bytes) -> Iterator[str]:
        """To the commands that this part of the input completes, each before the next is read. An empty one ends it."""
        self._script.feed(chunk)
        while not self.has_exited:
            try:
                if (command := self._script.next_command(Budget())) is None:
                    return
                confirms = self._settings[":print-success"]
                answer = self._answer(*command)
            except ScriptError as error:
                answer = self._error(*error.args[:3])
            except (Error, MemoryError) as error:
                answer = self._error(str(error) or "out of memory", *self._script.place)
            if answer is not None:
                yield answer
            elif self._settings[":print-success"] or (confirms and command and command[0] == "reset"):
                yield "success"

    def _start_afresh(self) -> None:
        self._settings, self._checker = dict(OPTIONS), Checker(self._script)
        self._script.keeps_declarations = False
        self._last: Check | None = None

    def _error(self, message: str, line: int, column: int) -> str:
        self.has_failed = True
        quoted = " ".join(message.replace('"', '""').splitlines())
        return f'(error "line {line} column {column}: {quoted}")'

    def _answer(self, name: str, arguments: list[Any] | None) -> str | None:
        if arguments is None:
            self._last = None if name in ("assert", "pop", "minimize", "maximize") else self._last
            return None
        if name not in COMMANDS:
            return UNSUPPORTED
        answer, counts = COMMANDS[name]
        if counts is not None and len(arguments) not in counts:
            raise Error(f"{name} takes {' or '.join(map(str, counts))} arguments, not {len(arguments)}")
        return answer(self, *(each if isinstance(each, tuple) else _text(each) for each in arguments))

    def _limited(self) -> Options:
        left = None if self._total_seconds is None else max(self._total_seconds - self._clock.elapsed, 0)
        limits = [
            each
            for each in (self._options.timeout, left, int(self._settings[":timeout"]) / 1000 or None)
            if each is not None
        ]
        seed = int(self._settings[":random-seed"]) or self._options.seed
        return self._options.replace(timeout=min(limits, default=None), seed=seed)

    def _found(self, value: bool, what: str) -> Check:
        if self._last is None or self._last.result.value is not value:
            raise Error(f"there is no {what}: the last check of these assertions must have said {ANSWERS[value]}")
        return self._last

    def _values(self, terms: Sequence[Any]) -> list[str]:
        return [*map(_value_text, terms, values_in(self._found(True, "model").model, terms, self._limited()))]

    def check_sat(self, *assumptions: tuple[Any, bytes]) -> str:
        self._last = self._checker.check(assumptions, bool(self._settings[":produce-unsat-cores"]), self._limited())
        return ANSWERS[self._last.result.value]

    def get_value(self, *terms: tuple[Any, bytes]) -> str:
        values = self._values([term for term, _ in terms])
        return _listed([f"({_text(text)} {value})" for (_, text), value in zip(terms, values, strict=True)])

    def get_model(self) -> str:
        constants = self._script.constants
        values = self._values([variable for _, variable in constants])
        lines = (
            f"  (define-fun {_symbol(symbol)} () {sort_of_variable(variable)} {value})\n"
            for (symbol, variable), value in zip(constants, values, strict=True)
        )
        return f"(\n{''.join(lines)})"

    def get_assignment(self) -> str:
        named = self._script.named
        values = self._values([term for _, term in named])
        return _listed([f"({_symbol(symbol)} {value})" for (symbol, _), value in zip(named, values, strict=True)])

    def get_objectives(self) -> str:
        pairs = zip(self._script.objectives, self._found(True, "optimum").optima, strict=True)
        return "(objectives\n" + "".join(f" ({_text(text)} {optimum})\n" for (_, text, _), optimum in pairs) + ")"

    def get_unsat_core(self) -> str:
        found = self._found(False, "core")
        if not self._settings[":produce-unsat-cores"] and any(name is not None for _, name in self._script.assertions):
            raise Error("there is no core: (set-option :produce-unsat-cores true) must come before the check")
        return _listed([*map(_symbol, found.names), *map(_text, found.assumptions)])

    def get_unsat_assumptions(self) -> str:
        return _listed([*map(_text, self._found(False, "core").assumptions)])

    def get_info(self, key: str) -> str:
        result = None if self._last is None else self._last.result
        if key == ":reason-unknown":
            if result is None or result.value is not None:
                raise Error("the last check has not said unknown")
            return f"({key} {'memout' if result.reason == 'memory' else result.reason})"
        if key == ":all-statistics":
            counters = {} if result is None else result.stats.as_dict()
            return _listed(
                [
                    f":{name.replace('_', '-')} {count:.{3 * (name == 'seconds')}f}"
                    for name, count in counters.items()
                    if count
                ]
            )
        value = {**INFO, ":assertion-stack-levels": self._script.depth}.get(key)
        return UNSUPPORTED if value is None else f"({key} {value})"

    def get_option(self, key: str) -> str:
        value = self._settings.get(key, UNSUPPORTED)
        return str(value).lower() if isinstance(value, bool) else str(value)

    def set_option(self, key: str, text: str = "") -> str | None:
        default = OPTIONS.get(key)
        if default is None or (key in FIXED and text != default):
            return UNSUPPORTED
        if isinstance(default, bool) and text not in ("true", "false"):
            raise Error(f"{key} is true or false, not {text!r:.60}")
        if type(default) is int and not (text.isascii() and text.isdigit() and len(text) < 19):
            raise Error(f"{key} is a numeral of up to 18 digits, not {text!r:.60}")
        self._settings[key] = text == "true" if isinstance(default, bool) else type(default)(text)
        self._script.keeps_declarations = bool(self._settings[":global-declarations"])
        return None

    def reset_assertions(self) -> None:
        self._script.reset(self._script.keeps_declarations)
        self._last = None

    def reset(self) -> None:
        self._script.reset(False)
        self._start_afresh()

    def exit(self) -> None:
        self.has_exited = True


# What answers each command that the script leaves, and how many arguments it may have.
COMMANDS: dict[str, tuple[Callable[..., str | None], tuple[int, ...] | None]] = {
    "check-sat": (Interpreter.check_sat, None),
    "check-sat-assuming": (Interpreter.check_sat, None),
    "get-value": (Interpreter.get_value, None),
    "get-model": (Interpreter.get_model, (0,)),
    "get-assignment": (Interpreter.get_assignment, (0,)),
    "get-objectives": (Interpreter.get_objectives, (0,)),
    "get-unsat-core": (Interpreter.get_unsat_core, (0,)),
    "get-unsat-assumptions": (Interpreter.get_unsat_assumptions, (0,)),
    "get-info": (Interpreter.get_info, (1,)),
    "get-option": (Interpreter.get_option, (1,)),
    "set-option": (Interpreter.set_option, (1, 2)),
    "set-info": (lambda *_: None, (1, 2)),
    "set-logic": (lambda *_: None, (1,)),
    "echo": (lambda _, text: str(text), (1,)),
    "reset-assertions": (Interpreter.reset_assertions, (0,)),
    "reset": (Interpreter.reset, (0,)),
    "exit": (Interpreter.exit, (0,)),
}


def _text(source: bytes) -> str:
    return source.decode("utf-8", "surrogateescape")


def _symbol(symbol: bytes) -> str:
    return text if SIMPLE.fullmatch(text := _text(symbol)) else f"|{text}|"


def _listed(items: Sequence[str]) -> str:
    return f"({' '.join(items)})"


def _value_text(term: Any, value: int) -> str:
    return constant_text(value, sort_of(term)[1]) if isinstance(term, Word) else "true" if value else "false"
