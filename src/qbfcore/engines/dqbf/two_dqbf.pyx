"""A DQBF with two existentials that are no gates, as a 2-SAT problem on decision diagrams.

Each point of a function is a variable, and each clause joins a point of the one with a point of the other. A guess
whose consequences do not clash can stay, and a single point that clashes with both values refutes the formula (Even,
Itai and Shamir 1976). Guesses and their consequences are sets of points.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ONE, input_node, input_variable
from qbfcore.bdd.building cimport build_diagrams
from qbfcore.bdd.manager cimport MOST_NODES, MOST_VARIABLES, Manager
from qbfcore.bdd.unique_table cimport Bdd, cofactor, top_variable
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.engines.common.circuit_engine cimport CircuitEngine
from qbfcore.formula.flat cimport is_universal
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, Lit, Verdict, edge_to, is_negative, literal_of, negated, negated_if,
    node_of, variable_of
)
from qbfcore.util.vectors cimport fill

# A claim is a literal of function 0 or 1. The first four kinds have a slot for each claim, or pair of signs.
cdef enum Slot:
    MATRIX = 0
    FORBIDDEN = 1    # the pairs of points that may not have these signs
    SETTLED = 5
    TRIED = 9        # the settled points, a guess, and what follows
    NEW = 13         # those among them whose consequences are still to be drawn
    OPEN = 17
    GUESS = 18
    SLOTS = 19


@cython.final
cdef class TwoDqbf(CircuitEngine):
    """Gives up on any other formula."""

    cdef Manager manager
    cdef Ints inputs             # the edge of each diagram variable
    cdef Ints functions          # diagram variables, here and below
    cdef Ints first_reads
    cdef vector[Ints] unread     # by function
    cdef int64_t most_nodes, rounds

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0,
                 int64_t most_nodes=MOST_NODES):
        CircuitEngine.__init__(self, circuit, budget, seed)
        self.most_nodes = most_nodes

    def counters(self) -> dict[str, int]:
        return {"fixpoint_rounds": self.rounds, "reorderings": 0 if self.manager is None else self.manager.reorderings}

    cdef inline Bdd held(self, int slot) noexcept nogil:
        return self.manager.nodes.held[slot]

    cdef inline Bdd keep(self, int slot, Bdd bdd) noexcept nogil:
        self.manager.nodes.held[slot] = bdd
        return bdd

    cdef Verdict decide(self) except ERROR nogil:
        """Once the first function is whole, every clause is satisfied or has had its say."""
        cdef int claim
        if not self.recognise():
            return UNKNOWN
        self.build()
        while not self.manager.gave_up:
            if not self.keep(OPEN, self.manager.choose(self.held(SETTLED), 0, negated(self.held(SETTLED + 1)))):
                self.play_functions()
                break
            if not self.guess():
                return UNKNOWN if self.manager.gave_up else FALSE
            for claim in range(4):
                self.keep(SETTLED + claim, self.held(TRIED + claim))
        return UNKNOWN if self.manager.gave_up else TRUE

    cdef inline int variable_at(self, int place) noexcept nogil:
        return input_variable(node_of(self.inputs[place]))

    cdef int recognise(self) except -1 nogil:
        cdef Ints nodes
        cdef int node, place, side
        self.aig.support(&self.circuit.root, 1, &nodes)
        for node in nodes:
            if not is_universal(self.formula, input_variable(node)):
                self.functions.push_back(self.inputs.size())
            self.inputs.push_back(edge_to(node))
        if self.functions.size() != 2 or self.inputs.size() > MOST_VARIABLES:
            return False
        self.unread.resize(2)
        for side in range(2):
            for place in range(self.inputs.size()):
                if not self.formula.reads(self.variable_at(self.functions[side]), self.variable_at(place)):
                    self.unread[side].push_back(place)
                elif not side:
                    self.first_reads.push_back(place)
        return True

    cdef int build(self) except -1 nogil:
        cdef Ints roots, hidden, signs
        cdef int place, pair
        with gil:
            self.manager = Manager(self.inputs.size(), self.budget, self.most_nodes)
        fill(&roots, SLOTS, 0)
        roots[MATRIX] = self.circuit.root
        build_diagrams(self.manager, self.aig, &self.inputs, &roots)
        for place in self.unread[0]:
            if not self.formula.reads(self.variable_at(self.functions[1]), self.variable_at(place)):
                hidden.push_back(place)
        for pair in range(4):
            fill(&signs, 1, literal_of(self.functions[0], pair >> 1))
            signs.push_back(literal_of(self.functions[1], pair & 1))
            self.keep(GUESS, self.cube(&signs, 1))
            self.keep(FORBIDDEN + pair, self.manager.project(negated(self.held(MATRIX)), self.held(GUESS), &hidden))
        self.keep(MATRIX, 0)
        return 0

    cdef Bdd cube(self, Ints* literals, Bdd within) except -1 nogil:
        cdef Lit literal
        for literal in literals[0]:
            if literal != NONE:
                within = self.manager.choose(
                    negated_if(self.manager.nodes.make(variable_of(literal), 0, 1), is_negative(literal)), within, 0)
        return within

    cdef int guess(self) except -1 nogil:
        """All open points at once, or else one, widened for as long as that does not clash. False if none will do."""
        cdef Ints point
        cdef size_t at
        cdef Lit literal
        if self.survives(self.held(OPEN), 0) or self.survives(self.held(OPEN), 1):
            return True
        self.pick_point(&point)
        cdef int claim = not self.survives(self.cube(&point, 1), 0)
        if claim and not self.survives(self.cube(&point, 1), 1):
            return False
        for at in range(point.size()):
            literal, point[at] = point[at], NONE
            if not self.survives(self.cube(&point, self.held(OPEN)), claim):
                point[at] = literal
        return self.survives(self.cube(&point, self.held(OPEN)), claim)

    cdef int pick_point(self, Ints* point) except -1 nogil:
        cdef Bdd rest = self.held(OPEN)
        cdef Ints values
        cdef int place
        values.resize(self.inputs.size())
        while rest > 1:
            place = top_variable(self.manager.nodes, rest)
            values[place] = cofactor(self.manager.nodes, rest, place, False) == 0
            rest = cofactor(self.manager.nodes, rest, place, values[place])
        for place in self.first_reads:
            point.push_back(literal_of(place, not values[place]))
        return 0

    cdef int survives(self, Bdd points, int guessed) except -1 nogil:
        """Whether the claim about these points has consequences that do not clash. They are then in TRIED."""
        cdef int claim, other
        for claim in range(4):
            self.keep(TRIED + claim, self.held(SETTLED + claim))
            self.keep(NEW + claim, 0)
        self.add(guessed, points)
        while self.held(NEW) | self.held(NEW + 1) | self.held(NEW + 2) | self.held(NEW + 3):
            self.rounds += 1
            for claim in range(4):
                for other in range(2 - (claim & 2), 4 - (claim & 2) if self.held(NEW + claim) else 0):
                    points = self.manager.project(self.held(NEW + claim), self.held(forbidden(claim, other)),
                                                  &self.unread[variable_of(other)])
                    if not self.add(negated(other), points) or self.manager.gave_up:
                        return False
                self.keep(NEW + claim, 0)
        return True

    cdef int add(self, int claim, Bdd points) except -1 nogil:
        """False at a clash."""
        self.keep(GUESS, self.manager.choose(self.held(TRIED + claim), 0, points))
        self.keep(NEW + claim, self.manager.choose(self.held(GUESS), 1, self.held(NEW + claim)))
        self.keep(TRIED + claim, self.manager.choose(self.held(GUESS), 1, self.held(TRIED + claim)))
        return self.manager.choose(self.held(GUESS), self.held(TRIED + negated(claim)), 0) == 0

    cdef int play_functions(self) except -1 nogil:
        cdef int side, variable
        cdef Bdd truth
        self.begin_move(0)
        for side in range(2):
            variable, truth = self.variable_at(self.functions[side]), self.held(SETTLED + literal_of(side, False))
            self.value[input_node(variable)] = truth == 1
            if self.certifies:
                self.strategy.add_rule(ONE, variable, self.manager.to_circuit(truth, self.aig, &self.inputs))
        return 0


cdef inline int forbidden(int claim, int other) noexcept nogil:
    """The slot for two claims, one of each function."""
    return FORBIDDEN + 2 * is_negative(min(claim, other)) + is_negative(max(claim, other))
