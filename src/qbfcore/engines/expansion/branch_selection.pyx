"""Which branch of a refuted expansion the winner should take (Schlaipfer, Slivovsky, Weissenbacher and Zuleger 2020).

Each variable and each given clause belongs to a fork of a tree. Give every copy of a variable the value that it has in
the play. Each clause gets a path as its label, such that if its literals on that path are false, so is a given clause
on it. A step takes the label of the premise that leaves the pivot's path first, since that one has no pivot on its own
path, and else of the premise in which the pivot is false. The empty clause's label is the path to take.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, disjoin, mapped, take_work
from qbfcore.sat.resolution cimport Step, chain_at, chain_size
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Lit, negated, negated_if, variable_of
from qbfcore.util.vectors cimport fill


@cython.final
cdef class BranchSelector:
    cdef int choose(self, ResolutionProof proof, size_t most_nodes, Ints* reached) except -1 nogil:
        """By fork, the edge under which the play goes through it. Returns False if that takes too many nodes."""
        cdef size_t known = self.aig.nodes.size()
        cdef int clause
        cdef Step step
        cdef Ints* label
        number_forks(self, proof)
        self.labels.resize(proof.empty + 1)
        for clause in range(proof.empty + 1):
            label = &self.labels[clause]
            if proof.is_needed[clause] and clause < proof.given:
                spell(self, self.fork_of_clause[clause], label)
            elif proof.is_needed[clause]:
                for step in chain_at(proof, clause)[:chain_size(proof, clause)]:
                    resolve(self, label, &self.labels[step.clause], step.pivot)
                    spend(self.budget, 4 + label.size() + take_work(self.aig))
            if self.aig.nodes.size() - known > most_nodes:
                return False
        follow(self, &self.labels[proof.empty], reached)
        return True


cdef int number_forks(BranchSelector self, ResolutionProof proof) except -1 nogil:
    cdef Ints children, widths
    cdef int clause, fork, width
    fill(&self.number, self.forks.size(), NONE)
    children.resize(self.forks.size())
    self.number[0] = 0
    for clause in range(proof.given):
        fork = self.fork_of_clause[clause] if proof.is_needed[clause] else 0
        while self.number[fork] == NONE:
            self.number[fork] = children[self.forks[fork].parent]
            children[self.forks[fork].parent] += 1
            widths.resize(max(<int>widths.size(), self.forks[fork].round))
            while self.number[fork] >> widths[self.forks[fork].round - 1]:
                widths[self.forks[fork].round - 1] += 1
            fork = self.forks[fork].parent
    fill(&self.first_bit, 1, 0)
    for width in widths:
        self.first_bit.push_back(self.first_bit.back() + width)
    return spend(self.budget, proof.given + self.forks.size())


cdef int spell(BranchSelector self, int fork, Ints* label) except -1 nogil:
    cdef int round = self.forks[fork].round, bit
    label.resize(self.first_bit[round])
    while round:
        round -= 1
        for bit in range(self.first_bit[round], self.first_bit[round + 1]):
            label[0][bit] = self.number[fork] >> (bit - self.first_bit[round]) & 1
        fork = self.forks[fork].parent
    return 0


cdef Edge agrees(BranchSelector self, Ints* label, Ints* constants, int round) except -1 nogil:
    cdef Edge edge = ONE
    cdef int bit
    for bit in range(self.first_bit[round], self.first_bit[round + 1]):
        edge = self.aig.conjoin(edge, negated_if(label[0][bit], constants[0][bit] == ZERO))
    return edge


cdef int resolve(BranchSelector self, Ints* label, Ints* other, Lit pivot) except -1 nogil:
    """The clause of `other` has the pivot, and that of `label` its negation."""
    cdef Edge undecided = ONE, stays = ZERO, own_agrees, other_agrees
    cdef int round, bit, fork = 0 if pivot == NONE else self.fork_of_variable[variable_of(pivot)]
    cdef int common = min(label.size(), other.size())
    # A learnt clause may have more literals than its chain gives it, and then a premise lacks the pivot.
    if self.number[fork] == NONE or <int>label.size() < self.first_bit[self.forks[fork].round]:
        return 0
    if <int>other.size() < self.first_bit[self.forks[fork].round]:
        label.assign(other.begin(), other.end())
        return 0
    spell(self, fork, &self.wanted)
    for round in range(self.forks[fork].round):
        other_agrees = agrees(self, other, &self.wanted, round)
        if other_agrees == ONE and undecided == ONE and self.first_bit[round + 1] == common:
            break
        own_agrees = agrees(self, label, &self.wanted, round)
        stays = disjoin(self.aig, stays, self.aig.conjoin(undecided, negated(own_agrees)))
        for bit in range(self.first_bit[round], self.first_bit[round + 1]):
            if other_agrees != ONE or undecided != ONE:
                label[0][bit] = self.aig.choose(stays, label[0][bit], other[0][bit])
        undecided = self.aig.conjoin(undecided, self.aig.conjoin(own_agrees, other_agrees))
    for bit in range(self.wanted.size(), common):
        if label[0][bit] != other[0][bit]:
            label[0][bit] = self.aig.choose(
                self.aig.choose(undecided, mapped(&self.actual, pivot), stays), label[0][bit], other[0][bit])
    label.insert(label.end(), other.begin() + common, other.end())
    return 0


cdef int follow(BranchSelector self, Ints* label, Ints* reached) except -1 nogil:
    cdef int fork
    label.resize(self.first_bit.back(), ZERO)
    fill(reached, self.forks.size(), ZERO)
    reached[0][0] = ONE
    for fork in range(1, self.forks.size()):
        if self.number[fork] != NONE:
            spell(self, fork, &self.wanted)
            reached[0][fork] = self.aig.conjoin(
                reached[0][self.forks[fork].parent], agrees(self, label, &self.wanted, self.forks[fork].round - 1))
            spend(self.budget, 4 + take_work(self.aig))
    return 0
