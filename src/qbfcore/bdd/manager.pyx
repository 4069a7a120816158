"""Operations on decision diagrams.

An operation that makes too many nodes is abandoned, and tried again after a collection and perhaps a reordering. Only
its operands and the diagrams in `nodes.held` survive that.
"""

cimport cython
from libc.stdint cimport uint64_t

from qbfcore.aig.aig cimport mapped, take_work
from qbfcore.bdd.sifting cimport sift
from qbfcore.bdd.unique_table cimport Branch, cofactor, top_variable
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, is_negative, negated, negated_if, node_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill

cdef enum:
    FIRST_SIFT = 8000        # nodes; each later reordering waits until they have doubled
    MOST_SIFTED = 1500000    # nodes beyond which reordering costs more than it is likely to save
    LEAST_ROOM = 30000       # new nodes between collections
    RESTRICTION = -1
    CONJUNCTION = -2


@cython.final
cdef class Manager:
    def __init__(self, int variables, Budget budget not None, int64_t most_nodes, int haste=1):
        """With `haste`, it begins to reorder at so many times fewer nodes."""
        self.nodes, self.most_nodes = Nodes(variables, budget), most_nodes
        self.quantified.resize(variables + 1)
        self.least_sifted, self.least_room = FIRST_SIFT // haste, LEAST_ROOM // haste
        self.tag, self.next_sift, self.ceiling = CONJUNCTION, self.least_sifted, 2 * self.least_sifted
        forget(self, 1 << 10)

    cdef Bdd choose(self, Bdd condition, Bdd then, Bdd otherwise) except -1 nogil:
        cdef Bdd result = choose(self, condition, then, otherwise)
        cdef int attempts = 0
        while self.overflowed and make_room(self, condition, then, otherwise, attempts):
            attempts += 1
            result = choose(self, condition, then, otherwise)
        return result

    cdef Bdd project(self, Bdd first, Bdd second, Ints* variables) except -1 nogil:
        """The conjunction of the two, with the variables quantified existentially."""
        cdef int variable, attempts = 0
        cdef Bdd result
        self.tag -= 1
        for variable in variables[0]:
            self.quantified[variable] = True
        while True:
            self.last_rank = -1
            for variable in variables[0]:
                self.last_rank = max(self.last_rank, self.nodes.rank[variable])
            result = project(self, first, second)
            if not self.overflowed or not make_room(self, first, second, 0, attempts):
                break
            attempts += 1
        for variable in variables[0]:
            self.quantified[variable] = False
        return result

    cdef Bdd restrict(self, Bdd bdd, Bdd care) except -1 nogil:
        """A diagram that agrees with this one on the care set, and tends to be smaller (Coudert and Madre 1990)."""
        cdef Bdd result = restrict_to(self, bdd, care)
        cdef int attempts = 0
        while self.overflowed and make_room(self, bdd, care, 0, attempts):
            attempts += 1
            result = restrict_to(self, bdd, care)
        return result

    cdef int describe(self, Bdd bdd, Ints* support) except -1 nogil:
        """List the variables that the diagram reads, and return its number of nodes."""
        cdef int node, variable
        list_nodes(self, bdd)
        support.clear()
        for node in self.stack:
            variable = self.nodes.branches[node].variable
            if not self.quantified[variable]:
                self.quantified[variable] = True
                support.push_back(variable)
        for variable in support[0]:
            self.quantified[variable] = False
        return self.stack.size()

    cdef Edge to_circuit(self, Bdd bdd, Aig aig, Ints* edge_of_variable) except -1 nogil:
        """A multiplexer for each node."""
        cdef Ints image
        fill(&image, self.nodes.branches.size(), NONE)
        image[0] = 0
        spend(self.nodes.budget, image.size() >> 3)
        return to_circuit(self, bdd, aig, edge_of_variable, &image)


