"""A game over time, which goes to `solve` and `check` as a formula does, but has no clauses."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NoReturn

from qbf._errors import UnsupportedError, require_version
from qbf._formats.forms import GameForm
from qbf._formula.formula import Formula

PICKLE_VERSION = 1


class Game(Formula):
    """What `System.always` and `System.reaches` return, and `read` for AIGER with latches or `controllable_` inputs.

    It takes the `form` and the `words` that those make. `solve` and `check` take it, and what needs clauses does not.

    >>> qbf.parse("aag 1 1 0 1 0\\n2\\n2\\ni0 controllable_alarm\\n")
    <qbf.Game always: 0 latches, 1 inputs, 0 gates>
    """

    __module__ = "qbf"

    _game: GameForm

    def __init__(self, form: GameForm, words: Mapping[str, Any] | None = None) -> None:
        self._game, self._words = form, dict(words or {})

    @property
    def is_dqbf(self) -> bool:
        """Never."""
        return False

    @property
    def num_variables(self) -> int:
        """The bits of the state and of the moves of one step."""
        return len(self._game.names)

    def __eq__(self, other: object) -> bool:
        return self is other

    __hash__ = object.__hash__

    def __repr__(self) -> str:
        form, kind = self._game, "always" if self._game.is_safety else "reaches"
        inputs = len(form.names) - len(form.successors)
        return f"<qbf.Game {kind}: {len(form.successors)} latches, {inputs} inputs, {len(form.gates) // 2} gates>"

    def __reduce__(self) -> tuple[Any, ...]:
        form = {name: value for name, value in vars(self._game).items() if name != "file"}
        return object.__new__, (Game,), {"version": PICKLE_VERSION, "form": form, "words": self._words}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        self._game, self._words = GameForm.__new__(GameForm), state["words"]
        vars(self._game).update(state["form"])

    @property
    def _form(self) -> NoReturn:  # type: ignore[override]
        raise UnsupportedError("a game over time has no clauses and no prefix: solve and check take it")

    def _clause_count(self) -> int:
        return len(self._game.gates) // 2


def words_of(game: Formula) -> Mapping[str, Any]:
    assert isinstance(game, Game)
    return game._words
