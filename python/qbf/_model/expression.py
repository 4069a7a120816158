"""Boolean expressions with quantifiers, as a graph of immutable nodes. Nothing here recurses on its depth."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from opcode import opname
from types import FrameType
from typing import Any, SupportsIndex

from qbf._errors import FormulaError, require_version
from qbf._formats.forms import MAX_VARIABLE
from qbf._formats.names import Name as Name
from qbf._model.scalars import as_boolean, as_integer, truth_values
from qbfcore.scan.terms import Term

QUANTIFIERS = ("exists", "forall")
SYMBOLS = {"and": " & ", "or": " | ", "xor": " ^ "}
LONGEST_TEXT = 2000
PICKLE_VERSION = 2


class Expression(Term):
    """Made by `variables` and combined with & | ^ ~ == != and the functions beside it. Equal names are one variable."""

    __module__ = "qbf"

    __slots__ = ()

    @property
    def is_variable(self) -> bool:
        return self._kind == "variable"

    @property
    def name(self) -> Name:
        """A variable's name, by which results are keyed."""
        if self._kind != "variable":
            raise FormulaError(f"expected a variable, not {self!r}")
        name: Name = self._detail
        return name

    def __and__(self, other: Operand) -> Expression:
        return Expression("and", (self, other) if type(self) is type(other) is Expression else each((self, other)))

    def __or__(self, other: Operand) -> Expression:
        return Expression("or", (self, other) if type(self) is type(other) is Expression else each((self, other)))

    def __xor__(self, other: Operand) -> Expression:
        return Expression("xor", (self, other) if type(self) is type(other) is Expression else each((self, other)))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Expression:
        inverse: Expression = self._operands[0] if self._usable()._kind == "not" else Expression("not", (self,))
        return inverse

    def __bool__(self) -> bool:
        raise FormulaError(
            "an expression has no truth value before it is solved: write & | ~ for 'and', 'or' and 'not', "
            "qbf.ite for 'if', and qbf.solve to decide it"
        )

    def __eq__(self, other: object) -> Expression:  # type: ignore[override]
        """That the two have one value. Its `bool` says whether they are the same node or variable."""
        operand = _comparand(self, other)
        return NotImplemented if operand is None else Comparison("not", (self ^ operand,), self._is_same(other))

    def __ne__(self, other: object) -> Expression:  # type: ignore[override]
        operand = _comparand(self, other)
        return NotImplemented if operand is None else Comparison("xor", (self, operand), not self._is_same(other))

    def __hash__(self) -> int:
        return hash(self._detail) if self._kind == "variable" else id(self)

    def __repr__(self) -> str:
        text = ""
        pending: list[Expression | str] = [*reversed(self._pieces())]
        while pending and len(text) < LONGEST_TEXT:
            piece = pending.pop()
            if isinstance(piece, str):
                text += piece
            else:
                pending += reversed(piece._pieces())
        return text + "..." * bool(pending)

    def __reduce__(self) -> tuple[Any, ...]:
        nodes = list(self._bottom_up())
        index = {id(node): at for at, node in enumerate(nodes)}
        rows = [(node._kind, [index[id(operand)] for operand in node._operands], node._detail) for node in nodes]
        return Expression, ("and",), {"version": PICKLE_VERSION, "nodes": rows}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        root = _rebuild(state["nodes"])
        Expression.__init__(self, root._kind, root._operands, root._detail)

    def _is_same(self, other: object) -> bool:
        is_variable = isinstance(other, Expression) and self._kind == other._kind == "variable"
        return self is other or (is_variable and self._detail == getattr(other, "_detail", None))

    def _usable(self) -> Expression:
        """Itself, for use as an operand."""
        return self

    def _pieces(self) -> list[Expression | str]:
        kind, operands = self._kind, self._operands
        if kind == "variable":
            return [str(self._detail)]
        if not operands:
            return [str(kind == "and")]
        if kind in QUANTIFIERS:
            names, reads = (None if part is None else f"[{', '.join(map(str, part))}]" for part in self._detail)
            return [f"{kind}({names}, ", operands[0], f", depends_on={reads})" if reads else ")"]
        pieces: list[Expression | str] = []
        for operand in operands[:LONGEST_TEXT]:
            is_loose = operand._kind in SYMBOLS and operand._operands and operand._kind != kind and kind != "ite"
            pieces += [SYMBOLS.get(kind, ", "), *(("(", operand, ")") if is_loose else (operand,))]
        return [{"not": "~", "ite": "ite("}.get(kind, ""), *pieces[1:], ")" * (kind == "ite")]

    def _bottom_up(self) -> Iterator[Expression]:
        seen: set[int] = set()
        pending = [(self, False)]
        while pending:
            node, is_ready = pending.pop()
            if is_ready:
                yield node
            elif id(node) not in seen:
                seen.add(id(node))
                pending += [(node, True), *((operand, False) for operand in node._operands)]