cdef Edge to_circuit(Manager manager, Bdd bdd, Aig aig, Ints* edge_of_variable, Ints* image) except -1 nogil:
    cdef Branch branch = manager.nodes.branches[node_of(bdd)]
    cdef Edge high
    if image[0][node_of(bdd)] == NONE:
        high = to_circuit(manager, branch.high, aig, edge_of_variable, image)
        image[0][node_of(bdd)] = aig.choose(
            edge_of_variable[0][branch.variable], high, to_circuit(manager, branch.low, aig, edge_of_variable, image))
        spend(manager.nodes.budget, take_work(aig))
    return mapped(image, bdd)


cdef int list_nodes(Manager manager, Bdd bdd) except -1 nogil:
    cdef size_t head = 0
    cdef Branch branch
    manager.visits += 1
    manager.visited.resize(manager.nodes.branches.size())
    manager.visited[0] = manager.visits
    manager.stack.clear()
    visit(manager, node_of(bdd))
    while head < manager.stack.size():
        branch = manager.nodes.branches[manager.stack[head]]
        head += 1
        visit(manager, node_of(branch.low))
        visit(manager, node_of(branch.high))
    return spend(manager.nodes.budget, 10 + 8 * head)


cdef inline int visit(Manager manager, int node) except -1 nogil:
    if manager.visited[node] != manager.visits:
        manager.visited[node] = manager.visits
        manager.stack.push_back(node)
    return 0


cdef int forget(Manager manager, size_t size) except -1 nogil:
    fill(&manager.memos, size, Memo(NONE, NONE, NONE, NONE))
    return spend(manager.nodes.budget, size)


cdef int make_room(Manager manager, Bdd a, Bdd b, Bdd c, int attempts) except -1 nogil:
    """Returns False when the limit is reached. An operation that overflows again gets twice the room."""
    cdef Ints* held = &manager.nodes.held
    cdef size_t size = 1 << 12
    if manager.gave_up:
        return False
    held.push_back(a)
    held.push_back(b)
    held.push_back(c)
    manager.nodes.begin_moves()
    if (manager.nodes.count > manager.next_sift or attempts == 2) and manager.nodes.count < MOST_SIFTED:
        sift(manager.nodes, &manager.groups)
        manager.reorderings += 1
        manager.next_sift = max(2 * manager.nodes.count, manager.least_sifted)
    manager.nodes.readers.clear()
    held.resize(held.size() - 3)
    manager.gave_up = attempts and manager.ceiling >= manager.most_nodes or 5 * <long>manager.nodes.count > (
        4 * manager.most_nodes)
    manager.ceiling = 2 * manager.ceiling if attempts else 2 * manager.nodes.count + manager.least_room
    manager.ceiling = min(manager.ceiling, manager.most_nodes)
    while <int64_t>size < manager.ceiling // 2:
        size *= 2
    forget(manager, size)
    manager.overflowed = manager.gave_up
    return not manager.gave_up


cdef inline Memo* memo_for(Manager manager, Bdd first, Bdd second, int third) noexcept nogil:
    cdef uint64_t key = (pair_key(first, second) + <uint64_t>third * 0x2545F491) * <uint64_t>0x9E3779B97F4A7C15ULL
    return &manager.memos[(key >> 35) & (manager.memos.size() - 1)]


cdef inline int first_variable(Nodes nodes, int a, int b) noexcept nogil:
    return a if nodes.rank[a] < nodes.rank[b] else b


cdef inline Bdd remember(Manager manager, Memo* memo, Bdd first, Bdd second, int third, Bdd result) except -1 nogil:
    spend(manager.nodes.budget, 20)
    manager.overflowed |= manager.nodes.count > manager.ceiling
    if not manager.overflowed:
        memo[0] = Memo(first, second, third, result)
    return result


cdef Bdd conjoin(Manager manager, Bdd a, Bdd b) except -1 nogil:
    if a > b:
        a, b = b, a
    if a <= 1 or node_of(a) == node_of(b) or manager.overflowed:
        return b if a == 1 or a == b else 0
    cdef Memo* memo = memo_for(manager, a, b, CONJUNCTION)
    if memo.first == a and memo.second == b and memo.third == CONJUNCTION:
        return memo.result
    cdef int top = first_variable(manager.nodes, top_variable(manager.nodes, a), top_variable(manager.nodes, b))
    cdef Bdd low = conjoin(manager, cofactor(manager.nodes, a, top, False), cofactor(manager.nodes, b, top, False))
    cdef Bdd high = conjoin(manager, cofactor(manager.nodes, a, top, True), cofactor(manager.nodes, b, top, True))
    return remember(manager, memo, a, b, CONJUNCTION, manager.nodes.make(top, low, high))


