"""Resubstitution with all the freedom that the game leaves: a cell matters only in plays that its other value loses.

So plays that the opponent has already lost are free, and so are those in which either value wins. Simulation proposes
a constant, an input, another gate or a few gates over those. A SAT solver proves that the change loses no play that was
won, or gives one more play to simulate.
"""

cimport cython
from libcpp.algorithm cimport reverse

from qbfcore.aig.aig cimport ONE, input_node, mapped, take_work
from qbfcore.circuit.tseitin cimport input_value
from qbfcore.formula.flat cimport is_universal
from qbfcore.strategy.network cimport AND, OR, build, word_at
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport ERROR, FALSE, TRUE, Verdict, edge_to, negated, negated_if, node_of
from qbfcore.util.random cimport random_below, random_bits
from qbfcore.util.vectors cimport fill

cdef enum:
    WORDS = 8
    RANDOM_WORDS = 2         # the others give way to counterexamples
    LANES = 2                # plays from one: itself, and one with an input flipped
    MOST_PROPOSALS = 24      # for one cell, ...
    MOST_WITH_GATES = 4      # ... of which so many may have new gates; few plays fit too many of those
    MOST_DIVISORS = 600      # gates, the nearest first
    SPARE_VARIABLES = 2000   # of the verifier, for refuted proposals


@cython.final
cdef class DontCareResub:
    def __init__(self, Qaig matrix not None, bint value, Visibility visibility not None, Budget budget not None,
                 uint64_t seed):
        cdef int variable, word
        self.matrix, self.value, self.visibility, self.budget, self.random = matrix, value, visibility, budget, seed
        self.search = Resynthesis()
        self.search.budget, self.search.words = budget, WORDS
        self.rows.resize(WORDS * (1 + matrix.formula.variables))
        self.cares.resize(WORDS)
        for variable in range(matrix.formula.variables):
            if is_universal(matrix.formula, variable) == value:
                self.inputs.push_back(input_node(variable))
                for word in range(WORDS):
                    self.rows[WORDS * input_node(variable) + word] = random_bits(&self.random)

    cdef int use(self, Network network, bint gates_too, int64_t end) except -1:
        """One pass, over the outputs or over all cells, until the budget has had so many ticks."""
        cdef int node, first = network.first_gate if gates_too else network.first_output
        cdef Edge edge
        self.network, self.aig, self.verifier = network, Aig(), None
        with nogil:
            add_matrix(self)
            for node in range(network.end_output - 1, first - 1, -1):
                if self.budget.ticks >= end:
                    break
                if network.readers[node] and node_of(network.cells[node].operands[0]) >= (
                        network.first_gate if node >= network.first_output else 0):
                    improve(self, node)
                for edge in network.cells[node].operands[:network.cells[node].size if network.readers[node] else 0]:
                    self.needed_by[node_of(edge)] |= self.needed_by[node]
        self.network = self.aig = self.verifier = None
        return 0


cdef int add_matrix(DontCareResub self) except -1 nogil:
    """The draft's outputs are the winner's variables, in their order."""
    cdef Ints image, roots
    cdef int variable, node, output = self.network.first_output
    cdef Edge edge
    fill(&image, self.matrix.aig.nodes.size(), 0)
    self.needed_by.clear()
    self.needed_by.resize(self.network.end_output)
    self.seen_by.resize(self.network.end_output)
    self.seen_by[0] = ~<uint64_t>0
    for variable in range(self.matrix.formula.variables):
        node = input_node(variable)
        image[node], self.seen_by[node] = edge_to(node), self.visibility.seen_by[variable]
        if is_universal(self.matrix.formula, variable) != self.value:
            image[node], self.needed_by[output] = edge_to(output), self.visibility.group[variable]
            output += 1
    fill(&roots, 1, self.matrix.root)
    self.network.add_cone(self.matrix.aig, &roots, &image)
    self.wins = negated_if(mapped(&image, self.matrix.root), not self.value)
    self.rows.resize(WORDS * self.network.cells.size())
    self.is_affected.clear()
    self.is_affected.resize(self.network.cells.size())
    fill(&self.image, 1, 0)
    while <int>self.image.size() < self.network.first_gate:
        self.image.push_back(self.aig.add_input())
    for node in range(self.network.first_gate, self.network.cells.size()):
        simulate(self, node, 0, WORDS)
        self.image.push_back(build(self.aig, &self.network.cells[node], &self.image))
        spend(self.budget, 10 + take_work(self.aig))
    for node in range(self.network.first_gate, self.network.first_output):
        self.seen_by[node] = ~<uint64_t>0
        for edge in self.network.cells[node].operands[:2]:
            self.seen_by[node] &= self.seen_by[node_of(edge)]
    return 0


