"""A player's strategy: decision lists while an engine runs, then one function of the opponent's moves a variable."""

cimport cython

from qbfcore.aig.aig cimport ZERO, input_edge, input_node, take_work
from qbfcore.formula.decision_lists cimport build_lists
from qbfcore.formula.flat cimport is_universal
from qbfcore.formula.hints cimport CASE, MOVE, add_hint, hint_edges, hint_size
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, positive
from qbfcore.util.vectors cimport fill


cdef Aig prefix_graph(Flat formula):
    """A graph with an input for each variable, at the depth of its level."""
    cdef Aig aig = Aig()
    cdef int level
    for level in formula.level:
        aig.add_input(level)
    return aig


@cython.final
cdef class Strategy:
    def __init__(self, Flat formula not None, Aig aig=None):
        self.formula, self.aig = formula, prefix_graph(formula) if aig is None else aig

    cdef int add_rule(self, Edge condition, int variable, Edge value) except -1 nogil:
        """The condition and the value may read the variables of outer blocks, of either player."""
        self.rules.push_back(Rule(condition, variable, value))
        return 0

    cdef int finish(self, bint value, Ints* definitions, Budget budget) except -1 nogil:
        """Build the functions of the player who wins a formula of this value.

        `definitions`, unless NULL, gives each variable as a function of those that stand for themselves in it. What
        `function` holds until now are hints, which may read both players' variables.
        """
        cdef Ints image, sequence, defined, hints
        cdef int variable
        cdef Edge edge
        cdef Rule rule
        cdef size_t kept = 0
        hints.swap(self.function)
        fill(&self.function, self.formula.variables, ZERO)
        for rule in self.rules:
            self.rules[kept] = rule
            kept += is_universal(self.formula, rule.variable) != value
        self.rules.resize(kept)
        build_lists(self.aig, &self.rules, &self.function, budget)
        self.rules.clear()
        fill(&image, self.aig.nodes.size(), NONE)
        for variable in range(self.formula.variables):
            image[input_node(variable)] = ZERO
        for variable in self.order:
            image[input_node(variable)] = NONE
        for variable in range(self.formula.variables):
            if definitions != NULL and definitions[0][variable] != input_edge(variable):
                self.function[variable] = definitions[0][variable]
                defined.push_back(variable)
            elif image[input_node(variable)] != NONE:
                sequence.push_back(variable)
            image[input_node(variable)] = input_edge(variable)
        while not self.order.empty():
            sequence.push_back(self.order.back())
            self.order.pop_back()
        sequence.insert(sequence.end(), defined.begin(), defined.end())
        for variable in sequence:
            if is_universal(self.formula, variable) != value:
                image[input_node(variable)] = self.aig.compose(self.aig, &image, self.function[variable])
                spend(budget, take_work(self.aig))
        for variable in range(self.formula.variables):
            self.function[variable] = image[input_node(variable)]
        for edge in hints:
            self.function.push_back(self.aig.compose(self.aig, &image, edge))
            spend(budget, take_work(self.aig))
        return 0

    def export(self, bint value) -> tuple[list[int], list[int], dict[int, int], tuple | None]:
        """The names of the inputs, the gates in AIGER's numbering, the edge of each of the winner's variables, and any
        hints: their further gates, the lemma, the moves and the cases."""
        cdef int variable
        cdef Edge edge
        inputs, owned = [], []
        for variable in range(self.formula.variables):
            (inputs if is_universal(self.formula, variable) == value else owned).append(variable)
        (gates, outputs), (more_gates, pairs) = self.aig.extract(
            [input_edge(variable) for variable in inputs], [self.function[variable] for variable in owned],
            [edge for edge in hint_edges(self)[:hint_size(self)]])
        names, hints = [self.formula.name[variable] for variable in owned], None
        if pairs:
            moves, cases = [], []
            for role, edge in zip(pairs[2::2], pairs[3::2]):
                (cases if role == CASE else moves).append(edge)
            hints = more_gates, pairs[1], moves, cases
        return [self.formula.name[variable] for variable in inputs], gates, dict(zip(names, outputs)), hints


def imported_strategy(Flat formula not None, inputs, gates, dict outputs, hints=None) -> Strategy:
    """The reverse of `export`, with variable v numbered v + 1. A variable without a function is an input."""
    cdef Strategy strategy = Strategy(formula)
    cdef int variable
    if not all(0 < number <= formula.variables for number in (*inputs, *outputs)):
        raise ValueError("the certificate is for another formula")
    read = [positive(variable) for variable in inputs]
    functions = dict(zip(outputs, strategy.aig.insert(read, gates, outputs.values())))
    for variable in range(formula.variables):
        strategy.function.push_back(functions.get(variable + 1, input_edge(variable)))
    if hints is not None:
        more_gates, lemma, moves, cases = hints
        try:
            edges = strategy.aig.insert(read, [*gates, *more_gates], [lemma, *moves, *cases])
        except IndexError:    # malformed hints are left out
            edges = []
        for at, edge in enumerate(edges):
            add_hint(&strategy.function, CASE if at > len(moves) else MOVE, edge)
    return strategy


def joined(Flat formula not None, list parts, bint value, Budget budget not None) -> Strategy:
    """From strategies for parts whose variables are named by their indices here. No two share one of the winner's."""
    cdef Strategy part, whole = Strategy(formula)
    cdef Ints image
    cdef int variable
    for variable in range(formula.variables):
        whole.function.push_back(input_edge(variable) if is_universal(formula, variable) == value else ZERO)
    for part in parts:
        with nogil:
            fill(&image, part.aig.nodes.size(), NONE)
            for variable in range(part.formula.variables):
                image[input_node(variable)] = whole.function[part.formula.name[variable]]
            for variable in range(part.formula.variables):
                whole.function[part.formula.name[variable]] = part.aig.compose(
                    whole.aig, &image, part.function[variable])
                spend(budget, 1 + take_work(whole.aig))
    return whole
