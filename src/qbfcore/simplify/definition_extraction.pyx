"""Definitions: an existential that the matrix determines, given what it sees, is replaced by that function.

Padoa's test asks for two models that agree on the earlier inputs that the variable sees, and differ in it. If there are
none, an interpolant between the matrix with it true and a copy with it false is its value in every model (Slivovsky
2020).
"""

cimport cython
from libcpp.algorithm cimport sort

from qbfcore.aig.aig cimport ZERO, input_edge, input_variable
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.formula.flat cimport clause_at, is_universal, may_see, size_at
from qbfcore.sat.interpolation cimport interpolant
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport FALSE, NONE, edge_to, literal_of, negative, positive, variable_of
from qbfcore.util.vectors cimport fill

cdef enum:
    CONFLICTS = 300      # after which a variable counts as not defined
    MOST_GATES = 300     # of a function; a larger one costs the engines more than the variable does


cdef int define(Draft draft, long ticks) except -1:
    """Returns how many have gone. Those of the outermost block stay: a SAT solver chooses them as well."""
    cdef Definer definer = Definer(draft.formula, draft.aig, draft.root, draft.budget)
    cdef long end = draft.budget.ticks + ticks
    cdef Ints functions, core
    cdef int at, variable, found = 0
    cdef Edge function
    fill(&functions, draft.formula.variables, NONE)
    for at in range(definer.inputs.size()):
        variable = definer.variable_at(at)
        if is_universal(draft.formula, variable) or not draft.formula.level[variable] or draft.budget.ticks > end:
            continue
        with nogil:
            function = ZERO if definer.is_defined(at, &core) else NONE
        if function != NONE:
            function = definer.function_of(at, &core)
        functions[variable] = function
        found += function != NONE
    with nogil:
        return draft.replace(&functions) if found else 0


@cython.final
cdef class Definer:
    def __init__(self, Flat formula not None, Aig aig not None, Edge root, Budget budget not None):
        cdef Encoder encoder = Encoder(aig, budget, 0, True)
        cdef Ints support
        cdef int node
        self.formula, self.aig, self.budget, self.matrix, self.twins = formula, aig, budget, Flat(), Sat(budget)
        with nogil:
            encoder.require(root)
            aig.support(&root, 1, &support)
            sort(support.begin(), support.end())
            for node in support:
                self.inputs.push_back(variable_of(encoder.literal(edge_to(node))))
            encoder.sat.simplify()
            encoder.sat.export(self.matrix)
            self.count = encoder.sat.variables
            self.node_of_variable.swap(encoder.node_of)
            self.load_twins()

    cdef int variable_at(self, int at) noexcept nogil:
        return input_variable(self.node_of_variable[self.inputs[at]])

    cdef int load_twins(self) except -1 nogil:
        cdef Ints clause
        cdef int index, at, sign
        cdef Lit literal
        self.twins.reserve(2 * self.count + self.inputs.size())
        for index in range(self.matrix.clauses):
            clause.clear()
            for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
                clause.push_back(literal + 2 * self.count)
            self.twins.add(clause_at(self.matrix, index), clause.size())
            self.twins.add_clause(&clause)
            spend(self.budget, 20)
        for at in range(self.inputs.size()):
            for sign in range(2):
                self.twins.add_short(negative(2 * self.count + at), literal_of(self.inputs[at], sign),
                                     literal_of(self.count + self.inputs[at], not sign))
        return 0

    cdef int is_defined(self, int at, Ints* core) except -1 nogil:
        """If so, `core` has the places of the inputs that define it."""
        cdef int other
        cdef Lit literal
        self.twins.assumptions.clear()
        for other in range(at):
            if may_see(self.formula, self.variable_at(at), self.variable_at(other)):
                self.twins.assumptions.push_back(positive(2 * self.count + other))
        self.twins.assumptions.push_back(positive(self.inputs[at]))
        self.twins.assumptions.push_back(negative(self.count + self.inputs[at]))
        spend(self.budget, 4 * at)
        if self.twins.solve(CONFLICTS) != FALSE:
            return False
        core.clear()
        for literal in self.twins.core:
            if variable_of(literal) >= 2 * self.count:
                core.push_back(variable_of(literal) - 2 * self.count)
        return True

    cdef Edge function_of(self, int at, Ints* core) except -2:
        """NONE if it is too hard to find, or too large."""
        cdef Aig scratch = Aig()
        cdef Flat both = Flat()
        cdef Ints shared, image, nodes
        cdef int place
        fill(&shared, 2 * self.count, NONE)
        fill(&image, 1, ZERO)
        for place in core[0]:
            shared[self.inputs[place]] = scratch.add_input()
            image.push_back(input_edge(self.variable_at(place)))
        with nogil:
            self.add_side(both, &shared, 0, positive(self.inputs[at]))
            place = both.clauses
            self.add_side(both, &shared, self.count, negative(self.count + self.inputs[at]))
        cdef Edge edge = interpolant(both, place, &shared, scratch, self.budget, 4 * CONFLICTS)
        if edge == NONE:
            return NONE
        scratch.cone(&edge, 1, 0, &nodes)
        return NONE if nodes.size() > MOST_GATES + core.size() else scratch.compose(self.aig, &image, edge)

    cdef int add_side(self, Flat both, Ints* shared, int offset, Lit unit) except -1 nogil:
        cdef Ints clause
        cdef int index
        cdef Lit literal
        fill(&clause, 1, unit)
        both.add_clause(&clause)
        for index in range(self.matrix.clauses):
            clause.clear()
            for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
                clause.push_back(literal + (2 * offset if shared[0][variable_of(literal)] == NONE else 0))
            both.add_clause(&clause)
        return spend(self.budget, 4 * self.matrix.literals.size())
