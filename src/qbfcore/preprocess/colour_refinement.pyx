"""Colour refinement of a graph's vertices, with undoing (McKay 1981).

Cells are split until the vertices of each have equally many neighbours in any other. A cell's place does not depend on
the vertices' numbers, so two partitions that an automorphism maps to each other split at the same places.
"""

cimport cython
from libcpp.algorithm cimport sort

from qbfcore.formula.occurrences cimport list_at, list_size
from qbfcore.util.budget cimport spend


@cython.final
cdef class Partition:
    def __init__(self, Budget budget not None):
        self.budget = budget

    cdef int start(self, Lists* neighbours, Ints* colour) except -1 nogil:
        """The graph must outlive it."""
        cdef int vertex, vertices = colour.size()
        self.neighbours = neighbours
        self.count.assign(colour.begin(), colour.end())
        self.cell.resize(vertices)
        self.size.resize(vertices)
        self.reached.resize(vertices)
        self.is_queued.resize(vertices)
        for vertex in range(vertices):
            self.order.push_back(vertex)
            self.place.push_back(vertex)
        self.size[0] = self.reached[0] = vertices
        enqueue(self, 0)
        split(self, 0)
        return refine(self)

    cdef int single_out(self, int vertex) except -1 nogil:
        """It must have company in its cell."""
        cdef int cell = self.cell[vertex], last = cell + self.size[cell] - 1
        move(self, vertex, last)
        carve(self, cell, last)
        enqueue(self, last)
        return refine(self)

    cdef int undo(self, size_t splits) except -1 nogil:
        cdef int vertex, cell, before
        while self.splits.size() > splits:
            cell = self.splits.back()
            self.splits.pop_back()
            before = self.cell[self.order[cell - 1]]
            for vertex in self.order.data()[cell:cell + self.size[cell]]:
                self.cell[vertex] = before
            self.size[before] += self.size[cell]
            spend(self.budget, 4 + 2 * self.size[cell])
        return 0


cdef inline int enqueue(Partition self, int cell) except -1 nogil:
    if not self.is_queued[cell]:
        self.is_queued[cell] = True
        self.queue.push_back(cell)
    return 0


cdef inline void move(Partition self, int vertex, int place) noexcept nogil:
    cdef int other = self.order[place]
    self.order[self.place[vertex]], self.place[other] = other, self.place[vertex]
    self.order[place], self.place[vertex] = vertex, place


cdef int carve(Partition self, int cell, int first) except -1 nogil:
    """The cell's end, from this place on, becomes a new one."""
    cdef int vertex
    self.size[first], self.size[cell] = cell + self.size[cell] - first, first - cell
    for vertex in self.order.data()[first:first + self.size[first]]:
        self.cell[vertex] = first
    self.splits.push_back(first)
    return 0


cdef int refine(Partition self) except -1 nogil:
    cdef size_t head = 0
    cdef int cell, vertex
    while head < self.queue.size():
        cell = self.queue[head]
        head += 1
        self.is_queued[cell] = False
        self.splitter.assign(self.order.begin() + cell, self.order.begin() + cell + self.size[cell])
        self.touched.clear()
        for vertex in self.splitter:
            reach_neighbours(self, vertex)
        sort(self.touched.begin(), self.touched.end())
        for cell in self.touched:
            split(self, cell)
    self.queue.clear()
    return 0


cdef inline int reach_neighbours(Partition self, int vertex) except -1 nogil:
    cdef int other, cell
    for other in list_at(self.neighbours, vertex)[:list_size(self.neighbours, vertex)]:
        cell = self.cell[other]
        if self.size[cell] == 1:
            continue
        if not self.count[other]:
            if not self.reached[cell]:
                self.touched.push_back(cell)
            self.reached[cell] += 1
            move(self, other, cell + self.size[cell] - self.reached[cell])
        self.count[other] += 1
    return spend(self.budget, 8 + 6 * list_size(self.neighbours, vertex))


cdef int split(Partition self, int cell) except -1 nogil:
    """By the counts of the vertices that were reached. The largest piece tells nothing that the others do not."""
    cdef int at, vertex, end = cell + self.size[cell], first = end - self.reached[cell], largest = cell
    cdef size_t known = self.splits.size()
    self.ranked.clear()
    for vertex in self.order.data()[first:end]:
        self.ranked.push_back(pair[int, int](self.count[vertex], vertex))
        self.count[vertex] = 0
    self.reached[cell] = 0
    sort(self.ranked.begin(), self.ranked.end())
    for at in range(end - 1, first - 1, -1):
        vertex = self.ranked[at - first].second
        self.order[at], self.place[vertex] = vertex, at
        if at > cell and (at == first or self.ranked[at - first].first != self.ranked[at - first - 1].first):
            carve(self, cell, at)
    for at in self.splits.data()[known:self.splits.size()]:
        if not self.is_queued[cell] and self.size[at] > self.size[largest]:
            largest = at
    for at in self.splits.data()[known:self.splits.size()]:
        if at != largest:
            enqueue(self, at)
    if largest != cell:
        enqueue(self, cell)
    return spend(self.budget, 10 + 16 * (end - first))
