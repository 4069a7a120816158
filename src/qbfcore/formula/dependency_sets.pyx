"""Dependency sets, each stored once and known by its number."""

cimport cython
from libcpp.algorithm cimport binary_search

from qbfcore.formula.flat cimport Flat
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE
from qbfcore.util.random cimport mix, pair_key
from qbfcore.util.table cimport table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    REMEMBERED_TESTS = 4096


@cython.final
cdef class DependencySets:
    def __init__(self, Flat formula not None, Budget budget not None):
        """The formula's sets keep their numbers."""
        cdef size_t scope
        self.budget = budget
        self.clear()
        for scope in range(formula.scopes.size()):
            self.number(&formula.scopes[scope])

    cdef int clear(self) except -1 nogil:
        self.sets.clear()
        self.numbers.slots.clear()
        fill(&self.answers, REMEMBERED_TESTS, 0)
        self.scratch.clear()
        return self.number(&self.scratch)

    cdef int number(self, Ints* universals) except -1 nogil:
        cdef uint64_t key = 0
        cdef int universal, found
        spend(self.budget, 10 + 2 * universals.size())
        for universal in universals[0]:
            key = mix(key + universal + 1)
        while True:
            found = table_get(&self.numbers, key)
            if found == NONE:
                break
            if self.sets[found] == universals[0]:
                return found
            key += 1
        table_set(&self.numbers, key, self.sets.size())
        self.sets.push_back(universals[0])
        return self.sets.size() - 1

    cdef bint has(self, int scope, int universal) noexcept nogil:
        return binary_search(self.sets[scope].begin(), self.sets[scope].end(), universal)

    cdef bint includes(self, int larger, int smaller) noexcept nogil:
        if larger == smaller or not smaller:
            return True
        if self.sets[larger].size() <= self.sets[smaller].size():
            return False
        cdef uint64_t key = pair_key(larger, smaller) << 1
        cdef uint64_t* answer = &self.answers[mix(key) % REMEMBERED_TESTS]
        cdef int universal
        if answer[0] >> 1 != key >> 1:
            answer[0] = key + 1
            for universal in self.sets[smaller]:
                self.budget.ticks += 3
                if not self.has(larger, universal):
                    answer[0] = key
                    break
        return answer[0] & 1

    cdef int meet(self, int first, int second) except -1 nogil:
        cdef int universal
        if self.includes(second, first):
            return first
        self.scratch.clear()
        self.budget.ticks += 3 * self.sets[first].size()
        for universal in self.sets[first]:
            if self.has(second, universal):
                self.scratch.push_back(universal)
        return self.number(&self.scratch)

    cdef int without(self, int scope, int universal) except -1 nogil:
        cdef int other
        self.scratch.clear()
        for other in self.sets[scope]:
            if other != universal:
                self.scratch.push_back(other)
        return self.number(&self.scratch)
