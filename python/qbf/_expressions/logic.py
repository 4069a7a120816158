"""Boolean variables, connectives and quantifiers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any, SupportsIndex, overload

from qbf._errors import FormulaError
from qbf._expressions.expression import Expression, Name, Operand, Word, as_expression, each
from qbf._expressions.free_variables import free_variables, name_of
from qbf._expressions.nodes import Elementwise, array_among, members, pairs
from qbf._formats.forms import MAX_VARIABLE
from qbf._formats.names import split_names
from qbf._scalars import as_integer, truth_values

Variables = Iterable[Expression | Word | Iterable[Any]] | Expression | Word

SEEING = "seeing"  # the detail of a disjunction whose first operand says that a player's readings are wrong


def _flat(arguments: tuple[Iterable[Operand] | Operand, ...]) -> tuple[Expression, ...]:
    """In a mapping to truth values, a key with a false one is negated."""
    operands: list[Expression] = []
    for argument in arguments:
        has_arrays = isinstance(argument, Mapping) and array_among(*argument) is not None
        values = truth_values(dict(pairs(argument)) if has_arrays else argument)  # type: ignore[arg-type]
        if values is None:
            operands += each(argument)
        else:
            operands += (as_expression(key) if value else ~as_expression(key) for key, value in values.items())
    return tuple(operands)


def variables(names: str | Iterable[str | SupportsIndex]) -> tuple[Expression, ...]:
    """One Boolean variable for each of the `names`. A string is split at blanks, and at commas outside brackets.

    An integer among them is the variable of that number in a formula.

    >>> qbf.variables("x, y cell[0,1]")
    (x, y, cell[0,1])
    """
    if not isinstance(names, Iterable) or isinstance(names, (bytes, bytearray)):
        raise FormulaError(f"give names, such as 'x y' or a list of strings, not {names!r}")
    listed = split_names(names) if isinstance(names, str) else names
    return tuple(Expression("variable", (), valid_name(name)) for name in listed)


def valid_name(name: object) -> Name:
    if isinstance(name, str) and name.split() == [name] and not name.isdigit():
        return name
    number = as_integer(name)
    if number is None:
        raise FormulaError(f"a variable's name is a string without blanks that is no number, not {name!r}")
    if not 0 < number <= MAX_VARIABLE:
        raise FormulaError(f"a variable's number is from 1 to {MAX_VARIABLE}, not {number}")
    return number


def all_of(*operands: Iterable[Operand] | Operand) -> Expression:
    """The conjunction of the `operands`, each an expression or an iterable of them.

    In a mapping to truth values, the keys that are false are negated.

    >>> x, y, z = qbf.variables("x y z")
    >>> qbf.solve(qbf.all_of(x, {y: False, z: True})).assignment
    {'x': True, 'y': False, 'z': True}
    """
    return Expression("and", _flat(operands))


def any_of(*operands: Iterable[Operand] | Operand) -> Expression:
    """The disjunction of the `operands`, each an expression or an iterable of them.

    >>> qbf.any_of(qbf.variables("x y z"))
    x | y | z
    """
    return Expression("or", _flat(operands))


@overload
def implies(premise: Operand, conclusion: Operand) -> Expression: ...
@overload
def implies(premise: Operand | Elementwise, conclusion: Operand | Elementwise) -> Any: ...
def implies(premise: Any, conclusion: Any) -> Any:
    """That the `conclusion` holds if the `premise` does. Each is an expression, True or False.

    >>> rain, wet = qbf.variables("rain wet")
    >>> qbf.solve(rain & qbf.implies(rain, wet))[wet]
    True
    """
    if (array := array_among(premise, conclusion)) is not None:
        return array.apply(implies, premise, conclusion)
    return ~as_expression(premise) | conclusion


@overload
def iff(left: Operand, right: Operand) -> Expression: ...
@overload
def iff(left: Operand | Elementwise, right: Operand | Elementwise) -> Any: ...
def iff(left: Any, right: Any) -> Any:
    """That `left` and `right` are both true or both false. Each is an expression, True or False.

    >>> x, y = qbf.variables("x y")
    >>> qbf.solve(~x & qbf.iff(x, y))[y]
    False
    """
    if (array := array_among(left, right)) is not None:
        return array.apply(iff, left, right)
    return ~(as_expression(left) ^ right)


def exists(bound: Variables, body: Operand, depends_on: Variables | Mapping[str, Any] | None = None) -> Expression:
    """That `body` holds for some values of the variables in `bound`: our move.

    `bound` is a variable or a word, or an iterable of them. With `depends_on`, they read only those of the universals
    around them, as in a DQBF. If it maps names to terms over the opponent's moves, they see only the values of
    those terms, and their strategy reads those names.

    >>> x, y = qbf.variables("x y")
    >>> qbf.solve(qbf.forall([x], qbf.exists([y], x == y))).value
    True
    >>> qbf.solve(qbf.forall([x], qbf.exists([y], x == y, depends_on=[]))).value
    False
    """
    if isinstance(depends_on, Mapping) and any(isinstance(key, str) for key in depends_on):
        seen = [pair for name, term in depends_on.items() for pair in _observations(name, term)]
        return _seeing(bound, as_expression(body), seen)
    reads = None if depends_on is None else _names(depends_on)
    return Expression("exists", (as_expression(body),), (_names(bound), reads))


def forall(bound: Variables, body: Operand) -> Expression:
    """That `body` holds for all values of the variables in `bound`: the opponent's move.

    `bound` is a variable or a word, or an iterable of them. It may stand anywhere in an expression.

    >>> stock, demand = qbf.integer("stock", 0, 9), qbf.integer("demand", 3, 9)
    >>> qbf.solve(qbf.forall([demand], stock >= demand))[stock]
    9
    """
    return Expression("forall", (as_expression(body),), (_names(bound), None))


def _seeing(bound: Variables, body: Expression, seen: list[tuple[Any, Any]]) -> Expression:
    """The opponent also gives the readings, and loses by a wrong one. A variable under its own name needs none."""
    new = [(reading, term) for reading, term in seen if not reading.same(term)]
    taken = {*free_variables(all_of(body, (term == term for _, term in seen))), *map(name_of, _names(bound))}
    for reading, _ in new:
        if reading.name in taken:
            raise FormulaError(f"what a player sees needs a name of its own, and '{reading.name}' is a variable's")
    matrix = Expression("or", (~all_of(reading == term for reading, term in new), body), SEEING)
    return forall([reading for reading, _ in new], exists(bound, matrix, [reading for reading, _ in seen]))


def _observations(name: object, term: Any) -> list[tuple[Any, Any]]:
    """A new variable that can take each value of the term, and the term. An array has one for each element."""
    if isinstance(term, Elementwise):
        places = product(*map(range, term.shape))
        return [
            pair
            for place, element in zip(places, term.flat, strict=True)
            for pair in _observations(f"{name}[{','.join(map(str, place))}]", element)
        ]
    if not isinstance(name, str):
        raise FormulaError(f"what a player sees has a name, such as {{'carry': x & y}}, not {name!r:.80}")
    if isinstance(term, Word):
        return [(type(term)("word", (), (term._detail[0], valid_name(name))), term)]
    return [(Expression("variable", (), valid_name(name)), as_expression(term))]


def _names(bound: object) -> tuple[Name | Word, ...]:
    """A word stands for itself, since its name does not tell its values."""
    return tuple(dict.fromkeys(map(_bound, members(bound))))


def _bound(variable: object) -> Name | Word:
    if isinstance(variable, Word) and not variable.is_variable:
        raise FormulaError(f"expected a variable, not {variable!r}")
    return variable if isinstance(variable, Word) else as_expression(variable).name
