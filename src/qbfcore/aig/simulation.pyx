"""The values of a circuit that is numbered as in AIGER, where some inputs may be unknown."""

from libcpp.vector cimport vector

from qbfcore.util.literal cimport negated


def settled_values(inputs, const int[::1] gates, edges) -> list[bool | None]:
    """Of the edges. Each input is True, False or None, and each gate reads only what comes before it."""
    cdef vector[unsigned char] is_true    # by edge, whatever the unknown inputs are
    cdef Py_ssize_t at
    cdef int edge
    cdef bint both, neither
    for value in (False, *inputs):
        is_true.push_back(value is True)
        is_true.push_back(value is False)
    with nogil:
        for at in range(0, gates.shape[0], 2):
            both = is_true[gates[at]] & is_true[gates[at + 1]]
            neither = is_true[negated(gates[at])] | is_true[negated(gates[at + 1])]
            is_true.push_back(both)
            is_true.push_back(neither)
    return [True if is_true[edge] else False if is_true[negated(edge)] else None for edge in edges]
