"""What expressions and words share: each is an immutable node of a graph. Nothing here recurses on its depth."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NoReturn

from qbf._errors import FormulaError, require_version
from qbf._expressions.printing import text_of
from qbf._formats.names import Name
from qbf._lazy import later
from qbf._scalars import is_smt_term
from qbfcore.terms.term import Term

PICKLE_VERSION = 4
SALT = 0x9E3779B9


class Node(Term):
    __slots__ = ()

    @property
    def is_variable(self) -> bool:
        """Whether it is a variable, and so has a `name`."""
        return self._kind in ("variable", "word")

    @property
    def name(self) -> Name:
        """A variable's name, by which results are keyed."""
        if not self.is_variable:
            raise FormulaError(f"expected a variable, not {self!r}")
        name: Name = self._detail if self._kind == "variable" else self._detail[1]
        return name

    def same(self, other: object) -> bool:
        """Whether the two are one variable, or the very same node. Unlike ==, it gives a plain bool."""
        if self.is_variable and isinstance(other, Node) and self._kind == other._kind:
            return bool(self._detail == other._detail)
        return self is other

    def __hash__(self) -> int:
        """A dictionary compares keys of equal hashes with ==, so a variable's is not that of its name."""
        return hash((self._detail, SALT)) if self.is_variable else id(self)

    def __repr__(self) -> str:
        return text_of(self)

    def _refuse_place(self) -> NoReturn:
        term = self
        while not term._is_rule:
            term = next(operand for operand in term._operands if operand._has_rules)
        raise FormulaError(
            f"the rule {term._detail[1]!r} must stand where dropping it can only help us, and not under ~, ^, ==, a "
            "premise, a condition or a sum: put the rule around that whole expression"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        nodes = list(bottom_up(self))
        index = {id(node): at for at, node in enumerate(nodes)}
        rows = [(node._kind, [index[id(operand)] for operand in node._operands], node._detail) for node in nodes]
        state = {"version": PICKLE_VERSION, "nodes": rows, "classes": [_public_class(node) for node in nodes]}
        return _public_class(self), ("and",), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        root = rebuilt(state["nodes"], state.get("classes") or later("qbf._migrations").node_classes(state["nodes"]))
        Term.__init__(self, root._kind, root._operands, root._detail)


class Elementwise:
    """What the functions of terms need of an array, which they know without importing NumPy."""

    __slots__ = ()

    flat: Any
    shape: Any

    def apply(self, function: Callable[..., Any], *operands: Any) -> Any:
        raise NotImplementedError

    def _spread(self, values: Any) -> Iterable[Any]:
        """One for each element, by broadcasting."""
        raise NotImplementedError

    def _filled(self, values: list[Any]) -> Any:
        """A plain array of its shape."""
        raise NotImplementedError


def own_term(value: Any) -> Any:
    """Ours for a term of Z3 or pySMT. Anything else stays."""
    return later("qbf._expressions.smtlib").foreign_term(value) if is_smt_term(value) else value


def array_among(*operands: object) -> Elementwise | None:
    for operand in operands:
        if isinstance(operand, Elementwise):
            return operand
    return None


def pairs(mapping: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    """Its items, with those of an array element by element."""
    for key, value in mapping.items():
        yield from (
            zip(key.flat, key._spread(value), strict=True)
            if isinstance(key, Elementwise)
            else [(own_term(key), own_term(value))]
        )


def _public_class(node: Term) -> type:
    return next(kind for kind in type(node).__mro__ if kind.__module__ == "qbf")


def rebuilt(rows: list[tuple[str, list[int], Any]], classes: list[Any]) -> Any:
    nodes: list[Term] = []
    for (kind, operands, detail), make in zip(rows, classes, strict=True):
        nodes.append(make(kind, tuple(nodes[at] for at in operands), detail))
    return nodes[-1]


def bottom_up(root: Term) -> Iterator[Term]:
    seen: set[int] = set()
    pending = [(root, False)]
    while pending:
        node, is_ready = pending.pop()
        if is_ready:
            yield node
        elif id(node) not in seen:
            seen.add(id(node))
            pending += [(node, True), *((operand, False) for operand in node._operands)]


def members(group: object) -> Iterable[Any]:
    """The items of a collection, or else the thing itself. An array gives its elements, also among the items.

    A mapping gives its keys, unless that would lose terms.
    """
    if not isinstance(group, Node) and is_smt_term(group):
        return (own_term(group),)
    if isinstance(group, (Node, str, bytes)) or not isinstance(group, Iterable) or getattr(group, "shape", None) == ():
        return (group,)
    if isinstance(group, Mapping) and any(isinstance(value, Node) for value in group.values()):
        raise FormulaError(f"Python would take only the keys of {group!r:.80}: give its .values(), or its .keys()")
    if isinstance(group, range):
        return group
    items = list(group.flat if getattr(group, "ndim", 1) > 1 and hasattr(group, "flat") else group)
    examples = dict(zip(map(type, items), items, strict=True)).values()
    if any(map(is_smt_term, examples)):
        items = [*map(own_term, items)]
    if array_among(*examples) is None:
        return items
    return [part for item in items for part in (item.flat if isinstance(item, Elementwise) else (item,))]
