"""A DQBF that states a safety game goes to the tasks for games, and their evidence comes back in its variables."""

from __future__ import annotations

from itertools import accumulate
from typing import TYPE_CHECKING, Any

from qbf._formats.forms import GameForm, Steps
from qbf._lazy import later
from qbf._solving.job import Job
from qbfcore.engines.dqbf.safety_game import SafetyGame

if TYPE_CHECKING:
    from qbf._solving.over_time import fixpoint, plan
    from qbf._solving.over_time.arena import Win
    from qbf._solving.stage import Stage
    from qbf._solving.tasks import Outcome
    from qbfcore.circuit.qaig import Qaig
    from qbfcore.util.budget import Budget
else:
    fixpoint = later("qbf._solving.over_time.fixpoint")
    plan = later("qbf._solving.over_time.plan")

NAME = "dqbf"
GAIN = 10  # of the game's tasks, beside those for any DQBF
LEAD, FIXPOINT_GAIN = 500_000_000, 4  # for the first fixpoint: a game that was worth stating so suits diagrams


def tasks(given: Stage, budget: Budget) -> Outcome:
    """No tasks unless it is a game."""
    stage, circuit = given.circuit(budget)
    if (game := _Statement.of(circuit, budget)) is None:
        return []

    def finish(win: Any, budget: Budget) -> Outcome:
        if not win.value:
            return stage.answer(NAME, False, {}, None, budget)
        return stage.run(NAME, game.with_strategy(win, circuit, budget), budget) or []

    own = plan.GamePlan(game.form, stage.job, counts_steps=False).tasks(budget)
    own[0].lead, own[0].share = LEAD, FIXPOINT_GAIN * own[0].share
    return [task.followed_by(finish, lambda: False, GAIN) for task in own]


def steps_of_loss(circuit: Qaig, job: Job, budget: Budget) -> Steps | None:
    """None unless it is a game that is lost."""
    if (game := _Statement.of(circuit, budget)) is None:
        return None
    job = Job(job.options.replace(certificate=True), False)
    win = fixpoint.GameFixpoint(plan.GamePlan(game.form, job, counts_steps=False).arena(budget), job, budget).run(False)
    return None if win.value else game.steps(win)


class _Statement:
    """The game as the formula's graph has it. The inputs of its `form` are named by their edges there."""

    @classmethod
    def of(cls, circuit: Qaig, budget: Budget) -> _Statement | None:
        found = (engine := SafetyGame(circuit, budget)).recognised()
        return None if found is None else cls(engine, *found)

    def __init__(self, engine: SafetyGame, groups: list[list[int]], regions: list[int], edges: list[int]) -> None:
        self._engine, self._regions, (outside, inside, moves, *self._successors) = engine, regions, edges
        self._state, self._next_state, *self._blocks = groups
        inputs, won = (
            [x for group in (self._state, *self._blocks) for x in group],
            engine.graph.conjoin(inside, moves ^ 1),
        )
        [(gates, edges)] = engine.graph.extract(inputs, [outside ^ 1, 1, won, inside, *self._successors])
        own = {edge: 2 * node for node, edge in enumerate(inputs, 1)}
        successors = {own[latch]: edge for latch, edge in zip(self._state, edges[4:], strict=True)}
        blocks = [(at == 1, [own[edge] for edge in block]) for at, block in enumerate(self._blocks)]
        self.form = GameForm(inputs, gates, successors, blocks, edges[:4], is_safety=True)
        self._now = dict(zip(self.form.inputs, inputs, strict=True))
        self._then = self._now | dict(zip(successors, self._next_state, strict=True))

    def with_strategy(self, win: Win, circuit: Qaig, budget: Budget) -> SafetyGame:
        """An engine of its own, since several tasks may win at once."""
        engine, arena = SafetyGame(circuit, budget), win.arena
        invariant = arena.aig.conjoin(arena.known, win.regions[-1] if win.regions else 1)
        edges = arena.copied([*win.functions.values(), invariant], engine.graph, self._now)
        edges += arena.copied([invariant], engine.graph, self._then)
        defined = [*map(self._now.__getitem__, win.functions), *self._regions]
        engine.adopt(dict(zip(defined, edges, strict=True)), [self._now[edge] for edge in win.order], budget)
        return engine

    def steps(self, win: Win) -> Steps:
        """Each rank gives two claims: that the invariant has none of its states, and that neither has the successor's.
        The opponent's moves for the first lead to a lower rank, and those for the second make the two states equal. The
        last step plays a first state, which had to be kept."""
        arena, aig, (inside, next_inside) = win.arena, self._engine.graph, self._regions
        ranks = [arena.aig.conjoin(arena.known, lost) for lost in accumulate(win.regions[1:], arena.either)]
        theirs = self.form.moves(ours=False)
        nows, thens = (arena.copied(ranks, aig, inputs) for inputs in (self._now, self._then))
        steps: list[tuple[int, tuple[int, ...], list[tuple[int, int]]]] = []
        for at, (now, then) in enumerate(zip(nows, thens, strict=True)):
            functions = arena.copied([win.functions.get(edge, 0) for edge in theirs], aig, self._now)
            moves = zip(
                [*map(self._now.__getitem__, theirs), *self._next_state], functions + self._successors, strict=True
            )
            steps.append((aig.conjoin(inside, now) ^ 1, (2 * at - 1, 2 * at) if at else (), [*moves]))
            steps.append(
                (aig.conjoin(next_inside, then) ^ 1, (2 * at + 1,), [*zip(self._state, self._next_state, strict=True)])
            )
        picks = {*win.picks}
        steps[-1] = 0, (len(steps) - 1,), [(self._now[latch], int(latch in picks)) for latch in self.form.successors]
        return self._numbered(steps, [*win.order, *self.form.inputs])

    def _numbered(self, steps: list[Any], order: list[int]) -> Steps:
        """The variables come in the diagrams' order, and the successor's after them in the same."""
        ordered = (inputs[edge] for inputs in (self._now, self._then) for edge in order)
        inputs = [*dict.fromkeys([*(edge & ~1 for edge in self._regions), *ordered])]
        edges = [edge for claim, _, moves in steps for edge in (claim, *(end for move in moves for end in move))]
        [(gates, numbered)] = self._engine.graph.extract(inputs, edges)
        new = dict(zip(edges, numbered, strict=True))
        steps = [(new[claim], uses, tuple((new[x], new[y]) for x, y in moves)) for claim, uses, moves in steps]
        return Steps([*map(self._engine.name_of, inputs)], gates, steps)
