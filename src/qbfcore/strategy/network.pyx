"""A draft's gates in a form that can be changed in place, with counts of their readers.

A pass goes from the outputs down, and rebuilds a cell only from earlier ones. So there is never a circle, and all
before the cell in hand are still plain gates.
"""

cimport cython

from qbfcore.aig.aig cimport Node, differ, disjoin, mapped, take_work
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Network:
    def __init__(self, Draft draft not None):
        self.draft = draft

    cdef int load(self, bint backwards) except -1 nogil:
        """The order of the outputs decides which gates may stand in for which."""
        cdef Ints roots, image
        cdef Cell cell
        cdef size_t at, count = self.draft.outputs.size()
        cdef int node
        cdef Edge edge
        cell.size, self.first_gate = 0, 1 + self.draft.formula.variables
        self.cells.resize(self.first_gate, cell)
        for at in range(count):
            roots.push_back(self.draft.outputs[count - 1 - at if backwards else at])
        self.draft.identity(&image)
        self.add_cone(self.draft.aig, &roots, &image)
        self.first_output = self.cells.size()
        for edge in self.draft.outputs:
            cell.size, cell.operands[0] = 1, mapped(&image, edge)
            self.cells.push_back(cell)
        self.end_output = self.cells.size()
        self.readers.resize(self.end_output)
        for node in range(self.first_gate, self.end_output):
            self.readers[node] += node >= self.first_output
            for edge in self.cells[node].operands[:self.cells[node].size]:
                self.readers[node_of(edge)] += 1
        return 0

    cdef int add_cone(self, Aig aig, Ints* roots, Ints* image) except -1 nogil:
        """`image` has the inputs' cells, and gets those of the gates."""
        cdef Ints nodes
        cdef Cell cell
        cdef Node gate
        cdef int node
        aig.cone(roots.data(), roots.size(), 0, &nodes)
        cell.size, cell.operations[0] = 2, AND
        for node in nodes:
            gate = aig.nodes[node]
            if gate.left != NONE:
                cell.operands[0], cell.operands[1] = mapped(image, gate.left), mapped(image, gate.right)
                image[0][node] = edge_to(self.cells.size())
                self.cells.push_back(cell)
        return spend(self.draft.budget, 8 * nodes.size() + take_work(aig))

    cdef int release(self, int node, Ints* freed, Ints* bounds=NULL) except -1 nogil:
        """Take back what the cell reads. `freed` gets it and the gates that only it needs, and their count is returned.

        With `bounds`, which is by cell, one for which that is negative is never freed.
        """
        cdef size_t at = 0
        cdef Edge edge
        fill(freed, 1, node)
        while at < freed.size():
            for edge in self.cells[freed[0][at]].operands[:self.cells[freed[0][at]].size]:
                self.readers[node_of(edge)] -= 1
                if not self.readers[node_of(edge)] and node_of(edge) >= self.first_gate and (
                        bounds == NULL or bounds[0][node_of(edge)] >= 0):
                    freed.push_back(node_of(edge))
            at += 1
        self.draft.budget.ticks += 6 * at
        return at - (node >= self.first_output)

    cdef void retain(self, Ints* freed) noexcept nogil:
        """Undo `release`."""
        cdef int node
        cdef Edge edge
        for node in freed[0]:
            for edge in self.cells[node].operands[:self.cells[node].size]:
                self.readers[node_of(edge)] += 1

    cdef int replace(self, int node, Cell* cell) except -1 nogil:
        cdef Ints freed
        cdef Edge edge
        for edge in cell.operands[:cell.size]:
            self.readers[node_of(edge)] += 1
        self.release(node, &freed)
        self.cells[node] = cell[0]
        return 0

    cdef int store(self) except -1 nogil:
        """Into the draft."""
        cdef Ints image
        cdef int node
        fill(&image, self.end_output, NONE)
        for node in range(self.end_output):
            if node < self.first_gate:
                image[node] = edge_to(node)
            elif self.readers[node]:
                image[node] = build(self.draft.aig, &self.cells[node], &image)
        self.draft.outputs.assign(image.begin() + self.first_output, image.end())
        return self.draft.adopt(self.draft.root)


cdef Edge build(Aig aig, Cell* cell, Ints* image) except -1 nogil:
    cdef Edge edge = mapped(image, cell.operands[cell.size - 1]), other
    cdef int at
    for at in range(cell.size - 2, -1, -1):
        other = mapped(image, cell.operands[at])
        if cell.operations[at] == PARITY:
            edge = differ(aig, other, edge)
        else:
            edge = aig.conjoin(other, edge) if cell.operations[at] == AND else disjoin(aig, other, edge)
    return edge
