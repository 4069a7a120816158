"""The tasks on terms. Each gives a value and a first move, and a strategy comes from a second solve after that move."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from qbf._expressions.evaluation import Model
from qbf._expressions.sorts import in_bits
from qbf._formula.circuit import expression_with_words
from qbf._formula.formula import Formula, Naming, naming_of
from qbf._lazy import later
from qbf._solving import circuit_plan
from qbf._solving.job import Answer, Guide
from qbf._solving.stage import Stage
from qbf._solving.tasks import Task
from qbfcore.util.budget import Budget

if TYPE_CHECKING:
    from qbf._expressions.expression import Expression
    from qbf._formula import games
    from qbf._solving.on_terms import (
        definitions,
        differences,
        integer_program,
        last_block,
        narrowing,
        subsolver,
        symmetries,
        term_replies,
        word_game,
    )
    from qbf._solving.tasks import Outcome

    Restore = Callable[[Model, Budget], Model]
else:
    games = later("qbf._formula.games")
    definitions = later("qbf._solving.on_terms.definitions")
    differences = later("qbf._solving.on_terms.differences")
    last_block = later("qbf._solving.on_terms.last_block")
    integer_program = later("qbf._solving.on_terms.integer_program")
    narrowing = later("qbf._solving.on_terms.narrowing")
    subsolver = later("qbf._solving.on_terms.subsolver")
    term_replies = later("qbf._solving.on_terms.term_replies")
    word_game = later("qbf._solving.on_terms.word_game")
    symmetries = later("qbf._solving.on_terms.symmetries")

# In ticks. Rewriting begins as the first engines' head start ends. Simplifying words beats loading their bits.
DELAY, REWRITE_LEAD, WORDS_LEAD = 3_000_000, 6_000_000, 100_000_000
TERM_REPLIES = "term_replies"
PROGRAM_SHARE, REWRITE_SHARE, REPLY_SHARE = 1.5, 12, 8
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
        made.append(plan.task("rewrite", REWRITE_SHARE, plan.rewritten, REWRITE_LEAD))
        if naming.words and all(sort[0] == "bitvec" for sort, _ in naming.words.values()):
            made += [
                plan.task("words", REWRITE_SHARE, plan.on_bit_vectors, WORDS_LEAD),
                *narrowing.tasks(stage, naming),
            ]
    return made


class _Plan:
    def __init__(self, formula: Formula, naming: Naming, stage: Stage) -> None:
        self._formula, self._naming, self._stage, self._is_useless = formula, naming, stage, False

    def task(self, name: str, share: float, work: Callable[[Budget], Outcome], lead: int = -DELAY) -> Task:
        return Task(name, share, work, lead).followed_by(self._with_guide, lambda: self._is_useless)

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
        job = self._stage.job

        def is_possible(condition: Expression) -> bool:
            return subsolver.model_of(condition, job, budget) is not None

        try:
            game = games.PrenexGame(self._formula, budget)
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
            gain = LEADING_GAIN if 2 * changed > 1 else TRAILING_GAIN
            return self._engines_on(game.around(game.matrix), gain, lambda move, _: move, budget)
        except MemoryError:
            return []

    def on_bit_vectors(self, budget: Budget) -> Outcome:
        """Replies that are terms, and where products have gone, the engines again."""
        job, level = self._stage.job, int(self._naming.universal_first)
        try:
            if (game := word_game.game_of(expression_with_words(self._formula), budget)) is None:
                return []
            if not job.options.certificate:
                game.loosen()

            def restore(move: Model, budget: Budget) -> Model:
                return game.restored(move, level, job, budget)

            job.counted.append({"rewritten_products": game.gains})
            outcome = self._engines_on(game.expression(), LEADING_GAIN, restore, budget) if game.gains else []
        except MemoryError:
            return []
        if not isinstance(outcome, list) or not 0 < len(game.blocks()) <= 2:
            return outcome
        return [*outcome, Task(TERM_REPLIES, REPLY_SHARE, partial(self._by_term_replies, game, restore))]

    def _by_term_replies(self, game: word_game.WordGame, restore: Restore, budget: Budget) -> Outcome:
        (is_universal, _), *rest = game.blocks()
        goal, later = ~game.matrix if is_universal else game.matrix, rest[0][1] if rest else {}
        try:
            replies = term_replies.TermReplies(goal, later, game.make, self._stage.job, budget)
            found = replies.search()
            if not isinstance(found, bool):
                return self._answer(not is_universal, TERM_REPLIES, found, restore, budget)
            if not found:
                return []
            answer = self._answer(is_universal, TERM_REPLIES, Model(), restore, budget)
            if self._stage.job.options.certificate and game.is_faithful:
                answer.strategy = subsolver.strategy_of(
                    replies.policy(), is_universal, self._stage, self._naming, budget
                )
        except MemoryError:
            return []
        return answer

    def _engines_on(self, expression: Expression, gain: float, restore: Restore, budget: Budget) -> Outcome:
        stage, naming = subsolver.first_stage(expression, self._stage.job, budget)
        outcome = circuit_plan.begin(stage, budget)

        def finish(answer: Answer, budget: Budget) -> Answer:
            move = subsolver.move_of(answer, naming) if answer.value != stage.flat.universal_first else Model()
            return self._answer(answer.value, answer.engine, move, restore, budget)

        if not isinstance(outcome, list):
            return finish(outcome, budget)
        return [task.followed_by(finish, lambda: False, gain) for task in outcome]

    def _answer(self, value: bool, engine: str, move: Model, restore: Restore, budget: Budget) -> Answer:
        """With the first move, if its player has won."""
        if value == self._naming.universal_first:
            return Answer(value, engine, {})
        move, words = restore(move, budget), self._naming.words
        bits = in_bits(
            {name: value for name, value in move.items() if name in words or name in self._naming.numbers}, words
        )
        return Answer(value, engine, self._numbered({key: bool(bits.get(key)) for key in self._naming.first_block}))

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
