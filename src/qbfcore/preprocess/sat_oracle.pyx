"""Simplifications that ask a SAT solver: constants, trivial truth of a component, and trivial falsity."""

from libcpp.vector cimport vector

from qbfcore.formula.clause_database cimport has_time, is_active, row_at
from qbfcore.preprocess.probing cimport load_matrix
from qbfcore.sat.propagator cimport fixed_value
from qbfcore.sat.solver cimport in_model
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, Lit, Verdict, is_negative, literal_of, negated, negative, positive,
    variable_of
)
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    CONFLICTS = 300    # between looks at the technique's ticks; one constant gets no more


cdef Verdict solve_in_time(Database db, Sat sat) except ERROR nogil:
    cdef Verdict verdict = UNKNOWN
    while verdict == UNKNOWN and has_time(db):
        verdict = sat.solve(CONFLICTS)
    return verdict


cdef int find_constants(Database db, Sat sat) except -1 nogil:
    """Literals that hold in every model of the matrix. Each model rules out the literals that it falsifies."""
    cdef Ints candidates
    cdef Lit literal, other
    cdef int kept, found = 0
    load_matrix(db, sat)
    cdef Verdict verdict = solve_in_time(db, sat)
    if verdict == FALSE:
        return db.add(&candidates)
    for literal in range(2 * db.variables):
        if is_active(db, variable_of(literal)):
            candidates.push_back(literal)
        else:
            sat.add_short(literal | 1)
    while has_time(db) and not candidates.empty():
        if verdict == TRUE:
            kept = 0
            sat.backtrack(0)
            for other in candidates:
                if in_model(sat, other):
                    sat.prefer(negated(other))
                    candidates[kept] = other
                    kept += 1
            candidates.resize(kept)
            if not kept:
                break
        fill(&sat.assumptions, 1, negated(candidates.back()))
        candidates.pop_back()
        verdict = sat.solve(CONFLICTS)
        if verdict == FALSE:
            sat.add_short(negated(sat.assumptions[0]))
    for literal in range(2 * db.variables):
        if is_active(db, variable_of(literal)) and fixed_value(sat, literal) > 0:
            db.add_unit(literal)
            found += 1
    return found


cdef int remove_true_components(Database db, Sat sat) except -1 nogil:
    """Clauses joined by existentials can go if they have a model without their universal literals."""
    cdef Ints dense, variables, clauses, clause
    cdef vector[unsigned char] taken
    cdef int first, variable, index, removed = 0
    cdef size_t head
    cdef Lit literal, other
    fill(&dense, db.variables, NONE)
    taken.resize(db.rows.size())
    for first in range(db.variables):
        if dense[first] != NONE or is_universal_level(db.level[first]) or not is_active(db, first) or not has_time(db):
            continue
        sat.clear()
        clauses.clear()
        fill(&variables, 1, first)
        dense[first], head = sat.new_variable(), 0
        while head < variables.size():
            for literal in range(2 * variables[head], 2 * variables[head] + 2):
                for index in db.holding(literal)[0]:
                    if taken[index]:
                        continue
                    taken[index] = True
                    clauses.push_back(index)
                    clause.clear()
                    for other in row_at(db, index)[:db.rows[index].size]:
                        if is_universal_level(db.level[variable_of(other)]):
                            continue
                        if dense[variable_of(other)] == NONE:
                            dense[variable_of(other)] = sat.new_variable()
                            variables.push_back(variable_of(other))
                        clause.push_back(literal_of(dense[variable_of(other)], is_negative(other)))
                    sat.add_clause(&clause)
                    spend(db.budget, 30)
            head += 1
        if sat.solve(CONFLICTS) == TRUE:
            for variable in variables:
                db.record.add(literal_of(variable, in_model(sat, negative(dense[variable]))), NULL, 0)
            for index in clauses:
                db.remove(index)
            removed += 1
    return removed


cdef int try_falsity(Database db, Sat sat) except -1 nogil:
    """The formula is false if the matrix has no model when each universal takes its rarer sign."""
    cdef Ints clause
    cdef int variable
    cdef Lit literal
    load_matrix(db, sat)
    for variable in range(db.variables):
        if is_universal_level(db.level[variable]) and is_active(db, variable):
            sat.assumptions.push_back(literal_of(variable, db.count[positive(variable)] > db.count[negative(variable)]))
    if sat.assumptions.empty() or solve_in_time(db, sat) != FALSE:
        return 0
    for literal in sat.core:
        clause.push_back(negated(literal))
    db.add(&clause)
    return 1
