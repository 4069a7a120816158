"""The checks of a script, on one `Solver` that follows its assertions and keeps what it learns."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count, pairwise
from typing import TYPE_CHECKING, Any

from qbf._errors import FormulaError, UnknownResultError
from qbf._expressions.evaluation import Model, values_under
from qbf._expressions.expression import TRUE, Expression, Word, sort_of
from qbf._expressions.free_variables import free_variables
from qbf._expressions.logic import all_of, implies
from qbf._expressions.substitution import substitute
from qbf._expressions.words import word_of
from qbf._lazy import later
from qbf._options.options import Options
from qbf._results.result import Result, Stats
from qbf._solving.solve import solve_within
from qbfcore.smtlib.script import Script
from qbfcore.util.budget import Limits

if TYPE_CHECKING:
    from qbf._queries.incremental import solver
    from qbf._queries.optimizing import search
else:
    solver = later("qbf._queries.incremental.solver")
    search = later("qbf._queries.optimizing.search")

Assertion = tuple[Any, bytes | None]


def values_in(model: Model, terms: Sequence[Any], options: Options) -> list[Any]:
    try:
        return values_under(terms, model)
    except FormulaError:
        return [_solved_for(term, model, options) for term in terms]


def _solved_for(term: Any, model: Model, options: Options) -> Any:
    """For one with a quantifier."""
    value = word_of("|value", sort_of(term)) if isinstance(term, Word) else Expression("variable", (), "|value")
    closed = substitute(term, {name: model[name] for name in free_variables(term)})
    result = solve_within(value == closed, options, Limits(options.timeout, options.memory_mb))
    if result.value is None:
        raise UnknownResultError(f"a term with a quantifier has found no value ({result.reason})")
    return result[value]


class Check:
    """What the last one has found. The core is in two parts: names of assertions, and the texts of assumptions."""

    def __init__(self, result: Result, core: Sequence[Any] = (), optima: Sequence[int] = ()) -> None:
        self.result, self.model, self.optima = result, Model(result.assignment or {}), optima
        self.names = [label for is_name, label in core if is_name]
        self.assumptions = [label for is_name, label in core if not is_name]


class Checker:
    """No symbol has a bar in it, so the names of its own variables begin with one."""

    def __init__(self, script: Script) -> None:
        self._script, self._numbers, self._has_checked = script, count(), False
        self._solver: solver.Solver | None = None
        self._told: list[tuple[Assertion, Expression | None]] = []  # each with its selector
        self._pushes: list[int] = []  # how many had been told before each
        self._selects = False

    def check(self, assumptions: Sequence[tuple[Any, bytes]], wants_core: bool, options: Options) -> Check:
        """A script without pushes or assumptions mostly has one check, so that gets all the time of a fresh solve."""
        script, is_first, self._has_checked = self._script, not self._has_checked, True
        limits = Limits(options.timeout, options.memory_mb)
        if script.objectives or (is_first and not (assumptions or wants_core or script.depth)):
            whole = all_of(term for term, _ in (*script.assertions, *assumptions))
            found = (
                self._optimum(whole, options, limits)
                if script.objectives
                else Check(solve_within(whole, options, limits))
            )
            if found.result.value is not False or not (assumptions or wants_core):
                return found
        try:
            return self._incrementally(assumptions, wants_core, options, limits)
        except UnknownResultError:
            self._solver = None
            reason = "timeout" if options.timeout is not None and limits.elapsed >= options.timeout else "memory"
            return Check(Result(None, reason=reason, stats=Stats(limits.elapsed, {})))

    def _optimum(self, whole: Expression, options: Options, limits: Limits) -> Check:
        """The objectives count in their order, each among the best for those before it."""
        optima = []
        for term, _, maximizes in self._script.objectives:
            best = search.optimize_within(whole, term, maximizes, options, limits, None, None)
            if not best.optimal or best.objective is None:
                return Check(best if best.value is False else Result(None, reason=best.reason, stats=best.stats))
            whole &= term == best.objective
            optima.append(best.objective)
        return Check(best, optima=optima)

    def _incrementally(
        self, assumptions: Sequence[tuple[Any, bytes]], wants_core: bool, options: Options, limits: Limits
    ) -> Check:
        kept = self._following(wants_core, options)
        assumed = [(selector, (True, name)) for (_, name), selector in self._told if selector is not None]
        compound = [at for at, (term, _) in enumerate(assumptions) if not (term.is_variable or (~term).is_variable)]
        terms = [term for term, _ in assumptions]
        if compound:
            kept.push()
        for at in compound:
            terms[at] = self._selector()
            kept.add(implies(terms[at], assumptions[at][0]), TRUE)
        assumed += [(term, (False, text)) for term, (_, text) in zip(terms, assumptions, strict=True)]
        left = None if options.timeout is None else max(options.timeout - limits.elapsed, 0)
        result = kept.solve([term for term, _ in assumed], timeout=left)
        if compound:
            kept.pop()
        blamed = set(map(id, result.core or ()))
        return Check(result, [label for term, label in assumed if id(term) in blamed])

    def _selector(self) -> Expression:
        return Expression("variable", (), f"|{next(self._numbers)}")

    def _following(self, selects: bool, options: Options) -> solver.Solver:
        """With the script's assertions, and a push wherever that has one."""
        assertions, told = self._script.assertions, self._told
        while self._solver and told and (len(told) > len(assertions) or told[-1][0] is not assertions[len(told) - 1]):
            if self._pushes:
                self._solver.pop()
                del told[self._pushes.pop() :]
            else:
                self._solver = None
        if self._solver is None or selects != self._selects:
            self._solver, self._selects = solver.Solver(None, options), selects
            del told[:], self._pushes[:]
        self._solver.options, starts = options, set(self._script.level_starts)
        for start, end in pairwise(sorted({len(told), len(assertions), *(at for at in starts if at > len(told))})):
            if start in starts and self._pushes[-1:] != [start]:
                self._solver.push()
                self._pushes.append(start)
            new = [
                (each, self._selector() if selects and each[1] is not None else None) for each in assertions[start:end]
            ]
            self._solver.add(TRUE, [term if on is None else implies(on, term) for (term, _), on in new])
            told += new
        return self._solver
