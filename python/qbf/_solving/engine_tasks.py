"""Running an engine of the table: on its own, or as a task of the portfolio."""

from __future__ import annotations

from itertools import count

from qbf._errors import UnsupportedError
from qbf._lazy import later
from qbf._options.engine_table import CIRCUIT, ENGINES, HORN, LINEAR_CIRCUIT, REDUCED
from qbf._solving.tasks import Task
from qbfcore.engines.common.engine import Unsuitable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._solving.job import Answer
    from qbf._solving.stage import Part, Stage
    from qbf._solving.tasks import Outcome
    from qbfcore.circuit.qaig import Qaig
    from qbfcore.formula.strategy import Strategy
    from qbfcore.preprocess.horn_renaming import Renaming
    from qbfcore.strategy import splicing
    from qbfcore.util.budget import Budget
else:
    splicing = later("qbfcore.strategy.splicing")

ALL_MOVES = 1  # the edge that is always true
GAME_BLOCKS = 8  # with so many it is probably a game
GAME_STEPS = 6_000_000  # of the strategy of `game`: a few hundred megabytes


def run_engine(name: str, stage: Stage, budget: Budget, gates: bool = True, **tuning: object) -> Answer | None:
    """None if it gives up. Without `gates`, an engine for circuits gets the clauses as they are."""
    stage, _, built = _build(name, stage, budget, gates, tuning)
    return stage.run(ENGINES[name].part_of or name, built, budget)


def _build(name: str, given: Stage, budget: Budget, gates: bool, tuning: dict[str, object]) -> tuple[Stage, Any, Any]:
    """After the stage whose variables it has, and the form of that which it takes."""
    engine, options = ENGINES[name], given.job.options
    stage, problem = _in_form(name, given, budget, gates)
    flat = stage.flat
    if engine.refusal and (flat.blocks > engine.most_blocks or flat.longest_clause > engine.longest_clause):
        refusal = engine.refusal.format(blocks=flat.blocks, longest_clause=flat.longest_clause)
        raise UnsupportedError(f"the {name} engine {refusal}")
    tuning.update((option, getattr(options, option)) for option in engine.options)
    if "variant" in tuning:
        tuning["exchange"] = given.exchange(problem)
    try:
        return stage, problem, engine.build(problem, budget, options.seed, **tuning)
    except Unsuitable as refused:
        raise UnsupportedError(str(refused)) from None


def _in_form(name: str, stage: Stage, budget: Budget, gates: bool) -> tuple[Stage, object]:
    """What the engine takes, and the stage whose variables that has."""
    form = ENGINES[name].form
    if form in (CIRCUIT, LINEAR_CIRCUIT):
        return stage.circuit(budget, gates) if form == CIRCUIT else stage.linear_circuit(budget, gates)
    stage = stage.clauses(budget)
    if form == HORN:
        return stage, _horn(stage, budget)
    is_settled = ENGINES[name].most_blocks == 1 and stage.is_propositional()
    stage = stage.reduced(budget) if form == REDUCED and not is_settled else stage
    return stage, stage.flat


def _horn(stage: Stage, budget: Budget) -> Renaming:
    renaming = stage.renaming(budget)
    if not renaming.is_horn:
        raise UnsupportedError(
            f"the horn engine needs a Horn formula, but the clause {renaming.non_horn_clause()} has several positive "
            "literals, and no flipping of variables makes every clause Horn"
        )
    return renaming


class Entry:
    """An engine's place in a plan. Its `share` of the ticks counts against those of the other tasks."""

    def __init__(
        self,
        engine: str,
        *,
        share: float,
        gates: bool = True,
        shares_clauses: bool = True,
        fades: bool = False,
        **tuning: object,
    ) -> None:
        self.engine, self.share, self.gates, self.fades, self.tuning = engine, share, gates, fades, tuning
        self._shares_clauses = shares_clauses and ENGINES[engine].shares_clauses
        self.takes_circuit = ENGINES[engine].form in (CIRCUIT, LINEAR_CIRCUIT)

    def fading(self) -> Entry:
        return Entry(
            self.engine,
            share=self.share,
            gates=self.gates,
            shares_clauses=self._shares_clauses,
            fades=True,
            **self.tuning,
        )

    def task(self, stage: Stage) -> Task:
        return _Team(self, stage).task({"variant": 0} if self._shares_clauses else {})


class _Team:
    """The tasks that work for one entry: the branches of a search, or variants that share clauses."""

    def __init__(self, entry: Entry, stage: Stage) -> None:
        self._entry, self._stage, self._engine = entry, stage, ENGINES[entry.engine]
        self._variants = 0
        self._other_branches: list[None] = []  # one for each that is open, but for the last: `pop` needs no lock
        self._numbers = count()
        self._refuted: dict[int, Part | None] = {}  # by the number of a branch, the strategy against its first moves

    def task(self, role: dict[str, object]) -> Task:
        """It drops out if it cannot take the formula, runs out of memory, or has no certificate when one is due."""
        entry, running, number = self._entry, [], next(self._numbers)

        def work(budget: Budget) -> Outcome:
            try:
                stage, form, built = _build(entry.engine, self._stage, budget, entry.gates, {**entry.tuning, **role})
                running.append(built)
                value = stage.decide(built)
                running.clear()
                answer = None if value is None else self._answer(number, value, stage, form, built, budget)
            except (UnsupportedError, MemoryError):
                return []
            finally:
                running.clear()
            return [] if answer is None or stage.job.lacks_certificate(answer) else answer

        def helpers(has_spare_core: bool) -> list[Task]:
            if self._engine.divides and running and (cube := running[0].give_away()):
                self._stage.job.counted.append({"given_branches": 1})
                self._other_branches.append(None)
                return [self.task({"cube": cube})]
            if "variant" in role and has_spare_core:
                self._variants += 1
                return [self.task({"variant": self._variants})]
            return []

        task = Task(entry.engine, entry.share, work)
        task.helpers, task.fades, task.is_favourite = helpers, entry.fades, bool(entry.tuning.get("leads"))
        return task

    def _answer(self, number: int, value: bool, stage: Stage, form: Any, built: Any, budget: Budget) -> Answer | None:
        """None while other branches are open. An engine whose first player has lost may have left out some moves."""
        name, strategy = self._engine.part_of or self._entry.engine, built.strategy
        if value != built.formula.universal_first:
            return stage.answer_of(name, value, built, strategy, budget)
        part = (strategy, built.first_moves()) if strategy is not None and stage.job.wants_certificate(value) else None
        if self._engine.divides:
            self._refuted[number] = part
            if not self._is_last_branch():
                return None
            strategy = self._of_all_branches(form if self._entry.takes_circuit else None, value, budget)
        elif part is not None and part[1] != ALL_MOVES:
            return stage.answer_with_gap(name, value, form, part, budget)
        return stage.answer_of(name, value, built, strategy, budget)

    def _is_last_branch(self) -> bool:
        try:
            self._other_branches.pop()
        except IndexError:
            return True
        return False

    def _of_all_branches(self, graph: Qaig | None, value: bool, budget: Budget) -> Strategy | None:
        """A branch is for the moves in its cube, but for those that it has given to later ones."""
        parts = [part for _, part in sorted(self._refuted.items(), reverse=True) if part is not None]
        if len(parts) < len(self._refuted):
            return None
        return parts[0][0] if len(parts) == 1 else splicing.spliced(graph, parts, value, budget)


def tasks_of(stage: Stage, *entries: Entry) -> list[Task]:
    return [entry.task(stage) for entry in entries]
