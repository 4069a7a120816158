"""The winner's strategy in a game over time."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from qbf._display import tables
from qbf._errors import FormulaError, require_version
from qbf._expressions.nodes import pairs
from qbf._expressions.sorts import in_bits, in_words, owners_of, truth_of
from qbf._formats.forms import Functions, GameForm, GameStrategy
from qbf._formats.strategies import write_strategy
from qbf._formula.formula import Formula, game_form_of
from qbf._formula.game_over_time import words_of
from qbf._formula.moves import Move, key_of
from qbf._hints import Destination
from qbf._results.builder import Builder
from qbfcore.aig.simulation import settled_values
from qbfcore.circuit.subgraphs import conjuncts_of
from qbfcore.games.cones import influence
from qbfcore.util.budget import Budget

PICKLE_VERSION = 1


class Play(list[Any]):
    """It is pickled as a plain list."""

    def _repr_html_(self) -> str:
        return tables.play_html(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


class Controller:
    """The winner's moves as functions of the state and of the step's earlier moves. `solve` makes it for a `game`,
    from the `strategy` that it has found. It is ours if its `value` is true, and else the opponent's.

    >>> light, press = qbf.variables("light press")
    >>> lamp = qbf.System({light: False}, [("e", [press])], {light: light ^ press})
    >>> qbf.solve(lamp.reaches(light), certificate=True).certificate.evaluate({light: False})
    {'press': True}
    """

    __module__ = "qbf"

    def __init__(self, game: Formula, strategy: GameStrategy) -> None:
        self._source, self._strategy, self.value = game, strategy, strategy.value

    @property
    def size(self) -> int:
        """The number of and-gates of the moves, without those of the evidence and of the game."""
        return len(moves_of(self).gates) // 2

    def evaluate(self, given: Mapping[Any, Any]) -> dict[Any, Any]:
        """The winner's moves, where `given` has the state and the other player's moves of this step.

        Those that it does not settle yet are left out.
        """
        own = self._answers(self._bits(given))
        return Move(in_words({name: value for name, value in own.items() if value is not None}, words_of(self._source)))

    def play(
        self,
        opponent: Iterable[Any] | Callable[[list[dict[Any, Any]]], Any] = (),
        steps: int = 20,
        start: Mapping[Any, Any] | None = None,
    ) -> list[dict[Any, Any]]:
        """A dictionary of the state and the moves for each of at most so many `steps`, and then the last state.

        `opponent` lists the other player's moves, or gives each from the play so far. A move is a mapping, or the
        value of its one variable. The play ends with the game, or with the list. `start` has the first state, where
        the other player picks one.
        """
        form, words, rows = self._form, words_of(self._source), Play()
        listed, bits = iter(() if callable(opponent) else opponent), self._first_state(start)
        for step in range(steps + 1):
            rows.append(Move(in_words(bits, words)))
            is_in, is_allowed = _values(form, bits, (form.start, form.allowed))
            if step == steps or is_in != form.is_safety or (is_allowed is False and not form.is_safety):
                break
            for is_ours, block in (each for each in form.blocks if each[1]):
                names = _names(form, block)
                if is_ours == self.value:
                    move: Mapping[Any, bool | None] = self._answers(bits)
                elif (told := opponent(rows) if callable(opponent) else next(listed, self)) is self:
                    return rows
                else:
                    move = self._move(told, names)
                bits |= {name: bool(move[name]) for name in names}
                rows[-1] = Move(in_words(bits, words))
            is_won, is_allowed, *state = _values(form, bits, (form.won, form.allowed, *form.successors.values()))
            if is_won or not is_allowed:
                break
            bits = dict(zip(_names(form, form.successors), map(bool, state), strict=True))
        return rows

    def write(self, destination: Destination, binary: bool | None = None, *, format: str | None = None) -> None:
        """Write a circuit from the other player's moves to the winner's, as `Certificate.write` does, with the same
        `destination`, `binary` and `format`. It keeps the state in latches, or reads it if there is no one first state.
        """
        form, own = self._form, moves_of(self)
        first = self._fixed_state()
        latches = _names(form, form.successors)
        if len(first) < len(latches):
            write_strategy(own, destination, format, binary)
            return
        builder = Builder(own.inputs)
        moves = builder.include(own, builder.edges)
        read = map((builder.edges | moves).__getitem__, form.names)
        successors = dict(zip(latches, builder.aig.insert(read, form.gates, form.successors.values()), strict=True))
        by_edge = {builder.edges[name]: edge for name, edge in successors.items()}
        needed = set(influence(builder.aig, moves.values(), by_edge, Budget()))
        kept = [name for name in latches if builder.edges[name] in needed]
        builder.edges = {name: builder.edges[name] for name in (*(x for x in own.inputs if x not in first), *kept)}
        machine = builder.finish(None, moves | {_Next(f"{name}_next"): successors[name] for name in kept})
        machine.latches = [first[name] for name in kept]
        write_strategy(machine, destination, format, binary)

    def __repr__(self) -> str:
        moves = len(self._strategy.functions)
        return f"<qbf.Controller {'ours' if self.value else 'of the opponent'}: {moves} outputs, {self.size} gates>"

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, "game": self._source, "strategy": vars(self._strategy)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        self._source, self._strategy = state["game"], GameStrategy(**state["strategy"])
        self.value = self._strategy.value

    @property
    def _form(self) -> GameForm:
        form = game_form_of(self._source)
        assert form is not None
        return form

    def _bits(self, given: Mapping[Any, Any]) -> dict[Any, bool]:
        bits = in_bits({key_of(variable): value for variable, value in pairs(given)}, words_of(self._source))
        if strangers := set(bits).difference(self._form.names):
            raise FormulaError(f"{strangers.pop()!r} is not a variable of this game")
        return {name: truth_of(value, name) for name, value in bits.items()}

    def _answers(self, bits: Mapping[Any, bool]) -> dict[Any, bool | None]:
        form, functions = self._form, self._strategy.functions
        values = settled_values(map(bits.get, form.names), array("i", self._strategy.gates), functions.values())
        return dict(zip(_names(form, functions), values, strict=True))

    def _move(self, told: Any, names: list[Any]) -> dict[Any, bool]:
        owners = owners_of(words_of(self._source))
        variables = [*dict.fromkeys(owners.get(name, name) for name in names)]
        bits = self._bits(told if isinstance(told, Mapping) else {variables[0]: told})
        if missing := [owners.get(name, name) for name in names if name not in bits]:
            raise FormulaError(f"the move {told!r:.80} gives {missing[0]!r} no value")
        return bits

    def _fixed_state(self) -> dict[Any, bool]:
        """The latches whose first value is plain to see."""
        form, builder = self._form, Builder(self._form.names)
        literals = self._strategy.picks
        if self.value:
            literals = conjuncts_of(builder.aig, builder.aig.insert(form.inputs, form.gates, [form.initial])[0])
        known = set(literals)
        latches = (edge for edge in form.successors if not self.value or edge in known or edge + 1 in known)
        return {form.names[edge // 2 - 1]: edge in known for edge in latches}

    def _first_state(self, start: Mapping[Any, Any] | None) -> dict[Any, bool]:
        form, given = self._form, self._fixed_state() | self._bits(start or {})
        names = _names(form, form.successors)
        if missing := [name for name in names if name not in given]:
            name = owners_of(words_of(self._source)).get(missing[0], missing[0])
            raise FormulaError(f"the opponent picks the first state: give the value of {name!r} in start")
        if not _values(form, given, [form.initial])[0]:
            raise FormulaError(f"{start!r:.80} is no initial state")
        return {name: given[name] for name in names}


class _Next(str):
    """The name of a latch's next value, which is no other name even if it is spelt the same."""

    __slots__ = ()
    __hash__, __eq__ = object.__hash__, object.__eq__


def _names(form: GameForm, edges: Iterable[int]) -> list[Any]:
    return [form.names[edge // 2 - 1] for edge in edges]


def _values(form: GameForm, bits: Mapping[Any, bool], edges: Iterable[int]) -> list[bool | None]:
    return settled_values(map(bits.get, form.names), array("i", form.gates), edges)


def strategy_in(controller: Controller) -> tuple[GameForm, GameStrategy]:
    return controller._form, controller._strategy


def moves_of(controller: Controller) -> Functions:
    """Without the evidence, and with inputs only for the state and the other player's moves."""
    form, strategy = strategy_in(controller)
    builder = Builder(_names(form, (edge for edge in form.inputs if edge not in strategy.functions)))
    read = [builder.edges.get(name, 0) for name in form.names]
    edges = builder.aig.insert(read, strategy.gates, strategy.functions.values())
    return builder.finish(None, dict(zip(_names(form, strategy.functions), edges, strict=True)))
