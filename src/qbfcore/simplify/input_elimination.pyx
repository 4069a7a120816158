"""Inputs that need no search: pure ones, and those that an equation defines.

Let the root be monotone in a conjunction that has the conjunct x ↔ f, and let every path from x go through it. If x's
player wants it true and x sees all of f, no other value of x is ever better than f. A unit is the case of a constant f.
"""

cimport cython
from libcpp.algorithm cimport binary_search, sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, ZERO, Edge, Node, depth_of, differ, input_variable, is_gate, take_work
from qbfcore.aig.dominators cimport Dominator, Dominators, dominates, note_reader, settle
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, drop, edge_to, is_negative, negated, node_of, without_sign
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_TERMS = 6          # of a parity that is solved for one of them
    TICKS_PER_GATE = 60     # for walking conjunctions, which may overlap

cdef enum Mark:
    HELPS = 1               # making the node true can make the root true
    HARMS = 2
    IS_TOP = 4              # of a conjunction: something reads its negation
    COVERS_INPUT = 8        # it dominates one


cdef int replace_inputs(Draft draft, bint pure, bint equations) except -1:
    """Returns how many have gone."""
    cdef InputEliminator finder = InputEliminator()
    cdef int found = 0
    finder.draft = draft
    with nogil:
        fill(&finder.functions, draft.formula.variables, NONE)
        finder.mark_signs()
        if pure:
            found += finder.find_pure()
        if equations:
            finder.find_dominators()
            found += finder.find_equations()
        return draft.replace(&finder.functions) if found else 0


