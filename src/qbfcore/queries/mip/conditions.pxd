cimport cython

from qbfcore.aig.aig cimport Edge
from qbfcore.queries.mip.rows cimport Rows
from qbfcore.terms.linear cimport Linear


@cython.final
cdef class Conditions:
    cdef Rows rows
    cdef list nodes         # each a form that is natural, a tuple of conjuncts, or a quantifier
    cdef dict edges         # by the key of a node
    cdef dict flags         # by node: a form that is 1 or 0
    cdef set obliged        # the edges that hold where their flags say so
    cdef set seen, facts    # the edges that have been required, and those that have been without an exception
    cdef list pending
    cdef list quantifiers   # for the caller: each with whether it is to hold, and the exception

    cdef Edge natural(self, Linear form) except -1
    cdef Edge conjunction(self, list edges) except -1
    cdef Edge node_for(self, key, node) except -1
    cdef Linear flag(self, Edge edge)
    cdef int require(self, Edge edge, Linear unless) except -1
    cdef int settle(self) except -1
