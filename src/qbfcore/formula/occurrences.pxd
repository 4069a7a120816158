"""Lists of integers by key, such as the clauses of each literal, packed into one array.

Count every entry with `lists_count`, call `lists_allocate`, then put the same entries with `lists_put`.
"""

from qbfcore.formula.flat cimport Flat, clause_at, size_at
from qbfcore.util.literal cimport Ints
from qbfcore.util.vectors cimport fill

cdef struct Lists:
    Ints start
    Ints items


cdef inline int lists_prepare(Lists* lists, int keys) except -1 nogil:
    fill(&lists.start, keys + 2, 0)
    return 0


cdef inline void lists_count(Lists* lists, int key, int entries) noexcept nogil:
    lists.start[key + 2] += entries


cdef inline int lists_allocate(Lists* lists) except -1 nogil:
    cdef size_t key
    for key in range(1, lists.start.size()):
        lists.start[key] += lists.start[key - 1]
    lists.items.resize(lists.start.back())
    return 0


cdef inline void lists_put(Lists* lists, int key, int item) noexcept nogil:
    lists.items[lists.start[key + 1]] = item
    lists.start[key + 1] += 1


cdef inline int* list_at(Lists* lists, int key) noexcept nogil:
    return lists.items.data() + lists.start[key]


cdef inline int list_size(Lists* lists, int key) noexcept nogil:
    return lists.start[key + 1] - lists.start[key]


cdef inline int index_clauses(Lists* lists, Flat formula, int shortest) except -1 nogil:
    """For each literal, the clauses of at least `shortest` literals that hold it."""
    cdef int index, literal
    lists_prepare(lists, 2 * formula.variables)
    for index in range(formula.clauses):
        if size_at(formula, index) >= shortest:
            for literal in clause_at(formula, index)[:size_at(formula, index)]:
                lists_count(lists, literal, 1)
    lists_allocate(lists)
    for index in range(formula.clauses):
        if size_at(formula, index) >= shortest:
            for literal in clause_at(formula, index)[:size_at(formula, index)]:
                lists_put(lists, literal, index)
    return 0


cdef inline int index_short_clauses(Lists* binary, Lists* ternary, Flat formula, Ints* chosen) except -1 nogil:
    """Implication arrays of the chosen clauses: for each literal the other one, or the other two."""
    cdef int index, i, size
    cdef int* clause
    lists_prepare(binary, 2 * formula.variables)
    lists_prepare(ternary, 2 * formula.variables)
    for index in chosen[0]:
        clause, size = clause_at(formula, index), size_at(formula, index)
        for i in range(size):
            lists_count(binary if size == 2 else ternary, clause[i], size - 1)
    lists_allocate(binary)
    lists_allocate(ternary)
    for index in chosen[0]:
        clause, size = clause_at(formula, index), size_at(formula, index)
        for i in range(size):
            lists_put(binary if size == 2 else ternary, clause[i], clause[(i + 1) % size])
            if size == 3:
                lists_put(ternary, clause[i], clause[(i + 2) % 3])
    return 0
