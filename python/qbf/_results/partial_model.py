"""Z≤1-partial models and their total completion (Bubeck and Kleine Büning 2006, Definitions 4 and 5)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from qbf._errors import FormulaError, UnsupportedError
from qbf._formula.formula import Formula, form_of
from qbf._formula.prefix import dependency_sets
from qbf._results.builder import Builder
from qbf._results.certificate import Certificate, certificate_of
from qbf._results.verdict import Verdict

Function = Callable[[dict[int, bool]], object] | bool


class PartialModel:
    """Functions for the existentials of a `formula` that need only be right when at most one universal is false.

    `functions` maps each existential and free variable to a constant, or to a callable that gets the values of the
    universals that it may read as a dict; a `Certificate` will do too. For the `flipped` variables, true and false
    change places, as in a formula that is Horn only after flipping them.

    >>> both = qbf.Formula([("a", [1, 2]), ("e", [3])], [[1, -3], [2, -3], [-1, -2, 3]])
    >>> qbf.PartialModel(both, {3: lambda x: x[1] == x[2]}).check()
    <qbf.Verdict valid>
    """

    __module__ = "qbf"

    def __init__(
        self, formula: Formula, functions: Mapping[int, Function] | Certificate, flipped: Iterable[int] = ()
    ) -> None:
        self.formula, self.flipped, self._functions = formula.copy(), frozenset(flipped), functions
        self._reads = {**dict.fromkeys(formula.free, ()), **dependency_sets(form_of(formula))}
        given = set(functions.outputs if isinstance(functions, Certificate) else functions)
        if missing := self._reads.keys() - given:
            raise FormulaError(f"variable {min(missing)} has no function")
        if strangers := given - self._reads.keys():
            raise FormulaError(f"{strangers.pop()!r} has a function, but is not an existential or free variable")

    def valuations(self) -> Iterator[dict[int, bool]]:
        """Z≤1: all universals true, and then each one false in turn."""
        base = {universal: universal not in self.flipped for universal in form_of(self.formula).universals()}
        yield dict(base)
        for universal, value in base.items():
            yield {**base, universal: not value}

    def evaluate(self, valuation: Mapping[int, bool]) -> dict[int, bool]:
        """The existentials' values under a valuation of all universals."""
        if missing := set(form_of(self.formula).universals()).difference(valuation):
            raise FormulaError(f"the valuation has no value for the universal {min(missing)}")
        if isinstance(self._functions, Certificate):
            return self._functions.evaluate(valuation)
        return {
            variable: bool(f({u: bool(valuation[u]) for u in self._reads[variable]}) if callable(f) else f)
            for variable, f in self._functions.items()
        }

    def check(self) -> Verdict:
        """Definition 4: whether the matrix holds under each valuation of Z≤1."""
        clauses = list(self.formula.clauses)
        for valuation in self.valuations():
            values = {**valuation, **self.evaluate(valuation)}
            for clause in clauses:
                if not any(values[abs(literal)] == (literal > 0) for literal in clause):
                    return Verdict(f"the clause {clause} is false", valuation)
        return Verdict()

    def complete(self) -> Certificate:
        """Definition 5: Skolem functions for all valuations. They win if `check` passes (Theorem 1)."""
        for clause in self.formula.clauses:
            literals = set(clause)
            positive = [literal for literal in literals if (literal > 0) != (abs(literal) in self.flipped)]
            if len(positive) > 1 and not any(-literal in literals for literal in literals):
                raise UnsupportedError(f"only a Horn formula's model can be completed, and {clause} is not Horn")
        builder = Builder(form_of(self.formula).universals())
        rows = (self.evaluate(valuation) for valuation in self.valuations())
        edges = {variable: int(value != (variable in self.flipped)) for variable, value in next(rows).items()}
        for (universal, edge), row in zip(builder.edges.items(), rows, strict=True):
            for variable, value in row.items():
                if value == (variable in self.flipped):
                    edges[variable] = builder.conjoin(edges[variable], edge ^ (universal in self.flipped))
        outputs = {variable: edge ^ (variable in self.flipped) for variable, edge in edges.items()}
        return certificate_of(builder.finish(True, outputs))
