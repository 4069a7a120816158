"""The tasks on terms. Each gives a value and a first move, and a strategy comes from a second solve after that move."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from qbf._formula.circuit import expression_with_words, quiet_circuit
from qbf._formula.formula import Formula, Naming, graph_of, naming_of
from qbf._lazy import later
from qbf._solving import circuit_plan
from qbf._solving.engine_tasks import run_engine
from qbf._solving.job import Answer, Guide
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._expressions.expression import Expression
    from qbf._formula import games
    from qbf._solving.on_terms import definitions, differences, integer_program, last_block, symmetries
    from qbf._solving.tasks import Outcome
else:
    games = later("qbf._formula.games")
    definitions = later("qbf._solving.on_terms.definitions")
    differences = later("qbf._solving.on_terms.differences")
    last_block = later("qbf._solving.on_terms.last_block")
    integer_program = later("qbf._solving.on_terms.integer_program")
    symmetries = later("qbf._solving.on_terms.symmetries")

DELAY = 3_000_000  # ticks
PROGRAM_SHARE, REWRITE_SHARE = 1.5, 12
# Each counts as the part of the first move that they change. With fewer, a second set of engines does not pay.
LEAST_SYMMETRIES, LEAST_CHANGE = 1.5, 0.25
# Of the engines on the rewritten formula. They trail where only symmetries have gone that leave most of the first move.
LEADING_GAIN, TRAILING_GAIN = 4, 0.1


def tasks(formula: Formula, stage: Stage) -> list[Task]:
    naming = naming_of(formula)
    if naming is None or formula.is_dqbf or expression_with_words(formula) is None:
        return []
    plan = _Plan(formula, naming, stage)
    made = [plan.task("branch_and_bound", PROGRAM_SHARE, plan.as_integer_program)]
    if stage.job.options.preprocess is not False:
        made.append(plan.task("rewrite", REWRITE_SHARE, plan.rewritten))
    return made


class _Plan:
    def __init__(self, formula: Formula, naming: Naming, stage: Stage) -> None:
        self._formula, self._naming, self._stage, self._is_useless = formula, naming, stage, False

    def task(self, name: str, share: float, work: Callable[[Budget], Outcome]) -> Task:
        return Task(name, share, work, lead=-DELAY).followed_by(self._with_guide, lambda: self._is_useless)

    def as_integer_program(self, budget: Budget) -> Outcome:
        naming = self._naming
        try:
            search = integer_program.MoveSearch(
                self._formula, naming.universal_first, naming.first_block, naming.words, None, budget
            )
            try:
                move = next((move for move in search.moves() if move is not None), None)
            finally:
                self._stage.job.counted.append(search.counters())
        except (integer_program.NotLinear, MemoryError):
            return []
        return Answer((move is not None) != naming.universal_first, integer_program.NAME, self._numbered(move or {}))

    def rewritten(self, budget: Budget) -> Outcome:
        """The engines again, on a formula of the same value whose winning first moves also win the given one."""
        job = self._stage.job.without_certificate()

        def first_stage(expression: Expression) -> tuple[Stage, Naming]:
            circuit = quiet_circuit(expression, (), budget)
            graph, naming = graph_of(circuit, budget), naming_of(circuit)
            assert graph is not None and naming is not None
            return Stage(job, graph.formula, graph), naming

        def is_possible(condition: Expression) -> bool:
            answer = run_engine("abstraction", first_stage(condition)[0], budget)
            return answer is None or answer.value

        try:
            game = games.Game(self._formula, budget)
            last, changed = last_block.LastBlock(game, budget), 1.0
            counted = {"paired_summands": differences.pair_summands(last, budget)}
            if sum(map(bool, game.blocks)) > 1:
                counted["defined_words"] = definitions.put_in_definitions(last, is_possible, budget)
            if not any(counted.values()):
                count, changed = symmetries.break_symmetries(game, budget)
                counted["symmetries"] = count if count * max(changed, LEAST_CHANGE) >= LEAST_SYMMETRIES else 0
            if not any(counted.values()):
                return []
            job.counted.append(counted)
            stage, naming = first_stage(game.expression())
            outcome = circuit_plan.begin(stage, budget)
        except MemoryError:
            return []

        def renamed(answer: Answer, budget: Budget) -> Answer:
            move = {naming.names[x]: value for x, value in answer.move.items() if x in naming.names}
            return Answer(answer.value, answer.engine, self._numbered(move))

        if not isinstance(outcome, list):
            return renamed(outcome, budget)
        gain = LEADING_GAIN if 2 * changed > 1 else TRAILING_GAIN
        return [task.followed_by(renamed, lambda: False, gain) for task in outcome]

    def _numbered(self, move: Mapping[Any, bool]) -> dict[int, bool]:
        return {self._naming.numbers[key]: value for key, value in move.items() if key in self._naming.numbers}

    def _with_guide(self, answer: Answer, budget: Budget) -> Outcome:
        stage = self._stage
        if not stage.job.lacks_certificate(answer):
            return answer
        self._is_useless = not answer.move or answer.value == stage.flat.universal_first
        if self._is_useless:
            return []
        answer.guide = Guide(stage, lambda budget: stage.after_move(answer.move, budget), is_move=True)
        return answer
