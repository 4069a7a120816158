"""A circuit as it was written: named variables, gates of any width, and quantifiers anywhere."""

cimport cython

from qbfcore.util.literal cimport NONE, edge_to, node_of

cdef enum:
    MOST_WORDS = 1000000000    # of gates and operands together; keeps edges and positions within 32 bits


@cython.final
cdef class Netlist:
    def __init__(self):
        self.names, self.free = [], []

    def place(self, name) -> tuple[int, int] | tuple[None, None]:
        cdef size_t number = self.names.index(name)
        return (self.places[2 * number], self.places[2 * number + 1]) if self.places.size() else (None, None)

    cdef int add_variable(self, int name) except -1 nogil:
        """Each of these three returns the new node's edge."""
        self.gates.push_back(Gate(name, name, VARIABLE, False))
        return edge_to(self.gates.size() - 1)

    cdef int add_gate(self, Kind kind, const int* operands, int count) except -1 nogil:
        cdef Gate gate = Gate(self.operands.size(), self.operands.size() + count, kind, kind >= EXISTS)
        cdef int at
        if self.gates.size() + self.operands.size() + count > MOST_WORDS:
            with gil:
                raise OverflowError(f"the circuit is past the limit of {MOST_WORDS:,} gates and operands in all")
        for at in range(count):
            self.operands.push_back(operands[at])
            gate.has_quantifier |= self.gates[node_of(operands[at])].has_quantifier
        self.gates.push_back(gate)
        return edge_to(self.gates.size() - 1)

    cdef int add_quantifier(self, Kind kind, int body, Ints* names, Ints* reads) except -1 nogil:
        """The names must be different. `reads` may be NULL."""
        cdef int edge = self.add_gate(kind, &body, 1), read_count = NONE
        if reads != NULL:
            read_count, self.has_dependency_sets = reads.size(), True
        self.operands.push_back(names.size())
        self.operands.push_back(read_count)
        self.operands.insert(self.operands.end(), names.begin(), names.end())
        if reads != NULL:
            self.operands.insert(self.operands.end(), reads.begin(), reads.end())
        return edge
