"""Independent parts of a set of clauses: it is true if all are, provided that no two share an existential.

They may share universals, since that quantifier distributes over the conjunction (Rintanen 1999, section 4.4).
"""

from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat, clause_at, is_universal, size_at
from qbfcore.formula.subprefix cimport narrow_prefix
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.bundles cimport Bundles, bundles_prepare, is_worth_splitting, part_of
from qbfcore.util.literal cimport NONE, Ints, Lit, is_negative, literal_of, variable_of
from qbfcore.util.union_find cimport leader_of
from qbfcore.util.vectors cimport fill


def parts_of(Flat formula not None, Budget budget not None, int least_literals) -> list[Flat]:
    """None unless two have so many literals. Their variables are named by their indices in the formula."""
    cdef Ints anchors, sets, size, image
    cdef vector[Ints] groups
    cdef Bundles bundles
    cdef int index, part
    with nogil:
        connect(formula, &anchors, &sets, budget)
        fill(&size, sets.size(), 0)
        for index in range(formula.clauses):
            anchors[index] = leader_of(&sets, anchors[index])
            size[anchors[index]] += size_at(formula, index)
        bundles_prepare(&bundles, sets.size(), least_literals, formula.literals.size())
        for index in range(formula.clauses):
            anchors[index] = part_of(&bundles, anchors[index], size[anchors[index]])
        spend(budget, 6 * anchors.size())
        groups.resize(bundles.parts if is_worth_splitting(&bundles) else 0)
        for index in range(0 if groups.empty() else formula.clauses):
            groups[anchors[index]].push_back(index)
        fill(&image, formula.variables, NONE)
    return [part_with(formula, &groups[part], &image, budget) for part in range(groups.size())]


cdef int connect(Flat formula, Ints* anchors, Ints* sets, Budget budget) except -1 nogil:
    """A clause's anchor is one of its existentials, or else an element past the variables."""
    cdef int index, variable, anchor
    cdef Lit literal
    for variable in range(formula.variables + 1):
        sets.push_back(variable)
    for index in range(formula.clauses):
        anchor = NONE
        for literal in clause_at(formula, index)[:size_at(formula, index)]:
            if not is_universal(formula, variable_of(literal)):
                variable = leader_of(sets, variable_of(literal))
                anchor = variable if anchor == NONE else anchor
                sets[0][max(anchor, variable)] = min(anchor, variable)
                anchor = min(anchor, variable)
        anchors.push_back(formula.variables if anchor == NONE else anchor)
        spend(budget, 2 + 3 * size_at(formula, index))
    return 0


cdef Flat part_with(Flat formula, Ints* clauses, Ints* image, Budget budget):
    """`image` is all NONE, before and after."""
    cdef Ints variables, clause
    cdef int index, variable
    cdef Lit literal
    with nogil:
        for index in clauses[0]:
            for literal in clause_at(formula, index)[:size_at(formula, index)]:
                if image[0][variable_of(literal)] == NONE:
                    image[0][variable_of(literal)] = 0
                    variables.push_back(variable_of(literal))
        sort(variables.begin(), variables.end())
    cdef Flat part = narrow_prefix(formula, &variables, NULL, budget)
    with nogil:
        for variable in range(part.variables):
            image[0][part.name[variable]] = variable
        for index in clauses[0]:
            clause.clear()
            for literal in clause_at(formula, index)[:size_at(formula, index)]:
                clause.push_back(literal_of(image[0][variable_of(literal)], is_negative(literal)))
            part.add_clause(&clause)
            spend(budget, 6 + 4 * clause.size())
        for variable in variables:
            image[0][variable] = NONE
    return part
