cimport cython

from qbfcore.terms.linear cimport Linear
from qbfcore.util.budget cimport Budget


@cython.final
cdef class Rows:
    cdef Budget budget
    cdef list highs         # by column, each of which counts from 0
    cdef list rows          # each a form, and whether it is 0 and not only natural
    cdef set known          # the keys of the rows
    cdef dict indicators    # by the atom of a small column: an atom for each of its values
    cdef dict owners        # by the atom of an indicator: that of its column, and the value
    cdef dict ceilings      # by the atom of a maximum that nothing has wanted large: the edge that keeps it down
    cdef list needed        # such edges, for the conditions to require

    cdef Linear column(self, high)
    cdef int add(self, Linear form, bint is_equation=*) except -1
    cdef int note_wanted(self, Linear form, bint is_equation=*) except -1
    cdef tuple extent(self, Linear form)
    cdef tuple sole_column(self, list forms)
    cdef list table_of(self, Linear form, tuple atom)
    cdef Linear from_table(self, tuple atom, list table, bint may_be_plain=*)


cdef inline key_of(Linear form):
    return frozenset(form.terms.items()), form.constant
