"""Factoring wide disjunctions: (a ∧ b) ∨ (a ∧ c) becomes a ∧ (b ∨ c), where nothing else reads the two terms.

A disjunction is a negated conjunction here, so its terms are the gates that this reads with a negation.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, Edge, Node, is_gate, mapped, take_work
from qbfcore.aig.two_level_rules cimport conjoin_simply
from qbfcore.simplify.balancing cimport Flags, balanced, list_conjuncts, mark_inner
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated, node_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill


cdef int factor(Draft draft) except -1:
    cdef Factoring factoring = Factoring()
    factoring.draft = draft
    with nogil:
        return factoring.run()


@cython.final
cdef class Factoring:
    cdef Draft draft
    cdef Flags is_inner
    cdef Ints image                 # by node
    cdef Ints holder, tally         # by edge: the last conjunction to have it; the terms of this one that do
    cdef Ints conjuncts, parts, tallied, kept, rests
    cdef vector[uint64_t] terms     # a common factor, and the negation of what is left
    cdef vector[uint64_t] room

    cdef int run(self) except -1 nogil:
        cdef int node
        self.draft.identity(&self.image)
        mark_inner(self.draft, &self.is_inner)
        fill(&self.holder, 2 * self.image.size(), NONE)
        self.tally.resize(self.holder.size())
        for node in self.draft.gates:
            if not self.is_inner[node]:
                list_conjuncts(self.draft.aig, node, &self.is_inner, &self.conjuncts)
                self.resolve(node)
                self.count_factors()
                self.take_out_factors()
                self.image[node] = self.joined()
                spend(self.draft.budget, 20 * self.conjuncts.size() + take_work(self.draft.aig))
        return self.draft.adopt_image(&self.image)

    cdef int resolve(self, int top) except -1 nogil:
        """The terms a ∧ b and a ∧ ¬b make a, and a absorbs a ∧ b, whatever else reads them. Repeats go too."""
        cdef size_t at = 0, count = 0
        cdef Edge edge, twin
        cdef Node gate
        cdef int _
        for edge in self.conjuncts:
            self.holder[edge] = top
        while at < self.conjuncts.size():
            edge, gate = self.conjuncts[at], self.draft.aig.nodes[node_of(self.conjuncts[at])]
            at += 1
            for _ in range(2 if is_negative(edge) and gate.left != NONE and self.conjuncts.size() > 2 else 0):
                gate.left, gate.right = gate.right, gate.left
                twin = self.draft.aig.find(gate.left, negated(gate.right))
                if self.holds(top, edge) and self.holds(top, negated(gate.left)):
                    self.holder[edge] = NONE
                elif (self.holds(top, edge) and twin != NONE and self.holds(top, negated(twin))
                      and not self.is_inner[node_of(gate.left)]):
                    self.holder[edge] = self.holder[negated(twin)] = NONE
                    self.holder[negated(gate.left)] = top
                    self.conjuncts.push_back(negated(gate.left))
        for edge in self.conjuncts:
            self.conjuncts[count] = edge
            count += self.holder[edge] == top
            self.holder[edge] = NONE
        self.conjuncts.resize(count)
        return 0

    cdef inline bint holds(self, int top, Edge edge) noexcept nogil:
        return <size_t>edge < self.holder.size() and self.holder[edge] == top

    cdef int list_parts(self, Edge conjunct) except -1 nogil:
        """None, unless it is a term that nothing else reads."""
        self.parts.clear()
        if is_negative(conjunct) and is_gate(self.draft.aig, conjunct) and self.draft.readers[node_of(conjunct)] == 1:
            list_conjuncts(self.draft.aig, node_of(conjunct), &self.is_inner, &self.parts)
        return spend(self.draft.budget, 4 * self.parts.size())

    cdef int count_factors(self) except -1 nogil:
        cdef Edge conjunct, part
        for part in self.tallied:
            self.tally[part] = 0
        self.tallied.clear()
        for conjunct in self.conjuncts:
            self.list_parts(conjunct)
            for part in self.parts:
                self.tally[part] += 1
                self.tallied.push_back(part)
        return 0

    cdef int take_out_factors(self) except -1 nogil:
        """Each term gives up its most frequent part."""
        cdef Edge conjunct, part, best
        cdef size_t at
        self.kept.clear()
        self.terms.clear()
        for conjunct in self.conjuncts:
            self.list_parts(conjunct)
            best = NONE
            for part in self.parts:
                if best == NONE or pair_key(self.tally[part], part) > pair_key(self.tally[best], best):
                    best = part
            if best == NONE or self.tally[best] < 2:
                self.kept.push_back(mapped(&self.image, conjunct))
                continue
            for at in range(self.parts.size()):
                self.parts[at] = ONE if self.parts[at] == best else mapped(&self.image, self.parts[at])
            self.terms.push_back(pair_key(best, negated(balanced(self.draft.aig, &self.parts, &self.room))))
        return 0

    cdef Edge joined(self) except -1 nogil:
        cdef size_t at
        cdef Edge common, some_rest
        sort(self.terms.begin(), self.terms.end())
        for at in range(self.terms.size()):
            self.rests.push_back(<Edge>self.terms[at])
            common = <Edge>(self.terms[at] >> 32)
            if at + 1 == self.terms.size() or <Edge>(self.terms[at + 1] >> 32) != common:
                some_rest = negated(balanced(self.draft.aig, &self.rests, &self.room))
                self.kept.push_back(negated(conjoin_simply(self.draft.aig, mapped(&self.image, common), some_rest)))
                self.rests.clear()
        return balanced(self.draft.aig, &self.kept, &self.room)