cdef inline void simulate(DontCareResub self, int node, int first_word, int end_word) noexcept nogil:
    cdef Cell* cell = &self.network.cells[node]
    cdef uint64_t* rows = self.rows.data()
    cdef uint64_t bits, other
    cdef int word, at
    for word in range(first_word, end_word):
        bits = word_at(rows, WORDS, cell.operands[cell.size - 1], word)
        for at in range(cell.size - 2, -1, -1):
            other = word_at(rows, WORDS, cell.operands[at], word)
            bits = bits & other if cell.operations[at] == AND else (
                bits | other if cell.operations[at] == OR else bits ^ other)
        rows[<size_t>WORDS * node + word] = bits


cdef int improve(DontCareResub self, int node) except -1 nogil:
    cdef Cell cell
    cdef Verdict verdict = TRUE
    cdef int proposals = 0, with_gates = 0, gates = list_divisors(self, node), word
    list_affected(self, node)
    find_cares(self, 0, WORDS)
    while verdict == TRUE and proposals < MOST_PROPOSALS:
        self.search.rows = self.rows.data()
        if not self.search.find(&self.rows[<size_t>WORDS * node], self.cares.data(),
                                gates - 1 if with_gates < MOST_WITH_GATES else 0, &cell):
            break
        proposals, with_gates = proposals + 1, with_gates + (cell.size > 1)
        verdict = can_lose(self, node, &cell)
        if verdict == TRUE:
            word = add_play(self)
            find_cares(self, word, word + 1)
    if verdict == FALSE:
        self.network.replace(node, &cell)
        for node in self.affected:
            simulate(self, node, 0, WORDS)
    return spend(self.budget, WORDS * self.affected.size())


cdef int list_divisors(DontCareResub self, int node) except -1 nogil:
    """Returns the number of gates that only this cell needs. An output looks only below its present gate."""
    cdef int other, gates = self.network.release(node, &self.freed)
    cdef int own = node if node < self.network.first_output else node_of(self.network.cells[node].operands[0])
    cdef int end = self.network.first_output if gates and node >= self.network.first_output else own
    cdef uint64_t needed = self.needed_by[node]
    self.search.divisors.clear()
    self.search.substitutes.clear()
    for other in self.inputs:
        if not needed & ~self.seen_by[other]:
            self.search.divisors.push_back(other)
    cdef size_t most = self.search.divisors.size() + MOST_DIVISORS
    other = end - 1
    while other >= self.network.first_gate and self.search.divisors.size() < most:
        if self.network.readers[other] and not needed & ~self.seen_by[other]:
            self.search.divisors.push_back(other)
        other -= 1
    self.budget.ticks += self.inputs.size() + end - other
    for other in self.freed:
        if other != node and other != own and not needed & ~self.seen_by[other]:
            self.search.substitutes.push_back(other)
    reverse(self.search.substitutes.begin(), self.search.substitutes.end())
    self.network.retain(&self.freed)
    return gates


