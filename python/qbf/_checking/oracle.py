"""The checker's SAT solver: PySAT's CaDiCaL, or our own."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

from qbf._errors import Error
from qbf._lazy import later
from qbfcore.check.encoding import Encoding
from qbfcore.sat.solver import Sat
from qbfcore.util.budget import Budget

SAT_SOLVERS = ("auto", "cadical", "own")
LOADED_CLAUSES = 20_000  # between two pauses
FIRST_CONFLICTS = 100  # of a search, before its first pause
SLICE_SECONDS = 0.15  # of CaDiCaL, which holds the GIL: shorter ones hear Ctrl-C sooner, but each is a restart
FOR_REFUTING = {"stabilize": 0, "lucky": 0, "walk": 0, "rephase": 0}  # those parts of CaDiCaL look for models


class Oracle:
    """What takes long is a generator, which pauses now and then."""

    def __init__(self, choice: str, budget: Budget) -> None:
        self._cadical = None if choice == "own" else _cadical(required=choice == "cadical")
        self.name = "own" if self._cadical is None else "cadical"
        self._budget = budget
        self._solver: Any = None

    def another(self) -> Oracle:
        return Oracle(self.name, self._budget)

    def load(self, encoding: Encoding) -> Iterator[None]:
        """Start afresh, with its clauses."""
        self._solver = Sat(self._budget) if self._cadical is None else self._cadical()
        if hasattr(self._solver, "configure"):
            self._solver.configure(FOR_REFUTING)
        while clauses := encoding.next_clauses(LOADED_CLAUSES):
            self._solver.append_formula(clauses)
            yield

    def add(self, clause: list[int]) -> None:
        self._solver.append_formula([clause])

    def _satisfy(self, assumptions: list[int], conflicts: int) -> Any:
        """None after so many conflicts."""
        self._budget.check()
        if self._cadical is None:
            return self._solver.satisfy(assumptions, conflicts)
        self._solver.conf_budget(conflicts)
        return self._solver.solve_limited(assumptions)

    def search(self, assumptions: list[int]) -> Iterator[bool | None]:
        """None at each pause, and then the answer."""
        conflicts, answer = FIRST_CONFLICTS, None
        while answer is None:
            started = time.monotonic()
            answer = self._satisfy(assumptions, conflicts)
            seconds = max(time.monotonic() - started, SLICE_SECONDS / 2)
            conflicts = max(int(conflicts * SLICE_SECONDS / seconds), FIRST_CONFLICTS)
            yield answer

    def model(self) -> set[int]:
        """The true literals, after a search that has found some."""
        return set(self._solver.get_model())


def _cadical(required: bool) -> Any:
    """The newest that PySAT has: version 3 finds equivalent gates, of which strategies are full."""
    solvers = later("pysat.solvers")
    try:
        return getattr(solvers, max(name for name in vars(solvers.SolverNames) if name.startswith("cadical")).title())
    except ImportError:
        if required:
            raise Error("the solver cadical needs PySAT: pip install 'qbf[pysat]'") from None
        return None
