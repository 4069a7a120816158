"""SAT sweeping (Kuehlmann, Paruthi, Krohm and Ganai 2002): rebuild from the inputs up, and merge nodes that are equal.

Simulation proposes the pairs. A truth table over a small window proves most, and a SAT solver gets the rest while its
ticks last; each of its counterexamples becomes a pattern. A sweeper remembers, so later roots merge with earlier ones.
No node is replaced by one that reads a deeper block.
"""

cimport cython

from qbfcore.aig.aig cimport ZERO, Node, after_collection, depth_of, mapped, take_work
from qbfcore.aig.traversal cimport ANY_DEPTH, begin_walk, next_node, simplify_gate
from qbfcore.circuit.tseitin cimport input_value
from qbfcore.util.bits cimport lowest_bit
from qbfcore.util.budget cimport check_memory, spend
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, Verdict, edge_to, is_negative, literal_of, negated, negated_if, node_of
)
from qbfcore.util.random cimport mix, random_below, random_bits
from qbfcore.util.table cimport table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    CONFLICTS = 150         # for one direction of one pair; harder pairs are rarely equal
    MOST_COMPARED = 24      # older samples with the same random words, as there are many among nearly constant nodes
    MOST_TRIED = 3          # proofs for one node
    PROVER_CALLS = 200      # after which a large prover starts afresh, since each model assigns all that it holds
    SMALL_PROVER = 1000
    LANES = 4               # patterns from one counterexample: itself, and three with one input flipped


