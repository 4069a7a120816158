"""Checking a strategy. This shares no code with the engines, except our SAT solver when PySAT is missing."""

from __future__ import annotations

import os
from collections.abc import Iterator
from importlib import import_module
from typing import TYPE_CHECKING, Any

from qbf._certificate import Certificate
from qbf._errors import Error, OptionError
from qbf._formats.aiger import read_certificate
from qbf._formula import Formula
from qbf._modelling.circuit import Circuit
from qbf._sources import as_formula

if TYPE_CHECKING:
    from qbf._formats.output import Destination

SAT_SOLVERS = ("auto", "cadical", "own")
TRUE = 1  # the SAT variable that stands for the constant
EASY_CONFLICTS = 200  # for one clause on its own
MOST_HARD_CLAUSES = 50  # after so many have needed more, the others are not tried alone


class Verdict:
    """Truthy when the strategy wins. If not, `reason` says why, and `counterexample` may hold the opponent's play."""

    def __init__(
        self, reason: str | None = None, counterexample: dict[Any, bool] | None = None, solver: str | None = None
    ) -> None:
        self.valid, self.reason, self.counterexample, self.solver = reason is None, reason, counterexample, solver

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        return "<qbf.Verdict valid>" if self.valid else f"<qbf.Verdict invalid: {self.reason}>"


def check(formula: object, certificate: object, *, solver: str = "auto", dimacs: Destination | None = None) -> Verdict:
    """Whether the certificate, or the AIGER file at that path, is a winning strategy for the formula.

    `solver` is "cadical" (from PySAT), "own", or "auto" for the first that is installed. `dimacs` also writes the
    question out, for any other solver: it is unsatisfiable exactly when the strategy wins.
    """
    if solver not in SAT_SOLVERS:
        raise OptionError(f"solver must be one of {', '.join(SAT_SOLVERS)}, not {solver!r}")
    source = as_formula(formula)
    if isinstance(certificate, (str, os.PathLike)):
        certificate = read_certificate(certificate)
    if not isinstance(certificate, Certificate):
        raise Error(f"expected a certificate or a path, not {certificate!r}: solve with certificate=True to get one")
    names: dict[int, Any] = {}
    if isinstance(source, Circuit):
        names = {number: name for name, number in source.numbers.items()}
        if strangers := {*certificate.inputs, *certificate.outputs}.difference(source.numbers):
            return Verdict(f"variable {min(map(str, strangers))} is not in the formula")
        numbers = source.numbers
        outputs = {numbers[name]: edge for name, edge in certificate._edges.items()}
        certificate = Certificate(certificate.value, map(numbers.get, certificate.inputs), certificate._gates, outputs)
    reason = _wrong_variables(source, certificate, names) or _forbidden_dependency(source, certificate, names)
    if reason:
        return Verdict(reason)
    question = _Question(source, certificate)
    if dimacs is not None:
        Formula(clauses=question.whole()).write(dimacs)
    model, used = question.ask(solver)
    if model is None:
        return Verdict(solver=used)
    true = set(model)
    play = {names.get(variable, variable): question.literal[variable] in true for variable in certificate.inputs}
    outcome = "falsifies a clause" if certificate.value else "satisfies every clause"
    return Verdict(f"the opponent has a play that {outcome}", play, used)


def _wrong_variables(formula: Formula, certificate: Certificate, names: dict[int, Any]) -> str | None:
    if formula.is_dqbf and not certificate.value:
        return "a DQBF cannot be shown false by Herbrand functions"
    kinds = {variable: kind for kind, block in [("e", formula.free), *formula.prefix] for variable in block}
    own = "e" if certificate.value else "a"
    for variable in (*certificate.inputs, *certificate.outputs):
        if variable not in kinds:
            return f"variable {variable} is not in the formula"
        if (kinds[variable] == own) != (variable in certificate._edges):
            role = "an output" if variable in certificate._edges else "an input"
            name = names.get(variable, variable)
            return f"variable {name} cannot be {role} of {certificate.kind.title()} functions: wrong player"
    missing = (variable for variable, kind in kinds.items() if kind == own and variable not in certificate._edges)
    is_plain = not isinstance(formula, Circuit)
    return next((f"variable {names.get(x, x)} has no function" for x in missing if is_plain or x in names), None)


def _forbidden_dependency(formula: Formula, certificate: Certificate, names: dict[int, Any]) -> str | None:
    """For a QBF, follow the innermost input that each gate reads; for a DQBF, the set of inputs, as bits."""
    level = {variable: at for at, (_, block) in enumerate([("e", formula.free), *formula.prefix]) for variable in block}
    inputs = sorted(certificate.inputs, key=level.__getitem__)
    mark = {variable: 1 << at if formula.is_dqbf else at + 1 for at, variable in enumerate(inputs)}
    reads = [0, *(mark[variable] for variable in certificate.inputs)]
    join = int.__or__ if formula.is_dqbf else max
    for left, right in certificate._pairs():
        reads.append(join(reads[left >> 1], reads[right >> 1]))
    for variable, edge in certificate._edges.items():
        read = reads[edge >> 1]
        if variable in formula._reads:
            read &= ~sum(mark.get(universal, 0) for universal in formula._reads[variable])
        innermost = inputs[(read.bit_length() if formula.is_dqbf else read) - 1] if read else None
        if innermost is not None and (variable in formula._reads or level[innermost] > level[variable]):
            reader, read_name = names.get(variable, variable), names.get(innermost, innermost)
            return f"the function of variable {reader} reads variable {read_name}, on which it may not depend"
    return None


