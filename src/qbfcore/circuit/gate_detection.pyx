"""Gate detection: clauses that leave a variable at most one value for each valuation of their other variables."""

from libc.stdint cimport uint64_t

from qbfcore.aig.truth_tables cimport TABLE_CLAUSES, Columns, find_forcing_rows
from qbfcore.formula.clause_database cimport row_at
from qbfcore.util.literal cimport Lit, clauses_clash, negated, negative, positive, variable_of
from qbfcore.util.vectors cimport fill

cdef enum:
    PAIRED_CLAUSES = 12    # ternary clauses among which an if-then-else or exclusive or is looked for pair by pair


cdef int find_gate(Database db, int variable, Ints* clauses, Ints* gate) except -1 nogil:
    """Choose from `clauses`, which all hold the variable, some that define it. Returns False if it finds none."""
    db.budget.ticks += 12 * clauses.size()
    return (find_and(db, positive(variable), clauses, gate) or find_and(db, negative(variable), clauses, gate)
            or find_choice(db, variable, clauses, gate) or find_by_table(db, variable, clauses, gate))


cdef bint clash(Database db, int first, int second, int pivot) noexcept nogil:
    db.budget.ticks += 2 + db.rows[first].size + db.rows[second].size
    return clauses_clash(row_at(db, first), db.rows[first].size, row_at(db, second), db.rows[second].size, pivot)


cdef inline bint has(Database db, int index, Lit wanted) noexcept nogil:
    cdef Lit literal
    for literal in row_at(db, index)[:db.rows[index].size]:
        if literal == wanted:
            return True
    return False


cdef inline Lit partner(Database db, int index, Lit literal) noexcept nogil:
    """The other literal of a binary clause that holds `literal`; -1 for any other clause."""
    if db.rows[index].size != 2 or not has(db, index, literal):
        return -1
    return row_at(db, index)[0] ^ row_at(db, index)[1] ^ literal


cdef int find_and(Database db, Lit output, Ints* clauses, Ints* gate) except -1 nogil:
    cdef int index, found = -1
    cdef Lit literal
    for index in clauses[0]:
        literal = partner(db, index, negated(output))
        if literal >= 0:
            db.mark[negated(literal)] = 1
    for index in clauses[0]:
        if db.rows[index].size > 1 and (found < 0 or db.rows[index].size < db.rows[found].size):
            for literal in row_at(db, index)[:db.rows[index].size]:
                if literal != output and not db.mark[literal]:
                    break
            else:
                found = index
    gate.clear()
    if found >= 0:
        gate.push_back(found)
        for literal in row_at(db, found)[:db.rows[found].size]:
            db.mark[literal] = 2 * (literal != output)
    for index in clauses[0]:
        literal = partner(db, index, negated(output))
        if literal >= 0:
            if db.mark[negated(literal)] == 2:
                gate.push_back(index)
            db.mark[negated(literal)] = 0
    return found >= 0


cdef int find_mirror(Database db, int index, Lit condition, Ints* clauses) noexcept nogil:
    """The ternary clause that differs from this one in all literals but the condition, or -1."""
    cdef int other, i
    cdef Lit literal
    for other in clauses[0]:
        for i in range(3):
            literal = row_at(db, index)[i]
            if row_at(db, other)[i] != (literal if literal == condition else negated(literal)):
                break
        else:
            return other
    return -1


cdef int find_choice(Database db, int variable, Ints* clauses, Ints* gate) except -1 nogil:
    """If-then-else; an exclusive or is the case of opposite branches."""
    cdef Ints ternary
    cdef int first, second, first_mirror, second_mirror
    cdef Lit condition
    for first in clauses[0]:
        if db.rows[first].size == 3 and ternary.size() < PAIRED_CLAUSES:
            ternary.push_back(first)
    for first in ternary:
        for condition in row_at(db, first)[:3 if ternary.size() >= 4 and has(db, first, positive(variable)) else 0]:
            first_mirror = find_mirror(db, first, condition, &ternary) if variable_of(condition) != variable else -1
            db.budget.ticks += 2 * ternary.size()
            for second in ternary.data()[:ternary.size() if first_mirror >= 0 else 0]:
                if has(db, second, positive(variable)) and has(db, second, negated(condition)):
                    second_mirror = find_mirror(db, second, negated(condition), &ternary)
                    if second_mirror >= 0:
                        fill(gate, 1, first)
                        gate.push_back(second)
                        gate.push_back(first_mirror)
                        gate.push_back(second_mirror)
                        return True
    return False


cdef int find_by_table(Database db, int variable, Ints* clauses, Ints* gate) except -1 nogil:
    """Any function of a few inputs: under each of their valuations, some clause forces the variable."""
    cdef Columns columns
    cdef int index
    cdef uint64_t fires, covered = 0
    if not 3 <= clauses.size() <= TABLE_CLAUSES:
        return False
    columns.count = 0
    gate.clear()
    for index in clauses[0]:
        if not find_forcing_rows(&columns, row_at(db, index), db.rows[index].size, variable, &fires):
            return False
        if db.rows[index].size > 1 and fires & ~covered:
            covered |= fires
            gate.push_back(index)
    return not ~covered
