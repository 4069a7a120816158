"""The winner's strategy as a graph of steps, in which a position that is recalled shares those of its first visit.

A play takes one path through it. A variable is true if a step on that path makes it so, and that step has tested only
decisions that came before the variable's turn.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, disjoin, take_work
from qbfcore.formula.flat cimport clause_at, size_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, is_negative, negated_if, variable_of
from qbfcore.util.players cimport is_universal_level, player_at
from qbfcore.util.vectors cimport fill


@cython.final
cdef class StrategyDag:
    def __init__(self, Position position not None):
        self.position = position

    cdef int add_step(self, Player winner, int place, Lit test, int then, int otherwise) except -1 nogil:
        """It plays what the trail has from this place on."""
        cdef Lit literal
        for literal in self.position.trail.literals.data()[place:self.position.trail.size]:
            if (not is_negative(literal) and variable_of(literal) < self.position.inputs
                    and player_at(self.position.level[variable_of(literal)]) == winner):
                self.moves.push_back(variable_of(literal))
        self.position.budget.ticks += self.position.trail.size - place
        self.steps.push_back(Step(test, self.moves.size(), then, otherwise))
        return self.steps.size() - 1

    cdef int add_conflict(self) except -1 nogil:
        """A last step, which falsifies the universals that are open in the lost clause."""
        cdef Lit literal
        cdef int index = self.position.conflict
        for literal in clause_at(self.position.matrix, index)[:size_at(self.position.matrix, index)]:
            if is_negative(literal) and not self.position.trail.value[literal]:
                self.moves.push_back(variable_of(literal))
        self.steps.push_back(Step(NONE, self.moves.size(), NONE, NONE))
        return self.steps.size() - 1

    cdef int add_ending(self, DynamicQbce qbce, Aig aig, Ints* edge_of) except -1 nogil:
        """A last step, which satisfies the open clauses when all of them have been found blocked."""
        cdef Ints edges
        cdef int variable
        for variable in range(self.position.matrix.variables):
            edges.push_back(edge_of[0][variable] if is_universal_level(self.position.level[variable]) else ZERO)
        qbce.answer(aig, &edges)
        for variable in range(self.position.inputs):
            if edges[variable] != ZERO and not is_universal_level(self.position.level[variable]):
                self.endings.push_back(Ending(self.steps.size(), variable, edges[variable]))
        self.steps.push_back(Step(NONE, self.moves.size(), NONE, NONE))
        return self.steps.size() - 1

    cdef int functions(self, int first, Aig aig, Ints* edge_of, Ints* out) except -1 nogil:
        """By input variable, for the plays that begin with this step."""
        cdef Ints reached
        cdef int at, variable
        cdef Step step
        cdef Ending ending
        cdef Edge taken
        fill(out, self.position.inputs, ZERO)
        fill(&reached, self.steps.size(), ZERO)
        reached[first] = ONE
        for at in range(first, -1, -1):
            step, taken = self.steps[at], reached[at]
            if taken == ZERO:
                continue
            if step.otherwise != NONE:
                reached[step.otherwise] = disjoin(aig, reached[step.otherwise], taken)
            if step.test != NONE:
                taken = aig.conjoin(taken, negated_if(edge_of[0][variable_of(step.test)], is_negative(step.test)))
            if step.then != NONE:
                reached[step.then] = disjoin(aig, reached[step.then], taken)
            for variable in self.moves.data()[self.steps[at - 1].moves_end if at else 0:step.moves_end]:
                out[0][variable] = disjoin(aig, out[0][variable], taken)
            spend(self.position.budget, 4 + take_work(aig))
        for ending in self.endings:
            taken = aig.conjoin(reached[ending.step], ending.function)
            out[0][ending.variable] = disjoin(aig, out[0][ending.variable], taken)
            spend(self.position.budget, 4 + take_work(aig))
        return 0
