"""Putting terms in the place of variables."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.bitvectors import BitVector, matched
from qbf._expressions.choices import Choice, as_choice
from qbf._expressions.expression import Expression, Integer, Name, Word, as_expression, integer_node, sort_of
from qbf._expressions.free_variables import free_variables, name_of
from qbf._expressions.nodes import Elementwise, Node, pairs
from qbf._expressions.sorts import described
from qbf._expressions.words import ite, to_integer, weighted_sum, word_of
from qbf._scalars import as_integer, as_truth
from qbfcore.terms.rebuilding import Rebuilder

ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "//": operator.floordiv,
    "%": operator.mod,
    "neg": operator.neg,
    "abs": abs,
}


def substitute(term: Any, replacements: Mapping[Any, Any]) -> Any:
    """An expression, a word or an array, with other terms or values in the place of some free variables.

    `replacements` maps variables, their names or arrays of them to what stands for them in the `term`. All are put in
    at once. A quantifier whose variable would capture one of theirs gets a new name, such as y__2.

    >>> x, y = qbf.variables("x y")
    >>> n, m = qbf.integer("n", 0, 9), qbf.integer("m", 0, 9)
    >>> qbf.substitute(x & (n > m), {x: ~y, n: m + 1, m: n})
    ~y & (m + 1 > n)
    """
    if not isinstance(replacements, Mapping):
        raise FormulaError(f"give a mapping from variables to what stands for them, not {replacements!r:.80}")
    given = {}
    for key, value in pairs(replacements):
        given[key.name if isinstance(key, Node) else as_integer(key) or key] = fitted(key, value)
    if isinstance(term, Elementwise):
        return term.apply(_Substitution(given).of)
    return _Substitution(given).of(term if isinstance(term, Node) else as_expression(term))


def substitute_each(terms: Iterable[Node], by_name: dict[Name, Any]) -> list[Any]:
    return [*map(_Substitution(by_name).of, terms)]


class Bindings:
    """A substitution that changes. Its results share their terms for as long as no variable that it has met changes."""

    def __init__(self, by_name: dict[Name, Any]) -> None:
        self._given, self._substitution = by_name, _Substitution(by_name)

    def bind(self, name: Name, term: Any) -> None:
        self._given[name] = term
        if name in self._substitution.met:
            self._substitution = _Substitution(self._given)

    def put_into(self, term: Any) -> Any:
        """For one without quantifiers."""
        return self._substitution.of(term)


class _Substitution(Rebuilder):
    def __init__(self, given: dict[Name, Any]) -> None:
        super().__init__(Expression)
        self._given = given
        self.met: set[Name] = set()
        self._readers: dict[Name, list[Name]] | None = None  # by a variable: those whose replacements read it

    def of(self, term: Any) -> Any:
        return self.rebuild(term) if isinstance(term, Node) else term

    def variable(self, term: Any) -> Any:
        self.met.add(term.name)
        return fitted(term, self._given[term.name]) if term.name in self._given else term

    def below(self, quantifier: Any) -> tuple[Rebuilder, Any]:
        bound, reads = quantifier._detail
        names = {name_of(each) for each in bound}
        if reads is not None and any(name_of(each) in self._given for each in reads):
            reads = tuple(self._dependency(each) for each in reads)
        renamed = self._without_capture(quantifier) if not names.isdisjoint(self._read()) else {}
        if not renamed and reads is quantifier._detail[1]:
            detail = quantifier._detail
        else:
            detail = tuple(_as_bound(renamed[name_of(x)]) if name_of(x) in renamed else x for x in bound), reads
        if names.isdisjoint(self._given) and not renamed:
            return self, detail
        return _Substitution({name: new for name, new in self._given.items() if name not in names} | renamed), detail

    def remade(self, term: Any, operands: tuple[Any, ...]) -> Any:
        """An integer's range follows those of its operands."""
        kind = term._kind
        changed = [
            (old, new)
            for old, new in zip(term._operands, operands, strict=True)
            if isinstance(old, Integer) and sort_of(old) != sort_of(new)
        ]
        if changed and isinstance(term, Integer) and kind in ARITHMETIC:
            return ARITHMETIC[kind](*operands)
        if changed and kind == "sum":
            return weighted_sum(list(zip(operands, term._detail[1], strict=True)))
        if changed and kind in ("<<", ">>"):
            return operands[0] << operands[1] if kind == "<<" else operands[0] >> operands[1]
        if kind == "select" and any(new.low < old.low or new.high > old.high for old, new in changed):
            return ite(*operands)
        if changed and kind in ("bit", "entry"):
            operands = (_within(operands[0], term._operands[0]),)
        return (Expression if isinstance(term, Expression) else type(term))(kind, operands, term._detail)

    def _read(self) -> dict[Name, list[Name]]:
        if self._readers is None:
            self._readers = {}
            for name, new in self._given.items():
                for read in free_variables(new) if isinstance(new, Node) else ():
                    self._readers.setdefault(read, []).append(name)
        return self._readers

    def _without_capture(self, quantifier: Any) -> dict[Name, Any]:
        """New variables for those of its own that a replacement within it would read."""
        free, inside = free_variables(quantifier), free_variables(quantifier._operands[0])
        taken = {*inside, *self._read(), *map(name_of, quantifier._detail[0])}
        renamed = {}
        for each in quantifier._detail[0]:
            if any(name in free for name in self._read().get(name_of(each), ())):
                new = next(name for name in (f"{name_of(each)}__{at}" for at in count(2)) if name not in taken)
                taken.add(new)
                is_word = isinstance(each, Word)
                renamed[name_of(each)] = word_of(new, sort_of(each)) if is_word else Expression("variable", (), new)
        return renamed

    def _dependency(self, read: Any) -> Any:
        new = self.variable(read if isinstance(read, Word) else Expression("variable", (), read))
        if not new.is_variable:
            raise FormulaError(f"{read} is in a dependency set, so only a variable can stand for it, not {new!r:.60}")
        return _as_bound(new)


