"""Conditional planning in the blocks world: ∃ plan ∀ initial state ∃ execution (after Rintanen 1999).

A plan enables some moves at each step, and an enabled move happens exactly when it is possible. It must stack all
blocks in order from every initial state. Moves that happen together may not touch the same block.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping
from itertools import combinations, count, product
from math import factorial
from typing import Any

from qbf._errors import OptionError
from qbf._formula.formula import Formula
from qbf.generate._random import counts, require_size

TABLE = 0
Move = tuple[int, int, int]  # block, from, to; the blocks count from 1, and 0 is the table
State = tuple[int, ...]  # what each block stands on


class BlocksWorld(Formula):
    """The formula, with its `initial_states`, its `goal`, and a way to read the plan off the winning move.

    A state gives what each block stands on: blocks count from 1, and 0 is the table.

    >>> world = qbf.generate.blocks_world(blocks=2, steps=3)
    >>> len(world.initial_states), len(world.plan(qbf.solve(world).assignment))
    (3, 3)
    """

    __module__ = "qbf.generate"

    initial_states: list[State]
    goal: State
    _enables: list[dict[Move, int]]

    def plan(self, assignment: Mapping[int, bool]) -> list[list[Move]]:
        """For each step, the enabled moves as (block, from, to)."""
        return [[move for move, variable in step.items() if assignment[variable]] for step in self._enables]

    def __reduce__(self) -> tuple[Any, ...]:
        own = {name: getattr(self, name) for name in ("initial_states", "goal", "_enables")}
        return BlocksWorld, (), {**self._state(), "world": own}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.__dict__.update(state["world"])


def _restore(formula: Formula, own: dict[str, Any]) -> BlocksWorld:
    """Pickles of version 1 call this by its name."""
    world = BlocksWorld()
    world.__dict__.update(formula.__dict__, **own)
    return world


def _states(blocks: int) -> list[State]:
    """Insert one block after another: on the table or on a block, below whatever stood there or as a new tower."""
    states: list[State] = [()]
    for new in range(1, blocks + 1):
        grown = []
        for state in states:
            grown.append((*state, TABLE))
            grown += [(*(new if below == base else below for below in state), base) for base in range(1, new)]
            grown += [(*state[:at], new, *state[at + 1 :], TABLE) for at in range(new - 1) if state[at] == TABLE]
        states = grown
    return states


def blocks_world(blocks: int, steps: int, *, initial_states: int | None = None, seed: int = 0) -> BlocksWorld:
    """Is there one plan of so many `steps` that restacks so many `blocks`, whatever the initial state?

    With `initial_states`, only so many random ones are possible, drawn by the `seed`.

    >>> qbf.solve(qbf.generate.blocks_world(blocks=2, steps=3)).value
    True
    """
    (blocks,) = counts(2, blocks=blocks)
    steps, seed = counts(0, steps=steps, seed=seed)
    require_size(steps * blocks**5 + factorial(min(blocks, 20)) * blocks**4)
    states = _states(blocks)
    if initial_states is not None:
        (initial_states,) = counts(1, initial_states=initial_states)
        if initial_states > len(states):
            raise OptionError(f"{blocks} blocks have only {len(states)} states")
        states = random.Random(seed).sample(states, initial_states)
    names, numbers = range(1, blocks + 1), count(1)
    places = [(block, place) for block in names for place in range(blocks + 1) if place != block]
    moves = [(block, source, target) for block, source in places for b, target in places if b == block]
    enables = [{move: next(numbers) for move in moves if move[1] != move[2]} for _ in range(steps)]
    choice = [next(numbers) for _ in range((len(states) - 1).bit_length())]
    on = [{place: next(numbers) for place in places} for _ in range(steps + 1)]
    goal = (*range(2, blocks + 1), TABLE)
    clauses = [[on[-1][place]] for place in enumerate(goal, 1)]
    for index, bits in enumerate(product((1, -1), repeat=len(choice))):
        state = states[index % len(states)]
        other = [sign * variable for sign, variable in zip(bits, choice, strict=True)]
        clauses += [[*other, on[0][place]] for place in enumerate(state, 1)]
    for now in on:
        for first, second in combinations(places, 2):
            if first[0] == second[0] or first[1] == second[1] != TABLE:
                clauses.append([-now[first], -now[second]])
    for step, enabled in enumerate(enables):
        clauses += _step(names, enabled, on[step], on[step + 1], numbers)
    plan = [variable for enabled in enables for variable in enabled.values()]
    execution = range(len(plan) + len(choice) + 1, next(numbers))
    formula = Formula([("e", plan), ("a", choice), ("e", execution)], clauses)
    return _restore(formula, {"initial_states": states, "goal": goal, "_enables": enables})


def _step(
    names: range,
    enabled: dict[Move, int],
    before: dict[tuple[int, int], int],
    after: dict[tuple[int, int], int],
    numbers: Iterator[int],
) -> Iterator[list[int]]:
    clear = {block: next(numbers) for block in names}
    happens = {move: next(numbers) for move in enabled}
    for block in names:
        covers = [before[other, block] for other in names if other != block]
        yield [clear[block], *covers]
        yield from ([-clear[block], -cover] for cover in covers)
    for (block, source, target), move in happens.items():
        needs = [enabled[block, source, target], before[block, source], clear[block]]
        needs += [clear[target]] if target != TABLE else []
        yield [move, *(-need for need in needs)]
        yield from ([-move, fact] for fact in [*needs, after[block, target], -after[block, source]])
    for (block, place), fact in before.items():
        leaving = [move for (b, source, _), move in happens.items() if (b, source) == (block, place)]
        arriving = [move for (b, _, target), move in happens.items() if (b, target) == (block, place)]
        yield [-fact, after[block, place], *leaving]
        yield [fact, -after[block, place], *arriving]
    for first, second in combinations(happens, 2):
        if set(first) & set(second) - {TABLE}:
            yield [-happens[first], -happens[second]]