cdef int list_affected(DontCareResub self, int node) except -1 nogil:
    """The cell, and all that read it, in their order."""
    cdef int other, end = self.network.cells.size()
    cdef Cell* cell
    cdef Edge edge
    for other in self.affected.data()[:self.affected.size()]:
        if other < end:
            self.is_affected[other] = False
    fill(&self.affected, 1, node)
    self.is_affected[node] = True
    for other in range(node + 1, end):
        cell = &self.network.cells[other]
        for edge in cell.operands[:cell.size]:
            if self.is_affected[node_of(edge)] and (other >= self.network.end_output or self.network.readers[other]):
                self.is_affected[other] = True
                self.affected.push_back(other)
                break
    return spend(self.budget, end - node)


cdef int find_cares(DontCareResub self, int first_word, int end_word) except -1 nogil:
    cdef int node, word
    cdef size_t at = 0
    self.saved.clear()
    for node in self.affected:
        for word in range(first_word, end_word):
            self.saved.push_back(self.rows[<size_t>WORDS * node + word])
    for word in range(first_word, end_word):
        self.cares[word] = word_at(self.rows.data(), WORDS, self.wins, word)
        self.rows[<size_t>WORDS * self.affected[0] + word] ^= ~<uint64_t>0
    for node in self.affected.data()[1:self.affected.size()]:
        simulate(self, node, first_word, end_word)
    for word in range(first_word, end_word):
        self.cares[word] &= ~word_at(self.rows.data(), WORDS, self.wins, word)
    for node in self.affected:
        for word in range(first_word, end_word):
            self.rows[<size_t>WORDS * node + word] = self.saved[at]
            at += 1
    return spend(self.budget, 2 * self.affected.size() + 2 * at)


cdef Verdict can_lose(DontCareResub self, int node, Cell* cell) except ERROR nogil:
    """With this cell in the node's place, a play that is won without it. If not, `image` is that of the change."""
    cdef Edge won = mapped(&self.image, self.wins)
    cdef Verdict verdict = FALSE
    cdef size_t at
    self.old_image.clear()
    for node in self.affected:
        self.old_image.push_back(self.image[node])
        self.image[node] = build(self.aig, cell if node == self.affected[0] else &self.network.cells[node], &self.image)
    spend(self.budget, 4 * self.affected.size() + take_work(self.aig))
    cdef Edge wins = mapped(&self.image, self.wins)
    if wins != won and wins != ONE:
        if self.verifier is None or self.verifier.sat.variables > self.most_variables:
            with gil:
                self.verifier = Encoder(self.aig, self.budget, 0, True)
            self.verifier.require(won)
            self.most_variables = 0
        self.verifier.require(won)
        fill(&self.verifier.sat.assumptions, 1, self.verifier.literal(negated(wins)))
        self.most_variables = self.most_variables or 3 * self.verifier.sat.variables + SPARE_VARIABLES
        verdict = self.verifier.sat.solve(self.conflicts)
    for at in range(0 if verdict == FALSE else self.affected.size()):
        self.image[self.affected[at]] = self.old_image[at]
    return verdict


cdef int add_play(DontCareResub self) except -1 nogil:
    """From the verifier's model. Returns its word."""
    cdef int node, lane = LANES * self.plays % 64
    cdef int word = RANDOM_WORDS + LANES * self.plays // 64 % (WORDS - RANDOM_WORDS)
    cdef uint64_t lanes = <uint64_t>((1 << LANES) - 1) << lane
    self.plays += 1
    for node in self.inputs:
        self.rows[WORDS * node + word] &= ~lanes
        self.rows[WORDS * node + word] |= lanes if input_value(self.verifier, edge_to(node)) else 0
    for node in range(1, 1 if self.inputs.empty() else LANES):
        self.rows[WORDS * self.inputs[random_below(&self.random, self.inputs.size())] + word] ^= (
            <uint64_t>1 << (lane + node))
    for node in range(self.network.first_gate, self.network.cells.size()):
        simulate(self, node, word, word + 1)
    spend(self.budget, 3 * self.network.cells.size())
    return word
