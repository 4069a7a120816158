"""The valuations of the universals from which a refutation has drawn its facts about cells."""

cimport cython

from qbfcore.aig.aig cimport input_node
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.formula.flat cimport Flat, is_universal
from qbfcore.util.literal cimport FALSE


@cython.final
cdef class ProofRows:
    def __init__(self, Flat formula not None):
        cdef int variable
        for variable in range(formula.variables):
            if is_universal(formula, variable):
                self.universals.push_back(variable)

    cdef int add(self, CellEngine engine, Edge fact) except -1 nogil:
        """Under the valuation in hand."""
        cdef int variable
        for variable in self.universals:
            self.values.push_back(engine.value[input_node(variable)])
        self.facts.push_back(fact)
        return 0

    cdef list needed_rows(self, CellEngine engine, long conflicts):
        """As dictionaries. The facts must contradict each other; if so many conflicts do not say which, all count."""
        cdef Encoder encoder = Encoder(engine.aig, engine.budget)
        cdef size_t width = self.universals.size(), row, at
        cdef Edge fact
        cdef bint has_core
        with nogil:
            for fact in self.facts:
                encoder.sat.assumptions.push_back(encoder.literal(fact))
            has_core = encoder.sat.solve(conflicts) == FALSE
        row_of = {literal: number for number, literal in enumerate(encoder.sat.assumptions)}
        needed = sorted(row_of[literal] for literal in (encoder.sat.core if has_core else row_of))
        names, rows = [engine.formula.name[variable] for variable in self.universals], []
        for row in engine.budget.paced(needed):
            rows.append({names[at]: self.values[row * width + at] != 0 for at in range(width)})
        return rows
