"""The shortest plan for a game of which we see only a part, and the winner's strategy as a circuit."""

from __future__ import annotations

from typing import Any

from qbf._expressions.sorts import in_words
from qbf._formats.forms import Functions, GameForm, PlanStrategy
from qbf._formula.formula import Formula
from qbf._formula.game_over_time import words_of
from qbf._formula.moves import Move
from qbf._results.builder import Builder
from qbf._results.conditional_plan import ConditionalPlan
from qbf._results.controller import names_in
from qbf._solving.job import Job
from qbf._solving.over_time.arena import Arena, Win
from qbf._solving.over_time.one_step import functions_in
from qbf._solving.over_time.unrolling import Unrolling
from qbfcore.games.cones import influence
from qbfcore.util.budget import Budget


class Planner:
    def __init__(self, game: Formula, form: GameForm, job: Job) -> None:
        self._game, self._form, self._job = game, form, job
        self._ours = names_in(form, form.moves(ours=True))
        self.plan: list[dict[Any, Any]] | None = None
        self.certificate: ConditionalPlan | None = None

    def run(self, budget: Budget) -> Win:
        arena = Arena(self._form, budget)
        unrolling = Unrolling(arena, True, self._job, budget)
        win = unrolling.run()
        if win.value and not arena.seen:
            values = (map(unrolling.opening.__getitem__, move.values()) for move in unrolling.moves)
            named = (dict(zip(self._ours, own, strict=True)) for own in values)
            self.plan = [Move(in_words(move, words_of(self._game))) for move in named]
        if self._job.options.certificate:
            steps = len(unrolling.moves)
            circuit = self._machine(unrolling, budget) if win.value else self._refutation(arena, steps, budget)
            self.certificate = ConditionalPlan(self._game, PlanStrategy(win.value, steps, circuit))
        return win

    def _functions(self, unrolling: Unrolling, budget: Budget) -> dict[int, int]:
        if self.plan is None:
            return functions_in(self._job.decide(unrolling.formula(), True, budget), unrolling.aig)
        return {edge: int(value) for edge, value in unrolling.opening.items()}

    def _machine(self, unrolling: Unrolling, budget: Budget) -> Functions:
        """It has a latch that marks each step, and one for each bit that it sees and needs later."""
        functions, sensors, steps = (
            self._functions(unrolling, budget),
            [*(self._form.seen or ())],
            range(len(unrolling.moves)),
        )
        mark = "@" * (1 + max((str(name).count("@") for name in self._ours), default=0))
        kept = [[f"{name}{mark}{step}" for name in sensors] for step in steps]
        builder = Builder([*sensors, *(f"{mark}{step}" for step in steps), *(name for own in kept for name in own)])
        edges, outputs, latches = builder.edges, dict.fromkeys(self._ours, 0), {}
        told = [edge for own in unrolling.told for edge in own]
        for step, move in enumerate(unrolling.moves):
            is_now, read = (
                edges[f"{mark}{step}"],
                [name for at in steps for name in (kept[at] if at < step else sensors)],
            )
            [(gates, own)] = unrolling.aig.extract(told, [functions.get(edge, 0) for edge in move.values()])
            for name, edge in zip(
                self._ours, builder.aig.insert(map(edges.__getitem__, read), gates, own), strict=True
            ):
                outputs[name] = builder.conjoin(outputs[name] ^ 1, builder.conjoin(is_now, edge) ^ 1) ^ 1
            latches[f"{mark}{step}"] = not step, edges[f"{mark}{step - 1}"] if step else 0
        needed = {*influence(builder.aig, outputs.values(), {}, budget)}
        for step in steps:
            for sensor, name in zip(sensors, kept[step], strict=True):
                if edges[name] in needed:
                    latches[name] = False, builder.choose(edges[f"{mark}{step}"], edges[sensor], edges[name])
        return builder.machine(sensors, outputs, latches)

    def _refutation(self, arena: Arena, steps: int, budget: Budget) -> Functions:
        """Its ports have the step after an @, and its outputs the length of the plan after that."""
        form, unrolling, outputs = self._form, Unrolling(arena, True, self._job, budget), dict[str, int]()
        builder = Builder([f"{name}@{step}" for step in range(steps) for name in self._ours])
        for length in range(steps + 1):
            ports = [([*(form.seen or ())], told, step) for step, told in enumerate(unrolling.told)]
            ports += [
                (names_in(form, own), [*own.values()], step)
                for step, own in [(0, unrolling.first), *enumerate(unrolling.replies)]
            ]
            named = {f"{name}@{step}/{length}": edge for *own, step in ports for name, edge in zip(*own, strict=True)}
            functions, moves = (
                self._functions(unrolling, budget),
                [x for move in unrolling.moves for x in move.values()],
            )
            [(gates, edges)] = unrolling.aig.extract(moves, [functions.get(x, int(x == 1)) for x in named.values()])
            outputs |= zip(
                named, builder.aig.insert([*builder.edges.values()][: len(moves)], gates, edges), strict=True
            )
            unrolling.add_step()
        return builder.finish(None, outputs)
