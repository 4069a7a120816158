"""Literals are 2 * variable + sign over dense variables. Edges of graphs and diagrams are 2 * node + sign."""

from libcpp.vector cimport vector

ctypedef int Lit
ctypedef vector[int] Ints
ctypedef signed char Value

cdef enum:
    NONE = -1

cdef enum Verdict:
    ERROR = -1
    FALSE = 0
    TRUE = 1
    UNKNOWN = 2


cdef inline int variable_of(Lit literal) noexcept nogil:
    return literal >> 1


cdef inline int node_of(int edge) noexcept nogil:
    return edge >> 1


cdef inline Lit positive(int variable) noexcept nogil:
    return 2 * variable


cdef inline Lit negative(int variable) noexcept nogil:
    return 2 * variable + 1


cdef inline Lit literal_of(int variable, int sign) noexcept nogil:
    """A sign is 1 for a negative literal or edge, and else 0."""
    return 2 * variable + sign


cdef inline int edge_to(int node) noexcept nogil:
    return 2 * node


cdef inline int is_negative(int literal) noexcept nogil:
    return literal & 1


cdef inline int negated(int literal) noexcept nogil:
    return literal ^ 1


cdef inline int negated_if(int literal, int sign) noexcept nogil:
    return literal ^ sign


cdef inline int without_sign(int literal) noexcept nogil:
    return literal & ~1


cdef inline bint holds(const Ints* literals, Lit literal) noexcept nogil:
    cdef size_t i
    for i in range(literals.size()):
        if literals[0][i] == literal:
            return True
    return False


cdef inline void drop(Ints* items, int item) noexcept nogil:
    """Remove one occurrence of `item`, without keeping the order."""
    cdef size_t i
    for i in range(items.size()):
        if items[0][i] == item:
            items[0][i] = items.back()
            items.pop_back()
            return


cdef inline bint clauses_clash(const Lit* a, int a_size, const Lit* b, int b_size, int pivot) noexcept nogil:
    """Whether two sorted clauses have opposite literals on a variable other than the pivot."""
    cdef int i = 0, j = 0
    while i < a_size and j < b_size:
        if a[i] == b[j] ^ 1 and a[i] >> 1 != pivot:
            return True
        if a[i] < b[j]:
            i += 1
        else:
            j += 1
    return False
