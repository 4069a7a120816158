"""A map from the user's variable numbers to small integers, whose memory follows what is used."""

from qbfcore.util.literal cimport NONE, Ints
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef struct Numbering:
    Ints table     # for numbers below its size
    Table sparse   # for the others


cdef inline int numbering_prepare(Numbering* numbering, size_t largest, size_t uses) except -1 nogil:
    fill(&numbering.table, min(largest, 2 * uses + 1024) + 1, NONE)
    return 0


cdef inline int numbering_get(Numbering* numbering, int number) noexcept nogil:
    if <size_t>number < numbering.table.size():
        return numbering.table[number]
    return table_get(&numbering.sparse, number)


cdef inline int numbering_set(Numbering* numbering, int number, int index) except -1 nogil:
    if <size_t>number < numbering.table.size():
        numbering.table[number] = index
    else:
        table_set(&numbering.sparse, number, index)
    return 0
