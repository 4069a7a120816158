"""The names, words and expressions of a `Solver`.

The solver's prefix is one of numbers. A name gets a number from the top of their range, out of the user's way,
unless it has come with one, from `Circuit.numbers`.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from qbf._errors import FormulaError, LimitError
from qbf._expressions.expression import Expression, Word, sort_of
from qbf._expressions.logic import all_of, any_of, exists, forall
from qbf._expressions.sorts import Sort, Words, in_bits, owners_of, require_no_boolean, require_one_sort
from qbf._expressions.words import word_of
from qbf._formats.forms import MAX_VARIABLE, ClauseForm
from qbf._formula.circuit import Circuit, piece_circuit
from qbf._formula.formula import naming_of
from qbf._scalars import as_integer
from qbfcore.terms.sorts import bit_names
from qbfcore.util.budget import Budget

Mark = tuple[int, int, int]


class Piece(NamedTuple):
    """An expression that was added, after so many pushes. `shared` has the numbers of its free variables."""

    circuit: Circuit
    depth: int
    shared: dict[Any, int]


class Names:
    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}  # of Booleans and of bits
        self.words: dict[str, tuple[Sort, tuple[str, ...]]] = {}
        self.pieces: list[Piece] = []
        self.are_used = False  # results are by number until then
        self.free: list[int] = []  # of the circuit that it began with
        self._lowest, self._largest = MAX_VARIABLE + 1, 0  # of the numbers for names, and of the user's
        self._owners: dict[str, str] = {}  # the word of each bit
        self._names: dict[int, str] = {}  # by number

    def adopt(self, numbers: Mapping[Any, int], words: Words, free: Iterable[Any]) -> None:
        """A circuit's variables. The free ones that it does not mention have no number yet."""
        self.require_room(max(numbers.values(), default=0))
        self.numbers = {name: number for name, number in numbers.items() if isinstance(name, str)}
        self._names = {number: name for name, number in self.numbers.items()}
        self.words, self._owners = dict(words), owners_of(words)
        self.free = list(map(self._number, free))

    def mark(self) -> Mark:
        return len(self.numbers), len(self.words), len(self.pieces)

    def go_back(self, mark: Mark) -> None:
        while len(self.numbers) > mark[0]:
            name, number = self.numbers.popitem()
            self._owners.pop(name, None)
            del self._names[number]
        while len(self.words) > mark[1]:
            self.words.popitem()
        del self.pieces[mark[2] :]

    def knows(self, name: int | str, others: Container[int]) -> bool:
        """For the name of a word or a Boolean, or for a number, which the others are."""
        return name in others if isinstance(name, int) else name in self.numbers or name in self.words

    def require_room(self, largest: int) -> None:
        if largest >= self._lowest:
            raise LimitError(
                f"variable {largest} is too large: this solver has the numbers from {self._lowest} on for names"
            )
        self._largest = max(self._largest, largest)

    def numbers_of(self, variable: Any) -> list[int]:
        """For a word, a name or a number. A new one gets its numbers now."""
        if isinstance(variable, Word):
            self._declare(str(variable.name), sort_of(variable))
            variable = variable.name
        return [self._number(name) for name in (self.words[variable][1] if variable in self.words else [variable])]

    def share(self, free: Iterable[Any], words: Words) -> dict[Any, int]:
        """The numbers of these free Booleans and bits of an expression that has these words."""
        names = dict.fromkeys(free)
        own = {word: entry for word, entry in words.items() if entry[1][0] in names}
        booleans = names.keys() - {bit for _, bits in own.values() for bit in bits}
        for word in filter(self.words.__contains__, (self._owners.get(name, name) for name in booleans)):
            require_no_boolean(booleans, word, self.words[word][1])
        for word, (sort, _) in own.items():
            self._declare(word, sort)
        return {name: self._number(name) for name in names}

    def add_piece(self, circuit: Circuit, depth: int) -> None:
        naming = naming_of(circuit)
        assert naming is not None
        self.pieces.append(Piece(circuit, depth, self.share(naming.free, naming.words)))

    def word_at(self, number: int) -> str | None:
        """The one of which this is a bit."""
        return self._owners.get(self._names.get(number, ""))

    def name_of(self, number: int) -> object:
        """For a message: a bit has its word's."""
        return self.word_at(number) or self._names.get(number, number)

    def key_of(self, variable: Any) -> Any:
        """A name for the number that stands for one. Anything else stays."""
        return self._names.get(as_integer(variable) or 0, variable)

    def by_name(self, move: Mapping[int, bool]) -> dict[Any, bool]:
        return {self._names.get(number, number): value for number, value in move.items()}

    def by_number(self, move: Mapping[Any, Any]) -> dict[Any, Any]:
        """What has no number that the user knows keeps its name."""
        words = {word: entry for word, entry in self.words.items() if self.numbers[entry[1][0]] < self._lowest}
        pairs = ((key, self.numbers.get(key, self._lowest), value) for key, value in in_bits(move, words).items())
        return {number if number < self._lowest else key: value for key, number, value in pairs}

    def literal(self, number: int) -> Expression:
        name = self._names.get(abs(number), abs(number))
        if (word := self.word_at(abs(number))) is None:
            variable = Expression("variable", (), name)
        else:
            place = int(str(name)[len(word) + 1 : -1])
            variable = Expression("bit", (word_of(word, self.words[word][0]),), place)
        return variable if number > 0 else ~variable

    def whole(self, form: ClauseForm, free: list[int], matrix: Any) -> tuple[Expression, list[Any]]:
        """The formula as an expression, and its free variables. `matrix` is given the conjunction of all parts."""
        literal = cache(self.literal)

        def variables(numbers: Iterable[int]) -> list[Any]:
            return [literal(x)._operands[0] if self.word_at(x) else literal(x) for x in numbers]

        clauses = [any_of(map(literal, form.store.clause(at))) for at in range(form.store.count)]
        body: Expression = matrix(all_of(clauses, (piece.circuit.expression for piece in self.pieces)))
        for kind, block in reversed(form.blocks):
            for reads, run in reversed([(key, variables(run)) for key, run in groupby(block, form.reads.get)]):
                body = forall(run, body) if kind == "a" else exists(run, body, reads and variables(reads))
        return body, list(dict.fromkeys(variables(free)))

    def _declare(self, word: str, sort: Sort) -> None:
        if word in self.words:
            require_one_sort(word, self.words[word][0], sort)
            return
        bits = bit_names(word, sort)
        require_no_boolean(self.numbers, word, bits)
        self.words[word] = sort, bits
        self._owners.update(dict.fromkeys(bits, word))
        for bit in bits:
            self._number(bit)

    def _number(self, name: int | str) -> int:
        if isinstance(name, int):
            self.require_room(name)
            if name in self._names:
                raise FormulaError(
                    f"the number {name} already stands for {self._names[name]} in this solver, as in Circuit.numbers: "
                    f"write that name, or for a new variable take a number above {self._largest}"
                )
            return name
        if name not in self.numbers:
            if self._lowest - 1 <= self._largest:
                raise LimitError(f"variable {self._largest} is too large: this solver needs the top numbers for names")
            self.numbers[name] = self._lowest = self._lowest - 1
            self._names[self._lowest] = name
        return self.numbers[name]

    def state(self) -> dict[str, Any]:
        """As plain data that shares nothing with it that may change."""
        pieces = [(piece.circuit.expression, piece.depth, piece.shared) for piece in self.pieces]
        copies: dict[str, Any] = {
            "numbers": dict(self.numbers),
            "words": dict(self.words),
            "_owners": dict(self._owners),
            "pieces": pieces,
        }
        return {name: copies.get(name, value) for name, value in self.__dict__.items() if name != "_names"}

    @classmethod
    def restored(cls, state: dict[str, Any]) -> Names:
        names = cls()
        names.__dict__.update(state, _names={number: name for name, number in state["numbers"].items()})
        names.pieces = [
            Piece(piece_circuit(expression, Budget()), depth, shared) for expression, depth, shared in state["pieces"]
        ]
        return names
