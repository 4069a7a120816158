from qbfcore.terms.term_graph cimport TermGraph


cdef int find_definitions(TermGraph graph) except -1