@cython.final
cdef class InputEliminator:
    cdef Draft draft
    cdef vector[unsigned char] mark    # by node
    cdef Dominators tree
    cdef Ints functions                # by variable
    cdef Ints conjuncts, terms

    cdef int mark_signs(self) except -1 nogil:
        cdef int at, node
        self.mark.resize(self.draft.aig.nodes.size())
        self.mark[node_of(self.draft.root)] = IS_TOP | (HARMS if is_negative(self.draft.root) else HELPS)
        for at in range(self.draft.gates.size() - 1, -1, -1):
            node = self.draft.gates[at]
            self.pass_signs(self.mark[node] & (HELPS | HARMS), self.draft.aig.nodes[node].left)
            self.pass_signs(self.mark[node] & (HELPS | HARMS), self.draft.aig.nodes[node].right)
        return spend(self.draft.budget, 4 * self.draft.gates.size())

    cdef inline void pass_signs(self, int signs, Edge edge) noexcept nogil:
        if is_negative(edge):
            signs = IS_TOP | (HARMS if signs & HELPS else 0) | (HELPS if signs & HARMS else 0)
        self.mark[node_of(edge)] |= signs

    cdef inline bint is_monotone(self, int node) noexcept nogil:
        return self.mark[node] & (HELPS | HARMS) != HELPS | HARMS

    cdef inline bint wants_true(self, int input, int node) noexcept nogil:
        """Whether the input's player wants this monotone node to be true."""
        return is_universal(self.draft.formula, input_variable(input)) == (self.mark[node] & HARMS != 0)

    cdef int find_pure(self) except -1 nogil:
        cdef int node, found = 0
        for node in self.draft.inputs:
            if self.is_monotone(node):
                self.functions[input_variable(node)] = <int>self.wants_true(node, node)
                found += 1
        return found

    cdef int find_dominators(self) except -1 nogil:
        cdef int at, node
        fill(&self.tree, self.draft.aig.nodes.size(), Dominator(NONE, NONE, 0))
        for at in range(self.draft.gates.size() - 1, -1, -1):
            node = self.draft.gates[at]
            settle(&self.tree, node)
            note_reader(&self.tree, node_of(self.draft.aig.nodes[node].left), node)
            note_reader(&self.tree, node_of(self.draft.aig.nodes[node].right), node)
            spend(self.draft.budget, 12)
        for node in self.draft.inputs:
            settle(&self.tree, node)
            while not self.mark[node] & COVERS_INPUT:
                self.mark[node] |= COVERS_INPUT
                node = self.tree[node].parent
        return 0

    cdef int find_equations(self) except -1 nogil:
        cdef long end = self.draft.budget.ticks + TICKS_PER_GATE * (100 + self.draft.gates.size())
        cdef int at, top, found = 0
        cdef Edge edge
        for at in range(self.draft.gates.size() - 1, -1, -1):
            top = self.draft.gates[at]
            if not self.mark[top] & COVERS_INPUT or not self.is_monotone(top) or self.draft.budget.ticks > end:
                continue
            if self.is_parity(edge_to(top)):
                found += self.solve(edge_to(top), top, True) or self.solve(negated(edge_to(top)), top, False)
            elif self.mark[top] & IS_TOP:
                self.list_conjuncts(top)
                for edge in self.conjuncts:
                    found += self.solve(edge, top, True)
        return found

    cdef inline bint is_parity(self, Edge edge) noexcept nogil:
        cdef Edge[3] parts
        return self.draft.aig.is_choice(node_of(edge), parts) and parts[1] == negated(parts[2])

    cdef int list_conjuncts(self, int top) except -1 nogil:
        """As `Aig.conjuncts`, but two clauses that make a parity count as that, in whichever gate they meet."""
        cdef Edge edge, twin
        cdef Node gate
        self.conjuncts.clear()
        self.draft.aig.conjuncts(edge_to(top), &self.conjuncts)
        sort(self.conjuncts.begin(), self.conjuncts.end())
        self.terms.assign(self.conjuncts.begin(), self.conjuncts.end())
        for edge in self.terms:
            gate = self.draft.aig.nodes[node_of(edge)]
            if gate.left == NONE or is_negative(gate.left):
                continue
            twin = self.draft.aig.find(negated(gate.left), negated(gate.right))
            if twin != NONE and binary_search(self.terms.begin(), self.terms.end(), negated(twin)):
                self.conjuncts.push_back(self.draft.aig.conjoin(edge, negated(twin)))
        return spend(self.draft.budget, 10 * self.terms.size() + take_work(self.draft.aig))

    cdef int solve(self, Edge fact, int top, bint is_wanted_true) except -1 nogil:
        """Solve an input or a parity for a term that the top dominates, and whose player wants it so."""
        cdef Edge term, other, function = ONE
        cdef int best = NONE
        if is_gate(self.draft.aig, fact) and not self.is_parity(fact):
            return False
        if self.list_terms(fact):
            function = ZERO
        for term in self.terms:
            if (not is_gate(self.draft.aig, term) and self.functions[input_variable(node_of(term))] == NONE
                    and self.wants_true(node_of(term), top) == is_wanted_true and term > best
                    and depth_of(self.draft.aig, term) == depth_of(self.draft.aig, fact)
                    and dominates(&self.tree, top, node_of(term))):
                best = term
        if best == NONE:
            return False
        drop(&self.terms, best)
        for other in self.terms:
            function = differ(self.draft.aig, function, other)
        if not self.draft.sees_all(input_variable(node_of(best)), function):
            return False
        self.functions[input_variable(node_of(best))] = function
        return True

    cdef int list_terms(self, Edge edge) except -1 nogil:
        """The edge is the parity of these nodes, negated if the result is 1."""
        cdef Edge[3] parts
        cdef int sign = is_negative(edge)
        cdef size_t at = 0
        fill(&self.terms, 1, without_sign(edge))
        self.draft.budget.ticks += 20
        while at < self.terms.size() < MOST_TERMS:
            if self.draft.aig.is_choice(node_of(self.terms[at]), parts) and parts[1] == negated(parts[2]):
                sign = sign != (is_negative(parts[0]) != is_negative(parts[2]))
                self.terms[at] = without_sign(parts[0])
                self.terms.push_back(without_sign(parts[2]))
            else:
                at += 1
        return sign
