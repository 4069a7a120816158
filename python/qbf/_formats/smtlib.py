"""SMT-LIB 2.6 for Booleans and bit-vectors. The core reads it straight into terms, whose classes the caller gives."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from qbf._errors import Error, LimitError, ParseError
from qbf._formats.forms import ScriptForm, TermForm
from qbf._formats.names import Name, names_of, port_names
from qbfcore.smtlib.script import Script, ScriptError
from qbfcore.smtlib.writer import sort_of_variable, text_of
from qbfcore.terms.factory import Factory
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.forms import Doubt

CHECKS = ("check-sat", "check-sat-assuming")
INERT = ("set-", "get-", "echo")  # how the commands begin that leave the assertions as they are
UNFIT = r"[|\\\0-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]"
SIMPLE = re.compile(r"[A-Za-z~$%^&*_+=<>?/-][\w~!@$%^&*+=<>.?/-]*", re.ASCII)
RESERVED = re.compile(
    r"true|false|not|and|or|xor|ite|distinct|=>?|_|as|let|exists|forall|match|par|concat|bv[a-z]+|assert|echo|exit|pop"
    r"|push|reset|(check|declare|define|get|reset|set)-.*|BINARY|DECIMAL|HEXADECIMAL|NUMERAL|STRING"
)


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[ScriptForm, list[Doubt]]:
    return ScriptForm(list(text)), []


def new_script(factory: Factory, reserved: Iterable[Name] = ()) -> Script:
    return Script(factory, name_for, reserved)


def name_for(symbol: bytes) -> Name:
    return names_of([symbol])[0]


def error_of(error: ScriptError, path: str | None) -> Error:
    message, line, column, is_limit = error.args
    located = ParseError(message, path, line, column)
    return LimitError(str(located)) if is_limit else located


def first_question(form: ScriptForm, factory: Factory, path: str | None, budget: Budget) -> tuple[list[Any], list[Any]]:
    """The assertions at the first check, or else at the end, and the constants, which have their own names."""
    script, assumed = _up_to_a_check(form, factory, (), path, budget)
    if any("!" in str(variable.name) and b"!" not in symbol for symbol, variable in script.constants):
        reserved = [name_for(symbol) for symbol, _ in script.constants]
        script, assumed = _up_to_a_check(form, factory, reserved, path, budget)
    return [term for term, _ in (*script.assertions, *assumed)], [variable for _, variable in script.constants]


def _up_to_a_check(
    form: ScriptForm, factory: Factory, reserved: Sequence[Name], path: str | None, budget: Budget
) -> tuple[Script, list[Any]]:
    script = new_script(factory, reserved)
    for chunk in (*filter(None, form.chunks), b""):
        script.feed(chunk)
        try:
            while command := script.next_command(budget, skips_its_own=True):
                name, arguments = command
                if name in CHECKS or name == "exit":
                    return script, (arguments or []) if name in CHECKS else []
                if name in ("reset", "reset-assertions"):
                    script.reset(script.keeps_declarations and name != "reset")
                elif name == "set-option" and arguments and arguments[0] == b":global-declarations":
                    script.keeps_declarations = arguments[1:] == [b"true"]
                elif not name.startswith(INERT):
                    raise ParseError(f"the command {name!r:.60} is not supported", path, *script.place)
        except ScriptError as error:
            raise error_of(error, path) from None
    return script, []


def symbols_for(names: Sequence[Any]) -> dict[Any, str]:
    """All different. A name that SMT-LIB has for itself gets an underscore."""
    spelt = port_names([f"{name}_" if RESERVED.fullmatch(str(name)) else name for name in names], UNFIT)
    return {name: text if SIMPLE.fullmatch(text) else f"|{text}|" for name, text in zip(names, spelt, strict=True)}


def let_prefix(symbols: Iterable[str]) -> str:
    longest = max((len(symbol) - len(symbol.lstrip("?")) for symbol in symbols), default=0)
    return "?" * (longest + 1)


def chunks(form: TermForm) -> Iterator[bytes]:
    symbols = symbols_for(form.names)
    declarations = (f"(declare-const {symbols[each.name]} {sort_of_variable(each)})\n" for each in form.free)
    yield "".join(["(set-logic BV)\n", *declarations, "(assert\n"]).encode()
    yield from text_of(form.root, symbols.__getitem__, let_prefix(symbols.values()))
    yield b")\n(check-sat)\n"
