"""A hash table from a graph's nodes to integers. Nodes with adjacent numbers share a cache line."""

from libcpp.vector cimport vector

from qbfcore.util.literal cimport NONE
from qbfcore.util.random cimport mix
from qbfcore.util.vectors cimport fill

cdef enum:
    NEIGHBOURS = 8

cdef struct NodeSlot:
    int node
    int value      # NONE in an empty slot

cdef struct NodeMap:
    vector[NodeSlot] slots
    size_t count


cdef inline NodeSlot* node_slot(NodeMap* table, int node) noexcept nogil:
    cdef size_t mask = table.slots.size() - 1
    cdef size_t at = (mix(<unsigned>node // NEIGHBOURS) * NEIGHBOURS + <unsigned>node % NEIGHBOURS) & mask
    while table.slots[at].value != NONE and table.slots[at].node != node:
        at = (at + NEIGHBOURS + 1) & mask
    return &table.slots[at]


cdef inline int node_get(NodeMap* table, int node) noexcept nogil:
    return NONE if table.slots.empty() else node_slot(table, node).value


cdef inline size_t node_growth(NodeMap* table) noexcept nogil:
    """The bytes that the next `node_set` allocates."""
    return 2 * table.slots.size() * sizeof(NodeSlot) if 2 * table.count >= table.slots.size() else 0


cdef inline int node_set(NodeMap* table, int node, int value) except -1 nogil:
    cdef vector[NodeSlot] old
    cdef NodeSlot moved
    if 2 * table.count >= table.slots.size():
        fill(&old, max(<size_t>16, 2 * table.slots.size()), NodeSlot(0, NONE))
        old.swap(table.slots)
        for moved in old:
            if moved.value != NONE:
                node_slot(table, moved.node)[0] = moved
    cdef NodeSlot* slot = node_slot(table, node)
    table.count += slot.value == NONE
    slot.node, slot.value = node, value
    return 0


cdef inline int node_clear(NodeMap* table) except -1 nogil:
    """It keeps room for as many nodes as it had."""
    cdef size_t size = table.slots.size()
    while size > 16 and size > 4 * table.count:
        size //= 2
    fill(&table.slots, size, NodeSlot(0, NONE))
    table.count = 0
    return 0
