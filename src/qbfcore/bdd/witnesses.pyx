"""Functions for eliminated variables. They stay diagrams until the end, so that a strategy has one order throughout."""

cimport cython

from qbfcore.aig.aig cimport ONE, Aig, Edge, input_variable
from qbfcore.bdd.manager cimport hold
from qbfcore.formula.hints cimport MOVE, add_hint
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, negated, node_of
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Witnesses:
    def __init__(self, Manager manager not None):
        self.manager = manager

    cdef Bdd eliminate(self, Bdd bdd, Ints* variables, bint always) except -1 nogil:
        """∃ variables, one by one. Their functions apply `always`, or only where the result is true."""
        cdef Elimination step
        cdef int variable, slot = hold(self.manager, bdd)
        hold(self.manager, bdd)    # so that the last order suits it too, for the checker builds it again
        for variable in variables[0]:
            step.variables.push_back(variable)
            step.functions.push_back(eliminate_one(self.manager, slot, variable))
        bdd = self.manager.nodes.held[slot]
        if always:
            self.manager.nodes.held[slot] = 0
        step.condition = NONE if always else slot
        self.eliminations.push_back(step)
        return bdd

    cdef int write(self, Strategy strategy, Ints* inputs, bint always) except -1 nogil:
        """Add the rules of one of the two kinds, and the order as hints.

        A variable's last rule needs no condition. Without one, its function is the very gate that the other functions
        test, which the checker can then take as a late gate.
        """
        cdef Ints last
        cdef Ints* variables
        cdef int index, variable
        fill(&last, inputs.size(), NONE)
        for index in range(self.eliminations.size()):
            variables = &self.eliminations[index].variables
            for variable in variables[0]:
                last[variable] = index
        for index in range(self.eliminations.size()):
            if (self.eliminations[index].condition == NONE) == always:
                add_rules(self.manager, &self.eliminations[index], strategy, inputs, index, &last)
        return hint_order(self.manager, strategy, inputs)


cdef int add_rules(Manager manager, Elimination* step, Strategy strategy, Ints* inputs, int index,
                   Ints* last) except -1 nogil:
    """`index` is this step's, and `last` has that of each variable's last one."""
    cdef Ints functions
    cdef Edge condition = ONE
    cdef int slot, variable
    cdef size_t at
    for slot in step.functions:
        functions.push_back(manager.to_circuit(manager.nodes.held[slot], strategy.aig, inputs))
    if step.condition != NONE:
        condition = manager.to_circuit(manager.nodes.held[step.condition], strategy.aig, inputs)
        resolve(strategy.aig, inputs, &step.variables, &functions, manager.nodes.budget)
    for at in range(functions.size()):
        variable = input_variable(node_of(inputs[0][step.variables[at]]))
        strategy.add_rule(ONE if last[0][step.variables[at]] == index else condition, variable, functions[at])
        strategy.order.push_back(variable)
    return 0


cdef int hint_order(Manager manager, Strategy strategy, Ints* inputs) except -1 nogil:
    """Tell the checker the diagrams' present order."""
    cdef size_t place
    add_hint(&strategy.function, MOVE, ONE)
    for place in range(inputs.size()):
        add_hint(&strategy.function, MOVE, inputs[0][manager.nodes.order[place]])
    return 0


cdef int eliminate_one(Manager manager, int slot, int variable) except -1 nogil:
    """From the diagram in this slot. Returns the slot of its function, which is free where both values do the same."""
    cdef Ints one
    fill(&one, 1, variable)
    cdef Bdd high = manager.project(manager.nodes.held[slot], manager.nodes.make(variable, 0, 1), &one)
    cdef int function = hold(manager, high)
    cdef Bdd low = manager.project(manager.nodes.held[slot], manager.nodes.make(variable, 1, 0), &one)
    manager.nodes.held[slot] = low
    cdef Bdd chosen = manager.restrict(high, manager.choose(high, negated(low), low))
    cdef int own = hold(manager, chosen)
    low = manager.choose(high, 1, low)
    manager.nodes.held[slot], manager.nodes.held[function] = low, 0
    return own


cdef int resolve(Aig aig, Ints* inputs, Ints* variables, Ints* functions, Budget budget) except -1 nogil:
    """Rewrite each function so that it reads no variable of its own block, where other rules may interfere."""
    cdef Ints image
    cdef Edge edge
    cdef int at
    fill(&image, aig.nodes.size(), NONE)
    for edge in inputs[0]:
        image[node_of(edge)] = edge
    spend(budget, image.size() >> 2)
    for at in range(variables.size() - 1, -1, -1):
        edge = aig.compose(aig, &image, functions[0][at])
        functions[0][at] = image[node_of(inputs[0][variables[0][at]])] = edge
    return 0
