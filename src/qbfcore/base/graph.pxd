from qbfcore.base.budget cimport Budget
from qbfcore.base.literal cimport Ints
from qbfcore.base.occurrences cimport Lists


cdef int implication_graph(Ints* pairs, int literals, Lists* graph) except -1 nogil
cdef int strong_components(Lists* graph, Ints* component, Ints* order, Budget budget) except -1 nogil
