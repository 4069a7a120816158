cimport cython
from libc.stdint cimport int64_t, uint64_t

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.sat.clause_exchange cimport Port
from qbfcore.util.literal cimport Ints, Verdict


@cython.final
cdef class ClauseSharer:
    cdef Port port
    cdef int common_nodes      # those of the circuit as given, which each engine's copy has under the same numbers
    cdef uint64_t random       # 0 leaves the solver's first guesses alone
    cdef bint takes            # else it only gives
    cdef size_t scattered      # inputs
    cdef int units             # of the solver's, which have been offered
    cdef int64_t next_exchange
    cdef Ints lemmas, clause
    cdef Ints taken            # for a strategy, the edges of the clauses that it has taken, with NONE after each

    cdef int offer(self, Encoder solver, Ints* clause) except -1 nogil
    cdef Edge all_taken(self, Aig aig) except -1 nogil
    cdef Verdict respond(self, Encoder solver, CircuitEngine game) except Verdict.ERROR nogil
