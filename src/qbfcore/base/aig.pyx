"""And-inverter graphs with structural hashing: the one circuit type, for matrices and strategies alike."""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.base.literal cimport NONE, Ints
from qbfcore.base.random cimport pair_key
from qbfcore.base.table cimport table_get, table_set
from qbfcore.base.vectors cimport fill

cdef enum:
    MAX_NODES = 1000000000


@cython.final
cdef class Aig:
    def __cinit__(self):
        self.nodes.push_back(Node(NONE, NONE, -1))

    def __len__(self) -> int:
        return self.nodes.size()

    cpdef Edge add_input(self, int depth=0) except -1 nogil:
        self.nodes.push_back(Node(NONE, NONE, depth))
        return 2 * self.nodes.size() - 2

    cpdef Edge conjoin(self, Edge a, Edge b) except -1 nogil:
        cdef Node node
        if a > b:
            a, b = b, a
        if a <= ONE:
            return b if a == ONE else ZERO
        if a >> 1 == b >> 1:
            return a if a == b else ZERO
        # Only the younger node can read the older one.
        node = self.nodes[b >> 1]
        if node.left == a ^ 1 or node.right == a ^ 1:
            return a if b & 1 else ZERO
        if (node.left == a or node.right == a) and not b & 1:
            return b
        self.work += 8
        cdef Edge found = table_get(&self.table, pair_key(a, b))
        if found != NONE:
            return found
        if self.nodes.size() >= MAX_NODES:
            with gil:
                raise MemoryError("the circuit is too large")
        self.nodes.push_back(Node(a, b, max(depth_of(self, a), node.depth)))
        table_set(&self.table, pair_key(a, b), 2 * self.nodes.size() - 2)
        return 2 * self.nodes.size() - 2

    cdef Edge choose(self, Edge condition, Edge then, Edge otherwise) except -1 nogil:
        cdef int negated
        if then == otherwise:
            return then
        if then <= ONE:
            return self.conjoin(condition ^ 1, otherwise ^ then) ^ then
        if otherwise <= ONE:
            return self.conjoin(condition, then ^ otherwise) ^ otherwise
        if then == otherwise ^ 1:
            # One shape for an exclusive or, whatever the signs of its inputs.
            negated = (condition ^ otherwise) & 1
            condition, otherwise = condition & ~1, otherwise & ~1
            then = self.conjoin(condition ^ 1, otherwise ^ 1)
            return self.conjoin(self.conjoin(condition, otherwise) ^ 1, then ^ 1) ^ negated
        then = self.conjoin(condition, then)
        return disjoin(self, then, self.conjoin(condition ^ 1, otherwise))

    cdef int sort_by_depth(self, Ints* edges) except -1 nogil:
        """The outermost first, and without repeats. Two opposite edges leave just the constant false."""
        cdef vector[uint64_t] order
        cdef Edge edge
        cdef uint64_t entry
        order.reserve(edges.size())
        for edge in edges[0]:
            order.push_back(pair_key(depth_of(self, edge) + 1, edge))
        sort(order.begin(), order.end())
        edges.clear()
        edge = ONE
        for entry in order:
            if <Edge>entry == edge ^ 1:
                fill(edges, 1, ZERO)
                break
            if <Edge>entry != edge:
                edge = <Edge>entry
                edges.push_back(edge)
        return 0

    cdef Edge conjoin_all(self, Ints* edges) except -1 nogil:
        """The outermost edges are joined first, so that each outer part of the conjunction is a node."""
        cdef Edge edge, result = ONE
        self.sorted.assign(edges.begin(), edges.end())
        self.sort_by_depth(&self.sorted)
        for edge in self.sorted:
            result = self.conjoin(result, edge)
        return result

    cdef int conjuncts(self, Edge edge, Ints* out) except -1 nogil:
        """Append the edges that `edge` is the conjunction of."""
        begin_visit(self)
        fill(&self.stack, 1, edge)
        while not self.stack.empty():
            edge = self.stack.back()
            self.stack.pop_back()
            self.work += 2
            if edge & 1 or not is_gate(self, edge):
                if edge != ONE:
                    out.push_back(edge)
            elif self.visited[edge >> 1] != self.visits:
                self.visited[edge >> 1] = self.visits
                self.stack.push_back(self.nodes[edge >> 1].right)
                self.stack.push_back(self.nodes[edge >> 1].left)
        return 0

    cdef int cone(self, const Edge* roots, int count, int least_depth, Ints* out) except -1 nogil:
        """The nodes below the roots of at least this depth, inputs included, each after those that it reads."""
        cdef int i, node
        begin_visit(self)
        out.clear()
        self.stack.clear()
        for i in range(count):
            self.stack.push_back(roots[count - 1 - i] >> 1)
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            if node < 0:
                out.push_back(~node)
            elif self.visited[node] != self.visits and self.nodes[node].depth >= least_depth:
                self.visited[node] = self.visits
                self.stack.push_back(~node)
                if self.nodes[node].left != NONE:
                    self.stack.push_back(self.nodes[node].left >> 1)
                    self.stack.push_back(self.nodes[node].right >> 1)
        self.work += 6 * out.size()
        return 0

    cdef Edge compose(self, Aig target, Ints* image, Edge edge) except -1 nogil:
        """Rebuild an edge in `target`. `image` gives the inputs' edges there, and remembers those of gates."""
        cdef Node node
        cdef int top
        image.resize(max(image.size(), self.nodes.size()), NONE)
        image[0][0] = ZERO
        fill(&self.stack, 1, edge >> 1)
        while not self.stack.empty():
            top = self.stack.back()
            node = self.nodes[top]
            self.work += 2
            if image[0][top] != NONE:
                self.stack.pop_back()
            elif image[0][node.left >> 1] == NONE:
                self.stack.push_back(node.left >> 1)
            elif image[0][node.right >> 1] == NONE:
                self.stack.push_back(node.right >> 1)
            else:
                image[0][top] = target.conjoin(mapped(image, node.left), mapped(image, node.right))
        return mapped(image, edge)

    cdef bint is_choice(self, int node, Edge* parts) noexcept nogil:
        """Whether the node is `parts[0] ? parts[1] : parts[2]`. For an exclusive or, the last two are opposites."""
        cdef Node top = self.nodes[node]
        cdef int i, j
        if top.left == NONE or not top.left & top.right & 1:
            return False
        if not is_gate(self, top.left) or not is_gate(self, top.right):
            return False
        cdef Edge[2] first = [self.nodes[top.left >> 1].left, self.nodes[top.left >> 1].right]
        cdef Edge[2] second = [self.nodes[top.right >> 1].left, self.nodes[top.right >> 1].right]
        for i in range(2):
            for j in range(2):
                if first[i] == second[j] ^ 1:
                    parts[0], parts[1], parts[2] = first[i], first[1 - i] ^ 1, second[1 - j] ^ 1
                    return True
        return False

    cpdef Aig copy(self):
        cdef Aig other = Aig()
        with nogil:
            other.nodes.assign(self.nodes.begin(), self.nodes.end())
            other.table.slots.assign(self.table.slots.begin(), self.table.slots.end())
            other.table.count = self.table.count
        return other

    def extract(self, list inputs, list outputs) -> tuple[list[int], list[int]]:
        """Only what the outputs read, numbered as in AIGER: two edges for each gate, and the outputs' edges."""
        cdef Aig target = Aig()
        cdef Ints image, roots, used, gates
        cdef Edge edge
        cdef int node, count = len(inputs)
        fill(&image, self.nodes.size(), NONE)
        for edge in inputs:
            image[edge >> 1] = target.add_input()
        for edge in outputs:
            roots.push_back(self.compose(target, &image, edge))
        target.cone(roots.data(), roots.size(), 0, &used)
        sort(used.begin(), used.end())
        image.resize(target.nodes.size())
        for node in range(count + 1):
            image[node] = 2 * node
        for node in used:
            if target.nodes[node].left != NONE:
                count += 1
                image[node] = 2 * count
                gates.push_back(mapped(&image, target.nodes[node].right))
                gates.push_back(mapped(&image, target.nodes[node].left))
        return gates, [mapped(&image, edge) for edge in roots]


cdef int begin_visit(Aig aig) except -1 nogil:
    aig.visits += 1
    if not aig.visits:
        aig.visited.clear()
        aig.visits = 1
    aig.visited.resize(aig.nodes.size())
    return 0
