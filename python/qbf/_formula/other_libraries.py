"""The formulas of PySAT and pyqbf, known by their attributes. No part that bears on the meaning is dropped."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from itertools import groupby, pairwise
from typing import Any

from qbf._errors import FormulaError, UnsupportedError
from qbf._expressions.cardinality import at_most
from qbf._expressions.expression import Expression, Name, as_expression
from qbf._expressions.logic import all_of, any_of, exists, forall, iff, implies
from qbf._expressions.words import ite
from qbf._formula.circuit import circuit_of_expression
from qbf._formula.formula import Formula
from qbf._formula.moves import key_of
from qbf._scalars import as_integer
from qbfcore.util.budget import Budget

UNREAD_PARTS = {
    "soft": "soft clauses, which have no truth value: pass its `hard` ones",
    "xors": "exclusive-or clauses: write them as expressions",
    "xor_clauses": "exclusive-or clauses: write them as expressions",
    "atleasts": "at-least constraints: write them as `atmosts`",
    "dependencies": "dependency sets: pass them to qbf.Formula",
    "deps": "dependency sets: pass them to qbf.Formula",
    "quantifiers": "quantifiers outside `prefix`: pass them to qbf.Formula",
}
CONNECTIVES: dict[str, Any] = {
    "AND": all_of,
    "OR": any_of,
    "NEG": Expression.__invert__,
    "IMPL": implies,
    "ITE": ite,
    "EQ": lambda *operands: all_of(iff(a, b) for a, b in pairwise(operands)),
    "XOR": lambda *operands: reduce(Expression.__xor__, operands),
}
OPERANDS = {"NEG": ("subformula",), "IMPL": ("left", "right"), "ITE": ("cond", "cons1", "cons2")}


def foreign_formula(source: Any, budget: Budget) -> Formula:
    """Clauses stay clauses, unless they come with cardinality constraints."""
    if not _has_clauses(source):
        return circuit_of_expression(_expression(source, budget), budget)
    formula = _clause_part(source, budget)
    return circuit_of_expression(_of_clauses(formula, source), budget) if getattr(source, "atmosts", ()) else formula


def _has_clauses(source: Any) -> bool:
    return _connective(source) not in ("ATOM", *CONNECTIVES)


def _connective(source: Any) -> str | None:
    return getattr(getattr(source, "type", None), "name", None)


def _clause_part(source: Any, budget: Budget) -> Formula:
    for name, what in UNREAD_PARTS.items():
        part = getattr(source, name, None)
        if hasattr(part, "__len__") and len(part or ()):
            raise UnsupportedError(f"this {type(source).__name__} has {what}")
    clauses = source.clauses if hasattr(source, "clauses") else getattr(source, "hard", None)
    if clauses is None:
        raise UnsupportedError(f"this {type(source).__name__} has no clauses, and is no connective that is known here")
    return Formula(_blocks(getattr(source, "prefix", None)), budget.paced(clauses))


def _blocks(prefix: Iterable[Any] | None) -> list[Any]:
    """pyqbf's prefix is flat, with the universals negative. Anything else has to be pairs, as ours."""
    entries = [] if prefix is None else list(prefix)
    numbers = [number for entry in entries if (number := as_integer(entry)) is not None]
    if len(numbers) < len(entries):
        return entries
    return [("ae"[sign], list(map(abs, run))) for sign, run in groupby(numbers, lambda number: number > 0)]


def _literal(literal: int) -> Expression:
    variable = Expression("variable", (), abs(literal))
    return variable if literal > 0 else ~variable


def _of_clauses(formula: Formula, source: Any) -> Expression:
    parts = [any_of(map(_literal, clause)) for clause in formula.clauses]
    for literals, bound, *rest in getattr(source, "atmosts", None) or ():
        checked = Formula(clauses=[literals]).clauses[0]
        weights = rest[0] if rest and rest[0] is not None and len(rest[0]) else [1] * len(checked)
        if len(weights) != len(checked):
            raise FormulaError(f"an at-most constraint has {len(checked)} literals, but {len(weights)} weights")
        # Each `all_of` is a key of its own, so that a literal may come twice.
        parts.append(at_most(bound, {all_of(_literal(x)): weight for x, weight in zip(checked, weights, strict=True)}))
    body = all_of(parts)
    for kind, block in reversed(formula.prefix):
        body = (forall if kind == "a" else exists)(map(_literal, block), body)
    return body


def _expression(root: Any, budget: Budget) -> Expression:
    built: dict[int, Expression] = {}
    atoms: dict[Name, Any] = {}
    pending = [root]
    while pending:
        budget.check()
        node = pending[-1]
        operands = _operands(node)
        if missing := [operand for operand in operands if id(operand) not in built]:
            pending += reversed(missing)
        elif id(pending.pop()) not in built:
            built[id(node)] = _node(node, [built[id(operand)] for operand in operands], atoms, budget)
    return built[id(root)]


def _operands(node: Any) -> list[Any]:
    names = OPERANDS.get(_connective(node) or "")
    return [getattr(node, name) for name in names] if names else list(getattr(node, "subformulas", ()))


def _node(node: Any, operands: list[Expression], atoms: dict[Name, Any], budget: Budget) -> Expression:
    if _has_clauses(node):
        return _of_clauses(_clause_part(node, budget), node)
    if _connective(node) != "ATOM":
        joined: Expression = CONNECTIVES[node.type.name](*operands)
        return joined
    if isinstance(node.object, bool):
        return as_expression(node.object)
    name = key_of(node)
    if atoms.setdefault(name, node.object) != node.object:
        raise FormulaError(f"the atoms {atoms[name]!r} and {node.object!r} would both have the name {name!r}")
    if name == "" or (isinstance(name, int) and as_integer(node.object) is None):
        raise FormulaError(f"the atom {node.object!r} cannot be a name: use a number, or a string that is none")
    return Expression("variable", (), name)
