"""A system in words, and the games on it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.evaluation import code_of
from qbf._expressions.expression import FALSE, TRUE, Expression, Word, as_expression
from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of, iff
from qbf._expressions.nodes import Node, members, pairs
from qbf._formula.game_over_time import Game
from qbf._options.options import Options
from qbf._scalars import as_integer
from qbf._solving.solve import solve_within
from qbf._systems.sequential_circuit import Step, game_of, next_code
from qbfcore.util.budget import Limits


class System:
    """A state that changes in steps, by the moves of two players.

    `next` maps each variable of the state to its value after the step. `initial` maps them to their first values, or
    is a condition, and the opponent then picks any state that meets it. `moves` lists ("a", variables) for the opponent
    and ("e", variables) for us, in the order of play. A third item says which moves are legal.

    A player with no legal move loses. A next value outside its word's range loses for us.

    >>> level, inflow, pump = qbf.integer("level", 0, 10), qbf.integer("inflow", 0, 2), qbf.boolean("pump")
    >>> tank = qbf.System({level: 5}, [("a", [inflow]), ("e", [pump])], {level: level + inflow - 3 * pump})
    >>> qbf.solve(tank.always((level >= 2) & (level <= 8))).value
    True
    """

    __module__ = "qbf"

    def __init__(self, initial: object, moves: Iterable[Sequence[Any]], next: Mapping[Any, Any]) -> None:
        if not isinstance(next, Mapping):
            raise FormulaError(f"next maps each variable of the state to its next value, and is not {next!r:.80}")
        self._known: dict[Any, Any] = {}
        values = [(self._declared(variable), value) for variable, value in pairs(next)]
        self._state, self._blocks = dict(self._known), [*map(self._block, moves)]
        codes = {variable.name: next_code(variable, value) for variable, value in values}
        for name, (bits, fits) in codes.items():
            _require_known(all_of([*bits, fits]), self._known, f"the next value of {name!r}")
        self._codes, self._initial = codes, self._about_the_state(self._condition(initial), "initial")
        if not solve_within(self._initial, Options(), Limits()):
            raise FormulaError("no state meets the initial condition")

    def always(self, condition: object) -> Game:
        """The game in which we must keep the `condition` true for ever.

        It is tested before each step, or after the moves if it reads one.

        >>> x, flip = qbf.variables("x flip")
        >>> qbf.solve(qbf.System({x: True}, [("a", [flip])], {x: x ^ flip}).always(x)).steps
        1
        """
        kept = _require_known(as_expression(condition), self._known, "the condition")
        is_early = free_variables(kept).keys() <= self._state.keys()
        return game_of(self._step(TRUE if is_early else kept, TRUE), kept if is_early else TRUE, True, None, None)

    def reaches(
        self, goal: object, avoid: object = None, within: int | None = None, sees: Iterable[Any] | None = None
    ) -> Game:
        """The game in which we must force the `goal`, without a state to `avoid`, and `within` so many steps.

        With `sees`, we see only those terms over the state before each step, and remember them. The goal must then
        hold after the last step. An empty list asks for a plan that works blindly.

        >>> x, push = qbf.variables("x push")
        >>> qbf.solve(qbf.System(True, [("e", [push])], {x: x | push}).reaches(x, sees=[])).plan
        [{'push': True}]
        """
        most = None if within is None else as_integer(within)
        if within is not None and (most is None or most < 0):
            raise FormulaError(f"within is a number of steps from 0 up, not {within!r:.80}")
        is_fine = ~self._about_the_state(as_expression(FALSE if avoid is None else avoid), "avoid")
        start = is_fine & self._about_the_state(as_expression(goal), "the goal")
        seen = None if sees is None else [self._about_the_state(term, "sees") for term in members(sees)]
        return game_of(self._step(TRUE, is_fine), start, False, most, seen)

    def _step(self, after: Expression, before: Expression) -> Step:
        return Step(self._state, self._initial, self._blocks, self._codes, before, after)

    def _declared(self, variable: Any) -> Any:
        if not isinstance(variable, (Expression, Word)) or not variable.is_variable:
            raise FormulaError(f"the state and the moves are variables, and {variable!r:.80} is none")
        if variable.name in self._known:
            raise FormulaError(f"{variable.name!r} comes twice among the state and the moves")
        self._known[variable.name] = variable
        return variable

    def _block(self, move: Sequence[Any]) -> tuple[bool, list[Any], Expression]:
        if not isinstance(move, (tuple, list)) or len(move) not in (2, 3) or str(move[0]) not in ("a", "e"):
            raise FormulaError(f"a move is ('a', variables) or ('e', variables), and what is legal, not {move!r:.80}")
        variables, legal = [*map(self._declared, members(move[1]))], all_of(move[2:])
        if later := free_variables(legal).keys() - self._known.keys():
            name = min(later, key=str)
            raise FormulaError(f"what is legal reads {name!r}, which is a later move or a state without a next value")
        return move[0] == "e", variables, legal

    def _condition(self, initial: object) -> Expression:
        if not isinstance(initial, Mapping):
            return as_expression(initial)
        conditions = []
        for variable, value in pairs(initial):
            bits, fits = next_code(self._about_the_state(variable, "initial"), value)
            conditions += [fits, *map(iff, code_of(variable), bits)]
        return all_of(conditions)

    def _about_the_state(self, term: Any, what: str) -> Any:
        if not isinstance(term, Node):
            raise FormulaError(f"{what} takes variables and terms, not {term!r:.80}")
        if moves := free_variables(_require_known(term, self._known, what)).keys() - self._state.keys():
            raise FormulaError(f"{what} may read only the state, and {min(moves, key=str)!r} is a move")
        return term


def _require_known(term: Any, known: Mapping[Any, Any], what: str) -> Any:
    if strangers := free_variables(term).keys() - known.keys():
        raise FormulaError(f"{what} reads {min(strangers, key=str)!r}, which is no move and has no next value")
    return term
