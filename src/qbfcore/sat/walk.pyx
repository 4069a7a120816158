"""Local search (ProbSAT) from the saved phases, which it replaces with the best assignment that it meets."""

from libc.math cimport pow
from libcpp.vector cimport vector

from qbfcore.formula.flat cimport Flat, clause_at, size_at
from qbfcore.formula.occurrences cimport Lists, index_clauses, list_at, list_size
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport Ints, Lit, is_negative, negated, variable_of
from qbfcore.util.random cimport random_below, random_bits
from qbfcore.util.vectors cimport fill

cdef double GREED = 2.5   # each clause that a flip would break divides its chance by this


cdef int walk(Propagator solver, int64_t ticks, uint64_t* random) except -1 nogil:
    with gil:
        walker = Walker()
        walker.solver, walker.formula = solver, Flat()
        with nogil:
            walker.collect()
            walker.run(solver.budget.ticks + ticks, random)
    return 0


cdef class Walker:
    cdef Propagator solver
    cdef Flat formula
    cdef Lists occurrences
    cdef Ints true_count, broken, position
    cdef vector[unsigned char] sign

    cdef int collect(self) except -1 nogil:
        self.solver.export(self.formula)
        index_clauses(&self.occurrences, self.formula, 0)
        return spend(self.solver.budget, 4 * self.formula.literals.size())

    cdef int run(self, int64_t end, uint64_t* random) except -1 nogil:
        cdef int index, variable
        cdef Lit literal
        cdef Ints flipped   # since the best assignment
        self.sign.assign(self.solver.phase.begin(), self.solver.phase.end())
        fill(&self.true_count, self.formula.clauses, 0)
        fill(&self.position, self.formula.clauses, 0)
        for index in range(self.formula.clauses):
            for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
                self.true_count[index] += self.sign[variable_of(literal)] == is_negative(literal)
            if not self.true_count[index]:
                self.position[index] = self.broken.size()
                self.broken.push_back(index)
        cdef size_t fewest = self.broken.size()
        while not self.broken.empty() and self.solver.budget.ticks < end:
            literal = self.pick(self.broken[random_below(random, self.broken.size())], random)
            self.flip(literal)
            flipped.push_back(variable_of(literal))
            if self.broken.size() < fewest:
                fewest = self.broken.size()
                for variable in flipped:
                    self.solver.phase[variable] = self.sign[variable]
                flipped.clear()
        return 0

    cdef Lit pick(self, int index, uint64_t* random) except -1 nogil:
        cdef Lit literal, chosen = clause_at(self.formula, index)[0]
        cdef int other, breaks
        cdef double chance, total = 0
        for literal in clause_at(self.formula, index)[:size_at(self.formula, index)]:
            breaks = 0
            for other in list_at(&self.occurrences, negated(literal))[:list_size(&self.occurrences, negated(literal))]:
                breaks += self.true_count[other] == 1
            spend(self.solver.budget, 10 + list_size(&self.occurrences, negated(literal)))
            chance = pow(GREED, -min(breaks, 200))
            total += chance
            if (random_bits(random) >> 11) * total < chance * 9007199254740992.0:
                chosen = literal
        return chosen

    cdef int flip(self, Lit literal) except -1 nogil:
        cdef int index
        self.sign[variable_of(literal)] = is_negative(literal)
        for index in list_at(&self.occurrences, literal)[:list_size(&self.occurrences, literal)]:
            self.true_count[index] += 1
            if self.true_count[index] == 1:
                self.broken[self.position[index]] = self.broken.back()
                self.position[self.broken.back()] = self.position[index]
                self.broken.pop_back()
        for index in list_at(&self.occurrences, negated(literal))[:list_size(&self.occurrences, negated(literal))]:
            self.true_count[index] -= 1
            if not self.true_count[index]:
                self.position[index] = self.broken.size()
                self.broken.push_back(index)
        return spend(self.solver.budget, list_size(&self.occurrences, literal) * 2)
