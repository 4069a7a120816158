"""A game on one graph, and the two engines that are kept from one question about its first move to the next."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from qbf._results.result import Result
from qbf._solving.racing import unless_overtaken
from qbf._solving.scheduler import Scheduler
from qbfcore.aig.aig import Aig
from qbfcore.circuit.subgraphs import conjunction
from qbfcore.engines.abstraction.incremental import IncrementalAbstraction
from qbfcore.engines.expansion.incremental import IncrementalExpansion
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._solving.tasks import Beside

    Engine = IncrementalAbstraction | IncrementalExpansion

ABSTRACTION, EXPANSION = "abstraction", "expansion"
LOAD_TICKS_PER_NODE = 300  # about what recovering a circuit and loading it into an engine costs
LEAD_TICKS = 1_000_000  # and that much more: the head start of the engine that answered last
LEADER_SHARE = 3  # and its share after that, against the other's
TRUST = 4  # the others also wait for so many times the ticks of all its answers, since questions tend to grow
LEAST_TURN = 500_000
EXPANSION_NODES = 4_000_000  # that its copies may add: a few hundred megabytes
PATIENCE = 50_000_000  # ticks on one question, after which the default engine starts afresh beside them, ...
SHORT_PATIENCE, FRESH_SHARE = 5_000_000, 3  # ... or these, and with this share, while that keeps winning


class IncrementalEngines:
    """The first player moves at the level `outermost`, 0 or 1. Level 0 may also have selectors.

    `conjuncts` is the matrix, which only grows. Expansion takes what `live` gives instead, which has the same meaning
    under the selectors that are in use. After `is_broken` it must not be used.
    """

    def __init__(self, budget: Budget, seed: int, leader: str, outermost: int = 0) -> None:
        self._expansion: IncrementalExpansion | None = None  # first, since `close` also runs if the next line fails
        self.aig, self.budget, self.outermost, self.leader = Aig(), budget, outermost, leader
        self.conjuncts: list[int] = []
        self.live: Callable[[], list[int]] = self.conjuncts.copy
        self.is_broken = self._fresh_has_won = False
        self._seed, self._is_stale = seed, True
        self._abstraction: IncrementalAbstraction | None = None
        self._aimed_at: set[int] = set()
        self._restrictions: list[int] = []
        self._told = {"conjuncts": 0, ABSTRACTION: 0, EXPANSION: 0}  # the last two, of the restrictions
        self._turns: Scheduler | None = None  # for the open question
        self._lead = 0  # the head start that the leader has been given for it
        self._wasted: Counter[str] = Counter()  # ticks since the last answer
        self._record = self._last = 0  # the leader's ticks for all its answers in a row, and for the last
        self.suits_expansion = False  # it then takes the lead as soon as a question has cost more than loading it
        self._past: Counter[str] = Counter()

    def close(self) -> None:
        """Free the engines."""
        self._close_expansion()
        self._abstraction, self.is_broken = None, True

    __del__ = close

    def _close_expansion(self) -> None:
        if self._expansion is not None:
            self._past.update(self._expansion.counters())
            self._expansion.close()
            self._expansion = None

    @property
    def engine(self) -> Engine:
        """The one that has answered."""
        engine = self._abstraction if self.leader == ABSTRACTION else self._expansion
        assert engine is not None
        return engine

    def changed(self) -> None:
        """For when `live` would give other conjuncts."""
        self._is_stale = True

    def restrict(self, edge: int) -> None:
        """From now on, the move at level 0 must make it true."""
        self._restrictions.append(edge)

    def winning_edges(self) -> list[int]:
        """After a win: a move that leaves these as they are under the winning one wins too."""
        return self.engine.winning_edges() if isinstance(self.engine, IncrementalAbstraction) else self.conjuncts

    def counters(self) -> Counter[str]:
        return sum((Counter(each.counters()) for each in (self._abstraction, self._expansion) if each), self._past)

    def work(self, selectors: Sequence[int], assumptions: Sequence[int], ticks: int) -> bool | None:
        """Whether the first player wins, or None after about so many ticks. A later call goes on from there."""
        end = self.budget.ticks + ticks
        wins = None
        self.is_broken = True
        while wins is None and self.budget.ticks < end:
            turns = self._open_question()
            has_given_up = self._expansion is not None and self._expansion.has_given_up
            name = ABSTRACTION if has_given_up else turns.in_turn()[0]
            began, engine = self.budget.ticks, self._ready(name)
            is_plain = name == EXPANSION and self.outermost
            turn = min(max(LEAST_TURN, self._wasted[name] // 4), end - began)
            wins = engine.solve(() if is_plain else selectors, assumptions, turn)
            self._wasted[name] += self.budget.ticks - began
            turns.charge(name, self.budget.ticks - began, LEADER_SHARE if name == self.leader else 1)
            if wins is not None:
                self._close_question(name)
        self.is_broken = False
        return wins

    def decide(
        self, selectors: Sequence[int], assumptions: Sequence[int], afresh: Callable[[Beside], Result]
    ) -> bool | Result:
        """As `work`, or the result of a fresh solve if that comes first."""
        wins = None

        def answers(ticks: int) -> bool:
            nonlocal wins
            wins = self.work(selectors, assumptions, ticks)
            return wins is not None

        share, result = 1 / FRESH_SHARE if self._fresh_has_won else 1, None
        if not answers(SHORT_PATIENCE if self._fresh_has_won else PATIENCE + TRUST * self._record):
            result = unless_overtaken(afresh, answers, lambda: share, self.budget)
        self._fresh_has_won = result is not None
        if result is None:
            return bool(wins)
        self._record = 0
        return result

    def _open_question(self) -> Scheduler:
        """The leader's head start follows the graph, which may grow between turns."""
        load_ticks = LOAD_TICKS_PER_NODE * len(self.aig)
        if self._turns is None:
            if self.suits_expansion and self._expansion is None and self._last > load_ticks:
                self.leader, self._record = EXPANSION, 0
            self._turns, self._lead = Scheduler(), 0
            self._turns.add(self.leader)
            self._turns.add(EXPANSION if self.leader == ABSTRACTION else ABSTRACTION)
        lead = LEAD_TICKS + load_ticks + TRUST * self._record
        self._turns.charge(self.leader, self._lead - lead, LEADER_SHARE)
        self._lead = lead
        return self._turns

    def _close_question(self, winner: str) -> None:
        self._last = self._wasted[winner]
        self._record = self._record + self._last if winner == self.leader else self._last
        self.leader, self._turns = winner, None
        self._wasted.clear()

    def _ready(self, name: str) -> Engine:
        """An engine is told of changes only when it gets a turn."""
        engine: Engine = self._ready_abstraction() if name == ABSTRACTION else self._ready_expansion()
        for edge in self._restrictions[self._told[name] :] if name == ABSTRACTION or not self.outermost else ():
            engine.restrict(edge)
        self._told[name] = len(self._restrictions)
        return engine

    def _ready_abstraction(self) -> IncrementalAbstraction:
        self._abstraction = self._abstraction or IncrementalAbstraction(
            self.aig, self.outermost, self.budget, self._seed
        )
        self._abstraction.add(self.conjuncts[self._told["conjuncts"] :])
        self._told["conjuncts"] = len(self.conjuncts)
        return self._abstraction

    def _ready_expansion(self) -> IncrementalExpansion:
        """What a universal first player has learnt does not outlast a change."""
        if self._expansion is None or (self._is_stale and self.outermost):
            self._close_expansion()
            most_nodes = 2 * len(self.aig) + EXPANSION_NODES
            self._expansion = IncrementalExpansion(self.aig, self.outermost, self.budget, self._seed, most_nodes)
            self._aimed_at = set()
        if self._is_stale:
            live = self.live()
            goal = conjunction(self.aig, live, self.budget) ^ self.outermost
            added = conjunction(self.aig, [edge for edge in live if edge not in self._aimed_at], self.budget)
            self._expansion.aim(goal, added ^ self.outermost)
            self._aimed_at, self._is_stale = set(live), False
        return self._expansion
