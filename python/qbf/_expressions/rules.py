"""Rules: expressions with names, by which explanations and verdicts speak."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.expression import Expression, Operand
from qbf._expressions.logic import all_of, implies
from qbf._expressions.substitution import substitute
from qbfcore.terms.rebuilding import Rebuilder


def rule(name: str, expression: Operand | Iterable[Operand]) -> Expression:
    """The `expression`, or the conjunction of several, under a `name` that `explain` and `check` report.

    Equal names are one rule. A rule stands where dropping it can only help us: not under ~, ^ or a premise.

    >>> stock = qbf.integer("stock", 0, 9)
    >>> rules = qbf.rule("enough", stock > 5), qbf.rule("cheap", stock < 3), qbf.rule("odd", stock % 2 == 1)
    >>> qbf.explain(qbf.all_of(rules)).rules
    ['enough', 'cheap']
    """
    if not isinstance(name, str):
        raise FormulaError(f"a rule's name comes first, and is a string, not {name!r:.80}")
    body = expression if isinstance(expression, Expression) else all_of(expression)
    return Expression("and", (body,), ("rule", name))


def with_rules(root: Expression, change: Callable[[str, Expression], Expression]) -> Expression:
    """With `change` of each rule's name and expression in its place."""
    changed: Expression = _Changing(change).rebuild(root) if root._has_rules else root
    return changed


class Selectors(dict[Any, Expression]):
    """A new variable for each rule's name that is asked for. No user's name has a blank."""

    def __missing__(self, name: Any) -> Expression:
        return self.setdefault(name, Expression("variable", (), f"rule {len(self)}"))


def switched(root: Expression, selectors: Selectors) -> Expression:
    """Each conjunct holds only if the selector of the nearest rule around it does, or else that of None."""
    unnamed = selectors[None]

    def make(kind: str, operands: tuple[Any, ...], detail: Any) -> Expression:
        if kind == "and":
            operands = tuple(each if each._has_rules else implies(unnamed, each) for each in operands)
        return Expression(kind, operands, detail)

    def change(name: str, body: Expression) -> Expression:
        own = selectors[name]
        return rule(name, substitute(body, {unnamed: own}) if body._has_rules else implies(own, body))

    changed: Expression = _Changing(change, make).rebuild(root)
    return changed


class _Changing(Rebuilder):
    def __init__(self, change: Callable[[str, Expression], Expression], make: Any = Expression) -> None:
        super().__init__(make)
        self._change = change

    def remade(self, term: Any, operands: tuple[Any, ...]) -> Any:
        return self._change(term._detail[1], operands[0])