@cython.final
cdef class Sweeper:
    def __init__(self, Aig aig not None, Budget budget not None, uint64_t seed=0):
        self.aig, self.budget, self.random, self.window = aig, budget, seed, Window(aig)
        self.prover = Encoder(aig, budget, 0, True)
        self.samples.resize(1)
        self.samples[0].left = self.samples[0].older = NONE
        fill(&self.image, 1, ZERO)

    cdef Edge sweep(self, Edge root) except -1 nogil:
        cdef Edge edge
        cdef int node
        self.image.resize(self.aig.nodes.size(), NONE)
        self.settled.clear()
        begin_walk(&self.walk, root, ANY_DEPTH, NULL)
        while (node := next_node(self.aig, &self.walk, &self.image)) != NONE:
            if self.aig.nodes[node].left == NONE:
                admit(self, node)
            else:
                edge = simplify_gate(self.aig, node, self.aig, &self.image)
                self.image.resize(self.aig.nodes.size(), NONE)
                if self.image[node_of(edge)] == NONE:
                    admit(self, node_of(edge))
                self.image[node] = mapped(&self.image, edge)
                self.settled.push_back(node)
                spend(self.budget, 50 + take_work(self.aig))
        return mapped(&self.image, root)

    cdef Edge collect(self, Edge root, int first, size_t known) except -1 nogil:
        """Drop the gates from `first` on that the last sweep has replaced, and return its result anew.

        Only its root may read them. It began with `known` samples.
        """
        cdef size_t at
        cdef Ints roots, moved
        cdef int node
        for at in range(known, self.samples.size()):
            roots.push_back(edge_to(self.samples[at].node))
        self.collected += self.aig.collect(first, &roots, &moved)
        self.image.resize(first)
        self.image.resize(self.aig.nodes.size(), NONE)
        for node in self.settled:
            if node < first and self.image[node] != edge_to(node):
                self.image[node] = after_collection(self.image[node], first, &moved)
        for at in range(roots.size()):
            node = node_of(roots[at])
            self.samples[known + at].node, self.sample_of[node], self.image[node] = node, known + at, roots[at]
        return after_collection(root, first, &moved)

    cdef int witness(self, Edge swept) noexcept nogil:
        """A pattern under which a result of `sweep` is true, or NONE."""
        cdef int word
        for word in range(WORDS if node_of(swept) else 0):
            if word_of(self, sample_edge(self, swept), word):
                return 64 * word + lowest_bit(word_of(self, sample_edge(self, swept), word))
        return NONE

    cdef bint value_in(self, int node, int pattern) noexcept nogil:
        """Of an input; false for one that no root has read."""
        return <size_t>node < self.image.size() and self.image[node] != NONE and (
            self.samples[self.sample_of[node]].words[pattern // 64] >> pattern % 64 & 1)


cdef inline int sample_edge(Sweeper sweeper, Edge edge) noexcept nogil:
    return literal_of(sweeper.sample_of[node_of(edge)], is_negative(edge))


cdef inline uint64_t word_of(Sweeper sweeper, int edge, int word) noexcept nogil:
    return sweeper.samples[node_of(edge)].words[word] ^ -<uint64_t>is_negative(edge)


cdef inline int phase_of(Sample* sample) noexcept nogil:
    return sample.words[0] & 1


cdef int admit(Sweeper sweeper, int node) except -1 nogil:
    """Give an image to a node whose operands stay: an older node that is equal, or else itself."""
    cdef Node gate = sweeper.aig.nodes[node]
    cdef Sample sample
    cdef uint64_t key = 0
    cdef int word
    cdef Edge equal = NONE
    sweeper.sample_of.resize(sweeper.aig.nodes.size())
    sample.node, sample.left = node, NONE
    if gate.left != NONE:
        sample.left, sample.right = sample_edge(sweeper, gate.left), sample_edge(sweeper, gate.right)
    for word in range(WORDS):
        sample.words[word] = (random_word(&sweeper.random, word) if gate.left == NONE
                              else word_of(sweeper, sample.left, word) & word_of(sweeper, sample.right, word))
    for word in range(RANDOM_WORDS):
        key = mix(key) + (sample.words[word] ^ -<uint64_t>phase_of(&sample))
    sample.older = table_get(&sweeper.newest, key)
    if sweeper.samples.size() == sweeper.samples.capacity():
        check_memory(sweeper.budget, sweeper.samples.size() * sizeof(Sample))
    sweeper.samples.push_back(sample)
    if gate.left != NONE:
        equal = find_equal(sweeper)
    if equal != NONE:
        sweeper.samples.pop_back()
        sweeper.image[node] = equal
        sweeper.merges += 1
        return 0
    sweeper.image[node], sweeper.sample_of[node] = edge_to(node), sweeper.samples.size() - 1
    return table_set(&sweeper.newest, key, sweeper.samples.size() - 1)


cdef uint64_t random_word(uint64_t* state, int word) noexcept nogil:
    """Some words are mostly true or mostly false, which is what long carries and wide gates need."""
    cdef uint64_t bits = random_bits(state)
    cdef int _
    for _ in range(0 if word < 4 or word >= RANDOM_WORDS else 2 if word < 6 else 4):
        bits &= random_bits(state)
    return ~bits if word % 2 else bits


cdef Edge find_equal(Sweeper sweeper) except -2 nogil:
    """For the last sample. The constant comes first."""
    cdef Sample* sample = &sweeper.samples.back()
    cdef int word, sign, other = 0, compared = 0, tried = 0
    cdef Edge edge
    while other != NONE and compared < MOST_COMPARED and tried < MOST_TRIED:
        sign = phase_of(sample) != phase_of(&sweeper.samples[other])
        edge = negated_if(edge_to(sweeper.samples[other].node), sign)
        for word in range(WORDS - 1, -1, -1):
            if sample.words[word] != word_of(sweeper, literal_of(other, sign), word):
                break
        else:
            if depth_of(sweeper.aig, edge) <= depth_of(sweeper.aig, edge_to(sample.node)):
                tried += 1
                if are_equal(sweeper, edge_to(sample.node), edge):
                    return edge
        other = sweeper.samples[other].older if other else sample.older
        compared += 1
    sweeper.budget.ticks += 6 * compared
    return NONE


cdef int are_equal(Sweeper sweeper, Edge a, Edge b) except -1 nogil:
    cdef Verdict verdict
    if sweeper.window.shows_equal(a, b):
        return True
    if sweeper.sat_ticks <= 0:
        return False
    sweeper.sat_ticks += sweeper.budget.ticks
    if sweeper.calls > PROVER_CALLS and sweeper.prover.sat.variables > SMALL_PROVER:
        with gil:
            sweeper.prover, sweeper.calls = Encoder(sweeper.aig, sweeper.budget, 0, True), 0
    verdict = can_hold(sweeper, a, negated(b))
    if verdict == FALSE:
        verdict = can_hold(sweeper, negated(a), b)
    if verdict == TRUE:
        add_counterexample(sweeper)
    sweeper.sat_ticks -= sweeper.budget.ticks
    return verdict == FALSE


cdef Verdict can_hold(Sweeper sweeper, Edge a, Edge b) except ERROR nogil:
    if b == ZERO:
        return FALSE
    cdef int first = sweeper.prover.literal(a), second = sweeper.prover.literal(b)
    fill(&sweeper.prover.sat.assumptions, 1, first)
    sweeper.prover.sat.assumptions.push_back(second)
    sweeper.calls += 1
    return sweeper.prover.sat.solve(CONFLICTS)


cdef int add_counterexample(Sweeper sweeper) except -1 nogil:
    cdef int lane = LANES * sweeper.counterexamples % 64, at, node
    cdef int word = RANDOM_WORDS + LANES * sweeper.counterexamples // 64 % (WORDS - RANDOM_WORDS)
    cdef uint64_t lanes = <uint64_t>((1 << LANES) - 1) << lane
    cdef Sample* sample
    cdef Ints inputs
    sweeper.counterexamples += 1
    for node in sweeper.prover.node_of:
        if node and sweeper.aig.nodes[node].left == NONE:
            sample = &sweeper.samples[sweeper.sample_of[node]]
            sample.words[word] &= ~lanes
            sample.words[word] |= lanes if input_value(sweeper.prover, edge_to(node)) else 0
            inputs.push_back(sweeper.sample_of[node])
    for at in range(1, 1 if inputs.empty() else LANES):
        node = inputs[random_below(&sweeper.random, inputs.size())]
        sweeper.samples[node].words[word] ^= <uint64_t>1 << (lane + at)
    for at in range(1, sweeper.samples.size()):
        sample = &sweeper.samples[at]
        if sample.left != NONE:
            sample.words[word] = word_of(sweeper, sample.left, word) & word_of(sweeper, sample.right, word)
    return spend(sweeper.budget, 4 * sweeper.samples.size() + 2 * sweeper.prover.node_of.size())
