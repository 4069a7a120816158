"""Small functions for a few last variables, over the signals that the circuit already has: a patch for cut wires.

The wires are in an order. Where the functions lose under a pattern, the first wire is to blame after whose value no
reply wins. It gets the pattern as an example, and the smallest function that agrees with all of its own. Once no
pattern is lost, sweeping proves that they win, or gives another. A wire that needs too many gates is making up for
those before it, so it moves to the front.
"""

cimport cython

from qbfcore.aig.aig cimport ZERO, Node, depth_of, input_variable, is_gate, take_work
from qbfcore.aig.traversal cimport image_edge, simplify_gate
from qbfcore.circuit.qaig cimport goal_of
from qbfcore.circuit.tseitin cimport input_value
from qbfcore.strategy.separation cimport PATTERN_WORDS, word_at
from qbfcore.util.bits cimport lowest_bit
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport ERROR, FALSE, NONE, TRUE, UNKNOWN, edge_to, negated, negated_if, node_of
from qbfcore.util.random cimport random_below, random_bits
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_WIRES = 200
    MOST_NODES = 300000
    MOST_TICKS = 400000000
    CONFLICTS = 10000    # for one question
    FIRST_GATES = 3      # of a function; twice as many after each wire has had a turn at the front, ...
    LAST_GATES = 24      # ... up to these
    RANDOM_WORDS = 8     # the others are for counterexamples
    SWEEP_TICKS = 3000   # for each gate


def patch_of(Qaig circuit not None, Budget budget not None, uint64_t seed=0) -> tuple | None:
    """If it finds winning functions for the last player: a copy of the graph that has them, the edges of the circuit's
    signals that they read, and their own by variable."""
    cdef Patcher patcher = Patcher(circuit, circuit.aig.copy(), budget, seed)
    cdef Verdict verdict
    cdef Wire wire
    cdef int node
    with nogil:
        verdict = patcher.search()
    if verdict != TRUE:
        return None
    signals = {edge_to(node) for node in patcher.gates}
    read, pending = {}, [wire.function for wire in patcher.wires]
    while pending:
        node = node_of(pending.pop())
        if is_gate(patcher.aig, edge_to(node)) and edge_to(node) not in signals:
            pending += [patcher.aig.nodes[node].left, patcher.aig.nodes[node].right]
        elif node:
            read[edge_to(node)] = None
    return patcher.aig, sorted(read), {input_variable(wire.node): wire.function for wire in patcher.wires}


