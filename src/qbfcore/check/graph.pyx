"""The checker's own and-inverter graph. Equal operands give the same gate, and constants are folded."""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort, unique

from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport edge_to, negated
from qbfcore.util.table cimport table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    MAX_NODES = 1000000000    # keeps edges in 32 bits


@cython.final
cdef class Graph:
    def __init__(self, Budget budget not None):
        self.budget = budget
        self.nodes.push_back(Node(NONE, NONE))

    cdef Edge add_input(self) except -1 nogil:
        if self.nodes.size() >= MAX_NODES:
            with gil:
                raise MemoryError("the circuit is too large")
        self.nodes.push_back(Node(NONE, NONE))
        return edge_to(self.nodes.size() - 1)

    cdef Edge conjoin(self, Edge a, Edge b) except -1 nogil:
        if a > b:
            a, b = b, a
        if a <= ONE:
            return b if a == ONE else ZERO
        if node_of(a) == node_of(b):
            return a if a == b else ZERO
        cdef Node younger = self.nodes[node_of(b)]
        if younger.left == negated(a) or younger.right == negated(a):
            return a if is_negative(b) else ZERO
        if (younger.left == a or younger.right == a) and not is_negative(b):
            return b
        spend(self.budget, 8)
        cdef uint64_t key = <uint64_t>a << 32 | b
        cdef Edge gate = table_get(&self.gates, key)
        if gate == NONE:
            gate = self.add_input()
            self.nodes[node_of(gate)] = Node(a, b)
            table_set(&self.gates, key, gate)
        return gate

    cdef Edge conjoin_all(self, Ints* edges) except -1 nogil:
        """It sorts them, so that their order makes no difference."""
        cdef Edge edge, result = ONE
        sort(edges.begin(), edges.end())
        edges.erase(unique(edges.begin(), edges.end()), edges.end())
        for edge in edges[0]:
            result = self.conjoin(result, edge)
        return result

    cdef int list_conjuncts(self, Edge edge, Ints* out) except -1 nogil:
        """The edges that `edge` is the conjunction of."""
        begin_walk(self, out)
        fill(&self.stack, 1, edge)
        while not self.stack.empty():
            edge = self.stack.back()
            self.stack.pop_back()
            if is_negative(edge) or not is_gate(self, node_of(edge)):
                out.push_back(edge)
            elif is_first_visit(self, node_of(edge)):
                self.stack.push_back(self.nodes[node_of(edge)].right)
                self.stack.push_back(self.nodes[node_of(edge)].left)
        return spend(self.budget, 4 * out.size())

    cdef int list_cone(self, const Edge* roots, int count, Ints* out) except -1 nogil:
        """The nodes below the roots, inputs included and the constant not, each after those that it reads."""
        cdef int at, node
        begin_walk(self, out)
        self.stack.clear()
        for at in range(count):
            self.stack.push_back(node_of(roots[count - 1 - at]))
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            if node < 0:
                out.push_back(-node)
            elif node and is_first_visit(self, node):
                self.stack.push_back(-node)
                if is_gate(self, node):
                    self.stack.push_back(node_of(self.nodes[node].right))
                    self.stack.push_back(node_of(self.nodes[node].left))
        return spend(self.budget, 6 * out.size())

    cdef bint is_choice(self, int node, Edge* parts) noexcept nogil:
        """Whether the gate is `parts[0] ? parts[1] : parts[2]`: the negation of two gates that disagree on an edge."""
        cdef Edge left = self.nodes[node].left, right = self.nodes[node].right
        if not (is_negative(left) and is_negative(right) and is_gate(self, node_of(left))
                and is_gate(self, node_of(right))):
            return False
        cdef Edge[2] first = [self.nodes[node_of(left)].left, self.nodes[node_of(left)].right]
        cdef Edge[2] second = [self.nodes[node_of(right)].left, self.nodes[node_of(right)].right]
        cdef int i, j
        for i in range(2):
            for j in range(2):
                if first[i] == negated(second[j]):
                    parts[0], parts[1], parts[2] = first[i], negated(first[1 - i]), negated(second[1 - j])
                    return True
        return False

    def both(self, Edge a, Edge b) -> int:
        return self.conjoin(a, b)

    def disjuncts(self, Edge edge) -> list[int]:
        """The edge is true exactly when one of these is."""
        cdef Ints conjuncts
        self.list_conjuncts(negated(edge), &conjuncts)
        return sorted({negated(edge) for edge in conjuncts} - {ZERO})


cdef int begin_walk(Graph graph, Ints* out) except -1 nogil:
    out.clear()
    if graph.visit == MAX_NODES:
        graph.visit = 0
        graph.visited.clear()
    graph.visit += 1
    graph.visited.resize(graph.nodes.size())
    return 0


cdef inline bint is_first_visit(Graph graph, int node) noexcept nogil:
    cdef bint is_first = graph.visited[node] != graph.visit
    graph.visited[node] = graph.visit
    return is_first
