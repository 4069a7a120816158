"""Cut rewriting (Mishchenko, Chatterjee and Brayton 2006): a gate is a function of a few cuts of up to four nodes.

Where the function's recipe has fewer gates than those above the cut that only this gate needs, it takes their place.
"""

cimport cython
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ZERO, Edge, Node, mapped
from qbfcore.aig.traversal cimport simplify_gate
from qbfcore.simplify.rewrite_library cimport ALL_ROWS, RewriteLibrary, cofactor, column
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    CUTS = 6    # for each node, its own included; more find little, and the work grows with their square

cdef struct Cut:
    int[4] leaves    # in rising order
    unsigned short function
    unsigned short size


cdef int rewrite(Draft draft) except -1:
    """Returns the gates saved. The gains are estimates, so the new root is taken only if it is smaller."""
    cdef Rewriter rewriter = Rewriter()
    cdef int before = draft.gates.size()
    cdef Ints roots
    cdef Edge edge
    rewriter.draft, rewriter.recipes = draft, RewriteLibrary()
    with nogil:
        roots.push_back(rewriter.run())
        for edge in draft.outputs:
            roots.push_back(mapped(&rewriter.image, edge))
        draft.aig.cone(roots.data(), roots.size(), 0, &rewriter.freed)
        if rewriter.freed.size() >= before + draft.inputs.size():
            return 0
        draft.adopt_image(&rewriter.image)
    return max(before - <int>draft.gates.size(), 0)


@cython.final
cdef class Rewriter:
    cdef Draft draft
    cdef RewriteLibrary recipes
    cdef vector[Cut] cuts
    cdef Ints first_cut, end_cut, image    # by node
    cdef Ints freed

    cdef Edge run(self) except -1 nogil:
        cdef int node
        self.draft.identity(&self.image)
        self.first_cut.resize(self.image.size())
        self.end_cut.resize(self.image.size())
        for node in self.draft.inputs:
            self.begin_cuts(node)
        for node in self.draft.gates:
            self.begin_cuts(node)
            self.add_cuts(node)
            self.image[node] = self.best_edge(node)
            spend(self.draft.budget, 250)
        return mapped(&self.image, self.draft.root)

    cdef int begin_cuts(self, int node) except -1 nogil:
        cdef Cut own
        own.leaves[0], own.function, own.size = node, column(0), 1
        self.first_cut[node] = self.cuts.size()
        self.cuts.push_back(own)
        self.end_cut[node] = self.cuts.size()
        return 0

    cdef int add_cuts(self, int node) except -1 nogil:
        """When there is no room, a cut takes the place of one that is no smaller, which lies nearer to the gate."""
        cdef Node gate = self.draft.aig.nodes[node]
        cdef int left, right, at, worst
        cdef Cut cut
        for left in range(self.first_cut[node_of(gate.left)], self.end_cut[node_of(gate.left)]):
            for right in range(self.first_cut[node_of(gate.right)], self.end_cut[node_of(gate.right)]):
                if not merge(&self.cuts[left], &self.cuts[right], &cut):
                    continue
                worst = self.first_cut[node] + 1
                for at in range(worst, self.cuts.size()):
                    if is_same(&cut, &self.cuts[at]):
                        break
                    worst = at if self.cuts[at].size > self.cuts[worst].size else worst
                else:
                    cut.function = (spread(&self.cuts[left], &cut, is_negative(gate.left))
                                    & spread(&self.cuts[right], &cut, is_negative(gate.right)))
                    if <int>self.cuts.size() - self.first_cut[node] < CUTS:
                        self.cuts.push_back(cut)
                    elif cut.size <= self.cuts[worst].size:
                        self.cuts[worst] = cut
        self.end_cut[node] = self.cuts.size()
        return 0

    cdef Edge best_edge(self, int node) except -1 nogil:
        cdef Edge[4] leaves = [ZERO, ZERO, ZERO, ZERO]
        cdef int at, gain, best = NONE, most = 0
        for at in range(self.first_cut[node] + 1, self.end_cut[node]):
            gain = self.private_gates(node, &self.cuts[at]) - self.recipes.cost(self.cuts[at].function)
            if gain > most:
                best, most = at, gain
        if best == NONE:
            return simplify_gate(self.draft.aig, node, self.draft.aig, &self.image)
        for at in range(self.cuts[best].size):
            leaves[at] = self.image[self.cuts[best].leaves[at]]
        return self.recipes.build(self.draft.aig, self.cuts[best].function, leaves)

    cdef int private_gates(self, int node, Cut* cut) except -1 nogil:
        """The gate, and those above the cut that would die with it."""
        cdef size_t at = 0
        cdef int side
        cdef int* readers = self.draft.readers.data()
        cdef Node gate
        fill(&self.freed, 1, node)
        while at < self.freed.size():
            gate = self.draft.aig.nodes[self.freed[at]]
            at += 1
            for side in range(2):
                node = node_of(gate.right if side else gate.left)
                readers[node] -= 1
                if not readers[node] and not has_leaf(cut, node):
                    self.freed.push_back(node)
        for node in self.freed:
            readers[node_of(self.draft.aig.nodes[node].left)] += 1
            readers[node_of(self.draft.aig.nodes[node].right)] += 1
        self.draft.budget.ticks += 4 * self.freed.size()
        return self.freed.size()


cdef inline bint has_leaf(Cut* cut, int node) noexcept nogil:
    cdef int at
    for at in range(cut.size):
        if cut.leaves[at] == node:
            return True
    return False


cdef inline bint is_same(Cut* a, Cut* b) noexcept nogil:
    cdef int at
    for at in range(a.size if a.size == b.size else 0):
        if a.leaves[at] != b.leaves[at]:
            return False
    return a.size == b.size


cdef inline bint merge(Cut* a, Cut* b, Cut* both) noexcept nogil:
    """The leaves only. False if they are too many."""
    cdef int leaf, i = 0, j = 0
    both.size = 0
    while i < a.size or j < b.size:
        if both.size == 4:
            return False
        leaf = a.leaves[i] if j == b.size or (i < a.size and a.leaves[i] < b.leaves[j]) else b.leaves[j]
        i += i < a.size and a.leaves[i] == leaf
        j += j < b.size and b.leaves[j] == leaf
        both.leaves[both.size] = leaf
        both.size += 1
    return True


cdef inline unsigned spread(Cut* cut, Cut* wider, bint is_negated) noexcept nogil:
    """The cut's function over the leaves of one that holds it. The last leaf moves first, so its place is free."""
    cdef unsigned function = cut.function
    cdef int at, place = wider.size - 1
    for at in range(cut.size - 1, -1, -1):
        while wider.leaves[place] != cut.leaves[at]:
            place -= 1
        function = cofactor(function, at, True) & column(place) | cofactor(function, at, False) & ~column(place)
    return function ^ ALL_ROWS if is_negated else function
