"""The linear form of each word in an expression, and the edge of each comparison."""

from __future__ import annotations

from collections.abc import Callable

from qbf._expressions.lowering import vectors
from qbf._expressions.lowering.algebra import Algebra
from qbf._expressions.lowering.linear import ZERO, Atom, Linear, constant_bits, unsigned
from qbf._expressions.lowering.term_order import TermOrder, name_of
from qbf._expressions.sorts import bounds_of, last_code, width_of
from qbfcore.terms.term import Term

# A sum with more terms gets an adder of its own if several other sums read it. Each would else add them all again.
MOST_SHARED_TERMS = 3
SAME_FORM = ("as_signed", "as_unsigned", "to_bitvec", "single", "entry")


class Numbers:
    """`code` gives the edges of a variable's bits, and `truth` the edge of an expression."""

    def __init__(
        self, algebra: Algebra, order: TermOrder, code: Callable[[Term], list[int]], truth: Callable[[Term], int]
    ) -> None:
        self._algebra, self._gates, self._order, self._code, self._truth = algebra, algebra.gates, order, code, truth
        self._forms: dict[int, Linear] = {}
        self._words: dict[int, list[int]] = {}
        self._ranks: dict[int, int] = {}  # by term: the greatest of the words that it reads
        self._variables: dict[Atom, int] = {}  # with their ranks

    def evaluate(self, word: Term) -> None:
        """After its operands."""
        own = self._order.ranks.get(name_of(word), 0) if word._kind == "word" else 0
        self._ranks[id(word)] = max([own, *(self._rank(operand) for operand in self._order.operands(word))])
        form = self._linear(word)
        if form is None:
            form = self._vector(word, *word._detail[0][1:]) if _is_vector(word) else self._integer(word)
        self._forms[id(word)] = form

    def form(self, word: Term) -> Linear:
        """For the caller to change. A word's only reader gets the form itself, so a long sum costs linear time."""
        return self._forms.pop(id(word)) if self._order.readers[id(word)] == 1 else self._forms[id(word)].copy()

    def relation(self, term: Term) -> int:
        kind, (left, *_) = term._kind, term._operands
        if kind == "bit":
            return int(self._bits(left)[term._detail])
        if kind in ("==", "!="):
            return self._equation(term) ^ (kind == "!=")
        less, more = term._operands if kind in ("<", "<=") else term._operands[::-1]
        difference = self._sum([(more, self._exact(more), 1), (less, self._exact(less), -1)])
        return self._algebra.is_natural(difference.shift(-(kind in ("<", ">"))))

    def _rank(self, term: Term) -> int:
        return self._ranks.get(id(term), 0)

    def _equation(self, term: Term) -> int:
        (left, right), definitions = term._operands, self._order.definitions
        width = left._detail[0][1] if _is_vector(left) else None
        if width and (solved := self._solved(left, right) or self._solved(right, left)):
            return solved[0]
        defined = [each for each in (left, right) if each._kind == "word" and name_of(each) in definitions]
        own = next((each for each in defined if definitions[name_of(each)][0] is term), None)
        forms = [self._variable(each) if id(each) == id(own) else self.form(each) for each in (left, right)]
        first = [*forms[own is right].terms]
        difference = self._sum([(left, forms[0], 1), (right, forms[1], -1)])
        difference = difference.wrapped(width) if width else difference
        rank = max(self._rank(left), self._rank(right))
        unknowns = first if own is not None else (x for x in difference.terms if self._variables.get(x) == rank)
        unknown = next((atom for atom in unknowns if abs(difference.terms.get(atom, 0)) == 1), None)
        return self._algebra.is_zero(difference, unknown, width)

    def _solved(self, side: Term, target: Term) -> list[int]:
        """An equation on a product or a shift of the innermost variable, which nothing else reads, is solved for it.

        The new one has the same solutions, and reads each bit of the variable once, so that the bits can go.
        """
        kind, operands = side._kind, side._operands
        is_shift = kind == "<<" or (kind == ">>" and not side._detail[0][2])
        for unknown, other in (operands, operands[::-1]) if kind == "*" else (operands,) * is_shift:
            is_alone = unknown._kind == "word" and self._order.uses[name_of(unknown)] == 1
            is_innermost = self._rank(unknown) > max(self._rank(other), self._rank(target))
            if is_alone and is_innermost and self._order.readers[id(side)] == 1:
                words = self._code(unknown), self._places(other), self._bits(target)
                return [
                    vectors.solves_shift(self._algebra, kind == "<<", *words)
                    if is_shift
                    else self._gates.solves_product(*words)
                ]
        return []

    def _places(self, count: Term) -> list[int]:
        """The bits of a bit-vector, or of an integer that is never negative."""
        if _is_vector(count):
            return self._bits(count)
        return self._algebra.magnitude(
            self._algebra.within(self._forms[id(count)].copy(), *bounds_of(count._detail[0]))
        )

    def _variable(self, word: Term) -> Linear:
        sort = word._detail[0]
        form = unsigned(self._code(word), last_code(sort))
        self._variables.update(dict.fromkeys(form.terms, self._order.ranks.get(name_of(word), 0)))
        return form.shift(sort[1]) if sort[0] == "integer" else form

    def _linear(self, word: Term) -> Linear | None:
        """The kinds that are the same for integers and bit-vectors."""
        kind, operands = word._kind, word._operands
        if kind == "word":
            return self.form(defined[0]) if (defined := self._order.operands(word)) else self._variable(word)
        if kind == "constant":
            return Linear(word._detail[1])
        if kind in ("+", "-", "sum"):
            weights = word._detail[1] if kind == "sum" else (1, 1 if kind == "+" else -1)
            return self._sum([(each, self.form(each), weight) for each, weight in zip(operands, weights, strict=True)])
        if kind in ("neg", "~"):
            return self.form(operands[0]).scale(-1).shift(-(kind == "~"))
        if kind in ("to_integer", "extend"):
            return self._exact(operands[0])
        return self.form(operands[0]) if kind in SAME_FORM else None

    def _sum(self, parts: list[tuple[Term, Linear, int]]) -> Linear:
        """Terms that may cancel are never hidden in an adder."""
        forms = [form for _, form, _ in parts if form.terms]
        if len(forms) > 2 or (len(forms) == 2 and forms[0].terms.keys().isdisjoint(forms[1].terms.keys())):
            parts = [(word, self._shared(word, form), weight) for word, form, weight in parts]
        _, total, factor = max(parts, key=lambda part: len(part[1].terms))
        if factor != 1:
            total.scale(factor)
        for _, form, weight in parts:
            if form is not total:
                total.add(form, weight)
        return total

    def _shared(self, word: Term, form: Linear) -> Linear:
        if len(form.terms) <= MOST_SHARED_TERMS or self._order.readers[id(word)] == 1:
            return form
        if _is_vector(word):
            return vectors.exact(self._algebra, unsigned(self._bits(word)), *word._detail[0][1:])
        return self._algebra.within(form, *bounds_of(word._detail[0]))

    def _exact(self, word: Term) -> Linear:
        form = self.form(word)
        return vectors.exact(self._algebra, form, *word._detail[0][1:]) if _is_vector(word) else form

    def _single(self, word: Term) -> Linear:
        """With at most one term."""
        if not _is_vector(word):
            return self._algebra.within(self.form(word), *bounds_of(word._detail[0]))
        form = self._forms[id(word)].wrapped(word._detail[0][1])
        return form if len(form.terms) <= 1 else unsigned(self._bits(word))

    def _bits(self, word: Term) -> list[int]:
        """Its code."""
        if id(word) not in self._words:
            sort, form = word._detail[0], self._forms[id(word)].copy()
            self._words[id(word)] = self._algebra.bits(
                form.shift(-sort[1] if sort[0] == "integer" else 0), width_of(sort)
            )
        return self._words[id(word)]

    def _integer(self, word: Term) -> Linear:
        """A choice is the integer of its position."""
        kind, operands, algebra = word._kind, word._operands, self._algebra
        if kind == "flag":
            return unsigned([self._truth(operands[0])])
        if kind == "select":
            return self._selected(self._truth(operands[0]), *operands[1:])
        if kind == "lookup":
            return self._looked_up(operands[0], word._detail[1])
        if kind == "*":
            return self._product(operands[0], operands[1], None)
        if kind == "abs":
            form = self._single(operands[0])
            either = algebra.select(algebra.is_natural(form.copy()), form.copy(), form.scale(-1))
            return algebra.within(either, *bounds_of(word._detail[0]))
        return algebra.divide(*map(self._single, operands))[kind == "%"]

    def _product(self, left: Term, right: Term, width: int | None) -> Linear:
        for factor, other in ((left, right), (right, left)):
            if not self._forms[id(factor)].terms:
                form = self.form(other).scale(self._forms[id(factor)].constant)
                return form.wrapped(width) if width else form
        outer, inner = map(self._single, sorted((left, right), key=self._rank))
        weight = next(iter(inner.terms.values()), 1)
        if not width or self._rank(left) == self._rank(right) or abs(weight).bit_count() == 1:
            return self._algebra.product(outer, inner, width)
        # On the outer factor, a constant folds away as soon as that move is known.
        scaled, rest = unsigned(self._algebra.bits(outer.copy().scale(weight), width)), outer.scale(inner.constant)
        return self._algebra.product(scaled, Linear().add_term(next(iter(inner.terms)), 1), width).add(rest)

    def _selected(self, condition: int, then: Term, otherwise: Term) -> Linear:
        if condition <= 1 or self._forms[id(then)].terms == self._forms[id(otherwise)].terms:
            return self._algebra.select(condition, self.form(then), self.form(otherwise))
        if _is_vector(then):
            return unsigned(self._gates.select(condition, self._bits(then), self._bits(otherwise)))
        return self._algebra.select(condition, self._single(then), self._single(otherwise))

    def _looked_up(self, position: Term, table: tuple[int, ...]) -> Linear:
        """A tree of multiplexers, unless the table is an arithmetic progression."""
        step, low, high = table[len(table) > 1] - table[0], min(table), max(table)
        if all(value == table[0] + at * step for at, value in enumerate(table)):
            return self.form(position).scale(step).shift(table[0])
        rows = [constant_bits(value - low, (high - low).bit_length()) for value in table]
        for bit in self._algebra.bits(self.form(position), (len(table) - 1).bit_length()):
            pairs = [rows[at : at + 2] for at in range(0, len(rows), 2)]
            rows = [self._gates.select(bit, pair[-1], pair[0]) for pair in pairs]
        return unsigned(rows[0], high - low).shift(low)

    def _vector(self, word: Term, width: int, signed: bool) -> Linear:
        kind, operands = word._kind, word._operands
        if kind == "select":
            return self._selected(self._truth(operands[0]), *operands[1:])
        if kind == "*":
            return self._product(operands[0], operands[1], width)
        if kind in ("<<", ">>"):
            return self._shifted(kind == "<<", operands[0], operands[1], width, signed)
        words = [self._bits(operand) for operand in operands]
        if kind == "slice":
            return unsigned(words[0][word._detail[1] :][:width])
        if kind == "concat":
            return unsigned([edge for part in reversed(words) for edge in part])
        if kind == "abs":
            return unsigned(vectors.negated_if(self._algebra, words[0][-1], words[0], width))
        if kind in ("&", "|", "^"):
            return unsigned(self._gates.bitwise(kind, *words))
        return unsigned(vectors.divided(self._algebra, kind, words[0], words[1], signed))

    def _shifted(self, to_left: bool, vector: Term, count: Term, width: int, signed: bool) -> Linear:
        places = self._places(count)
        if to_left and not (fixed := unsigned(places)).terms:
            return self.form(vector).scale(1 << min(fixed.constant, width)).wrapped(width)
        bits = self._bits(vector)
        return unsigned(self._gates.shift(bits, places, to_left, bits[-1] if signed and not to_left else ZERO))


def _is_vector(word: Term) -> bool:
    return bool(word._detail[0][0] == "bitvec")
