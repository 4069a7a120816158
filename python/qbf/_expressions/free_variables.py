"""The variables that a term reads and does not bind."""

from __future__ import annotations

from typing import Any

from qbf._expressions.expression import Expression, Name, Word
from qbf._expressions.nodes import Node
from qbfcore.terms.rebuilding import Rebuilder


def free_variables(term: Node) -> dict[Name, Any]:
    """By name, in the order in which it reads them."""
    finder = _FreeVariables({}, frozenset())
    finder.rebuild(term)
    return finder.found


def name_of(bound: Any) -> Name:
    """For an item of a quantifier's list."""
    name: Name = bound.name if isinstance(bound, Word) else bound
    return name


class _FreeVariables(Rebuilder):
    def __init__(self, found: dict[Name, Any], bound: frozenset[Name]) -> None:
        super().__init__(Expression)
        self.found, self._bound = found, bound

    def variable(self, term: Any) -> Any:
        if term.name not in self._bound:
            self.found.setdefault(term.name, term)
        return term

    def below(self, quantifier: Any) -> tuple[Rebuilder, Any]:
        return _FreeVariables(self.found, self._bound.union(map(name_of, quantifier._detail[0]))), quantifier._detail

    def remade(self, term: Any, operands: tuple[Any, ...]) -> Any:
        return term
