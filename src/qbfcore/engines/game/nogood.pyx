"""Why the present position is lost: the literals that its refutation rests on."""

cimport cython

from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport negated, variable_of


@cython.final
cdef class Nogood:
    def __init__(self, Position position not None):
        self.position = position
        self.is_seen.resize(position.matrix.variables)

    cdef int take_conflict(self) except -1 nogil:
        self.literals.clear()
        add_causes(self, self.position.conflict, &self.literals)
        mark_all(self, &self.literals, False)
        return 0

    cdef int regress(self, int place) except -1 nogil:
        """Put it in terms of the trail before this place. Returns whether it needed the decision there.

        A pure universal just goes, since its player is free to choose it.
        """
        cdef size_t at = 0
        cdef int variable
        self.queue.swap(self.literals)
        self.literals.clear()
        mark_all(self, &self.queue, True)
        while at < self.queue.size():
            variable = variable_of(self.queue[at])
            if self.position.place[variable] < place:
                self.literals.push_back(self.queue[at])
            elif self.position.reason[variable] >= 0:
                add_causes(self, self.position.reason[variable], &self.queue)
            at += 1
        cdef bint is_needed = self.is_seen[variable_of(self.position.trail.literals[place])]
        mark_all(self, &self.queue, False)
        spend(self.position.budget, 4 * self.queue.size())
        return is_needed

    cdef int keep(self) except -1 nogil:
        self.kept.insert(self.kept.end(), self.literals.begin(), self.literals.end())
        return 0

    cdef int unite(self, int first) except -1 nogil:
        """With the lemma that is kept from this place on."""
        cdef Lit literal
        mark_all(self, &self.literals, True)
        for literal in self.kept.data()[first:self.kept.size()]:
            if not self.is_seen[variable_of(literal)]:
                self.literals.push_back(literal)
        mark_all(self, &self.literals, False)
        return 0


cdef inline void mark_all(Nogood nogood, Ints* literals, bint is_seen) noexcept nogil:
    cdef Lit literal
    for literal in literals[0]:
        nogood.is_seen[variable_of(literal)] = is_seen


cdef inline int add_causes(Nogood nogood, int index, Ints* causes) except -1 nogil:
    """The negations of the clause's false literals, unless they have been seen."""
    cdef Lit literal
    cdef int size = size_at(nogood.position.matrix, index)
    nogood.position.budget.ticks += 2 * size
    for literal in clause_at(nogood.position.matrix, index)[:size]:
        if nogood.position.trail.value[literal] < 0 and not nogood.is_seen[variable_of(literal)]:
            nogood.is_seen[variable_of(literal)] = True
            causes.push_back(negated(literal))
    return 0
