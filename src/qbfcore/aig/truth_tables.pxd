# Clauses as truth tables over the few variables that they have between them.

from libc.stdint cimport uint64_t

from qbfcore.util.bits cimport truth_column
from qbfcore.util.literal cimport Lit, is_negative, variable_of

cdef enum:
    TABLE_INPUTS = 6    # a truth table is one word
    TABLE_CLAUSES = 64

cdef struct Columns:
    int count
    int[TABLE_INPUTS] variables


cdef inline bint find_forcing_rows(Columns* columns, const Lit* clause, int size, int variable,
                                   uint64_t* rows) noexcept nogil:
    """Where the clause fails but for this variable. Returns False if its others do not fit among the columns."""
    cdef int i, at
    rows[0] = ~<uint64_t>0
    for i in range(size):
        if variable_of(clause[i]) == variable:
            continue
        at = 0
        while at < columns.count and columns.variables[at] != variable_of(clause[i]):
            at += 1
        if at == TABLE_INPUTS:
            return False
        columns.variables[at], columns.count = variable_of(clause[i]), max(columns.count, at + 1)
        rows[0] &= truth_column(at) if is_negative(clause[i]) else ~truth_column(at)
    return True