class Comparison(Expression):
    """What == and != give. Lists and dictionaries ask for its truth value, so it has one.

    Python asks too in `x == y == z` and in `x == y and z`, and may then hand on the first part for the whole.
    """

    __slots__ = ("_is_cut_short", "_truth")

    def __init__(self, kind: str, operands: tuple[Expression, ...], truth: bool) -> None:
        super().__init__(kind, operands)
        self._truth, self._is_cut_short = truth, False

    def __bool__(self) -> bool:
        self._is_cut_short |= _short_circuits(sys._getframe().f_back)
        return self._truth

    def _is_same(self, other: object) -> bool:
        return self is other or self._truth is as_boolean(other)

    def _usable(self) -> Expression:
        if self._is_cut_short:
            raise FormulaError(
                "Python cuts a chain of comparisons short, and so it does with 'and' and 'or': "
                "write (x == y) & (y == z)"
            )
        return self


def _short_circuits(frame: FrameType | None) -> bool:
    """Whether the frame is testing a value that it keeps: by one instruction up to Python 3.11, later on a copy."""
    if frame is None:
        return False
    code, at = frame.f_code.co_code, frame.f_lasti
    return opname[code[at]].endswith("_OR_POP") or opname[code[at - 2]] == "COPY"


Operand = Expression | bool
TRUE, FALSE = Expression("and"), Expression("or")


def _comparand(left: Expression, right: object) -> Expression | None:
    """True and false count as 1 and 0, so nothing equals another integer."""
    number = as_integer(right)
    if number is not None:
        return {0: FALSE, 1: TRUE}.get(number, ~left)
    return as_expression(right) if isinstance(right, Expression) or as_boolean(right) is not None else None


def _rebuild(rows: list[tuple[str, list[int], Any]]) -> Expression:
    """Pickles of version 1 call this by its name."""
    nodes: list[Expression] = []
    for kind, operands, detail in rows:
        nodes.append(Expression(kind, tuple(nodes[at] for at in operands), detail))
    return nodes[-1]


def as_expression(operand: object) -> Expression:
    if isinstance(operand, Expression):
        return operand._usable()
    if as_boolean(operand) is None:
        raise FormulaError(f"expected an expression, True or False, not {operand!r}")
    return TRUE if operand else FALSE


def each(operands: Iterable[Operand] | Operand) -> tuple[Expression, ...]:
    return tuple(map(as_expression, operands if isinstance(operands, Iterable) else [operands]))


def _flat(arguments: tuple[Iterable[Operand] | Operand, ...]) -> tuple[Expression, ...]:
    """In a mapping to truth values, a key with a false one is negated."""
    operands: list[Expression] = []
    for argument in arguments:
        values = truth_values(argument)
        if values is None:
            operands += each(argument)
        else:
            operands += (as_expression(key) if value else ~as_expression(key) for key, value in values.items())
    return tuple(operands)


def variables(names: str | Iterable[str | SupportsIndex]) -> tuple[Expression, ...]:
    """One variable for each name. A string is split at blanks and commas. An integer is that variable of a formula."""
    if not isinstance(names, Iterable) or isinstance(names, (bytes, bytearray)):
        raise FormulaError(f"give names, such as 'x y' or a list of strings, not {names!r}")
    listed = names.replace(",", " ").split() if isinstance(names, str) else names
    return tuple(Expression("variable", (), _valid_name(name)) for name in listed)


def _valid_name(name: object) -> Name:
    if isinstance(name, str) and name.split() == [name] and not name.isdigit():
        return name
    number = as_integer(name)
    if number is None:
        raise FormulaError(f"a variable's name is a string without blanks that is no number, not {name!r}")
    if not 0 < number <= MAX_VARIABLE:
        raise FormulaError(f"a variable's number is from 1 to {MAX_VARIABLE}, not {number}")
    return number


def all_of(*operands: Iterable[Operand] | Operand) -> Expression:
    """The conjunction of the arguments, each an expression or an iterable of them."""
    return Expression("and", _flat(operands))


def any_of(*operands: Iterable[Operand] | Operand) -> Expression:
    """The disjunction of the arguments, each an expression or an iterable of them."""
    return Expression("or", _flat(operands))


def implies(premise: Operand, conclusion: Operand) -> Expression:
    return ~as_expression(premise) | conclusion


def iff(left: Operand, right: Operand) -> Expression:
    return ~(as_expression(left) ^ right)


def ite(condition: Operand, then: Operand, otherwise: Operand) -> Expression:
    return Expression("ite", each((condition, then, otherwise)))


def exists(
    bound: Iterable[Expression] | Expression,
    body: Operand,
    depends_on: Iterable[Expression] | Expression | None = None,
) -> Expression:
    """With `depends_on`, the variables read only those of the universals around them, as in a DQBF."""
    reads = None if depends_on is None else _names(depends_on)
    return Expression("exists", (as_expression(body),), (_names(bound), reads))


def forall(bound: Iterable[Expression] | Expression, body: Operand) -> Expression:
    return Expression("forall", (as_expression(body),), (_names(bound), None))


def _names(bound: Iterable[Expression] | Expression) -> tuple[Name, ...]:
    return tuple(dict.fromkeys(variable.name for variable in each(bound)))
