from qbfcore.aig.aig cimport Edge
from qbfcore.terms.normal_form cimport NormalForms


cdef Edge compared(NormalForms forms, int node) except -1
