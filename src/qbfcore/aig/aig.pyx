"""And-inverter graphs with structural hashing: the one circuit type, for matrices and strategies alike."""

cimport cython
from libcpp.algorithm cimport sort, unique

from qbfcore.aig.traversal cimport ANY_DEPTH, begin_walk, copy_gate, next_node
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport without_sign
from qbfcore.util.random cimport mix, pair_key
from qbfcore.util.vectors cimport fill

cdef enum:
    MAX_NODES = 1000000000


@cython.final
cdef class Aig:
    def __cinit__(self):
        self.nodes.push_back(Node(NONE, NONE, -1))

    def __len__(self) -> int:
        return self.nodes.size()

    cdef int reserve(self, size_t gates) except -1 nogil:
        """Make room in the table for so many more."""
        cdef size_t node, size = 64
        while size <= 2 * (self.nodes.size() + gates):
            size *= 2
        if size > self.slots.size():
            fill(&self.slots, size, 0)
            for node in range(self.nodes.size()):
                if self.nodes[node].left != NONE:
                    slot_of(self, self.nodes[node].left, self.nodes[node].right)[0] = node
        return 0

    cpdef Edge add_input(self, int depth=0) except -1 nogil:
        self.nodes.push_back(Node(NONE, NONE, depth))
        return 2 * self.nodes.size() - 2

    cpdef Edge conjoin(self, Edge a, Edge b) except -1 nogil:
        cdef Node node
        if a > b:
            a, b = b, a
        if a <= ONE:
            return b if a == ONE else ZERO
        if node_of(a) == node_of(b):
            return a if a == b else ZERO
        # Only the younger node can read the older one.
        node = self.nodes[node_of(b)]
        if node.left == negated(a) or node.right == negated(a):
            return a if is_negative(b) else ZERO
        if (node.left == a or node.right == a) and not is_negative(b):
            return b
        self.work += 8
        if 2 * self.nodes.size() >= self.slots.size():
            self.reserve(1)
        cdef int* slot = slot_of(self, a, b)
        if slot[0]:
            return edge_to(slot[0])
        if self.nodes.size() >= MAX_NODES:
            with gil:
                raise MemoryError("the circuit is too large")
        self.nodes.push_back(Node(a, b, max(depth_of(self, a), node.depth)))
        slot[0] = self.nodes.size() - 1
        return edge_to(slot[0])

    cdef Edge find(self, Edge a, Edge b) noexcept nogil:
        """The gate with these operands, or NONE."""
        cdef int node = 0 if self.slots.empty() else slot_of(self, min(a, b), max(a, b))[0]
        return edge_to(node) if node else NONE

    cdef Edge choose(self, Edge condition, Edge then, Edge otherwise) except -1 nogil:
        cdef int sign
        if then == otherwise:
            return then
        if then <= ONE:
            return disjoin(self, condition, otherwise) if then == ONE else self.conjoin(negated(condition), otherwise)
        if otherwise <= ONE:
            return disjoin(self, negated(condition), then) if otherwise == ONE else self.conjoin(condition, then)
        if then == negated(otherwise):
            # One shape for an exclusive or, whatever the signs of its inputs.
            sign = is_negative(condition) != is_negative(otherwise)
            condition, otherwise = without_sign(condition), without_sign(otherwise)
            then = self.conjoin(negated(condition), negated(otherwise))
            return negated_if(self.conjoin(negated(self.conjoin(condition, otherwise)), negated(then)), sign)
        then = self.conjoin(condition, then)
        return disjoin(self, then, self.conjoin(negated(condition), otherwise))

    cdef Edge conjoin_all(self, const Ints* edges, Budget budget=None) except -1 nogil:
        """The outermost edges are joined first, so that each outer part of the conjunction is a node.

        With a budget, which a whole matrix needs, it is charged as the work is done.
        """
        cdef Edge edge, result = ONE
        cdef size_t at
        self.sorted.clear()
        for at in range(edges.size()):
            self.sorted.push_back(pair_key(depth_of(self, edges[0][at]) + 1, edges[0][at]))
        sort(self.sorted.begin(), self.sorted.end())
        self.sorted.erase(unique(self.sorted.begin(), self.sorted.end()), self.sorted.end())
        for at in range(1, self.sorted.size()):
            if <Edge>self.sorted[at] == negated(<Edge>self.sorted[at - 1]):
                return ZERO
        for at in range(self.sorted.size()):
            edge = <Edge>self.sorted[at]
            result = self.conjoin(result, edge)
            if budget is not None:
                spend(budget, take_work(self))
        return result

    cdef int conjuncts(self, Edge edge, Ints* out) except -1 nogil:
        """Append the edges that `edge` is the conjunction of."""
        begin_visit(self)
        fill(&self.stack, 1, edge)
        while not self.stack.empty():
            edge = self.stack.back()
            self.stack.pop_back()
            self.work += 2
            if is_negative(edge) or not is_gate(self, edge):
                if edge != ONE:
                    out.push_back(edge)
            elif self.visited[node_of(edge)] != self.visits:
                self.visited[node_of(edge)] = self.visits
                self.stack.push_back(self.nodes[node_of(edge)].right)
                self.stack.push_back(self.nodes[node_of(edge)].left)
        return 0

    cdef int cone(self, const Edge* roots, int count, int least_depth, Ints* out) except -1 nogil:
        """The nodes below the roots of at least this depth, inputs included, each after those that it reads."""
        cdef int i, node
        begin_visit(self)
        out.clear()
        self.stack.clear()
        for i in range(count):
            self.stack.push_back(node_of(roots[count - 1 - i]))
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            if node < 0:
                out.push_back(~node)
            elif self.visited[node] != self.visits and self.nodes[node].depth >= least_depth:
                self.visited[node] = self.visits
                self.stack.push_back(~node)
                if self.nodes[node].left != NONE:
                    self.stack.push_back(node_of(self.nodes[node].left))
                    self.stack.push_back(node_of(self.nodes[node].right))
        self.work += 6 * out.size()
        return 0

    cdef int support(self, const Edge* roots, int count, Ints* inputs) except -1 nogil:
        """The input nodes below the roots."""
        cdef int node, kept = 0
        self.cone(roots, count, 0, inputs)
        for node in inputs[0]:
            inputs[0][kept] = node
            kept += self.nodes[node].left == NONE
        inputs.resize(kept)
        return 0

    cdef Edge compose(self, Aig target, Ints* image, Edge edge, Ints* definitions=NULL) except -1 nogil:
        """Rebuild an edge in `target`. `image` gives the inputs' edges there, and remembers those of gates.

        An input without an image stands for its entry in `definitions`.
        """
        cdef int node
        image.resize(max(image.size(), self.nodes.size()), NONE)
        image[0][0] = ZERO
        begin_walk(&self.walk, edge, ANY_DEPTH, definitions)
        while (node := next_node(self, &self.walk, image)) != NONE:
            if self.nodes[node].left == NONE:
                image[0][node] = mapped(image, definitions[0][node])
            else:
                image[0][node] = copy_gate(self, node, target, image)
        self.work += 2 * self.walk.steps
        return mapped(image, edge)

    cdef int collect(self, int first, Ints* roots, Ints* moved) except -1 nogil:
        """Drop the gates from `first` on that no root reads, and update the roots. `moved` serves `after_collection`.

        Nodes enter the table in their order, so taking the last ones out again breaks no run of slots.
        """
        cdef int node, end = self.nodes.size(), kept = first
        cdef size_t at
        cdef Node gate
        fill(moved, end - first, NONE)
        for at in range(roots.size()):
            keep(roots[0][at], first, moved)
        for node in range(end - 1, first - 1, -1):
            gate = self.nodes[node]
            slot_of(self, gate.left, gate.right)[0] = 0
            if moved[0][node - first] != NONE:
                keep(gate.left, first, moved)
                keep(gate.right, first, moved)
        for node in range(first, end):
            if moved[0][node - first] != NONE:
                gate = self.nodes[node]
                gate.left = after_collection(gate.left, first, moved)
                gate.right = after_collection(gate.right, first, moved)
                self.nodes[kept], moved[0][node - first] = gate, kept
                slot_of(self, gate.left, gate.right)[0] = kept
                kept += 1
        self.nodes.resize(kept)
        for at in range(roots.size()):
            roots[0][at] = after_collection(roots[0][at], first, moved)
        self.work += 4 * (end - first)
        return end - kept

    cdef bint is_choice(self, int node, Edge* parts) noexcept nogil:
        """Whether the node is `parts[0] ? parts[1] : parts[2]`. For an exclusive or, the last two are opposites."""
        cdef Node top = self.nodes[node]
        cdef int i, j
        if top.left == NONE or not is_negative(top.left) or not is_negative(top.right):
            return False
        if not is_gate(self, top.left) or not is_gate(self, top.right):
            return False
        cdef Edge[2] first = [self.nodes[node_of(top.left)].left, self.nodes[node_of(top.left)].right]
        cdef Edge[2] second = [self.nodes[node_of(top.right)].left, self.nodes[node_of(top.right)].right]
        for i in range(2):
            for j in range(2):
                if first[i] == negated(second[j]):
                    parts[0], parts[1], parts[2] = first[i], negated(first[1 - i]), negated(second[1 - j])
                    return True
        return False

    cpdef Aig copy(self):
        cdef Aig other = Aig()
        with nogil:
            other.nodes.assign(self.nodes.begin(), self.nodes.end())
            other.slots.assign(self.slots.begin(), self.slots.end())
        return other

    def insert(self, inputs, gates, outputs) -> list[int]:
        """The reverse of `extract`: copy the gates in, with these edges for their inputs."""
        cdef Ints image
        cdef Edge edge, left = NONE
        image.push_back(ZERO)
        for edge in inputs:
            image.push_back(edge)
        for edge in gates:
            if left == NONE:
                left = checked_image(&image, edge)
            else:
                image.push_back(self.conjoin(left, checked_image(&image, edge)))
                left = NONE
        return [checked_image(&image, edge) for edge in outputs]

    def extract(self, list inputs, *groups) -> list[tuple[list[int], list[int]]]:
        """Numbered as in AIGER. For each group of outputs, two edges for each gate that only it has read so far, and
        the outputs' edges."""
        cdef Aig target = Aig()
        cdef Ints image, numbered, roots, used, gates
        cdef Edge edge
        cdef int node, count = len(inputs)
        fill(&image, self.nodes.size(), NONE)
        for edge in inputs:
            image[node_of(edge)] = target.add_input()
        for node in range(count + 1):
            numbered.push_back(edge_to(node))
        extracted = []
        for outputs in groups:
            roots.clear()
            gates.clear()
            for edge in outputs:
                roots.push_back(self.compose(target, &image, edge))
            target.cone(roots.data(), roots.size(), 0, &used)
            sort(used.begin(), used.end())
            numbered.resize(target.nodes.size(), NONE)
            for node in used:
                if numbered[node] == NONE:
                    count += 1
                    numbered[node] = edge_to(count)
                    gates.push_back(mapped(&numbered, target.nodes[node].right))
                    gates.push_back(mapped(&numbered, target.nodes[node].left))
            extracted.append((gates, [mapped(&numbered, edge) for edge in roots]))
        return extracted


cdef Edge checked_image(Ints* image, Edge edge) except -1:
    if edge < 0 or <size_t>node_of(edge) >= image.size():
        raise IndexError(f"the edge {edge} leads to no input and no earlier gate")
    return mapped(image, edge)


cdef inline int* slot_of(Aig aig, Edge a, Edge b) noexcept nogil:
    cdef size_t mask = aig.slots.size() - 1, at = mix(pair_key(a, b)) & mask
    while aig.slots[at] and (aig.nodes[aig.slots[at]].right != b or aig.nodes[aig.slots[at]].left != a):
        at = (at + 1) & mask
    return &aig.slots[at]


cdef inline void keep(Edge edge, int first, Ints* moved) noexcept nogil:
    if node_of(edge) >= first:
        moved[0][node_of(edge) - first] = node_of(edge)


cdef int begin_visit(Aig aig) except -1 nogil:
    aig.visits += 1
    if not aig.visits:
        aig.visited.clear()
        aig.visits = 1
    aig.visited.resize(aig.nodes.size())
    return 0