cdef Bdd choose(Manager manager, Bdd condition, Bdd a, Bdd b) except -1 nogil:
    if condition <= 1 or a == b or manager.overflowed:
        return a if condition == 1 else b
    if a <= 1:
        return negated_if(conjoin(manager, negated(condition), negated_if(b, a)), a)
    if b <= 1:
        return negated_if(conjoin(manager, condition, negated_if(a, b)), b)
    if is_negative(condition):
        condition, a, b = negated(condition), b, a
    if is_negative(a):
        return negated(choose(manager, condition, negated(a), negated(b)))
    cdef Memo* memo = memo_for(manager, condition, a, b)
    if memo.first == condition and memo.second == a and memo.third == b:
        return memo.result
    cdef int top = first_variable(manager.nodes, top_variable(manager.nodes, a), top_variable(manager.nodes, b))
    top = first_variable(manager.nodes, top, top_variable(manager.nodes, condition))
    cdef Bdd low = choose(manager, cofactor(manager.nodes, condition, top, False),
                          cofactor(manager.nodes, a, top, False), cofactor(manager.nodes, b, top, False))
    cdef Bdd high = choose(manager, cofactor(manager.nodes, condition, top, True),
                           cofactor(manager.nodes, a, top, True), cofactor(manager.nodes, b, top, True))
    return remember(manager, memo, condition, a, b, manager.nodes.make(top, low, high))


cdef Bdd project(Manager manager, Bdd a, Bdd b) except -1 nogil:
    if a > b:
        a, b = b, a
    if a == 0 or a == negated(b) or manager.overflowed:
        return 0
    cdef int top = first_variable(manager.nodes, top_variable(manager.nodes, a), top_variable(manager.nodes, b))
    if manager.nodes.rank[top] > manager.last_rank:
        return conjoin(manager, a, b)
    cdef Memo* memo = memo_for(manager, a, b, manager.tag)
    if memo.first == a and memo.second == b and memo.third == manager.tag:
        return memo.result
    cdef Bdd low, high
    low = project(manager, cofactor(manager.nodes, a, top, False), cofactor(manager.nodes, b, top, False))
    if manager.quantified[top] and low == 1:
        return remember(manager, memo, a, b, manager.tag, 1)
    high = project(manager, cofactor(manager.nodes, a, top, True), cofactor(manager.nodes, b, top, True))
    high = negated(conjoin(manager, negated(low), negated(high))) if manager.quantified[top] else manager.nodes.make(
        top, low, high)
    return remember(manager, memo, a, b, manager.tag, high)


cdef Bdd restrict_to(Manager manager, Bdd a, Bdd care) except -1 nogil:
    if a <= 1 or care <= 1 or manager.overflowed:
        return a
    if node_of(a) == node_of(care):
        return a == care
    if is_negative(a):
        return negated(restrict_to(manager, negated(a), care))
    cdef Memo* memo = memo_for(manager, a, care, RESTRICTION)
    if memo.first == a and memo.second == care and memo.third == RESTRICTION:
        return memo.result
    cdef int top = first_variable(manager.nodes, top_variable(manager.nodes, a), top_variable(manager.nodes, care))
    cdef Bdd low = cofactor(manager.nodes, care, top, False), high = cofactor(manager.nodes, care, top, True)
    if top != top_variable(manager.nodes, a):
        high = restrict_to(manager, a, negated(conjoin(manager, negated(low), negated(high))))
    elif not low or not high:
        high = restrict_to(manager, cofactor(manager.nodes, a, top, not low), low | high)
    else:
        low = restrict_to(manager, cofactor(manager.nodes, a, top, False), low)
        high = manager.nodes.make(top, low, restrict_to(manager, cofactor(manager.nodes, a, top, True), high))
    return remember(manager, memo, a, care, RESTRICTION, high)
