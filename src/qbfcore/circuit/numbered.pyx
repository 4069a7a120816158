"""A prenex form under the user's numbers: as the clauses that users see, and as the graph that engines get."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport abs
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Aig, Edge, differ, input_edge, take_work
from qbfcore.circuit.prenex cimport FREE_LEVEL, TRUE_INDEX, Copy, Prenex
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.clause_store cimport ClauseStore
from qbfcore.formula.flat cimport Flat
from qbfcore.formula.netlist cimport AND, ITE, VARIABLE, XOR, Gate
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, negated_if
from qbfcore.util.numbering cimport Numbering, numbering_get, numbering_prepare, numbering_set
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Numbered:
    cdef Prenex form
    cdef Ints number                # by index; 0 for the constant, unless it is the root
    cdef readonly int gate_count, largest_gate
    cdef readonly int64_t clause_count

    def __init__(self, Prenex form not None, list names not None):
        """A copy whose name is a number keeps it. The free copies, the bound ones and the gates take the rest."""
        cdef Numbering taken
        cdef size_t at
        cdef int index, unused = 0
        cdef bint is_free
        self.form, self.clause_count = form, 1
        self.number.resize(form.gates.size())
        numbering_prepare(&taken, form.gates.size(), form.gates.size())
        for at in range(form.copies.size()):
            if isinstance(names[at], int):
                self.number[form.copies[at].index] = names[at]
                numbering_set(&taken, names[at], 0)
        for is_free in (True, False):
            for at in range(form.copies.size()):
                if (form.copies[at].level == FREE_LEVEL) == is_free and not self.number[form.copies[at].index]:
                    self.number[form.copies[at].index] = unused = next_unused(&taken, unused)
        for index in range(TRUE_INDEX + (abs(form.root) != TRUE_INDEX), form.gates.size()):
            if form.gates[index].kind != VARIABLE:
                self.number[index] = self.largest_gate = unused = next_unused(&taken, unused)
                self.gate_count += 1
                self.clause_count += (
                    form.gates[index].end - form.gates[index].first + 1 if form.gates[index].kind == AND else 4)

    cdef inline int numbered(self, int literal) noexcept nogil:
        return self.number[literal] if literal > 0 else -self.number[-literal]

    cdef inline bint is_gate(self, int index) noexcept nogil:
        return self.number[index] and self.form.gates[index].kind != VARIABLE

    def copy_numbers(self) -> list[int]:
        cdef Copy copy
        return [self.number[copy.index] for copy in self.form.copies]

    def gate_numbers(self) -> list[int]:
        cdef size_t index
        return [self.number[index] for index in range(self.number.size()) if self.is_gate(index)]

    def free_numbers(self) -> list[int]:
        """Of the free copies that are still read, after constants have been folded."""
        cdef vector[unsigned char] is_read
        cdef int literal
        cdef Copy copy
        is_read.resize(self.number.size())
        is_read[abs(self.form.root)] = True
        for literal in self.form.operands:
            is_read[abs(literal)] = True
        return sorted([self.number[copy.index] for copy in self.form.copies
                       if copy.level == FREE_LEVEL and is_read[copy.index]])

    @property
    def output(self) -> int:
        return self.numbered(self.form.root)

    def gates(self):
        """Each as its number, its kind and its operands."""
        cdef size_t index
        cdef int at
        for index in range(self.number.size()):
            if self.is_gate(index):
                operands = []
                for at in range(self.form.gates[index].first, self.form.gates[index].end):
                    operands.append(self.numbered(self.form.operands[at]))
                yield self.number[index], {AND: "and", XOR: "xor", ITE: "ite"}[self.form.gates[index].kind], operands

    def clauses(self, Budget budget not None) -> ClauseStore:
        """Each gate is defined both ways, and the last clause is the output."""
        cdef ClauseStore store = ClauseStore()
        cdef Ints clause
        cdef size_t index
        cdef int output = self.numbered(self.form.root)
        with nogil:
            for index in range(self.number.size()):
                if self.is_gate(index):
                    self.define(store, self.number[index], self.form.gates[index], &clause)
                    spend(budget, 20 + 8 * clause.size())
            store.append(&output, 1)
        return store

    cdef int define(self, ClauseStore store, int variable, Gate gate, Ints* clause) except -1 nogil:
        cdef int[3] few
        cdef int at, side, sign, condition, then, otherwise
        fill(clause, 1, variable)
        for at in range(gate.first, gate.end):
            clause.push_back(-self.numbered(self.form.operands[at]))
        if gate.kind == AND:
            for at in range(1, clause.size()):
                few[0], few[1] = -variable, -clause[0][at]
                store.append(few, 2)
            return store.append(clause.data(), clause.size())
        condition, otherwise = -clause[0][1], -clause.back()
        then = -otherwise if gate.kind == XOR else -clause[0][2]
        for side in range(4):
            sign = 1 if side < 2 else -1
            few[0] = -sign * variable
            few[1], few[2] = condition if side % 2 else -condition, sign * (otherwise if side % 2 else then)
            store.append(few, 3)
        return 0

    def circuit(self, Flat prefix not None, Budget budget not None) -> Qaig:
        """The prefix must have every copy that is read, named by its number."""
        cdef Qaig circuit = Qaig(prefix)
        cdef Numbering dense
        cdef Ints edges, operands
        cdef int index, at, literal
        cdef Gate gate
        cdef Edge edge
        with nogil:
            numbering_prepare(&dense, self.number.size(), self.number.size())
            for index in range(prefix.variables):
                numbering_set(&dense, prefix.name[index], input_edge(index))
            circuit.aig.reserve(self.form.operands.size() - self.gate_count + 1)
            fill(&edges, self.number.size(), ONE)
            for index in range(TRUE_INDEX + 1, self.number.size()):
                gate = self.form.gates[index]
                operands.clear()
                for at in range(gate.first, gate.end):
                    literal = self.form.operands[at]
                    operands.push_back(negated_if(edges[abs(literal)], literal < 0))
                edge = (numbering_get(&dense, self.number[index]) if gate.kind == VARIABLE
                        else gate_edge(circuit.aig, gate.kind, &operands, budget))
                edges[index] = edge
                spend(budget, 8 + take_work(circuit.aig))
            circuit.root = negated_if(edges[abs(self.form.root)], self.form.root < 0)
            circuit.gates = self.gate_count
        return circuit


cdef Edge gate_edge(Aig aig, int kind, Ints* operands, Budget budget) except -1 nogil:
    if kind == ITE:
        return aig.choose(operands[0][0], operands[0][1], operands[0][2])
    if kind == XOR:
        return differ(aig, operands[0][0], operands[0][1])
    return aig.conjoin(operands[0][0], operands[0][1]) if operands.size() == 2 else aig.conjoin_all(operands, budget)


cdef inline int next_unused(Numbering* taken, int last) noexcept nogil:
    last += 1
    while numbering_get(taken, last) != NONE:
        last += 1
    return last
