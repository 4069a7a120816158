"""The checker's SAT solver: PySAT's CaDiCaL, or our own."""

from __future__ import annotations

import time
from typing import Any

from qbf._errors import Error
from qbf._lazy import later
from qbfcore.base.budget import Budget
from qbfcore.sat.solver import Sat

SAT_SOLVERS = ("auto", "cadical", "own")
EASY_CONFLICTS = 200  # for one clause on its own
SLICE_SECONDS = 0.5  # of CaDiCaL, which holds the GIL: shorter ones hear Ctrl-C sooner, but each is a restart


class Oracle:
    def __init__(self, choice: str, budget: Budget) -> None:
        self._cadical = None if choice == "own" else _cadical(required=choice == "cadical")
        self.name = "own" if self._cadical is None else "cadical"
        self.budget = budget
        self._solver: Any = None

    def begin(self, clauses: list[list[int]]) -> None:
        """Start afresh, with these clauses."""
        self._solver = Sat(self.budget) if self._cadical is None else self._cadical()
        self._solver.append_formula(clauses)

    def refutes(self, assumptions: list[int]) -> bool:
        """Whether a short search shows that the assumptions cannot hold."""
        return self._search(assumptions, EASY_CONFLICTS) is False

    def model(self, clauses: list[list[int]]) -> list[int] | None:
        self.begin(clauses)
        conflicts, started = -1 if self._cadical is None else 10 * EASY_CONFLICTS, time.monotonic()
        while (satisfiable := self._search([], conflicts)) is None:
            seconds, started = time.monotonic() - started, time.monotonic()
            conflicts = max(int(conflicts * SLICE_SECONDS / max(seconds, SLICE_SECONDS / 2)), 10 * EASY_CONFLICTS)
        return list(self._solver.get_model()) if satisfiable else None

    def _search(self, assumptions: list[int], conflicts: int) -> object:
        self.budget.check()
        if self._cadical is None:
            return self._solver.satisfy(assumptions, conflicts)
        self._solver.conf_budget(conflicts)
        return self._solver.solve_limited(assumptions)


def _cadical(required: bool) -> Any:
    """The newest that PySAT has: version 3 finds equivalent gates, of which strategies are full."""
    solvers = later("pysat.solvers")
    try:
        return getattr(solvers, max(name for name in vars(solvers.SolverNames) if name.startswith("cadical")).title())
    except ImportError:
        if required:
            raise Error("the solver cadical needs PySAT: pip install 'qbf[pysat]'") from None
        return None
