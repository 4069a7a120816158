"""The record that undoes the simplification of a circuit.

An entry gives a variable a function of what it sees that is at least as good for its player as either value. So the
winner plays its functions, and need not look at the loser's. Where a variable has come to stand for a whole gate, the
winner reads that gate in place of the loser's variable. An entry for no variable is a hint.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, input_edge, input_node, take_work
from qbfcore.formula.flat cimport is_universal
from qbfcore.formula.hints cimport hint_edges, hint_size
from qbfcore.formula.strategy cimport Strategy, prefix_graph
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to, node_of
from qbfcore.util.vectors cimport fill


@cython.final
cdef class Replacements:
    """The simplified formula's variables are named by their indices in the original."""

    def __init__(self, Flat original not None):
        cdef int variable
        self.original, self.aig = original, prefix_graph(original)
        for variable in range(original.variables):
            self.current.push_back(input_node(variable))

    cdef int add(self, int variable, int node, Edge function) except -1 nogil:
        self.entries.push_back(Entry(variable, node, function, False))
        return 0

    cdef int change(self, int variable, Edge meaning) except -1 nogil:
        self.current[variable] = node_of(self.aig.add_input())
        self.entries.push_back(Entry(variable, self.current[variable], meaning, True))
        return 0

    def add_hints(self, Aig source not None, edges) -> None:
        """Over the original's variables, in the place of any that a strategy comes with."""
        cdef Ints image
        cdef int node
        for node in range(1 + self.original.variables):
            image.push_back(edge_to(node))
        for edge in edges:
            self.add(NONE, NONE, source.compose(self.aig, &image, edge))

    cdef int define(self, bint value, Ints* definition) except -1 nogil:
        """By input, as the winner has it. One that nothing reads any more is false."""
        cdef Entry entry
        fill(definition, self.aig.nodes.size(), ZERO)
        for entry in self.entries:
            if entry.variable != NONE and entry.is_meaning == (is_universal(self.original, entry.variable) == value):
                definition[0][entry.node] = entry.function
        return 0

    def restore_move(self, dict move) -> dict[int, bool]:
        """From the simplified formula's first move, or none, to the original's, whose outermost player has won."""
        cdef Aig constants = Aig()
        cdef Ints image, definition
        cdef int variable
        self.define(not self.original.universal_first, &definition)
        fill(&image, self.aig.nodes.size(), NONE)
        for variable, truth in move.items():
            definition[self.current[variable]] = ONE if truth else ZERO
        return {name: self.aig.compose(constants, &image, input_edge(variable), &definition) == ONE
                for variable, name in enumerate(self.original.first_block())}

    def restore_strategy(self, Strategy inner not None, bint value, Budget budget not None) -> Strategy:
        cdef Strategy strategy = Strategy(self.original)
        cdef Aig both = self.aig.copy()
        cdef Ints image, definition, hints
        cdef int variable
        cdef Edge hint
        cdef Entry entry
        with nogil:
            self.define(value, &definition)
            fill(&image, inner.aig.nodes.size(), NONE)
            for variable in range(inner.formula.variables):
                image[input_node(variable)] = edge_to(self.current[inner.formula.name[variable]])
            for variable in range(inner.formula.variables):
                if is_universal(inner.formula, variable) != value:
                    definition[self.current[inner.formula.name[variable]]] = inner.aig.compose(
                        both, &image, inner.function[variable])
                spend(budget, 1 + take_work(both))
            for entry in self.entries:
                if entry.variable == NONE:
                    hints.push_back(entry.function)
            for hint in hint_edges(inner)[:hint_size(inner) if hints.empty() else 0]:
                hints.push_back(inner.aig.compose(both, &image, hint))
            fill(&image, both.nodes.size(), NONE)
            for variable in range(self.original.variables):
                if is_universal(self.original, variable) == value:
                    image[input_node(variable)] = input_edge(variable)
            for variable in range(self.original.variables):
                strategy.function.push_back(both.compose(strategy.aig, &image, input_edge(variable), &definition))
                spend(budget, 1 + take_work(both) + take_work(strategy.aig))
            for hint in hints:
                strategy.function.push_back(both.compose(strategy.aig, &image, hint, &definition))
                spend(budget, 1 + take_work(both) + take_work(strategy.aig))
        return strategy
