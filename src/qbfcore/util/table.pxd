"""Hash tables to integers, with open addressing: no allocation for each entry, and no deletion.

A `Table` has 64-bit keys. A `NodeTable` has a graph's nodes: its slots are half as large, and nodes with adjacent
numbers share a cache line.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.util.literal cimport NONE
from qbfcore.util.random cimport mix
from qbfcore.util.vectors cimport fill

cdef enum:
    NEIGHBOURS = 8

cdef struct Slot:
    uint64_t key
    int value      # NONE in an empty slot

cdef struct Table:
    vector[Slot] slots
    size_t count

cdef struct NodeSlot:
    unsigned key
    int value

cdef struct NodeTable:
    vector[NodeSlot] slots
    size_t count

ctypedef fused AnyTable:
    Table
    NodeTable


cdef inline size_t table_slot(AnyTable* table, uint64_t key) noexcept nogil:
    """Where the key is, or would go."""
    cdef size_t mask = table.slots.size() - 1, at, step
    if AnyTable is Table:
        at, step = mix(key) & mask, 1
    else:
        at, step = (mix(key // NEIGHBOURS) * NEIGHBOURS + key % NEIGHBOURS) & mask, NEIGHBOURS + 1
    while table.slots[at].value != NONE and table.slots[at].key != key:
        at = (at + step) & mask
    return at


cdef inline int table_get(AnyTable* table, uint64_t key) noexcept nogil:
    return NONE if table.slots.empty() else table.slots[table_slot(table, key)].value


cdef inline size_t table_growth(AnyTable* table) noexcept nogil:
    """The bytes that the next `table_set` allocates."""
    return 2 * table.slots.size() * sizeof(table.slots[0]) if 2 * table.count >= table.slots.size() else 0


cdef inline int table_set(AnyTable* table, uint64_t key, int value) except -1 nogil:
    if table.slots.empty() or 2 * table.count >= table.slots.size():
        table_grow(table)
    cdef size_t at = table_slot(table, key)
    table.count += table.slots[at].value == NONE
    table.slots[at].key, table.slots[at].value = key, value
    return 0


cdef inline int table_grow(AnyTable* table) except -1 nogil:
    cdef AnyTable grown
    cdef size_t at
    table_reset(&grown, max(<size_t>16, 2 * table.slots.size()))
    for at in range(table.slots.size()):
        if table.slots[at].value != NONE:
            grown.slots[table_slot(&grown, table.slots[at].key)] = table.slots[at]
            grown.count += 1
    table.slots.swap(grown.slots)
    table.count = grown.count
    return 0


cdef inline int table_clear(AnyTable* table) except -1 nogil:
    """It keeps room for as many entries as it had."""
    cdef size_t size = table.slots.size()
    while size > 16 and size > 4 * table.count:
        size //= 2
    return table_reset(table, size)


cdef inline int table_reset(AnyTable* table, size_t size) except -1 nogil:
    if AnyTable is Table:
        fill(&table.slots, size, Slot(0, NONE))
    else:
        fill(&table.slots, size, NodeSlot(0, NONE))
    table.count = 0
    return 0
