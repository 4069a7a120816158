"""The SAT solver as an engine, for formulas in which universal reduction leaves no universal."""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.aig.aig cimport ONE
from qbfcore.engines.common.engine cimport Engine
from qbfcore.formula.flat cimport Flat, clause_at, size_at
from qbfcore.sat.clause_exchange cimport Exchange, Port
from qbfcore.sat.solver cimport Sat, in_model
from qbfcore.sat.walk cimport walk
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport ERROR, TRUE, UNKNOWN, Verdict, literal_of, positive
from qbfcore.util.random cimport random_below

cdef enum:
    WALK_TICKS = 50000000
    SHARING_CONFLICTS = 5000


@cython.final
cdef class Cdcl(Engine):
    cdef Sat sat
    cdef bint walks    # spend nearly all time on local search
    cdef Port port     # or None
    cdef int variant   # above 0, it begins with a random order and random values

    def __init__(self, Flat formula not None, Budget budget not None, uint64_t seed=0, bint walks=False,
                 Exchange exchange=None, int variant=0):
        Engine.__init__(self, formula, budget, seed + variant)
        self.walks, self.variant, self.port = walks, variant, None if exchange is None else Port(exchange)

    def counters(self) -> dict[str, int]:
        if self.sat is None:
            return {}
        return {"nodes": self.sat.decisions, "propagations": self.sat.propagations, "conflicts": self.sat.conflicts,
                "shared_clauses": 0 if self.port is None else self.port.received}

    cdef Verdict decide(self) except ERROR nogil:
        cdef int index, variable
        with gil:
            self.sat = Sat(self.budget)
        self.sat.random = self.random
        self.sat.reserve(self.formula.variables)
        for variable in range(self.formula.variables if self.variant else 0):
            self.sat.prefer(literal_of(variable, random_below(&self.random, 2)))
            self.sat.move_to_front(random_below(&self.random, self.formula.variables))
        for index in range(self.formula.clauses):
            self.sat.add(clause_at(self.formula, index), size_at(self.formula, index))
            spend(self.budget, 10)
        cdef Verdict verdict = self.solve_by_walking() if self.walks else self.solve()
        for variable in range(self.formula.variables if verdict == TRUE else 0):
            self.move[variable] = in_model(self.sat, positive(variable))
            if self.certifies:
                self.strategy.add_rule(ONE, variable, self.move[variable])
        return verdict

    cdef Verdict solve(self) except ERROR nogil:
        if self.port is None:
            return self.sat.solve()
        cdef Verdict verdict = UNKNOWN
        cdef size_t at
        self.sat.short_lemmas = &self.port.outgoing
        while verdict == UNKNOWN:
            self.port.share()
            at = 0
            while at < self.port.incoming.size():
                self.sat.add(self.port.incoming.data() + at + 1, self.port.incoming[at])
                self.port.received += 1
                at += 1 + self.port.incoming[at]
            verdict = self.sat.solve(SHARING_CONFLICTS)
        return verdict

    cdef Verdict solve_by_walking(self) except ERROR nogil:
        """The solver follows the phases that a walk leaves, so it meets no conflict if they are a model."""
        cdef Verdict verdict = self.sat.solve(1)
        while verdict == UNKNOWN:
            self.sat.simplify()
            if not self.sat.inconsistent:
                walk(self.sat, WALK_TICKS, &self.random)
            verdict = self.sat.solve(1)
        return verdict
