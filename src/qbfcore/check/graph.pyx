"""The checker's own and-inverter graph. Equal operands give the same gate, and constants are folded."""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort, unique

from qbfcore.base.budget cimport Budget, spend
from qbfcore.base.literal cimport NONE, Ints, edge_to, is_negative, node_of
from qbfcore.base.table cimport table_get, table_set
from qbfcore.base.vectors cimport fill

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

    cpdef Edge conjoin(self, Edge a, Edge b) except -1 nogil:
        if a > b:
            a, b = b, a
        if a <= ONE:
            return b if a == ONE else ZERO
        if node_of(a) == node_of(b):
            return a if a == b else ZERO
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

    def clauses(self, Edge root) -> tuple[list[list[int]], dict[int, int]]:
        """Clauses that have a model exactly when the root can be true, and the variable of each input edge in them."""
        cdef Ints cone, variable
        cdef int node, a, b, own = 1
        self.list_cone(&root, 1, &cone)
        fill(&variable, self.nodes.size(), -1)
        clauses, inputs = [[1]], {}
        for node in cone:
            spend(self.budget, 100)
            variable[node] = own = own + 1
            if is_gate(self, node):
                a = signed_literal(&variable, self.nodes[node].left)
                b = signed_literal(&variable, self.nodes[node].right)
                clauses += [[-own, a], [-own, b], [own, -a, -b]]
            else:
                inputs[edge_to(node)] = own
        clauses.append([signed_literal(&variable, root)])
        return clauses, inputs


cdef inline int signed_literal(Ints* variable, Edge edge) noexcept nogil:
    return -variable[0][node_of(edge)] if is_negative(edge) else variable[0][node_of(edge)]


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