def _as_bound(variable: Any) -> Any:
    return variable if isinstance(variable, Word) else variable.name


def fitted(variable: Any, new: Any) -> Any:
    """As a term of the variable's kind. For a mere name, that waits until the variable is met."""
    if isinstance(variable, Expression):
        return as_expression(new if isinstance(new, Node) or as_truth(new) is None else as_truth(new))
    if isinstance(variable, Integer):
        if isinstance(new, BitVector):
            raise FormulaError(f"{variable!r} is an integer, and {new!r:.60} is a bit-vector: use to_integer")
        return to_integer(new)
    if isinstance(variable, BitVector):
        if (pair := matched("ite", variable, new)) is None:
            raise FormulaError(f"{variable!r} is {described(sort_of(variable))}, so it cannot be {new!r:.80}")
        if pair[1].signed == variable.signed:
            return pair[1]
        return pair[1].as_signed() if variable.signed else pair[1].as_unsigned()
    return _among(variable, new) if isinstance(variable, Choice) else new


def _among(variable: Choice, new: Any) -> Choice:
    word = None if isinstance(new, Node) and not isinstance(new, Choice) else as_choice(new)
    if word is None or not set(word.values) <= set(variable.values):
        raise FormulaError(f"{variable!r} is {described(sort_of(variable))}, so {new!r:.80} cannot stand for it")
    if word.values == variable.values:
        return word
    return Choice("lookup", (word,), (sort_of(variable), tuple(map(variable.values.index, word.values))))


def _within(new: Integer, old: Integer) -> Integer:
    """With the range of the old one, whose code is read."""
    if new.low < old.low or new.high > old.high:
        raise FormulaError(
            f"{old!r:.60} is an index or the count of a shift from {old.low} to {old.high}, "
            f"and {new!r:.60} is from {new.low} to {new.high}"
        )
    return integer_node("sum", (new,), old.low, old.high, (1,))
