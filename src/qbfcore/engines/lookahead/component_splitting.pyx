"""Splitting: clause sets that share no variable are solved one by one (Rintanen 1999, section 4.4).

Both quantifiers distribute over such a conjunction, so the formula is true exactly when every component is.
"""

cimport cython
from libcpp.algorithm cimport sort

from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Lit, variable_of
from qbfcore.util.union_find cimport leader_of


@cython.final
cdef class Splitter:
    def __init__(self, ResidualFormula residual not None):
        self.residual = residual

    cdef int split(self, Part part, vector[Part]* parts) except -1 nogil:
        """Count the components of a part just surveyed. If there are several, append them, the smallest last."""
        cdef int at, variable, anchor, other, count = part.end_variable - part.first_variable
        cdef Lit literal
        self.parent.resize(self.residual.state.formula.variables)
        for at in range(part.first_variable, part.end_variable):
            variable = self.residual.variables[at]
            self.parent[variable] = variable
        self.anchors.clear()
        for at in range(part.first_entry, part.end_entry):
            self.residual.open_literals(self.residual.entries[at], &self.clause)
            anchor = leader_of(&self.parent, variable_of(self.clause[0]))
            self.anchors.push_back(anchor)
            for literal in self.clause:
                other = leader_of(&self.parent, variable_of(literal))
                count -= other != anchor
                self.parent[max(other, anchor)] = min(other, anchor)
                anchor = min(other, anchor)
            if count == 1:
                break
        spend(self.residual.state.budget, 12 * self.anchors.size())
        if count > 1:
            regroup(self, part, parts)
        return count


cdef bint is_larger(Part a, Part b) noexcept nogil:
    if a.end_entry - a.first_entry != b.end_entry - b.first_entry:
        return a.end_entry - a.first_entry > b.end_entry - b.first_entry
    return a.first_entry < b.first_entry


cdef int regroup(Splitter splitter, Part whole, vector[Part]* parts) except -1 nogil:
    """A counting sort of the part's clauses and variables by component."""
    cdef size_t at, first = parts.size()
    cdef int variable, entries = whole.first_entry, variables = whole.first_variable
    cdef Part* part
    splitter.component.resize(splitter.parent.size())
    splitter.variables.assign(splitter.residual.variables.begin() + variables,
                              splitter.residual.variables.begin() + whole.end_variable)
    splitter.entries.assign(splitter.residual.entries.begin() + entries,
                            splitter.residual.entries.begin() + whole.end_entry)
    for variable in splitter.variables:
        if splitter.parent[variable] == variable:
            splitter.component[variable] = parts.size()
            parts.push_back(Part(0, 0, 0, 0))
    for variable in splitter.variables:
        splitter.component[variable] = splitter.component[leader_of(&splitter.parent, variable)]
        parts[0][splitter.component[variable]].end_variable += 1
    for variable in splitter.anchors:
        parts[0][splitter.component[variable]].end_entry += 1
    for at in range(first, parts.size()):
        part = &parts[0][at]
        part.first_entry, part.first_variable = entries, variables
        entries += part.end_entry
        variables += part.end_variable
        part.end_entry, part.end_variable = part.first_entry, part.first_variable
    for variable in splitter.variables:
        part = &parts[0][splitter.component[variable]]
        splitter.residual.variables[part.end_variable] = variable
        part.end_variable += 1
    for at in range(splitter.entries.size()):
        part = &parts[0][splitter.component[splitter.anchors[at]]]
        splitter.residual.entries[part.end_entry] = splitter.entries[at]
        part.end_entry += 1
    sort(parts.begin() + first, parts.end(), &is_larger)
    return 0
