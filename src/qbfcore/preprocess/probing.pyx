"""Failed literals and quantifier inversion, by unit propagation on the matrix.

Each finding is a clause that the matrix implies. What it means under the prefix is left to universal reduction.
"""

from qbfcore.formula.clause_database cimport has_time, is_active, row_at
from qbfcore.sat.propagator cimport NO_REASON, assign
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, Lit, literal_of, negated, positive, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.random cimport random_bits
from qbfcore.util.vectors cimport fill

cdef enum:
    VALUATIONS = 16    # of all universals, for inversion


cdef int load_matrix(Database db, Sat sat) except -1 nogil:
    cdef int index
    sat.clear()
    sat.reserve(db.variables)
    for index in range(db.rows.size()):
        if db.rows[index].size:
            sat.add(row_at(db, index), db.rows[index].size)
            spend(db.budget, 20)
    return sat.prepare_analysis(0)


cdef inline int assume(Sat sat, Lit literal) except -1 nogil:
    sat.open_level()
    assign(sat, literal, NO_REASON)
    spend(sat.budget, 10)
    return sat.propagate()


cdef int probe_literals(Database db, Sat sat) except -1 nogil:
    """Also finds what both values of a variable imply, and literals that it is equivalent to. Counts the findings."""
    cdef Ints implied_by, found, clause
    cdef int variable, start, equivalences = 0
    cdef Lit literal, other
    load_matrix(db, sat)
    fill(&implied_by, 2 * db.variables, NONE)
    for variable in range(db.variables):
        found.clear()
        for literal in range(positive(variable), positive(variable + 1)):
            if not is_active(db, variable) or sat.trail.value[literal] or sat.inconsistent or not has_time(db):
                break
            start = sat.trail.size
            if not assume(sat, literal):
                found.push_back(negated(literal))
            for other in sat.trail.literals.data()[start + 1:sat.trail.size if found.empty() else 0]:
                if implied_by[other] == negated(literal):
                    found.push_back(other)
                elif implied_by[negated(other)] == negated(literal) and variable_of(other) > variable:
                    equivalences += 1
                    add_pair(db, negated(literal), other, &clause)
                    add_pair(db, literal, negated(other), &clause)
                implied_by[other] = literal
            sat.backtrack(0)
        for literal in found:
            sat.add_short(literal)
    if sat.inconsistent:
        clause.clear()
        return db.add(&clause)
    for literal in sat.trail.literals.data()[:sat.trail.size]:
        db.add_unit(literal)
    return sat.trail.size + equivalences


cdef int add_pair(Database db, Lit a, Lit b, Ints* clause) except -1 nogil:
    fill(clause, 1, a)
    clause.push_back(b)
    return db.add(clause)


cdef int invert_quantifiers(Database db, Sat sat) except -1 nogil:
    """Outermost existentials that some valuation of the universals forces (Rintanen 1999, section 4.1)."""
    cdef Ints universals, clause
    cdef int variable, _, found = 0
    cdef Lit literal
    cdef bint consistent
    for variable in range(db.variables):
        if is_universal_level(db.level[variable]) and is_active(db, variable):
            universals.push_back(variable)
    if universals.empty():
        return 0
    load_matrix(db, sat)
    for _ in range(VALUATIONS):
        consistent = True
        if sat.inconsistent or not has_time(db):
            break
        for variable in universals:
            if consistent and sat.trail.value[positive(variable)] == 0:
                consistent = assume(sat, literal_of(variable, random_bits(&db.random) & 1))
        if not consistent:
            return add_consequence(db, sat, NONE, &clause)
        for literal in sat.trail.literals.data()[:sat.trail.size]:
            variable = variable_of(literal)
            if (sat.assigned[variable].reason != NO_REASON
                    and (is_universal_level(db.level[variable]) or not db.level[variable])):
                found += add_consequence(db, sat, literal, &clause)
        sat.backtrack(0)
    return found


cdef int add_consequence(Database db, Sat sat, Lit implied, Ints* clause) except -1 nogil:
    cdef size_t at
    clause.clear()
    sat.blame(implied, clause)
    for at in range(clause.size()):
        clause[0][at] = negated(clause[0][at])
    if implied != NONE:
        clause.push_back(implied)
    db.add(clause)
    return 1
