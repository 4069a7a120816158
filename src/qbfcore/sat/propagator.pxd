from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat
from qbfcore.sat.clause_arena cimport Watches
from qbfcore.sat.trail cimport Trail, trail_push
from qbfcore.util.budget cimport Budget
from qbfcore.util.heap cimport Heap
from qbfcore.util.literal cimport Ints, Lit, variable_of

cdef enum:
    # A reason or a conflict is a clause's position in the arena, this, or `binary_reason` of the other literal.
    NO_REASON = -1

cdef struct Assigned:
    int level
    int reason

cdef struct Link:       # of the move-to-front queue
    int older
    int newer
    int64_t stamp


cdef class Propagator:
    cdef Budget budget
    cdef readonly int variables
    cdef bint inconsistent           # the clauses have no model, whatever is assumed
    cdef Ints arena, learnts
    cdef vector[Watches] watches     # by the watched literal
    cdef Trail trail
    cdef vector[Assigned] assigned
    cdef Ints level_start            # where each decision stands on the trail
    cdef int conflict
    cdef Lit conflict_literal        # the second literal of a binary conflict
    cdef vector[unsigned char] phase          # the sign bit that each variable last had
    cdef readonly int64_t propagations

    # The two decision orders: by score when `stable`, else most recently bumped first.
    cdef bint stable
    cdef Heap heap
    cdef vector[Link] queue
    cdef int newest, queue_cursor    # nothing newer than the cursor is unassigned
    cdef int64_t stamps

    cdef Ints scratch

    cdef int new_variable(self) except -1 nogil
    cdef int reserve(self, int variables) except -1 nogil
    cdef int add(self, const Lit* literals, int size) except -1 nogil
    cdef int add_clause(self, Ints* clause) except -1 nogil
    cdef int add_short(self, Lit a, Lit b=*, Lit c=*) except -1 nogil
    cdef int attach(self, const Lit* literals, int size, int glue) except -2147483647 nogil
    cdef int propagate(self) except -1 nogil
    cdef int backtrack(self, int level) except -1 nogil
    cdef int open_level(self) except -1 nogil
    cdef void move_to_front(self, int variable) noexcept nogil
    cdef int export(self, Flat formula) except -1 nogil
    cdef int collect_garbage(self) except -1 nogil


cdef inline int binary_reason(Lit other) noexcept nogil:
    """Its own inverse: it also gives the other literal of such a reason."""
    return -2 - other


cdef inline void assign(Propagator solver, Lit literal, int reason) noexcept nogil:
    cdef Assigned* assigned = &solver.assigned[variable_of(literal)]
    assigned.level = solver.level_start.size()
    assigned.reason = reason
    trail_push(&solver.trail, literal)


cdef inline int fixed_value(Propagator solver, Lit literal) noexcept nogil:
    """Positive if the clauses force the literal, negative if they force its negation, as far as is known."""
    return solver.trail.value[literal] if solver.assigned[variable_of(literal)].level == 0 else 0
