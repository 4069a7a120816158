"""Circuits that are numbered as in AIGER: their copies in the checker's graph, and what their outputs read.

Each edge must lead to an input or to an earlier gate.
"""

from qbfcore.check.graph cimport Graph
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport Ints, is_negative, negated_if, node_of


def new_inputs(Graph graph not None, int count) -> list[int]:
    return [graph.add_input() for _ in range(count)]


def copied(Graph graph not None, inputs, const int[:] gates, outputs) -> list[int]:
    """With these edges for its inputs."""
    cdef Ints image
    cdef Py_ssize_t at
    take_items(&image, (0, *inputs))
    for at in range(0, len(gates), 2):
        image.push_back(graph.conjoin(edge_in(&image, gates[at]), edge_in(&image, gates[at + 1])))
    return [edge_in(&image, edge) for edge in outputs]


def latest_read(times, const int[:] gates, outputs) -> list[int]:
    """For each output, the greatest of the times of the inputs below it, or 0."""
    cdef Ints latest
    cdef int left, right
    cdef Py_ssize_t at
    take_items(&latest, (0, *times))
    for at in range(0, len(gates), 2):
        left, right = latest[node_of(gates[at])], latest[node_of(gates[at + 1])]
        latest.push_back(max(left, right))
    return [latest[node_of(edge)] for edge in outputs]


cdef inline int edge_in(Ints* image, int edge) noexcept:
    return negated_if(image[0][node_of(edge)], is_negative(edge))
