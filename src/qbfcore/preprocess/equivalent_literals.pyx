"""Equivalent literals: an existential on a cycle of binary clauses is replaced by the cycle's outermost literal.

A universal is never replaced. If it is not the outermost, its binary clauses become units by universal reduction.
Under dependency sets, equal functions read only what all of them may, and one that equals a universal must read it.
"""

from qbfcore.formula.clause_database cimport copy_row, row_at, sees
from qbfcore.formula.implication_graph cimport implication_graph, strong_components
from qbfcore.formula.occurrences cimport Lists
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, negated, positive, variable_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill


cdef int merge_equivalences(Database db) except -1 nogil:
    cdef Ints pairs, component, order, outermost, image, clause
    cdef Lists graph
    cdef int index, merged = 0
    cdef Lit literal, chosen
    cdef size_t at
    for index in range(db.rows.size()):
        if db.rows[index].size == 2:
            pairs.push_back(row_at(db, index)[0])
            pairs.push_back(row_at(db, index)[1])
    implication_graph(&pairs, 2 * db.variables, &graph)
    fill(&outermost, strong_components(&graph, &component, &order, db.budget), NONE)
    for literal in range(2 * db.variables):
        chosen = outermost[component[literal]]
        if component[literal] == component[negated(literal)]:
            clause.clear()
            return db.add(&clause)
        if chosen == NONE or db.level[variable_of(literal)] < db.level[variable_of(chosen)]:
            outermost[component[literal]] = literal
    if db.dependent and not share_scopes(db, &component, &outermost):
        clause.clear()
        return db.add(&clause)
    for literal in range(2 * db.variables):
        chosen = literal if is_universal_level(db.level[variable_of(literal)]) else outermost[component[literal]]
        image.push_back(chosen)
        if chosen != literal:
            merged += is_negative(literal)
            db.record.add(negated(literal), &chosen, 1)
    for index in range(db.rows.size() if merged else 0):
        copy_row(db, index, &clause)
        chosen = NONE
        for at in range(clause.size()):
            if image[clause[at]] != clause[at]:
                chosen = clause[at] = image[clause[at]]
        if chosen != NONE:
            db.remove(index)
            db.add(&clause)
    return merged


cdef int share_scopes(Database db, Ints* component, Ints* outermost) except -1 nogil:
    """Narrow each chosen existential to what its equals read. Returns False if one cannot follow its universal."""
    cdef int variable, chosen
    for variable in range(db.variables):
        chosen = variable_of(outermost[0][component[0][positive(variable)]])
        if is_universal_level(db.level[variable]) or sees(db, variable, chosen):
            continue
        if is_universal_level(db.level[chosen]):
            return False
        db.narrow(chosen, db.scopes.meet(db.scope[chosen], db.scope[variable]))
    return True
