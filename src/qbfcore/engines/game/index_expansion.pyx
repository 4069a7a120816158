"""Expansion of a last universal block that is no move but an index, such as a cell of the board.

An encoding that describes one cell for all leaves the board unknown until the game is over. With a copy for each cell,
it follows from the moves as they are made.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, Node, depth_of, is_gate
from qbfcore.aig.substitution cimport Substitution, replace
from qbfcore.util.literal cimport NONE, edge_to, negated_if, node_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_BITS = 10
    MOST_NODES = 3000000    # of all copies, before constants and hashing shrink them


@cython.final
cdef class IndexExpansion:
    cdef int unfold(self, Aig aig, Edge root, int first, Budget budget) except -1:
        """The root stays if there is no such block, or if it is at the first level."""
        cdef Substitution copy = Substitution(aig)
        cdef int node, cell, level = depth_of(aig, root)
        cdef Ints index, roots
        self.root, level = root, level - (not is_universal_level(level))
        if level <= first:
            return 0
        with nogil:
            copy.begin(&root, 1, level)
            for node in copy.inputs:
                if aig.nodes[node].depth == level:
                    index.push_back(node)
            if (index.size() <= MOST_BITS and copy.nodes.size() << index.size() <= MOST_NODES
                    and is_index(aig, &copy.nodes, level)):
                fill(&roots, 1 << index.size(), root)
                for cell in range(roots.size()):
                    select(self, copy, &index, cell, level)
                    copy.apply(&roots[cell], 1, budget)
                self.root = aig.conjoin_all(&roots, budget)
                self.index.swap(index)
        return 0


cdef int select(IndexExpansion expansion, Substitution copy, Ints* index, int cell, int level) except -1 nogil:
    """Constants for the index, and new inputs for the block after it."""
    cdef Edge fresh, selected = ONE
    cdef int bit, node, is_set
    for bit in range(index.size()):
        is_set = cell >> bit & 1
        replace(copy, index[0][bit], is_set)
        selected = copy.aig.conjoin(selected, negated_if(edge_to(index[0][bit]), not is_set))
    for node in copy.inputs:
        if copy.aig.nodes[node].depth > level:
            fresh = copy.aig.add_input(level - 1)
            replace(copy, node, fresh)
            expansion.copies.resize(node_of(fresh), Copy(NONE, ONE))
            expansion.copies.push_back(Copy(node, selected))
    return 0


cdef bint is_index(Aig aig, Ints* nodes, int level) noexcept nogil:
    """A move meets the position just before it. An index is also compared with the universal player's early moves."""
    cdef int node, early
    cdef Node gate
    cdef Edge outer, inner
    for node in nodes[0]:
        gate = aig.nodes[node]
        if gate.left != NONE and gate.depth == level:
            outer, inner = (gate.left, gate.right) if depth_of(aig, gate.left) < level else (gate.right, gate.left)
            early = depth_of(aig, outer)
            if not is_gate(aig, inner) and is_universal_level(early) and 2 * early < level:
                return True
    return False
