"""A hash table from 64-bit keys to integers, with open addressing: no allocation for each entry, and no deletion."""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from qbfcore.util.literal cimport NONE
from qbfcore.util.random cimport mix
from qbfcore.util.vectors cimport fill

cdef struct Slot:
    uint64_t key
    int value      # NONE in an empty slot

cdef struct Table:
    vector[Slot] slots
    size_t count


cdef inline Slot* table_slot(Table* table, uint64_t key) noexcept nogil:
    cdef size_t mask = table.slots.size() - 1, at = mix(key) & mask
    while table.slots[at].value != NONE and table.slots[at].key != key:
        at = (at + 1) & mask
    return &table.slots[at]


cdef inline int table_get(Table* table, uint64_t key) noexcept nogil:
    return NONE if table.slots.empty() else table_slot(table, key).value


cdef inline size_t table_growth(Table* table) noexcept nogil:
    """The bytes that the next `table_set` allocates."""
    return 2 * table.slots.size() * sizeof(Slot) if 2 * table.count >= table.slots.size() else 0


cdef inline int table_set(Table* table, uint64_t key, int value) except -1 nogil:
    cdef vector[Slot] old
    cdef Slot moved
    if table.slots.empty():
        table.count = 0
    if 2 * table.count >= table.slots.size():
        fill(&old, max(<size_t>16, 2 * table.slots.size()), Slot(0, NONE))
        old.swap(table.slots)
        for moved in old:
            if moved.value != NONE:
                table_slot(table, moved.key)[0] = moved
    cdef Slot* slot = table_slot(table, key)
    table.count += slot.value == NONE
    slot.key, slot.value = key, value
    return 0
