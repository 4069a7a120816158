"""An objective that reads later moves. Its value is that of the worst play, when both players do their best.

The first move gets one more integer, which bounds the later part of the objective in every play.
"""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from qbf._errors import FormulaError
from qbf._expressions.declaring import integer
from qbf._expressions.expression import Expression, Integer
from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import SEEING, any_of, exists
from qbf._expressions.sorts import in_bits
from qbf._expressions.words import summands_of, weighted_sum
from qbf._formula.circuit import Circuit, quiet_circuit
from qbf._formula.formula import Formula, naming_of
from qbf._formula.games import PrenexGame
from qbf._formula.moves import by_variable
from qbf._queries.first_move import FirstMove
from qbf._results.builder import renamed
from qbf._results.certificate import certificate_of, functions_of, in_words
from qbf._results.optimum import Optimum
from qbfcore.terms.rebuilding import Rebuilder
from qbfcore.util.budget import Budget


class WorstCase:
    """`formula` and `objective` are a question whose objective reads only the first move."""

    def __init__(self, first_move: FirstMove, objective: Integer, maximizes: bool, budget: Budget) -> None:
        self._original, game = first_move.formula, PrenexGame(first_move.formula, budget)
        booleans = [boolean for block in game.blocks for boolean in block]
        naming, known = naming_of(self._original), game.variables(booleans)
        self._booleans = booleans if naming is None else list(naming.numbers)
        self._later = known.keys() - game.variables(first_move.keys)
        parts: tuple[list[Any], list[Any]] = [], []
        for term, weight in budget.paced(summands_of(objective)):
            parts[not self._later.isdisjoint(free_variables(term))].append((term, weight))
        first, rest = map(weighted_sum, parts)
        name = "worst_case"
        while name in known or name in free_variables(objective):
            name += "_"
        bound = integer(name, rest.low, rest.high)
        self._later.add(name)
        self.objective = first + bound
        is_bounded = any_of(rest >= bound if maximizes else rest <= bound, _wrong_readings(self._original, known))
        expression = exists([bound], game.expression(is_bounded))
        self.formula = quiet_circuit(expression, (), budget)

    def restored(self, optimum: Optimum) -> Optimum:
        """In the variables of the original question."""
        if optimum.assignment is not None:
            move = {name: value for name, value in optimum.assignment.items() if name not in self._later}
            optimum.assignment = by_variable(move)
        if optimum.certificate is not None:
            functions = renamed(functions_of(optimum.certificate), {name: name for name in self._booleans})
            bits = in_bits(optimum.assignment or {}, getattr(naming_of(self._original), "words", {}))
            optimum.certificate = in_words(certificate_of(functions), self._original, filter(bits.__getitem__, bits))
        return optimum


def _wrong_readings(formula: Formula, known: Container[Any]) -> list[Expression]:
    """What a player sees is a move of the opponent's in the formula. A play in which it is wrong is no real one."""
    finder = _WrongReadings()
    if isinstance(formula, Circuit) and formula.is_dqbf:
        finder.rebuild(formula.expression)
    for name in free_variables(any_of(finder.found)):
        if f"{name}__2" in known:
            raise FormulaError(f"'{name}' names two variables, and a player sees one of them: rename one")
    return finder.found


class _WrongReadings(Rebuilder):
    def __init__(self) -> None:
        super().__init__(Expression)
        self.found: list[Expression] = []

    def below(self, quantifier: Any) -> tuple[Rebuilder, Any]:
        if (body := quantifier._operands[0])._detail == SEEING and body._kind == "or":
            self.found.append(body._operands[0])
        return self, quantifier._detail
