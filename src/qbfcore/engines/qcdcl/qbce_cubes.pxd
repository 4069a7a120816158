cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge
from qbfcore.engines.common.dynamic_qbce cimport DynamicQbce
from qbfcore.engines.qcdcl.constraints cimport Constraints
from qbfcore.engines.qcdcl.model_generation cimport ModelGenerator
from qbfcore.formula.strategy cimport Strategy
from qbfcore.util.literal cimport Ints, Value


@cython.final
cdef class QbceCubes:
    cdef Constraints store
    cdef ModelGenerator cover
    cdef DynamicQbce qbce
    cdef vector[Value] value    # by literal: the assignment, without the universals that came before their turn
    cdef Ints other
    cdef int64_t wasted, successes

    cdef int shorten(self, Ints* negation) except -1 nogil
    cdef int add_rules(self, Strategy strategy, Edge condition) except -1 nogil
