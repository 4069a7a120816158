"""The matrix as a circuit, with a strategy's functions in place of their variables and definitions in place of gates.

The gates are advice, and need not be right. Whichever clauses are said to define y, those with ¬y have rests that y
implies, and those with y have rests that ¬y implies. So each literal is replaced by something that it implies, and the
root follows from the matrix. Where the two replacements are each other's negation, nothing has been lost.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.check.graph cimport ZERO, Node, is_gate, mapped
from qbfcore.check.matrix cimport clause_at, size_at
from qbfcore.util.bits cimport truth_column
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, is_negative, negated, negative, node_of, positive, variable_of
from qbfcore.util.vectors cimport fill

cdef enum:
    TABLE_INPUTS = 6    # a truth table is one word


class BadAdvice(Exception):
    """Something was to be read before it had a value."""


@cython.final
cdef class Reading:
    def __init__(self, Matrix matrix not None, Gates gates not None, inputs=(), operands=(), dict outputs=None):
        """The strategy is numbered as in AIGER, and must be a circuit over the matrix's variables."""
        cdef int variable, at
        self.matrix, self.graph, self.strategy = matrix, Graph(matrix.budget), Graph(matrix.budget)
        self.variable_of_input.push_back(NONE)
        for variable in inputs:
            self.strategy.add_input()
            self.variable_of_input.push_back(variable)
        for at in range(0, len(operands), 2):
            spend(matrix.budget, 20)
            self.strategy.nodes.push_back(Node(operands[at], operands[at + 1]))
        fill(&self.function, matrix.variables, NONE)
        for variable, edge in (outputs or {}).items():
            self.function[variable] = edge
        fill(&self.image, self.strategy.nodes.size(), NONE)
        self.image[0] = ZERO
        with nogil:
            self.read_all(gates)

    def input_edges(self) -> dict[int, int]:
        """Of the variables that are neither gates nor have a function."""
        cdef int variable
        return {variable: self.bound[positive(variable)] for variable in self.inputs}

    def copies(self, edges) -> list[int]:
        """Of more edges of the strategy."""
        return [self.copy(edge) for edge in edges]

    cdef int read_all(self, Gates gates) except -1 nogil:
        cdef vector[Ints] own
        cdef Ints constraints
        cdef int variable, index
        cdef Edge edge
        own.resize(self.matrix.variables)
        for index in range(self.matrix.clauses):
            if gates.owner[index] != NONE and self.function[gates.owner[index]] == NONE:
                own[gates.owner[index]].push_back(index)
            else:
                constraints.push_back(index)
        self.is_exact = True
        fill(&self.bound, 2 * self.matrix.variables, NONE)
        require(gates.order.size() == self.matrix.variables)
        for variable in gates.order:
            require(self.bound[positive(variable)] == NONE)
            if not own[variable].empty():
                self.define(variable, &own[variable])
                continue
            if self.function[variable] == NONE:
                edge = self.graph.add_input()
                self.inputs.push_back(variable)
            else:
                edge = self.copy(self.function[variable])
            self.bound[positive(variable)], self.bound[negative(variable)] = edge, negated(edge)
        for index in range(constraints.size()):
            constraints[index] = self.clause_edge(constraints[index], NONE)
        self.root = self.graph.conjoin_all(&constraints)
        return 0

    cdef Edge copy(self, Edge edge) except -1 nogil:
        """From the strategy. It may read only variables whose value is known exactly."""
        cdef Ints stack
        cdef Node gate
        cdef int node, variable
        stack.push_back(node_of(edge))
        while not stack.empty():
            node, gate = stack.back(), self.strategy.nodes[stack.back()]
            if self.image[node] != NONE:
                stack.pop_back()
            elif not is_gate(self.strategy, node):
                variable = self.variable_of_input[node]
                require(self.bound[positive(variable)] == negated(self.bound[negative(variable)]))
                self.image[node] = self.bound[positive(variable)]
            elif self.image[node_of(gate.left)] == NONE:
                stack.push_back(node_of(gate.left))
            elif self.image[node_of(gate.right)] == NONE:
                stack.push_back(node_of(gate.right))
            else:
                self.image[node] = self.graph.conjoin(mapped(&self.image, gate.left), mapped(&self.image, gate.right))
        return mapped(&self.image, edge)

    cdef int define(self, int variable, Ints* clauses) except -1 nogil:
        cdef Ints if_true, if_false
        cdef int index
        cdef Lit literal, own
        for index in clauses[0]:
            own = NONE
            for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
                if variable_of(literal) == variable:
                    own = literal
            require(own != NONE)
            (&if_true if is_negative(own) else &if_false).push_back(self.clause_edge(index, own))
        cdef Edge high = self.graph.conjoin_all(&if_true), low = self.graph.conjoin_all(&if_false)
        if high != negated(low) and self.is_definition(variable, clauses):
            low = negated(high)
        self.is_exact &= high == negated(low)
        self.bound[positive(variable)], self.bound[negative(variable)] = high, low
        return 0

    cdef Edge clause_edge(self, int index, Lit without) except -1 nogil:
        cdef Ints failures
        cdef Lit literal
        spend(self.matrix.budget, 10 + size_at(self.matrix, index))
        for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
            if literal != without:
                require(self.bound[literal] != NONE)
                failures.push_back(negated(self.bound[literal]))
        return negated(self.graph.conjoin_all(&failures))

    cdef bint is_definition(self, int variable, Ints* clauses) noexcept nogil:
        """Whether the clauses leave it exactly one value under each valuation of a few exactly known variables."""
        cdef int[TABLE_INPUTS] inputs
        cdef uint64_t[2] forced = [0, 0]
        cdef uint64_t fails
        cdef int index, at, count = 0, sign = 0
        cdef Lit literal
        for index in clauses[0]:
            fails = ~<uint64_t>0
            for literal in clause_at(self.matrix, index)[:size_at(self.matrix, index)]:
                if variable_of(literal) == variable:
                    sign = is_negative(literal)
                    continue
                at = 0
                while at < count and inputs[at] != variable_of(literal):
                    at += 1
                if at == TABLE_INPUTS or self.bound[literal] != negated(self.bound[negated(literal)]):
                    return False
                inputs[at], count = variable_of(literal), max(count, at + 1)
                fails &= truth_column(at) if is_negative(literal) else ~truth_column(at)
            forced[sign] |= fails
        return forced[0] == ~forced[1]


cdef inline int require(bint condition) except -1 nogil:
    if not condition:
        with gil:
            raise BadAdvice
    return 0