@cython.final
cdef class Patcher:
    def __init__(self, Qaig circuit not None, Aig aig not None, Budget budget not None, uint64_t seed):
        """It adds to the graph, which is a copy of the circuit's."""
        self.circuit, self.aig, self.budget, self.random = circuit, aig, budget, seed
        self.level = depth_of(self.aig, circuit.root)
        self.goal, self.most_gates = goal_of(circuit, self.level), FIRST_GATES
        self.replier, self.sweeper = Encoder(self.aig, budget, 0, True), Sweeper(self.aig, budget, seed)
        self.separator = Separator()
        self.separator.aig, self.separator.budget = self.aig, budget

    cdef Verdict search(self) except ERROR nogil:
        """TRUE if the functions win, and FALSE if none can."""
        cdef int pattern, wire
        cdef Verdict verdict
        cdef int64_t end = self.budget.ticks + MOST_TICKS
        if not load(self):
            return UNKNOWN
        while self.most_gates <= LAST_GATES and self.budget.ticks < end:
            pattern = lost_pattern(self)
            if pattern == NONE:
                verdict = add_counterexample(self)
                if verdict != TRUE:
                    return TRUE if verdict == FALSE else UNKNOWN
                continue
            verdict = first_to_blame(self, pattern, &wire)
            if verdict != TRUE:
                self.lost_pattern = pattern
                return verdict
            repair(self, wire, pattern)
        return UNKNOWN

    cdef bint value_of(self, Edge edge, int pattern) noexcept nogil:
        return word_at(self.separator, edge, pattern // 64) >> pattern % 64 & 1


cdef int load(Patcher self) except -1 nogil:
    cdef Ints nodes
    cdef Wire wire
    cdef int node, word
    if self.level < 1 or self.level != self.circuit.formula.level[0] + 1 or self.aig.nodes.size() > MOST_NODES:
        return False
    self.aig.cone(&self.goal, 1, 0, &nodes)
    for word in range(PATTERN_WORDS):
        wire.on.words[word] = wire.off.words[word] = 0
    for node in nodes:
        if is_gate(self.aig, edge_to(node)) and self.aig.nodes[node].depth < self.level:
            self.gates.push_back(node)
        elif is_gate(self.aig, edge_to(node)):
            self.readers.push_back(node)
        elif self.aig.nodes[node].depth < self.level:
            self.inputs.push_back(node)
        else:
            wire.node, wire.function = node, ZERO
            self.wires.push_back(wire)
    if self.wires.size() > MOST_WIRES or self.gates.size() < self.wires.size():
        return False
    self.separator.values.resize(self.aig.nodes.size())
    self.separator.signals.assign(self.inputs.begin(), self.inputs.end())
    self.separator.signals.insert(self.separator.signals.end(), self.gates.begin(), self.gates.end())
    for node in self.inputs:
        for word in range(PATTERN_WORDS):
            self.separator.values[node].words[word] = random_bits(&self.random)
    simulate(self, &self.gates)
    self.replier.require(self.goal)
    return True


cdef inline void simulate_gate(Patcher self, int node) noexcept nogil:
    cdef Node gate = self.aig.nodes[node]
    cdef Patterns values
    cdef int word
    for word in range(PATTERN_WORDS):
        values.words[word] = word_at(self.separator, gate.left, word) & word_at(self.separator, gate.right, word)
    self.separator.values[node] = values


cdef int simulate(Patcher self, Ints* gates) except -1 nogil:
    cdef int node
    for node in gates[0]:
        simulate_gate(self, node)
    return spend(self.budget, 4 * gates.size())


cdef int take_function(Patcher self, int place) except -1 nogil:
    """Give the wire its values. Where they change, the later wires' examples no longer hold."""
    cdef Wire* wire = &self.wires[place]
    cdef Ints nodes
    cdef int node, word
    cdef size_t later
    cdef uint64_t changed
    cdef Patterns* values
    self.separator.values.resize(self.aig.nodes.size())
    self.aig.cone(&wire.function, 1, 0, &nodes)
    values = &self.separator.values[wire.node]
    for node in nodes:
        if is_gate(self.aig, edge_to(node)):
            simulate_gate(self, node)
    for word in range(PATTERN_WORDS):
        changed = values.words[word] ^ word_at(self.separator, wire.function, word)
        values.words[word] ^= changed
        for later in range(place + 1, self.wires.size()):
            self.wires[later].on.words[word] &= ~changed
            self.wires[later].off.words[word] &= ~changed
    return spend(self.budget, 4 * nodes.size() + 10 * self.wires.size() + take_work(self.aig))


cdef int lost_pattern(Patcher self) except -2 nogil:
    cdef int at, word, turn = random_below(&self.random, 64 * PATTERN_WORDS)
    cdef uint64_t lost
    simulate(self, &self.readers)
    for at in range(PATTERN_WORDS):
        word = (at + turn // 64) % PATTERN_WORDS
        if lost := word_at(self.separator, negated(self.goal), word):
            return 64 * word + lowest_bit(lost >> turn % 64 << turn % 64 or lost)
    return NONE


cdef Verdict first_to_blame(Patcher self, int pattern, int* wire) except ERROR nogil:
    """FALSE if no reply wins at all."""
    cdef Ints* assumed = &self.replier.sat.assumptions
    cdef int node, count
    cdef int low = NONE, high = self.wires.size()    # a reply wins after so many wires, and none after so many
    cdef Ints literals
    cdef Verdict verdict
    for node in self.inputs:
        literals.push_back(self.replier.literal(negated_if(edge_to(node), not self.value_of(edge_to(node), pattern))))
    for count in range(high):
        node = self.wires[count].node
        literals.push_back(self.replier.literal(negated_if(edge_to(node), not self.value_of(edge_to(node), pattern))))
    while low + 1 < high:
        count = (low + high) // 2
        assumed.assign(literals.begin(), literals.begin() + self.inputs.size() + count)
        verdict = self.replier.sat.solve(CONFLICTS)
        if verdict == UNKNOWN:
            return UNKNOWN
        low, high = (count, high) if verdict == TRUE else (low, count)
    wire[0] = low
    return FALSE if low == NONE else TRUE


cdef int repair(Patcher self, int place, int pattern) except -1 nogil:
    cdef Wire* wire = &self.wires[place]
    cdef Patterns* examples = &wire.off if self.value_of(edge_to(wire.node), pattern) else &wire.on
    examples.words[pattern // 64] |= <uint64_t>1 << pattern % 64
    self.repairs += 1
    self.separator.gates_left = self.most_gates
    cdef Edge function = self.separator.separate(wire.on, wire.off)
    if function != NONE:
        wire.function = function
        return take_function(self, place)
    cdef Wire moved = wire[0]
    cdef int word
    self.wires.erase(self.wires.begin() + place)
    self.wires.insert(self.wires.begin(), moved)
    for word in range(PATTERN_WORDS):
        self.wires[0].on.words[word] = self.wires[0].off.words[word] = 0
    self.moves += 1
    if self.moves % (2 * self.wires.size()) == 0:
        self.most_gates *= 2
    return 0


cdef Verdict add_counterexample(Patcher self) except ERROR with gil:
    """FALSE if there is none."""
    cdef Encoder prover = Encoder(self.aig, self.budget, 0, True)
    cdef Verdict verdict
    with nogil:
        prover.require(negated(swept_goal(self)))
        verdict = prover.sat.solve(CONFLICTS)
        if verdict == TRUE:
            add_pattern(self, prover)
    return verdict


cdef Edge swept_goal(Patcher self) except -1 nogil:
    """With the functions put in."""
    cdef Ints image
    cdef int node, at
    fill(&image, self.aig.nodes.size(), NONE)
    for at in range(self.wires.size()):
        image[self.wires[at].node] = self.wires[at].function
    for node in self.readers:
        image[node] = simplify_gate(self.aig, node, self.aig, &image)
    self.sweeper.sat_ticks = SWEEP_TICKS * self.readers.size()
    return self.sweeper.sweep(image_edge(&image, self.goal))


cdef int add_pattern(Patcher self, Encoder model) except -1 nogil:
    cdef int node, at, word = RANDOM_WORDS + self.next_pattern // 64 % (PATTERN_WORDS - RANDOM_WORDS)
    cdef uint64_t bit = <uint64_t>1 << self.next_pattern % 64
    cdef Patterns* values
    self.next_pattern += 1
    for node in self.inputs:
        values = &self.separator.values[node]
        values.words[word] = values.words[word] & ~bit | (bit if input_value(model, edge_to(node)) else 0)
    simulate(self, &self.gates)
    for at in range(self.wires.size()):
        self.wires[at].on.words[word] &= ~bit
        self.wires[at].off.words[word] &= ~bit
        take_function(self, at)
    return 0
