"""The open branches of a best-first search, and the path to the one in hand. Among equals the newest comes first."""

cimport cython
from libc.math cimport INFINITY

from qbfcore.util.literal cimport NONE

cdef extern from * nogil:    # Cython declares a queue's `push` as unable to fail
    """
    template <class Queue, class Item>
    static inline void qbf_push(Queue* queue, const Item& item) { queue->push(item); }
    """
    void push "qbf_push"(...) except +


@cython.final
cdef class SearchTree:
    cdef int add(self, Branch branch, double bound) except -1 nogil:
        """Below the end of the path. With no bound, at minus infinity, it is the next."""
        cdef int number = self.branches.size() if self.free.empty() else self.free.back()
        branch.parent = NONE if self.path.empty() else self.path.back()
        branch.depth, branch.holders = self.path.size(), 1
        if branch.parent != NONE:
            self.branches[branch.parent].holders += 1
        if self.free.empty():
            self.branches.push_back(branch)
        else:
            self.branches[number] = branch
            self.free.pop_back()
        self.time += 1
        push(&self.queue, Waiting(-bound, pair[int64_t, int](self.time, number)))
        return 0

    cdef double least_bound(self) noexcept nogil:
        return INFINITY if self.queue.empty() else -self.queue.top().first

    cdef int go_on(self) except -1 nogil:
        """To the best open branch. Returns how much of the path stays."""
        cdef int left = NONE if self.path.empty() else self.path.back(), number = self.queue.top().second.second
        cdef int depth = self.branches[number].depth
        self.queue.pop()
        self.path.resize(depth + 1, NONE)
        while depth >= 0 and self.path[depth] != number:
            self.path[depth], number = number, self.branches[number].parent
            depth -= 1
        while left != NONE:
            self.branches[left].holders -= 1
            if self.branches[left].holders:
                break
            self.free.push_back(left)
            left = self.branches[left].parent
        return depth + 1

    cdef int clear(self) except -1 nogil:
        while not self.queue.empty():
            self.queue.pop()
        self.branches.clear()
        self.free.clear()
        self.path.clear()
        return 0
