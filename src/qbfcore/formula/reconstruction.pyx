"""The record that undoes preprocessing.

An entry says: if these literals are all false, make that one true. It belongs to the player who owns that literal, and
reads only variables that the literal sees. Replayed from last to first, the winner's entries turn a winning move or
strategy for the simplified formula into one for the original: on values for a move, on circuits for a strategy.
"""

cimport cython
from libc.limits cimport INT_MAX
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, Aig, Edge, disjoin, input_edge, input_node, mapped, take_work
from qbfcore.formula.flat cimport is_universal
from qbfcore.formula.hints cimport hint_edges, hint_size
from qbfcore.formula.strategy cimport Strategy
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, is_negative, negated, negated_if, variable_of
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Reconstruction:
    def __init__(self, Flat original not None, int added=0):
        """`added` counts new variables, which are numbered after the original's."""
        self.original, self.variables = original, original.variables + added
        self.open_level = INT_MAX

    cdef int add(self, Lit witness, const Lit* condition, int size) except -1 nogil:
        """The witness's own variable is left out of the condition."""
        cdef int i, count = 0
        for i in range(size):
            if variable_of(condition[i]) != variable_of(witness):
                self.entries.push_back(condition[i])
                count += 1
        self.entries.push_back(count)
        self.entries.push_back(witness)
        return 0

    def copy(self) -> Reconstruction:
        cdef Reconstruction other = Reconstruction(self.original)
        other.entries.assign(self.entries.begin(), self.entries.end())
        other.open.assign(self.open.begin(), self.open.end())
        other.variables, other.open_level = self.variables, self.open_level
        return other

    def restore_move(self, dict move) -> dict[int, bool]:
        """From the simplified formula's first move, or none, to the original's, whose outermost player has won."""
        cdef vector[unsigned char] value
        cdef long at = self.entries.size()
        cdef int variable, size
        cdef Lit witness, literal
        fill(&value, self.variables, 0)
        for variable, truth in move.items():
            value[variable] = truth
        while at:
            witness, size = self.entries[at - 1], self.entries[at - 2]
            at -= size + 2
            if belongs_to_universal(self, witness) != is_universal(self.original, 0):
                continue
            for literal in self.entries.data()[at:at + size]:
                if value[variable_of(literal)] != is_negative(literal):
                    break
            else:
                value[variable_of(witness)] = not is_negative(witness)
        return {self.original.name[variable]: value[variable] != 0 for variable in range(self.original.variables)
                if self.original.level[variable] == self.original.level[0]}

    def restore_strategy(self, Strategy inner not None, bint value, Budget budget not None) -> Strategy:
        """Herbrand functions come back as a partial strategy if a step has left universals open, or they were so."""
        cdef Strategy strategy = Strategy(self.original)
        cdef Aig aig = strategy.aig
        cdef Ints* function = &strategy.function
        cdef Ints image
        cdef long at = self.entries.size()
        cdef int variable, size
        cdef Lit witness, literal
        cdef Edge fires, hint
        cdef vector[unsigned char] is_input    # the loser's variables, and the open ones
        with nogil:
            is_input.resize(self.variables)
            for variable in self.open:
                is_input[variable] = not value
            for variable in range(inner.formula.variables):
                is_input[inner.formula.name[variable]] |= (
                    is_universal(inner.formula, variable) and inner.function[variable] == input_edge(variable))
            for variable in range(self.original.variables):
                is_input[variable] |= is_universal(self.original, variable) == value or (
                    not value and self.original.level[variable] >= self.open_level)
            for variable in range(self.variables):
                function.push_back(input_edge(variable) if is_input[variable] else ZERO)
            fill(&image, inner.aig.nodes.size(), NONE)
            for variable in range(inner.formula.variables):
                image[input_node(variable)] = function[0][inner.formula.name[variable]]
            for variable in range(inner.formula.variables):
                if not is_input[inner.formula.name[variable]]:
                    function[0][inner.formula.name[variable]] = inner.aig.compose(aig, &image, inner.function[variable])
            while at:
                witness, size = self.entries[at - 1], self.entries[at - 2]
                at -= size + 2
                if belongs_to_universal(self, witness) == value or is_input[variable_of(witness)]:
                    continue
                fires = ONE
                for literal in self.entries.data()[at:at + size]:
                    fires = aig.conjoin(fires, negated(mapped(function, literal)))
                function[0][variable_of(witness)] = negated_if(
                    disjoin(aig, fires, mapped(function, witness)), is_negative(witness))
                spend(budget, take_work(aig))
            function.resize(self.original.variables)
            for hint in hint_edges(inner)[:hint_size(inner)]:
                function.push_back(inner.aig.compose(aig, &image, hint))
                spend(budget, take_work(aig))
        return strategy


cdef inline bint belongs_to_universal(Reconstruction record, Lit literal) noexcept nogil:
    return variable_of(literal) < record.original.variables and is_universal(record.original, variable_of(literal))
