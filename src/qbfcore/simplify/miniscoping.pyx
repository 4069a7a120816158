"""A prefix of fewer blocks: sink the quantifiers into the circuit (Benedetti 2005), and prenex it again.

The gates with one reader at the top of the circuit form a tree of conjunctions and disjunctions. Going outward level by
level, the operands of one junction that share a variable become one scope, and a scope that spans two junctions takes
in the lower one whole. Scopes that are still apart commute, so a variable need only stand outside those of its own
scope. The outermost block stays, so a first move carries over. A strategy does not: it may read what now comes earlier.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge, depth_of, input_variable, is_gate
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, is_negative, node_of
from qbfcore.util.players cimport player_at
from qbfcore.util.random cimport pair_key
from qbfcore.util.union_find cimport leader_of
from qbfcore.util.vectors cimport fill

cdef enum:
    UNPLACED = 2147483647

cdef struct Scope:
    int home         # the junction whose operands it holds, or NONE while it is below the tree
    int outermost    # the new level of its outermost variables, or UNPLACED

cdef struct Link:
    int reader       # a gate below the tree, or a place: an operand of a junction
    int operand


cdef int choose_levels(Draft draft, Ints* levels) except -1:
    """By variable, if some prefix has fewer blocks. Returns how many fewer."""
    cdef Miniscoper scoper = Miniscoper()
    cdef Ints other
    cdef int player, saved = 0, blocks, before
    if draft.formula.dependent or draft.inputs.empty() or depth_of(draft.aig, draft.root) < draft.formula.level[0] + 2:
        return 0
    scoper.draft = draft
    with nogil:
        before = count_blocks(draft, &draft.formula.level)
        scoper.find_junctions()
        scoper.list_links()
        for player in range(2):
            scoper.place(depth_of(draft.aig, draft.root) + player, &other)
            blocks = count_blocks(draft, &other)
            if before - blocks > saved:
                saved = before - blocks
                levels.swap(other)
    return saved


cdef int count_blocks(Draft draft, Ints* levels) except -1 nogil:
    cdef Ints used
    cdef int node, level, blocks = 0, player = NONE
    fill(&used, depth_of(draft.aig, draft.root) + 2, False)
    for node in draft.inputs:
        used[levels[0][input_variable(node)]] = True
    for level in range(used.size()):
        if used[level] and player_at(level) != player:
            blocks, player = blocks + 1, player_at(level)
    return blocks


@cython.final
cdef class Miniscoper:
    # The elements are the graph's nodes, and after them the places. A junction is known by its top gate.
    cdef Draft draft
    cdef Ints above, height        # by junction: the one that it is an operand of, and how many are above it
    cdef Ints first, following     # the operands of each junction as a list: places, and lower junctions
    cdef vector[Scope] start, scopes
    cdef vector[Link] links
    cdef vector[uint64_t] order    # of the links, by their operands' levels
    cdef Ints sets, unjoined, pending

    cdef int find_junctions(self) except -1 nogil:
        cdef size_t nodes = self.draft.aig.nodes.size()
        cdef Ints junction
        cdef int at, node, side
        cdef Edge edge
        fill(&junction, nodes, NONE)
        fill(&self.above, nodes, NONE)
        fill(&self.height, nodes, 0)
        fill(&self.first, nodes, NONE)
        fill(&self.following, nodes, NONE)
        fill(&self.start, nodes, Scope(NONE, UNPLACED))
        junction[node_of(self.draft.root)] = node_of(self.draft.root)
        for at in range(self.draft.gates.size() - 1, -1, -1):
            node = self.draft.gates[at]
            for side in range(2):
                edge = self.draft.aig.nodes[node].right if side else self.draft.aig.nodes[node].left
                if junction[node] == NONE:
                    self.links.push_back(Link(node, node_of(edge)))
                elif not is_gate(self.draft.aig, edge) or self.draft.readers[node_of(edge)] > 1:
                    self.add_place(junction[node], node_of(edge))
                elif is_negative(edge):
                    junction[node_of(edge)] = node_of(edge)
                    self.add_junction(junction[node], node_of(edge))
                else:
                    junction[node_of(edge)] = junction[node]
            spend(self.draft.budget, 10)
        return 0

    cdef int add_place(self, int junction, int operand) except -1 nogil:
        self.links.push_back(Link(self.start.size(), operand))
        self.following.push_back(self.first[junction])
        self.first[junction] = self.start.size()
        self.start.push_back(Scope(junction, UNPLACED))
        return 0

    cdef void add_junction(self, int upper, int junction) noexcept nogil:
        self.above[junction], self.height[junction] = upper, self.height[upper] + 1
        self.following[junction], self.first[upper] = self.first[upper], junction

    cdef int list_links(self) except -1 nogil:
        cdef size_t at
        for at in range(self.links.size()):
            self.order.push_back(pair_key(self.draft.aig.nodes[self.links[at].operand].depth, at))
        sort(self.order.begin(), self.order.end())
        return spend(self.draft.budget, 20 * self.order.size())

    cdef int place(self, int innermost, Ints* levels) except -1 nogil:
        """Give each variable the innermost level that its scope allows."""
        cdef int variable, level, at = self.order.size() - 1, end = self.draft.inputs.size()
        cdef Scope* scope
        self.scopes.assign(self.start.begin(), self.start.end())
        self.unjoined.assign(self.first.begin(), self.first.end())
        self.sets.resize(self.scopes.size())
        for variable in range(self.sets.size()):
            self.sets[variable] = variable
        levels.assign(self.draft.formula.level.begin(), self.draft.formula.level.end())
        for level in range(depth_of(self.draft.aig, self.draft.root), self.draft.formula.level[0], -1):
            while at >= 0 and self.draft.aig.nodes[self.links[<int>self.order[at]].operand].depth == level:
                self.connect(self.links[<int>self.order[at]])
                at -= 1
            while end and self.draft.aig.nodes[self.draft.inputs[end - 1]].depth == level:
                end -= 1
                scope = &self.scopes[leader_of(&self.sets, self.draft.inputs[end])]
                scope.outermost = min(scope.outermost, innermost)
                scope.outermost -= player_at(scope.outermost) != player_at(level)
                levels[0][input_variable(self.draft.inputs[end])] = scope.outermost
        return 0

    cdef int connect(self, Link link) except -1 nogil:
        cdef int upper, lower
        while True:
            upper, lower = self.home_of(link.reader), self.home_of(link.operand)
            if upper == lower or upper == NONE or lower == NONE:
                self.unite(link.reader, link.operand, max(upper, lower))
                return spend(self.draft.budget, 8)
            self.take_in(link.reader if self.height[upper] > self.height[lower] else link.operand)

    cdef inline int home_of(self, int element) noexcept nogil:
        return self.scopes[leader_of(&self.sets, element)].home

    cdef int take_in(self, int element) except -1 nogil:
        """Its scope gets all of its junction, and becomes an operand of the one above."""
        cdef int junction = self.home_of(element), home = self.above[junction], operand
        fill(&self.pending, 1, junction)
        while not self.pending.empty():
            junction = self.pending.back()
            self.pending.pop_back()
            self.unite(element, junction, home)
            operand, self.unjoined[junction] = self.unjoined[junction], NONE
            while operand != NONE:
                if <size_t>operand < self.first.size():
                    self.pending.push_back(operand)
                else:
                    self.unite(element, operand, home)
                operand = self.following[operand]
                self.draft.budget.ticks += 8
        return 0

    cdef void unite(self, int a, int b, int home) noexcept nogil:
        a, b = leader_of(&self.sets, a), leader_of(&self.sets, b)
        self.sets[b] = a
        self.scopes[a] = Scope(home, min(self.scopes[a].outermost, self.scopes[b].outermost))
