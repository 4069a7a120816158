"""A circuit under simplification. A step adds nodes and adopts a new root; dead nodes go once they are many."""

cimport cython
from libcpp.algorithm cimport reverse

from qbfcore.aig.aig cimport Node, input_edge, input_node, input_variable, is_gate, mapped, take_work
from qbfcore.aig.traversal cimport awaited, copy_gates, simplify_gate
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.flat cimport may_see
from qbfcore.formula.strategy cimport prefix_graph
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    ENTERED = -2         # in the place of an image, while a node's operands are being rebuilt
    SPARE_NODES = 20000  # dead ones that are not worth a collection


@cython.final
cdef class Draft:
    def __init__(self, Qaig circuit not None, Budget budget not None, bint certifies):
        cdef int variable
        self.formula, self.budget, self.certifies = circuit.formula, budget, certifies
        self.aig, self.record = circuit.aig.copy(), Replacements(circuit.formula)
        with nogil:
            for variable in range(self.formula.variables):
                if circuit.definition[variable] != input_edge(variable):
                    self.note(variable, circuit.definition[variable])
            self.adopt(circuit.root)

    cdef int adopt(self, Edge root) except -1 nogil:
        cdef Node gate
        cdef int node, top = node_of(root)
        cdef Edge edge
        self.root = root
        self.inputs.clear()
        self.gates.clear()
        fill(&self.readers, self.aig.nodes.size(), 0)
        self.readers[node_of(root)] = 1
        for edge in self.outputs:
            self.readers[node_of(edge)] += 1
            top = max(top, node_of(edge))
        for node in range(top, 0, -1):
            gate = self.aig.nodes[node]
            if self.readers[node] and gate.left == NONE:
                self.inputs.push_back(node)
            elif self.readers[node]:
                self.gates.push_back(node)
                self.readers[node_of(gate.left)] += 1
                self.readers[node_of(gate.right)] += 1
        reverse(self.inputs.begin(), self.inputs.end())
        reverse(self.gates.begin(), self.gates.end())
        spend(self.budget, self.aig.nodes.size() + 2 * self.gates.size() + take_work(self.aig))
        if self.aig.nodes.size() > 3 * self.gates.size() + self.formula.variables + SPARE_NODES:
            self.collect()
        return 0

    cdef int adopt_image(self, Ints* image) except -1 nogil:
        cdef size_t at
        for at in range(self.outputs.size()):
            self.outputs[at] = mapped(image, self.outputs[at])
        return self.adopt(mapped(image, self.root))

    cdef int collect(self) except -1 with gil:
        cdef Aig old = self.aig
        cdef Ints image
        self.identity(&image)
        self.aig = prefix_graph(self.formula)
        self.recorded.clear()
        with nogil:
            self.aig.reserve(self.gates.size())
            copy_gates(old, &self.gates, self.aig, &image, self.budget, 12)
            return self.adopt_image(&image)

    cdef int identity(self, Ints* image) except -1 nogil:
        """An image by node in which the inputs stand for themselves."""
        cdef int node
        fill(image, self.aig.nodes.size(), NONE)
        for node in range(1 + self.formula.variables):
            image[0][node] = edge_to(node)
        return 0

    cdef int note(self, int variable, Edge function) except -1 nogil:
        """Record that the variable has gone, and what its player does with it."""
        if is_kept(self, variable):
            self.record.add(variable, self.record.current[variable], in_record(self, function))
        return 0

    cdef int change(self, Ints* gates, Ints* variable_of, Ints* functions) except -1 nogil:
        """Record that each gate's variable stands for it from now on. Both tables are by node: the functions, over the
        new variables, are for the inputs that set those gates, and NONE for the others."""
        cdef Ints meanings, before
        cdef size_t at
        cdef int node
        before.assign(self.record.current.begin(), self.record.current.end())
        for node in gates[0]:
            meanings.push_back(in_record(self, edge_to(node)) if self.certifies else 0)
        for at in range(gates.size()):
            if is_kept(self, variable_of[0][gates[0][at]]):
                self.record.change(variable_of[0][gates[0][at]], meanings[at])
        self.recorded.clear()
        for node in self.inputs:
            if functions[0][node] != NONE and is_kept(self, input_variable(node)):
                self.record.add(input_variable(node), before[input_variable(node)], in_record(self, functions[0][node]))
        return 0

    cdef int sees_all(self, int variable, Edge function) except -1 nogil:
        """As far as dependency sets go, under which a universal sees nothing."""
        cdef Ints support
        cdef int node
        if not self.formula.dependent:
            return True
        self.aig.support(&function, 1, &support)
        spend(self.budget, take_work(self.aig))
        for node in support:
            if not may_see(self.formula, variable, input_variable(node)):
                return False
        return True

    cdef int replace(self, Ints* functions) except -1 nogil:
        """Put in a function, by variable, wherever that is not NONE. One that would close a circle is dropped.

        The gates that change are rebuilt by the two-level rules. Returns the number of variables that have gone.
        """
        cdef Ints image, path
        cdef int node, operand, count = 0
        cdef Edge function
        fill(&image, self.aig.nodes.size(), NONE)
        image[0] = 0
        if node_of(self.root):
            path.push_back(node_of(self.root))
        while not path.empty():
            node = path.back()
            image[node] = ENTERED
            function = NONE if is_gate(self.aig, edge_to(node)) else functions[0][input_variable(node)]
            operand = awaited(self.aig, node, function, &image)
            spend(self.budget, 4)
            if operand == NONE:
                image[node] = rebuilt(self.aig, node, function, &image)
                path.pop_back()
            elif image[operand] == ENTERED:
                while is_gate(self.aig, edge_to(path.back())):
                    image[path.back()] = NONE
                    path.pop_back()
                functions[0][input_variable(path.back())] = NONE
            else:
                path.push_back(operand)
        for node in self.inputs:
            if functions[0][input_variable(node)] != NONE:
                self.note(input_variable(node), image[node])
                count += 1
        self.adopt(mapped(&image, self.root))
        return count


cdef inline bint is_kept(Draft draft, int variable) noexcept nogil:
    return draft.certifies or draft.formula.level[variable] == draft.formula.level[0]


cdef Edge in_record(Draft draft, Edge edge) except -1 nogil:
    cdef int variable
    if draft.recorded.empty():
        fill(&draft.recorded, draft.aig.nodes.size(), NONE)
        for variable in range(draft.formula.variables):
            draft.recorded[input_node(variable)] = edge_to(draft.record.current[variable])
    edge = draft.aig.compose(draft.record.aig, &draft.recorded, edge)
    spend(draft.budget, take_work(draft.record.aig))
    return edge


cdef inline Edge rebuilt(Aig aig, int node, Edge function, Ints* image) except -1 nogil:
    cdef Node gate = aig.nodes[node]
    if gate.left == NONE:
        return edge_to(node) if function == NONE else mapped(image, function)
    if mapped(image, gate.left) == gate.left and mapped(image, gate.right) == gate.right:
        return edge_to(node)
    return simplify_gate(aig, node, aig, image)