class _Question:
    """The circuit as clauses, and the matrix with each of the winner's variables replaced by its function."""

    def __init__(self, formula: Formula, certificate: Certificate) -> None:
        def signed(edge: int) -> int:
            return (edge >> 1) + 1 if (edge & 1) == (edge < 2) else -(edge >> 1) - 1

        self.value = certificate.value
        self.literal = {variable: node for node, variable in enumerate(certificate.inputs, TRUE + 1)}
        self.literal.update((variable, signed(edge)) for variable, edge in certificate._edges.items())
        self.circuit = [[TRUE]]
        for node, (left, right) in enumerate(certificate._pairs(), len(certificate.inputs) + TRUE + 1):
            a, b = signed(left), signed(right)
            self.circuit += [[-node, a], [-node, b], [node, -a, -b]]
        self.variables = TRUE + len(certificate.inputs) + certificate.size
        self.matrix = [[self._substituted(literal) for literal in clause] for clause in formula.clauses]
        if isinstance(formula, Circuit):  # all clauses but the last define gates
            self.circuit += self.matrix[:-1]
            del self.matrix[:-1]

    def _substituted(self, literal: int) -> int:
        if abs(literal) not in self.literal:
            self.variables += 1
            self.literal[abs(literal)] = self.variables
        return self.literal[literal] if literal > 0 else -self.literal[-literal]

    def whole(self, goals: list[list[int]] | None = None) -> Iterator[list[int]]:
        """The one question. For Skolem functions it asks whether a goal can be false: by default, any clause."""
        yield from self.circuit
        if not self.value:
            yield from (clause or [-TRUE] for clause in self.matrix)
            return
        goals = self.matrix if goals is None else goals
        selectors = range(self.variables + 1, self.variables + 1 + len(goals))
        for selector, clause in zip(selectors, goals, strict=True):
            yield from ([-selector, -literal] for literal in clause)
        yield [-TRUE, *selectors]

    def ask(self, choice: str) -> tuple[list[int] | None, str]:
        """A model, and the solver's name. Skolem functions go clause by clause first, where that is easy.

        Most clauses fall to propagation. The rest is asked at once of a fresh solver, which may then simplify freely.
        """
        goals: list[list[int]] = []
        lemmas: list[list[int]] = []
        if self.value:
            oracle = _Oracle(choice, self.circuit)
            known = {frozenset(clause) for clause in self.circuit}
            for clause in self.matrix:
                literals = frozenset(clause) - {-TRUE}
                if TRUE in literals or literals in known or any(-literal in literals for literal in literals):
                    continue
                known.add(literals)
                is_tried = len(goals) < MOST_HARD_CLAUSES
                (lemmas if is_tried and oracle.refutes([-literal for literal in literals]) else goals).append(clause)
            if not goals:
                return None, oracle.name
        oracle = _Oracle(choice, [*self.whole(goals), *lemmas])
        return oracle.model(), oracle.name


class _Oracle:
    def __init__(self, choice: str, clauses: list[list[int]]) -> None:
        self._solver: Any = None if choice == "own" else _cadical(required=choice == "cadical")
        self.name = "own" if self._solver is None else "cadical"
        if self._solver is None:
            from qbfcore.base.budget import Budget
            from qbfcore.sat.solver import Sat

            self._solver = Sat(Budget())
        self._solver.append_formula(clauses)

    def refutes(self, assumptions: list[int]) -> bool:
        """Whether a short search shows that the assumptions cannot hold."""
        if self.name == "own":
            return self._solver.satisfy(assumptions, EASY_CONFLICTS) is False
        self._solver.conf_budget(EASY_CONFLICTS)
        return self._solver.solve_limited(assumptions) is False

    def model(self) -> list[int] | None:
        satisfiable = self._solver.satisfy([], -1) if self.name == "own" else self._solver.solve()
        return list(self._solver.get_model()) if satisfiable else None


def _cadical(required: bool) -> Any:
    """The newest that PySAT has: version 3 finds equivalent gates, of which strategies are full."""
    try:
        solvers = import_module("pysat.solvers")
    except ImportError:
        if required:
            raise Error("the solver cadical needs PySAT: pip install 'qbf[pysat]'") from None
        return None
    return getattr(solvers, max(name for name in dir(solvers) if name.startswith("Cadical")))()
