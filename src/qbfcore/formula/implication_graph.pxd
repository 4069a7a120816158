from qbfcore.formula.occurrences cimport Lists
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport Ints


cdef int implication_graph(Ints* pairs, int literals, Lists* graph) except -1 nogil
cdef int strong_components(Lists* graph, Ints* component, Ints* order, Budget budget) except -1 nogil
