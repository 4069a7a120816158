"""Running an engine of the table: on its own, or as a task of the portfolio."""

from __future__ import annotations

from qbf._errors import UnsupportedError
from qbf._model.engines import CIRCUIT, ENGINES, HORN, LINEAR_CIRCUIT, REDUCED
from qbf._solving.tasks import Task
from qbfcore.base.engine import Unsuitable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._solving.job import Answer
    from qbf._solving.stage import Stage
    from qbf._solving.tasks import Outcome
    from qbfcore.base.budget import Budget
    from qbfcore.preprocess.renaming import Renaming


def run_engine(name: str, stage: Stage, budget: Budget, gates: bool = True, **tuning: object) -> Answer | None:
    """None if it gives up. Without `gates`, an engine for circuits gets the clauses as they are."""
    stage, built = _build(name, stage, budget, gates, tuning)
    return stage.run(ENGINES[name].part_of or name, built, budget)


def _build(name: str, given: Stage, budget: Budget, gates: bool, tuning: dict[str, object]) -> tuple[Stage, Any]:
    """With the stage whose variables it has."""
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
        return stage, engine.build(problem, budget, options.seed, **tuning)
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

    def __init__(self, engine: str, *, share: float, gates: bool = True, **tuning: object) -> None:
        self.engine, self.share, self.gates, self.tuning = engine, share, gates, tuning
        self.takes_circuit = ENGINES[engine].form in (CIRCUIT, LINEAR_CIRCUIT)

    def task(self, stage: Stage) -> Task:
        trades = ENGINES[self.engine].trades and not stage.job.options.certificate
        return _Team(self, stage).task({"variant": 0} if trades else {})


class _Team:
    """The tasks that work for one entry: the branches of a search, or variants that trade clauses.

    A strategy would lack what the others have found, so with a certificate there is only the first.
    """

    def __init__(self, entry: Entry, stage: Stage) -> None:
        self._entry, self._stage, self._engine = entry, stage, ENGINES[entry.engine]
        self._variants = 0
        self._other_branches: list[None] = []  # one for each that is open, but for the last: `pop` needs no lock

    def task(self, role: dict[str, object]) -> Task:
        """It drops out if it cannot take the formula, runs out of memory, or has no certificate when one is due."""
        entry, running = self._entry, []

        def work(budget: Budget) -> Outcome:
            try:
                stage, built = _build(entry.engine, self._stage, budget, entry.gates, {**entry.tuning, **role})
                running.append(built)
                answer = stage.run(self._engine.part_of or entry.engine, built, budget)
            except (UnsupportedError, MemoryError):
                return []
            finally:
                running.clear()
            if answer is None or stage.job.lacks_certificate(answer):
                return []
            return answer if answer.value != built.formula.universal_first or self._is_last_branch() else []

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
        task.helpers = helpers
        return task

    def _is_last_branch(self) -> bool:
        try:
            self._other_branches.pop()
        except IndexError:
            return True
        return False


def tasks_of(stage: Stage, *entries: Entry) -> list[Task]:
    return [entry.task(stage) for entry in entries]
