"""A few moves of the opponent that no first move survives together.

They are the counterexamples of an expansion of the opponent's first block, less those that the others make needless.
"""

from __future__ import annotations

from typing import Any

from qbf._formula.formula import Formula, form_of, graph_of, naming_of
from qbf._formula.games import Prefix
from qbf._formula.prefix import flatten_form
from qbf._queries.cores import minimize_core
from qbf._solving.incremental_engines import EXPANSION, IncrementalEngines
from qbfcore.circuit.qaig import clause_circuit
from qbfcore.circuit.subgraphs import conjuncts_of, included
from qbfcore.util.budget import Budget

MOST_PLAYS, MOST_TICKS = 500, 1_000_000_000  # before any are left out; a few seconds


def refuting_plays(formula: Formula, seed: int, budget: Budget) -> list[dict[Any, Any]] | None:
    """For a false formula. None without an opponent, under dependency sets, or where it takes too many."""
    blocks, naming = Prefix(formula).blocks, naming_of(formula)
    if formula.is_dqbf or len(blocks) < 2:
        return None
    duel = _Duel(formula, blocks, seed, budget)
    while (core := duel.core(list(duel.plays))) is None:
        if len(duel.plays) == MOST_PLAYS or not duel.refute_the_move():
            return None
    minimize_core(core, duel.core)
    plays = [{name: duel.plays[selector].get(name, False) for name in blocks[1]} for selector in core]
    return plays if naming is None else [*map(naming.in_words, plays)]


class _Duel:
    """Our engines have a copy of the matrix for each play, under a selector. Theirs take our move as assumptions."""

    def __init__(self, formula: Formula, blocks: list[list[Any]], seed: int, budget: Budget) -> None:
        self._budget, self._end, naming = budget, budget.ticks + MOST_TICKS, naming_of(formula)
        self._graph = graph_of(formula, budget) or clause_circuit(flatten_form(form_of(formula), budget), budget)
        level = {name: at for at, block in enumerate(blocks) for name in block}
        names = [number if naming is None else naming.names[number] for number in self._graph.prefix()[0]]
        self._levels = {name: level[name] for name in names}
        self._ours, self._theirs = (IncrementalEngines(budget, seed, EXPANSION) for _ in range(2))
        self._move = {name: self._ours.aig.add_input() for name in names if level[name] == 0}
        self._inputs = {name: self._theirs.aig.add_input(max(level[name] - 1, 0)) for name in names}
        matrix = included(self._graph, self._theirs.aig, list(self._inputs.values()), budget)
        self._theirs.conjuncts += conjuncts_of(self._theirs.aig, matrix ^ 1)
        self.plays: dict[int, dict[Any, bool]] = {}  # by selector

    def core(self, selectors: list[int]) -> list[int] | None:
        """Some of these plays that no move survives. None if one does, or if the ticks have run out."""
        if self._ours.work((), selectors, self._end - self._budget.ticks) is not False:
            return None
        core = set(self._ours.engine.core())
        return [selector for selector in selectors if selector in core]

    def refute_the_move(self) -> bool:
        """Add a play that beats the one that has survived. False once the ticks have run out."""
        if self._budget.ticks >= self._end:
            return False
        values = self._ours.engine.values(list(self._move.values()))
        move = [self._inputs[name] ^ (not value) for name, value in zip(self._move, values, strict=True)]
        if not self._theirs.work((), move, self._end - self._budget.ticks):
            return False
        names, aig = [name for name, level in self._levels.items() if level == 1], self._ours.aig
        play = dict(zip(names, self._theirs.engine.values([self._inputs[name] for name in names]), strict=True))
        known: dict[Any, int] = {**self._move, **play}
        edges = [known[name] if level < 2 else aig.add_input(level - 2) for name, level in self._levels.items()]
        copy, selector = included(self._graph, aig, edges, self._budget), aig.add_input()
        self._ours.conjuncts.append(aig.conjoin(selector, copy ^ 1) ^ 1)
        self._ours.changed()
        self.plays[selector] = play
        return True
