"""One call of `Solver.solve`: the kept engines, a fresh solve beside them, and a core from whichever answers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from qbf._errors import FormulaError
from qbf._formats.forms import ClauseForm
from qbf._formula.conditions import with_literals
from qbf._formula.formula import Formula, iterate
from qbf._options.options import Options
from qbf._queries.first_move import is_universal_first, outer_blocks
from qbf._queries.incremental.names import Names
from qbf._queries.incremental.session import Checkpoint, Session
from qbf._results.result import Result, Stats, unknown_result
from qbf._scalars import truth_values
from qbf._solving.solve import solve_within
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._solving.tasks import Beside

CORE_TICKS, CORE_GROWTH = 20_000_000, 2  # for making a fresh solve's core smaller: these, and so many times its own
TRIAL_TICKS, TRIAL_TICKS_PER_CLAUSE = 200_000, 500  # what each trial counts for, besides its search


class Assuming:
    """For a formula as it stands, with assumptions that are literals. `session` is what earlier calls have left."""

    def __init__(self, form: ClauseForm, sizes: list[int], names: Names, session: Session | None) -> None:
        self._form, self._sizes, self._names, self.session = form, sizes, names, session
        self._is_dqbf = bool(form.reads) or any(piece.circuit.is_dqbf for piece in names.pieces)

    @cached_property
    def state(self) -> Checkpoint:
        blocks = outer_blocks(self._form, self.free, self._is_dqbf)
        return Checkpoint(self._form, blocks, self._sizes, self._names.pieces)

    @cached_property
    def free(self) -> list[int]:
        return self._form.free()

    @cached_property
    def outermost(self) -> dict[int, None]:
        return dict.fromkeys(self.state.blocks[0][1] if self.state.blocks else ())

    @property
    def is_universal_first(self) -> bool:
        return is_universal_first(self.state.blocks)

    def solve(self, assumptions: Iterable[Any], options: Options, limits: Limits) -> Result:
        spent = [0]

        def afresh(beside: Beside | None) -> Result:
            def between_slices(ticks: int) -> None:
                spent[0] += ticks
                if beside is not None:
                    beside(ticks)

            return solve_within(self.formula_under(assumed, Budget(limits)), options, limits, beside=between_slices)

        is_kept = options.engine == "auto" and not options.certificate and not self._is_dqbf
        try:
            assumed = self.checked(assumptions, Budget(limits))
            result, is_fresh = self._by_session(assumed, afresh, options, limits) if is_kept else (afresh(None), True)
        except (Stopped, MemoryError) as stop:
            return unknown_result(stop, limits)
        if is_fresh and result.value == self.is_universal_first:
            result.assignment = None
            result.core = self._labels(self._smaller(assumed, options, limits, CORE_TICKS + CORE_GROWTH * spent[0]))
            result.stats.seconds = limits.elapsed
        elif is_fresh and result.value is not None:
            self._set_fresh_move(result, assumed)
        return result

    def _by_session(self, assumed: list[Any], afresh: Any, options: Options, limits: Limits) -> tuple[Result, bool]:
        """With whether a fresh solve has answered."""
        session, self.session = self.session, None  # it is put back only if it has come to no harm
        if session is None or session.is_cluttered(self.state) or not session.takes(self.state):
            session = Session(self.state, options.seed)
            session.takes(self.state)
        engines = session.engines
        engines.budget.renew(limits)
        session.tell(self.state)
        edges, guards = self._edges(assumed, session)
        before = engines.counters()
        try:
            outcome = engines.decide(session.selectors, [*guards, *edges], afresh)
        finally:
            self.session = None if engines.is_broken else session
        if isinstance(outcome, Result):
            return outcome, True
        stats = Stats(limits.elapsed, engines.counters() - before)
        result = Result(outcome != self.is_universal_first, engine=engines.leader, stats=stats)
        if outcome:
            block = self._move_variables(assumed)
            self._set_move(result, dict(zip(block, engines.engine.values([*map(session.edge, block)]), strict=True)))
        else:
            blamed = set(engines.engine.core())
            firsts = dict(reversed([*zip(edges, assumed, strict=True)]))
            result.core = self._labels([each for edge, each in reversed(firsts.items()) if edge in blamed])
        return result, False

    def _smaller(self, core: list[Any], options: Options, limits: Limits, ticks: int) -> list[Any]:
        """Leave out runs of assumptions, each time half as long, while the first player still loses."""

        def pay(cost: int) -> None:
            nonlocal ticks
            if (ticks := ticks - cost) < 0:
                raise Stopped("cancelled")

        options, length = options.replace(engine="auto", certificate=False), len(core)
        size = self._form.store.count + sum(piece.circuit.num_variables for piece in self._names.pieces)
        while length:
            length, at = (length + 1) // 2, 0
            while at < len(core) and (ticks := ticks - TRIAL_TICKS - TRIAL_TICKS_PER_CLAUSE * size) > 0:
                rest = core[:at] + core[at + length :]
                try:
                    value = solve_within(self.formula_under(rest, Budget(limits)), options, limits, beside=pay).value
                except (Stopped, MemoryError):
                    value = None
                if value is None:
                    return core
                core, at = (rest, at) if value == self.is_universal_first else (core, at + length)
            length = 0 if length == 1 else length
        return core

    def checked(self, assumptions: Iterable[Any], budget: Budget) -> list[Any]:
        assumed: dict[int, int] = {}
        values = truth_values(assumptions) or {}
        for literal in Formula(clauses=[iterate(assumptions, "the assumptions")]).clauses[0]:
            literal = literal if values.get(literal, True) else -literal
            if abs(literal) not in self.outermost:
                raise FormulaError(f"the assumption {literal} is not on a variable of the outermost block")
            if assumed.setdefault(abs(literal), literal) != literal:
                raise FormulaError(f"the assumptions hold both {literal} and {-literal}")
        return list(assumed.values())

    def formula_under(self, assumed: list[Any], budget: Budget) -> Formula:
        return with_literals(self._form, assumed, self.is_universal_first)

    def _edges(self, assumed: list[Any], session: Session) -> tuple[list[int], list[int]]:
        """One for each assumption, and others that go without saying."""
        return [*map(session.edge, assumed)], []

    def _labels(self, assumed: list[Any]) -> list[Any]:
        """As the user has given them."""
        return assumed

    def _move_variables(self, assumed: list[Any]) -> list[int]:
        return list(self.outermost)

    def _set_move(self, result: Result, move: dict[int, bool]) -> None:
        result.assignment = move

    def _set_fresh_move(self, result: Result, assumed: list[Any]) -> None:
        move = {**(result.assignment or {}), **{abs(literal): literal > 0 for literal in assumed}}
        self._set_move(result, {variable: move.get(variable, False) for variable in self.outermost})
