"""Where the root is monotone, which conjunctions all paths from an input go through, and which equations they hold."""

cimport cython
from libcpp.algorithm cimport binary_search, sort

from qbfcore.aig.aig cimport ONE, ZERO, Node, depth_of, differ, input_variable, is_gate, take_work
from qbfcore.aig.dominators cimport Dominator, dominates, note_reader, settle
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, drop, edge_to, is_negative, negated, node_of, without_sign
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_TERMS = 6          # of a parity that is solved for one of them

cdef enum Mark:
    HELPS = 1               # making the node true can make the root true
    HARMS = 2
    IS_TOP = 4              # of a conjunction: something reads its negation
    COVERS_INPUT = 8        # it dominates one


@cython.final
cdef class InputFinder:
    cdef int mark_signs(self) except -1 nogil:
        cdef int at, node
        self.mark.resize(self.draft.aig.nodes.size())
        self.mark[node_of(self.draft.root)] = IS_TOP | (HARMS if is_negative(self.draft.root) else HELPS)
        for at in range(self.draft.gates.size() - 1, -1, -1):
            node = self.draft.gates[at]
            pass_signs(self, self.mark[node] & (HELPS | HARMS), self.draft.aig.nodes[node].left)
            pass_signs(self, self.mark[node] & (HELPS | HARMS), self.draft.aig.nodes[node].right)
        return spend(self.draft.budget, 4 * self.draft.gates.size())

    cdef bint is_monotone(self, int node) noexcept nogil:
        return self.mark[node] & (HELPS | HARMS) != HELPS | HARMS

    cdef bint wants_true(self, int input, int node) noexcept nogil:
        """Whether the input's player wants this monotone node to be true."""
        return is_universal(self.draft.formula, input_variable(input)) == (self.mark[node] & HARMS != 0)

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

    cdef bint may_define(self, int node) noexcept nogil:
        return self.mark[node] & COVERS_INPUT and self.is_monotone(node)

    cdef bint is_conjunction(self, int node) noexcept nogil:
        """The top of one that may define an input."""
        return self.may_define(node) and self.mark[node] & IS_TOP and not self.is_parity(edge_to(node))

    cdef bint is_parity(self, Edge edge) noexcept nogil:
        cdef Edge[3] parts
        return self.draft.aig.is_choice(node_of(edge), parts) and parts[1] == negated(parts[2])

    cdef int list_conjuncts(self, int top, Ints* conjuncts) except -1 nogil:
        """As `Aig.conjuncts`, but two clauses that make a parity count as that, in whichever gate they meet."""
        cdef Edge edge, twin
        cdef Node gate
        conjuncts.clear()
        self.draft.aig.conjuncts(edge_to(top), conjuncts)
        sort(conjuncts.begin(), conjuncts.end())
        self.terms.assign(conjuncts.begin(), conjuncts.end())
        for edge in self.terms:
            gate = self.draft.aig.nodes[node_of(edge)]
            if gate.left == NONE or is_negative(gate.left):
                continue
            twin = self.draft.aig.find(negated(gate.left), negated(gate.right))
            if twin != NONE and binary_search(self.terms.begin(), self.terms.end(), negated(twin)):
                conjuncts.push_back(self.draft.aig.conjoin(edge, negated(twin)))
        return spend(self.draft.budget, 10 * self.terms.size() + take_work(self.draft.aig))

    cdef int unknown_of(self, Edge fact, int top, bint is_wanted_true, Edge* function) except -2 nogil:
        """Solve an input or a parity for a term that the top dominates, and whose player wants it so.

        Returns its node, or NONE.
        """
        cdef Edge term, other
        cdef int best = NONE
        if is_gate(self.draft.aig, fact) and not self.is_parity(fact):
            return NONE
        function[0] = ZERO if self.list_terms(fact) else ONE
        for term in self.terms:
            if (not is_gate(self.draft.aig, term) and self.functions[input_variable(node_of(term))] == NONE
                    and self.wants_true(node_of(term), top) == is_wanted_true and term > best
                    and depth_of(self.draft.aig, term) == depth_of(self.draft.aig, fact)
                    and dominates(&self.tree, top, node_of(term))):
                best = term
        if best == NONE:
            return NONE
        drop(&self.terms, best)
        for other in self.terms:
            function[0] = differ(self.draft.aig, function[0], other)
        return node_of(best)

    cdef int define(self, int input, Edge function) except -1 nogil:
        """False if it does not see all of the function."""
        if (depth_of(self.draft.aig, function) > self.draft.aig.nodes[input].depth
                or not self.draft.sees_all(input_variable(input), function)):
            return False
        self.functions[input_variable(input)] = function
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


cdef inline void pass_signs(InputFinder finder, int signs, Edge edge) noexcept nogil:
    if is_negative(edge):
        signs = IS_TOP | (HARMS if signs & HELPS else 0) | (HELPS if signs & HARMS else 0)
    finder.mark[node_of(edge)] |= signs
