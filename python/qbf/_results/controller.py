"""The winner's strategy in a game over time."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from qbf._display import drawing, tables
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
        own = self._answers([self._bits(given)])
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
        return self._played(self._first_state(start), self._answers, opponent, steps)

    def _played(self, bits: dict[Any, bool], answers: Callable[[list[Any]], Any], opponent: Any, steps: int) -> Play:
        form, words, rows, history = self._form, words_of(self._source), Play(), []
        listed = iter(() if callable(opponent) else opponent)
        for step in range(steps + 1):
            rows.append(Move(in_words(bits, words)))
            history.append(bits)
            is_in, is_allowed = values_in(form, bits, (form.start, form.allowed))
            has_ended = is_in != form.is_safety and form.seen is None
            if step == steps or has_ended or (is_allowed is False and not form.is_safety):
                break
            for is_ours, block in (each for each in form.blocks if each[1]):
                names = names_in(form, block)
                if is_ours == self.value:
                    move: Mapping[Any, bool | None] = answers(history)
                elif (told := opponent(rows) if callable(opponent) else next(listed, self)) is self:
                    return rows
                else:
                    move = self._move(told, names)
                bits |= {name: bool(move[name]) for name in names}
                rows[-1] = Move(in_words(bits, words))
            is_won, is_allowed, *state = values_in(form, bits, (form.won, form.allowed, *form.successors.values()))
            if is_won or not is_allowed:
                break
            bits = dict(zip(names_in(form, form.successors), map(bool, state), strict=True))
        return rows

    def write(self, destination: Destination, binary: bool | None = None, *, format: str | None = None) -> None:
        """Write a circuit from the other player's moves to the winner's, as `Certificate.write` does, with the same
        `destination`, `binary` and `format`. It keeps the state in latches, or reads it if there is no one first state.
        AIGER also holds the evidence, so `check` takes that file.
        """
        machine = self._machine()
        machine.evidence = self._evidence()
        write_strategy(machine, destination, format, binary)

    def _machine(self) -> Functions:
        form, own, first = self._form, moves_of(self), self._fixed_state()
        latches = names_in(form, form.successors)
        if len(first) < len(latches):
            return own
        builder = Builder(own.inputs)
        moves = builder.include(own, builder.edges)
        read = map((builder.edges | moves).__getitem__, form.names)
        successors = dict(zip(latches, builder.aig.insert(read, form.gates, form.successors.values()), strict=True))
        by_edge = {builder.edges[name]: edge for name, edge in successors.items()}
        needed = set(influence(builder.aig, moves.values(), by_edge, Budget()))
        kept = {name: (first[name], successors[name]) for name in latches if builder.edges[name] in needed}
        return builder.machine([name for name in own.inputs if name not in first], moves, kept)

    def _evidence(self) -> dict[str, Any]:
        form, strategy, builder = self._form, self._strategy, Builder(self._form.names)
        regions = builder.aig.insert(form.inputs, strategy.gates, strategy.regions)
        [(gates, regions)] = builder.aig.extract([*form.inputs], regions)
        parts = {
            "names": form.names,
            "gates": gates,
            "regions": regions,
            "picks": strategy.picks,
            "order": strategy.order,
        }
        return {"value": self.value, **{name: [*items] for name, items in parts.items()}}

    def _repr_svg_(self) -> str | None:
        return drawing.strategy_svg(moves_of(self))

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

    def _answers(self, history: Sequence[Mapping[Any, bool]]) -> dict[Any, bool | None]:
        """For the last step, given what is known of each."""
        form, functions, bits = self._form, self._strategy.functions, history[-1]
        values = settled_values(map(bits.get, form.names), array("i", self._strategy.gates), functions.values())
        return dict(zip(names_in(form, functions), values, strict=True))

    def _move(self, told: Any, names: list[Any]) -> dict[Any, bool]:
        owners = owners_of(words_of(self._source))
        variables = [*dict.fromkeys(owners.get(name, name) for name in names)]
        bits = self._bits(told if isinstance(told, Mapping) else {variables[0]: told})
        if missing := [owners.get(name, name) for name in names if name not in bits]:
            raise FormulaError(f"the move {told!r:.80} gives {missing[0]!r} no value")
        return bits

    def _fixed_state(self) -> dict[Any, bool]:
        """The latches whose first value is plain to see."""
        form, picks = self._form, set(() if self.value else self._strategy.picks)
        values: Mapping[int, int] = (
            fixed_latches(form) if self.value else {edge: edge in picks for edge in form.successors}
        )
        return dict(zip(names_in(form, values), map(bool, values.values()), strict=True))

    def _first_state(self, start: Mapping[Any, Any] | None) -> dict[Any, bool]:
        form, given = self._form, self._fixed_state() | self._bits(start or {})
        names = names_in(form, form.successors)
        if missing := [name for name in names if name not in given]:
            name = owners_of(words_of(self._source)).get(missing[0], missing[0])
            raise FormulaError(f"the opponent picks the first state: give the value of {name!r} in start")
        if not values_in(form, given, [form.initial])[0]:
            raise FormulaError(f"{start!r:.80} is no initial state")
        return {name: given[name] for name in names}


def names_in(form: GameForm, edges: Iterable[int]) -> list[Any]:
    return [form.names[edge // 2 - 1] for edge in edges]


def values_in(form: GameForm, bits: Mapping[Any, bool], edges: Iterable[int]) -> list[bool | None]:
    return settled_values(map(bits.get, form.names), array("i", form.gates), edges)


def fixed_latches(form: GameForm) -> dict[int, int]:
    """Those whose first value is plain to see, by their edges."""
    aig = Builder(form.names).aig
    (initial,) = aig.insert(form.inputs, form.gates, [form.initial])
    return {edge & ~1: ~edge & 1 for edge in conjuncts_of(aig, initial) if edge & ~1 in form.successors}


def strategy_in(controller: Controller) -> tuple[GameForm, GameStrategy]:
    return controller._form, controller._strategy


def moves_of(controller: Controller, over_all: bool = False) -> Functions:
    """Without the evidence. Unless they are `over_all` inputs, they have only the state and the other's moves."""
    form, strategy = strategy_in(controller)
    builder = Builder(names_in(form, (edge for edge in form.inputs if over_all or edge not in strategy.functions)))
    read = [builder.edges.get(name, 0) for name in form.names]
    edges = builder.aig.insert(read, strategy.gates, strategy.functions.values())
    return builder.finish(None, dict(zip(names_in(form, strategy.functions), edges, strict=True)))
