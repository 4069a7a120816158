"""Symmetry breaking on terms, for both players (Kauers and Seidl 2018).

A winner may as well make the least winning move in each block. So at the first variable that differs from its image,
that variable's player must have given it the smaller value, and else loses.
"""

from __future__ import annotations

from collections.abc import Container
from typing import Any

from qbf._expressions.bitvectors import BitVector
from qbf._expressions.choices import Choice
from qbf._expressions.expression import Expression, Integer, integer_node
from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of, any_of, implies
from qbf._formula.games import PrenexGame
from qbf._solving.stage import SYMMETRY_TICKS
from qbfcore.preprocess.term_symmetries import symmetries_of
from qbfcore.util.budget import Budget

MOST_COMPARISONS = 50  # for one symmetry; later ones seldom come into play


def break_symmetries(game: PrenexGame, budget: Budget) -> tuple[int, float]:
    """It keeps its value, and its winning first moves won it before. Returns the number of symmetries, and the part of
    the first block's variables that they change."""
    blocks = [game.variables(block) for block in game.blocks]
    found, demands = _demands(game.matrix, blocks, budget)
    for level, is_least in reversed(list(enumerate(demands))):
        game.matrix = any_of(~is_least, game.matrix) if level % 2 else is_least & game.matrix
    first = next(filter(None, blocks), {})
    changed = first.keys() & {item[0] for symmetry in found for item in symmetry}
    return len(found), len(changed) / max(len(first), 1)


def first_move_is_least(game: PrenexGame, names: Container[Any], cost: Integer, budget: Budget) -> Expression:
    """A condition on these outermost variables that leaves a winning move of each cost."""
    first, *later = (game.variables(block) for block in game.blocks)
    first |= free_variables(cost)
    blocks = [{name: first[name] for name in first if (name in names) == is_own} for is_own in (True, False)]
    marked_cost = Expression("bit", (cost,), -1)  # no term of the matrix is like it
    return _demands(marked_cost & game.matrix, [*blocks, *later], budget)[1][0]


def _demands(matrix: Expression, blocks: list[dict[Any, Any]], budget: Budget) -> tuple[list[Any], list[Expression]]:
    """The symmetries, and for each block that its move is the least."""
    every = {name: variable for block in blocks for name, variable in block.items()}
    levels = {name: level for level, block in enumerate(blocks) for name in block}
    found = symmetries_of(matrix, levels, budget, SYMMETRY_TICKS)
    demands: list[list[Expression]] = [[] for _ in blocks]
    for symmetry in budget.paced(found):
        is_equal, compared = all_of(), set()
        for name, other, is_negated, table in symmetry[:MOST_COMPARISONS]:
            if table is None and (other, name, is_negated) in compared:
                continue
            own, image = _ordered(every[name], None), _ordered(~every[other] if is_negated else every[other], table)
            demands[levels[name]].append(implies(is_equal, own <= image))
            is_equal &= own == image
            compared |= {(name, other, is_negated)} if table is None else set()
    return found, [*map(all_of, demands)]


def _ordered(variable: Any, table: list[int] | None) -> Any:
    """A number that orders its values, or that the table gives for each."""
    if isinstance(variable, Choice):
        table = table or list(range(len(variable.values)))
    elif isinstance(variable, (Expression, BitVector)):
        return variable
    else:
        variable -= variable.low
    return variable if table is None else integer_node("lookup", (variable,), 0, len(table) - 1, tuple(table))
