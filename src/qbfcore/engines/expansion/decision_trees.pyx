"""Learn replies as decision trees over the outer moves, from a batch of samples, as QFUN does (Janota 2018).

Any function of the outer moves is a legal reply, so a wrong guess costs time but never an answer.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, Edge, Node, depth_of, is_gate, take_work
from qbfcore.util.bits cimport count_bits
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to, is_negative, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    BATCH = 64
    MOST_FEATURES = 2000


@cython.final
cdef class TreeLearner:
    def __init__(self, CircuitEngine game not None):
        self.game = game

    cdef int observe(self, Substitution reply, int depth) except -1 nogil:
        """Note the present moves, for the reply's cone. Returns True when a batch is full."""
        cdef size_t at
        if self.targets.empty():
            choose_features(self, reply, depth)
        for at in range(self.features.size()):
            self.observed[at] = self.observed[at] << 1 | self.game.evaluate(self.features[at])
        for at in range(self.targets.size()):
            self.wanted[at] = self.wanted[at] << 1 | self.game.value[self.targets[at]]
        self.samples += 1
        return self.samples % BATCH == 0

    cdef int learn(self) except -1 nogil:
        """Bring each function in line with the batch. One that already agrees with it stays."""
        cdef Ints nodes
        cdef size_t at
        cdef int node
        cdef Node gate
        self.game.aig.cone(self.function.data(), self.function.size(), 0, &nodes)
        fill(&self.simulated, self.game.aig.nodes.size(), 0)
        for at in range(self.features.size()):
            self.simulated[node_of(self.features[at])] = self.observed[at]
        for node in nodes:
            gate = self.game.aig.nodes[node]
            if gate.left != NONE:
                self.simulated[node] = simulated(self, gate.left) & simulated(self, gate.right)
        for at in range(self.targets.size()):
            if simulated(self, self.function[at]) != self.wanted[at]:
                self.function[at] = grow(self, self.wanted[at], ~<uint64_t>0)
        return spend(self.game.budget, self.simulated.size() // 4 + take_work(self.game.aig))


cdef inline uint64_t simulated(TreeLearner learner, Edge edge) noexcept nogil:
    return learner.simulated[node_of(edge)] ^ -<uint64_t>is_negative(edge)


cdef int choose_features(TreeLearner learner, Substitution reply, int depth) except -1 nogil:
    """The outer inputs that the goal reads."""
    cdef Ints roots, nodes
    cdef int node
    for node in reply.nodes:
        roots.push_back(edge_to(node))
        if not is_gate(learner.game.aig, edge_to(node)) and depth_of(learner.game.aig, edge_to(node)) == depth:
            learner.targets.push_back(node)
    learner.game.aig.cone(roots.data(), roots.size(), 0, &nodes)
    for node in nodes:
        if (not is_gate(learner.game.aig, edge_to(node)) and depth_of(learner.game.aig, edge_to(node)) < depth
                and learner.features.size() < MOST_FEATURES):
            learner.features.push_back(edge_to(node))
    learner.observed.resize(learner.features.size())
    learner.wanted.resize(learner.targets.size())
    fill(&learner.function, learner.targets.size(), ZERO)
    return 0


cdef inline double impurity(uint64_t wanted, uint64_t samples) noexcept nogil:
    cdef double size = count_bits(samples), ones = count_bits(wanted & samples)
    return ones * (size - ones) / size


cdef Edge grow(TreeLearner learner, uint64_t wanted, uint64_t samples) except -1 nogil:
    """Each call has fewer samples than its caller, so the recursion is at most a batch deep."""
    cdef int best = NONE
    cdef size_t at
    cdef uint64_t part
    cdef double score, least = BATCH
    if wanted & samples and ~wanted & samples:
        spend(learner.game.budget, 8 * learner.features.size())
        for at in range(learner.features.size()):
            part = learner.observed[at] & samples
            if part and part != samples:
                score = impurity(wanted, part) + impurity(wanted, samples & ~part)
                if score < least:
                    best, least = at, score
    if best == NONE:
        return ONE if wanted & samples else ZERO
    cdef Edge then = grow(learner, wanted, samples & learner.observed[best])
    cdef Edge otherwise = grow(learner, wanted, samples & ~learner.observed[best])
    return learner.game.aig.choose(learner.features[best], then, otherwise)
