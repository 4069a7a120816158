cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.sat.conflict_analysis cimport Learner
from qbfcore.sat.luby cimport Luby
from qbfcore.util.literal cimport Ints, Lit, Value, Verdict


@cython.final
cdef class Sat(Learner):
    cdef Ints assumptions        # the caller fills this; it stays as it is after a call
    cdef Ints core               # after FALSE: assumptions that cannot all hold
    cdef vector[Value] model     # after TRUE: by literal, positive when true
    cdef readonly int64_t decisions, calls
    cdef uint64_t random
    cdef Ints* short_lemmas      # unless NULL, gets each short learnt clause: its size, then its literals

    cdef Ints assumed            # the assumptions of the last call, which the trail may still hold
    cdef vector[signed char] target, best   # signs on the longest conflict-free trails, or -1
    cdef int target_size, best_size
    cdef double fast_glue, slow_glue
    cdef int64_t call_start, last_restart
    cdef Luby luby
    cdef int64_t next_reduction, reductions, next_rephase, rephases, next_switch, switches, first_mode_ticks
    cdef int64_t search_ticks, vivified_at, walked_at

    cdef Verdict solve(self, int64_t conflict_limit=*) except Verdict.ERROR nogil
    cdef int clear(self) except -1 nogil
    cdef void prefer(self, Lit literal) noexcept nogil
    cdef int simplify(self) except -1 nogil


cdef inline bint in_model(Sat solver, Lit literal) noexcept nogil:
    return solver.model[literal] > 0
