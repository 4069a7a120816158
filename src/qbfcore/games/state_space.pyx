"""Sets of states and of plays, as decision diagrams over a graph's inputs. Past its limits it raises `MemoryError`."""

cimport cython
from libc.stdint cimport int64_t

from qbfcore.aig.aig cimport Aig
from qbfcore.bdd.building cimport build_diagrams, compose
from qbfcore.bdd.manager cimport MOST_VARIABLES, Manager, hold
from qbfcore.bdd.unique_table cimport Bdd
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport Ints, negated

cdef enum:
    CALL_TICKS = 150
    HASTE = 4    # a fixpoint has many rounds to gain from a good order


@cython.final
@cython.no_gc
cdef class StateSpace:
    """Its first slots hold the next value of each variable, and those after them the sets that are in use."""

    cdef Manager manager
    cdef Aig aig
    cdef Ints inputs
    cdef Ints spare    # slots, with room for all, since a set's end must not allocate
    cdef dict places

    def __init__(self, Aig aig not None, inputs, Budget budget not None, int64_t most_nodes):
        cdef int variable
        take_items(&self.inputs, inputs)
        if self.inputs.size() > MOST_VARIABLES:
            raise MemoryError
        self.aig, self.places = aig, {edge: at for at, edge in enumerate(inputs)}
        self.manager = Manager(self.inputs.size(), budget, most_nodes, HASTE)
        for variable in range(self.inputs.size()):
            hold(self.manager, self.manager.nodes.make(variable, 0, 1))

    @property
    def order(self) -> list[int]:
        return [self.inputs[self.manager.nodes.order[at]] for at in range(self.inputs.size())]

    @property
    def reorderings(self) -> int:
        return self.manager.reorderings

    def sift_together(self, groups) -> None:
        """The inputs for whose edges it has one number, wherever they are neighbours. Each other has its edge."""
        take_items(&self.manager.groups, [groups.get(edge, edge) for edge in self.inputs])

    def constant(self, bint value) -> Plays:
        return self.held(value)

    def variable(self, edge) -> Plays:
        return self.held(self.manager.nodes.make(self.places[edge], 0, 1))

    def sets_of(self, edges) -> list[Plays]:
        cdef Ints roots
        cdef int base
        take_items(&roots, edges)
        with nogil:
            base = build_diagrams(self.manager, self.aig, &self.inputs, &roots)
        built = [self.manager.nodes.held[base + at] for at in range(roots.size())]
        self.manager.nodes.held.resize(base)
        return [self.held(bdd) for bdd in built]

    def set_next(self, latch, Plays value not None) -> None:
        self.manager.nodes.held[self.places[latch]] = bdd_of(value)

    def before(self, Plays states not None) -> Plays:
        """The plays that lead to these states."""
        cdef Bdd bdd = bdd_of(states)
        with nogil:
            bdd = compose(self.manager, bdd, 0)
        return self.held(bdd)

    cdef Plays choice(self, Bdd condition, Bdd then, Bdd otherwise):
        with nogil:
            condition = self.manager.choose(condition, then, otherwise)
        return self.held(condition)

    cdef Plays held(self, Bdd bdd):
        if self.manager.gave_up:
            raise MemoryError
        spend(self.manager.nodes.budget, CALL_TICKS)
        if self.spare.empty():
            self.spare.reserve(self.manager.nodes.held.capacity() + 1)
            self.spare.push_back(hold(self.manager, 0))
        cdef Plays plays = Plays.__new__(Plays)
        plays.space, plays.slot = self, self.spare.back()
        self.spare.pop_back()
        self.manager.nodes.held[plays.slot] = bdd
        return plays


@cython.final
@cython.no_gc
cdef class Plays:
    """A set of them. One that reads only latches is a set of states."""

    cdef StateSpace space
    cdef int slot

    def __dealloc__(self):
        if self.space is not None:
            self.space.manager.nodes.held[self.slot] = 0
            self.space.spare.push_back(self.slot)

    def __bool__(self) -> bool:
        return bdd_of(self) != 0

    def __eq__(self, other) -> bool:
        return isinstance(other, Plays) and bdd_of(self) == bdd_of(other)

    def __invert__(self) -> Plays:
        return self.space.held(negated(bdd_of(self)))

    def __and__(self, Plays other not None) -> Plays:
        return self.space.choice(bdd_of(self), bdd_of(other), 0)

    def __or__(self, Plays other not None) -> Plays:
        return self.space.choice(bdd_of(self), 1, bdd_of(other))

    def choose(self, Plays then not None, Plays otherwise not None) -> Plays:
        return self.space.choice(bdd_of(self), bdd_of(then), bdd_of(otherwise))

    def exists(self, inputs, Plays also=None) -> Plays:
        """Of its conjunction with `also`, which is never built."""
        cdef Ints variables
        cdef Bdd first = bdd_of(self), second = 1 if also is None else bdd_of(also)
        take_items(&variables, [self.space.places[edge] for edge in inputs if edge in self.space.places])
        with nogil:
            first = self.space.manager.project(first, second, &variables)
        return self.space.held(first)

    def within(self, Plays care not None) -> Plays:
        """The same on the care set, and no larger."""
        cdef Bdd bdd = bdd_of(self), cared = bdd_of(care)
        cdef Ints support
        with nogil:
            bdd = self.space.manager.restrict(bdd, cared)
            if self.space.manager.describe(bdd, &support) > self.space.manager.describe(bdd_of(self), &support):
                bdd = bdd_of(self)
        return self.space.held(bdd)

    def support(self) -> list[int]:
        cdef Ints support
        self.space.manager.describe(bdd_of(self), &support)
        return [self.space.inputs[variable] for variable in support]

    def edge(self, dict values not None) -> int:
        """In the graph, with these edges for some inputs."""
        cdef Ints edges
        take_items(&edges, [values.get(edge, edge) for edge in self.space.inputs])
        return self.space.manager.to_circuit(bdd_of(self), self.space.aig, &edges)


cdef inline Bdd bdd_of(Plays plays) noexcept nogil:
    return plays.space.manager.nodes.held[plays.slot]
