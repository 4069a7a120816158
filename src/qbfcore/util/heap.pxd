"""A max-heap of variables by score, which knows where each one is so that a score can change in place."""

from libcpp.vector cimport vector

from qbfcore.util.literal cimport NONE, Ints

cdef struct Heap:
    Ints items
    Ints position           # by variable; NONE when it is not in the heap
    vector[double] score


cdef inline int heap_grow(Heap* heap, int variables) except -1 nogil:
    heap.position.resize(variables, NONE)
    heap.score.resize(variables)
    if heap.items.capacity() < <size_t>variables:
        heap.items.reserve(2 * variables)
    return 0


cdef inline void heap_up(Heap* heap, int variable) noexcept nogil:
    cdef int parent, at = heap.position[variable]
    cdef double score = heap.score[variable]
    while at:
        parent = heap.items[(at - 1) >> 1]
        if heap.score[parent] >= score:
            break
        heap.items[at] = parent
        heap.position[parent] = at
        at = (at - 1) >> 1
    heap.items[at] = variable
    heap.position[variable] = at


cdef inline void heap_down(Heap* heap, int variable) noexcept nogil:
    cdef int child, at = heap.position[variable], size = heap.items.size()
    cdef double score = heap.score[variable]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size:
            child += heap.score[heap.items[child + 1]] > heap.score[heap.items[child]]
        if heap.score[heap.items[child]] <= score:
            break
        heap.items[at] = heap.items[child]
        heap.position[heap.items[at]] = at
        at = child
    heap.items[at] = variable
    heap.position[variable] = at


cdef inline int heap_insert(Heap* heap, int variable) except -1 nogil:
    if heap.position[variable] == NONE:
        heap.position[variable] = heap.items.size()
        heap.items.push_back(variable)
        heap_up(heap, variable)
    return 0


cdef inline int heap_pop(Heap* heap) noexcept nogil:
    cdef int top = heap.items[0], last = heap.items.back()
    heap.items.pop_back()
    heap.position[top] = NONE
    if last != top:
        heap.position[last] = 0
        heap_down(heap, last)
    return top


cdef inline void heap_set(Heap* heap, int variable, double score) noexcept nogil:
    cdef bint rises = score > heap.score[variable]
    heap.score[variable] = score
    if heap.position[variable] == NONE:
        return
    if rises:
        heap_up(heap, variable)
    else:
        heap_down(heap, variable)


cdef inline void heap_bump(Heap* heap, int variable, double* increment) noexcept nogil:
    """VSIDS: add the growing increment, and scale everything down before it overflows."""
    cdef size_t other
    heap_set(heap, variable, heap.score[variable] + increment[0])
    if heap.score[variable] > 1e150:
        for other in range(heap.score.size()):
            heap.score[other] *= 1e-150
        increment[0] *= 1e-150
