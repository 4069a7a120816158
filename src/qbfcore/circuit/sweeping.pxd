cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge, Walk
from qbfcore.aig.cut_equivalence cimport Window
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints
from qbfcore.util.table cimport Table

cdef enum:
    RANDOM_WORDS = 8
    WORDS = 12             # the others hold the latest counterexamples

cdef struct Sample:        # a node that stays, and its values under the patterns
    uint64_t[WORDS] words
    int node
    int left, right        # 2 * sample + sign; NONE for an input
    int older              # the sample before it with the same random words, up to negation; or NONE


@cython.final
cdef class Sweeper:
    cdef Aig aig
    cdef Budget budget
    cdef uint64_t random
    cdef int64_t sat_ticks     # what SAT calls may still cost; the caller sets it
    cdef int64_t merges, counterexamples, collected
    cdef Ints image            # by node: the edge that stands for it, or NONE
    cdef Ints sample_of        # by node that stays
    cdef vector[Sample] samples
    cdef Table newest          # by the hash of the random words
    cdef Window window
    cdef Encoder prover
    cdef int calls             # of the present prover
    cdef Walk walk
    cdef Ints settled          # the nodes that the last sweep gave an image

    cdef Edge sweep(self, Edge root) except -1 nogil
    cdef Edge collect(self, Edge root, int first, size_t known) except -1 nogil
    cdef int witness(self, Edge swept) noexcept nogil
    cdef bint value_in(self, int node, int pattern) noexcept nogil
