"""Why a formula is false: rules that suffice for that, found as a core of assumptions with one for each rule."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from qbf._errors import FormulaError, UnknownResultError
from qbf._expressions.logic import implies
from qbf._expressions.rules import Selectors, with_rules
from qbf._formats.forms import ClauseForm
from qbf._formula.circuit import Circuit, declared_free, quiet_circuit, rules_of
from qbf._formula.formula import Formula, form_of, formula_of
from qbf._formula.sources import as_formula
from qbf._hints import Unpack
from qbf._options.keywords import Overrides
from qbf._options.options import Options, choose_options
from qbf._queries.cores import minimize_core
from qbf._queries.incremental.solver import Solver
from qbf._queries.plays import refuting_plays
from qbf._results.explanation import Explanation
from qbf._results.result import reason_of
from qbf._solving.solve import solve_within
from qbfcore.util.budget import Budget, Limits, Stopped


def explain(formula: object, options: Options | None = None, **overrides: Unpack[Overrides]) -> Explanation:
    """Why the `formula` is false: which of its rules conflict, and which moves of the opponent show it.

    Name the parts of an expression with `rule`. Each clause of a formula is a rule, known by its index. `options` and
    `overrides` are as for `solve`. A true formula is an error, and a limit that comes before its value is known raises
    `UnknownResultError`.

    >>> qbf.explain([[1, 2], [-1], [3], [-2]]).rules
    [0, 1, 3]
    """
    options = choose_options(options, overrides).replace(certificate=False)
    budget = Budget(Limits(options.timeout, options.memory_mb))
    try:
        question = _Question(as_formula(formula, budget), options, budget)
        core = question.core(list(question.selectors))
    except (Stopped, MemoryError) as stop:
        raise UnknownResultError(f"the formula was not decided ({reason_of(stop)})") from None
    if core is None:
        raise FormulaError("the formula is true, so there is nothing to explain: solve gives a winning move")
    is_minimal, plays = False, None
    with suppress(Stopped, MemoryError):
        minimize_core(core, question.core)
        is_minimal = True
        plays = refuting_plays(question.with_only(core), options.seed, budget)
    return Explanation(core, is_minimal, plays)


class _Question:
    """A rule holds only if its selector does. Those are free, and so part of the first move."""

    def __init__(self, formula: Formula, options: Options, budget: Budget) -> None:
        self._formula, self._options, self._budget = formula, options, budget
        self.selectors: dict[Any, Any] = Selectors()
        self._solver = None
        if (expression := rules_of(formula)) is not None:
            self._solver = Solver(None, options)
            self._solver.add(with_rules(expression, lambda name, body: implies(self.selectors[name], body)))
        elif not isinstance(formula, Circuit):
            first = formula.num_variables + 1
            self.selectors = dict(enumerate(range(first, first + len(formula.clauses))))
            clauses = zip(formula.clauses, self.selectors.values(), strict=True)
            self._solver = Solver(self._with_clauses([*clause, -x] for clause, x in budget.paced(clauses)), options)

    def core(self, rules: list[Any]) -> list[Any] | None:
        """Some of these under which it is false, in their order, or None if it is true under all."""
        limits, timeout = self._budget.limits, self._options.timeout
        if self._solver is None or not self.selectors:
            result = solve_within(self._formula, self._options, limits)
        else:
            left = None if timeout is None else max(timeout - limits.elapsed, 0)
            result = self._solver.solve([self.selectors[name] for name in rules], timeout=left)
        if result.value is None:
            raise Stopped(result.reason)
        core = set(result.core or ())
        return None if result.value else [name for name in rules if self.selectors[name] in core]

    def with_only(self, rules: list[Any]) -> Formula:
        if not isinstance(self._formula, Circuit):
            return self._with_clauses(self._formula.clauses[at] for at in rules)
        if (expression := rules_of(self._formula)) is None:
            return self._formula
        kept = set(rules)
        weaker = with_rules(expression, lambda name, body: body if name in kept else body | True)
        return quiet_circuit(weaker, declared_free(self._formula), self._budget)

    def _with_clauses(self, clauses: Any) -> Formula:
        form = form_of(self._formula)
        formula = formula_of(ClauseForm(form.blocks, None, form.reads))
        formula.add_clauses(clauses)
        return formula
