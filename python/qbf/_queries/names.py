"""The names, words and expressions of a `Solver`.

The solver's prefix is one of numbers. A name gets a number from the top of their range, out of the user's way.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping
from itertools import groupby
from typing import Any, NamedTuple

from qbf._errors import LimitError
from qbf._formats.forms import MAX_VARIABLE, ClauseForm
from qbf._model.circuit import Circuit, piece_circuit
from qbf._model.expression import Expression, Word, sort_of
from qbf._model.formula import Formula, form_of, naming_of
from qbf._model.logic import all_of, any_of, exists, forall
from qbf._model.sorts import Sort, Words, bit_names, owners_of, require_no_boolean, require_one_sort
from qbf._model.words import bits_of, word_of

Mark = tuple[int, int, int]


class Piece(NamedTuple):
    """An expression that was added, after so many pushes. `shared` has the numbers of its free variables."""

    circuit: Circuit
    depth: int
    shared: dict[Any, int]


class Names:
    def __init__(self, origin: Formula | None = None) -> None:
        """Those of a circuit keep its numbers."""
        self.numbers: dict[str, int] = {}  # of Booleans and of bits
        self.words: dict[str, tuple[Sort, tuple[str, ...]]] = {}
        self.pieces: list[Piece] = []
        self.are_used = False  # results are by number until then
        self.free: list[int] = []
        self.gates: frozenset[int] = frozenset()
        self._lowest = MAX_VARIABLE + 1
        self._owners: dict[str, str] = {}  # the word of each bit
        if origin is not None and (naming := naming_of(origin)) is not None:
            own = {
                bit: name
                for word, (sort, bits) in naming.words.items()
                for bit, name in zip(bits, bit_names(word, sort), strict=True)
            }
            self.numbers = {own.get(name, name): x for name, x in naming.numbers.items() if isinstance(name, str)}
            self.words = {word: (sort, bit_names(word, sort)) for word, (sort, _) in naming.words.items()}
            self.free = [naming.numbers[name] for name in naming.free if name in naming.numbers]
            self._owners = owners_of(self.words)
            self.gates = frozenset(x for _, block in form_of(origin).blocks for x in block).difference(naming.names)

    def mark(self) -> Mark:
        return len(self.numbers), len(self.words), len(self.pieces)

    def go_back(self, mark: Mark) -> None:
        while len(self.numbers) > mark[0]:
            self._owners.pop(self.numbers.popitem()[0], None)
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

    def numbers_of(self, variable: Any) -> list[int]:
        """For a word, a name or a number. A new one gets its numbers now."""
        if isinstance(variable, Word):
            self._declare(str(variable.name), sort_of(variable))
            variable = variable.name
        if isinstance(variable, int):
            return [variable]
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
        return {name: name if isinstance(name, int) else self._number(name) for name in names}

    def name_of(self, number: int) -> object:
        """For a message: a bit has its word's."""
        name = next((name for name, own in self.numbers.items() if own == number), number)
        return self._owners.get(str(name), name)

    def by_name(self, move: Mapping[int, bool]) -> dict[Any, bool]:
        names = {number: name for name, number in self.numbers.items()}
        return {names.get(number, number): value for number, value in move.items() if number not in self.gates}

    def whole(self, form: ClauseForm, free: list[int], matrix: Any) -> tuple[Expression, list[Any]]:
        """The formula as an expression, and its free variables. `matrix` is given the conjunction of all parts."""
        names, bits = {number: name for name, number in self.numbers.items()}, bits_of(self.words)
        words = {word: word_of(word, sort) for word, (sort, _) in self.words.items()}

        def literal(number: int) -> Expression:
            name = names.get(abs(number), abs(number))
            variable = bits[name] if name in bits else Expression("variable", (), name)
            return variable if number > 0 else ~variable

        def variables(numbers: Iterable[int]) -> list[Any]:
            return [words[self._owners[names[x]]] if names.get(x) in bits else literal(x) for x in numbers]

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

    def _number(self, name: str) -> int:
        if name not in self.numbers:
            self.numbers[name] = self._lowest = self._lowest - 1
        return self.numbers[name]

    def state(self) -> dict[str, Any]:
        """As plain data that shares nothing with it that may change."""
        pieces = [(piece.circuit.expression, piece.depth, piece.shared) for piece in self.pieces]
        copies = {
            "numbers": dict(self.numbers),
            "words": dict(self.words),
            "_owners": dict(self._owners),
            "pieces": pieces,
        }
        return {**self.__dict__, **copies}

    @classmethod
    def restored(cls, state: dict[str, Any]) -> Names:
        names = cls()
        names.__dict__.update(state)
        names.pieces = [
            Piece(piece_circuit(expression), depth, shared) for expression, depth, shared in state["pieces"]
        ]
        return names
