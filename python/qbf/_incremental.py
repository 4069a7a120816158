"""Solving a formula that changes between calls."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, SupportsIndex

from qbf._errors import Error, FormulaError
from qbf._formula import Formula, _assemble, _iterate, _restricted
from qbf._options import Options
from qbf._result import Result, Stats
from qbf._session import Session, is_universal_first
from qbf._solve import choose_options, solve_within
from qbf._sources import as_formula
from qbfcore.base.budget import Budget, Limits, Stopped

PATIENCE = 50_000_000  # ticks after which the default engine gets turns too, each twice as long as the last


class _AnsweredError(Exception):
    """Ends the incremental engine's call, with the result of a fresh solve."""


class Solver:
    """A formula that can grow, shrink by `pop`, and be solved many times. It keeps what it learns where that is sound.

    `formula` is copied. A circuit or an expression comes in as its clauses, with the variables of `Circuit.numbers`.
    """

    def __init__(self, formula: object = None, options: Options | None = None, **overrides: Any) -> None:
        self.options = choose_options(options, overrides)
        self._formula = Formula() if formula is None else as_formula(formula).copy()
        self._frames: list[Formula] = []  # the prefix at each push, with the one store of clauses
        self._sizes: list[int] = []  # the number of clauses at each push
        self._outermost: frozenset[int] = frozenset()
        self._session: Session | None = None
        self._limits: Limits | None = None
        self._shape: list[tuple[str, list[int]]] | None = None

    @property
    def formula(self) -> Formula:
        """A copy of the formula as it stands."""
        return self._formula.copy()

    def forall(self, *variables: SupportsIndex, block: int | None = None) -> None:
        self._formula.forall(*variables, block=block)
        self._shape = None

    def exists(
        self, *variables: SupportsIndex, block: int | None = None, depends_on: Iterable[SupportsIndex] | None = None
    ) -> None:
        self._formula.exists(*variables, block=block, depends_on=depends_on)
        self._shape = None

    def add_clause(self, literals: Iterable[SupportsIndex]) -> None:
        self.add_clauses((literals,))

    def add_clauses(self, clauses: Iterable[Iterable[SupportsIndex]]) -> None:
        self._formula.add_clauses(clauses)
        self._shape = None

    def push(self) -> None:
        """Remember the formula, for `pop` to return to."""
        self._frames.append(_assemble(self._formula._blocks, self._formula._store, self._formula._reads))
        self._sizes.append(len(self._formula.clauses))

    def pop(self) -> None:
        """Take back the clauses and variables added since the matching `push`."""
        if not self._frames:
            raise Error("pop has no matching push")
        self._formula, self._shape = self._frames.pop(), None
        self._formula._store.truncate(self._sizes.pop())
        if self._session:
            self._session.take_back(len(self._formula.clauses), len(self._sizes))

    def interrupt(self) -> None:
        """From another thread: make the running `solve` return an unknown result. Without one, it does nothing."""
        if limits := self._limits:
            limits.interrupt()

    def solve(self, assumptions: Iterable[SupportsIndex] = (), **overrides: Any) -> Result:
        """Decide the formula with some variables of the outermost block fixed.

        When that block's player loses, `core` lists assumptions that are enough for it. It need not be minimal.
        """
        options = choose_options(self.options, overrides)
        return self._solve_within(assumptions, options, Limits(options.timeout, options.memory_mb))

    def _solve_within(self, assumptions: Iterable[SupportsIndex], options: Options, limits: Limits) -> Result:
        if self._limits is not None:
            raise Error("this solver is already solving")
        self._limits = limits
        try:
            assumed = self._checked(assumptions)
            if options.engine != "auto" or options.certificate or self._formula.is_dqbf:
                return self._afresh(assumed, options, limits, None)
            return self._incrementally(assumed, options, limits)
        finally:
            self._limits = None

    def _blocks(self) -> list[tuple[str, list[int]]]:
        """The prefix with the free variables. For a DQBF, just the existentials that read nothing."""
        if self._shape is None:
            self._shape = _assemble([("e", self._formula.free), *self._formula._blocks], self._formula._store)._blocks
            if self._formula.is_dqbf:
                existentials = (variable for kind, block in self._shape if kind == "e" for variable in block)
                self._shape = [("e", [y for y in existentials if not self._formula.dependencies(y)])]
            self._outermost = frozenset(self._shape[0][1] if self._shape else ())
        return self._shape

    def _checked(self, assumptions: Iterable[SupportsIndex]) -> dict[int, bool]:
        self._blocks()
        assumed: dict[int, bool] = {}
        for literal in Formula(clauses=[_iterate(assumptions, "the assumptions")]).clauses[0]:
            if abs(literal) not in self._outermost:
                raise FormulaError(f"the assumption {literal} is not on a variable of the outermost block")
            if assumed.setdefault(abs(literal), literal > 0) != (literal > 0):
                raise FormulaError(f"the assumptions hold both {literal} and {-literal}")
        return assumed

    def _incrementally(self, assumed: dict[int, bool], options: Options, limits: Limits) -> Result:
        def give_a_turn() -> None:
            result = self._afresh(assumed, options, limits, budget.ticks)
            if result.value is not None:
                raise _AnsweredError(result)
            budget.grant(budget.ticks)

        budget = Budget(limits, give_a_turn)
        budget.grant(PATIENCE)
        session, self._session = self._session, None  # it is put back only if the call runs to its end
        try:
            if session is None or not session.takes(self._blocks()):
                session = Session(self._blocks())
            result = session.solve(self._formula, self._sizes, assumed, budget)
        except _AnsweredError as answered:
            fresh: Result = answered.args[0]
            return fresh
        except (Stopped, MemoryError) as stop:
            return Result(None, reason=getattr(stop, "reason", "memory"), stats=Stats(limits.elapsed, {}))
        self._session = session
        return result

    def _afresh(self, assumed: dict[int, bool], options: Options, limits: Limits, ticks: int | None) -> Result:
        """An assumed existential gets a unit clause, and an assumed universal leaves the formula."""
        blocks = self._blocks()
        literals = [variable if value else -variable for variable, value in assumed.items()]
        if is_universal_first(blocks):
            fixed = _restricted(self._formula, literals)
        else:
            fixed = self._formula.copy()
            fixed.add_clauses([literal] for literal in literals)
        result = solve_within(fixed, options, limits, most_ticks=ticks)
        if result.value == is_universal_first(blocks):
            result.assignment, result.core = None, literals
        elif result.value is not None:
            move = {**(result.assignment or {}), **assumed}
            result.assignment = {variable: move.get(variable, False) for variable in (blocks[0][1] if blocks else ())}
        return result
