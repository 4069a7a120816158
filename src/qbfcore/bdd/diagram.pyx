"""The decision diagram of one edge of a graph, to count its models, to find the cheapest, and to read its structure."""

cimport cython
from libc.stdint cimport int64_t

from qbfcore.aig.aig cimport Aig, Edge
from qbfcore.bdd.building cimport build_diagrams
from qbfcore.bdd.level_sizes cimport LevelSizes
from qbfcore.bdd.manager cimport MOST_VARIABLES, Manager
from qbfcore.bdd.unique_table cimport Bdd, cofactor, top_variable
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.items cimport take_items
from qbfcore.util.literal cimport Ints, edge_to, negated, negated_if


def diagram_of(Aig aig not None, Edge root, given_inputs, int64_t most_nodes, Budget budget not None,
               bint reorders=True, Edge care=1) -> Diagram | None:
    """Over these inputs, which begin in this order. It need only be right where `care` is true. None past a limit."""
    cdef Ints inputs
    take_items(&inputs, given_inputs)
    cdef Diagram diagram = Diagram()
    cdef Ints roots
    cdef int slot
    take_items(&roots, (root, care))
    if inputs.size() > MOST_VARIABLES:
        return None
    cdef Manager manager = Manager(inputs.size(), budget, most_nodes)
    if not reorders:
        manager.next_sift = most_nodes
    with nogil:
        slot = build_diagrams(manager, aig, &inputs, &roots)
        diagram.root = manager.restrict(manager.nodes.held[slot], manager.nodes.held[slot + 1])
    diagram.manager, diagram.aig = manager, aig
    diagram.inputs.swap(inputs)
    return None if manager.gave_up or (manager.reorderings and not reorders) else diagram


@cython.final
cdef class Diagram:
    cdef Manager manager
    cdef Aig aig
    cdef Ints inputs
    cdef readonly Bdd root

    def cofactors(self, Bdd node, int variable) -> tuple[int, int]:
        """Where the input at this place is false, and where it is true. It must not come after the node's first."""
        return cofactor(self.manager.nodes, node, variable, False), cofactor(self.manager.nodes, node, variable, True)

    def first_variable(self, Bdd node) -> int:
        """The place of an input, or their number for a constant."""
        return top_variable(self.manager.nodes, node)

    def sizes_by_place(self, int variable, int growth_percent) -> list[int]:
        """The nodes that sifting expects with this input at each place, and -1 where it would not look."""
        cdef LevelSizes survey = LevelSizes(self.manager.nodes, growth_percent)
        self.manager.nodes.collect()
        survey.take()
        survey.best_place(self.manager.nodes.rank[variable])
        return survey.sizes

    def edge(self) -> int:
        """Multiplexers in the graph that it came from."""
        return self.manager.to_circuit(self.root, self.aig, &self.inputs)

    def count(self) -> int:
        """Of the valuations of all its inputs. Each node has its own share of those, which is exact."""
        everything, counts = <object>1 << self.inputs.size(), {0: 0}
        counts[1] = everything
        for bdd in self.bottom_up():
            low, high = self.cofactors(bdd, self.first_variable(bdd))
            counts[bdd] = (counts[low] + counts[high]) >> 1
            counts[negated(bdd)] = everything - counts[bdd]
        return counts[self.root]

    def cheapest(self, dict weights not None) -> list[int] | None:
        """A model as a literal for each input, with the least sum of the weights, which are on one sign of each."""
        cdef Bdd bdd, top
        costs = {0: None, 1: 0}
        for top in self.bottom_up():
            for bdd in (top, negated(top)):
                costs[bdd] = min(self.steps(bdd, costs, weights))[0]
        model = [negated_if(edge, edge in weights) for edge in self.inputs]
        bdd = self.root
        while bdd > 1:
            variable = self.first_variable(bdd)
            _, model[variable], bdd = min(self.steps(bdd, costs, weights))
        return model if bdd else None

    cdef list steps(self, Bdd bdd, dict costs, dict weights):
        """Those that lead to a model: the least cost that way, the literal, and the diagram below."""
        cdef int variable = top_variable(self.manager.nodes, bdd)
        ways = zip((negated(self.inputs[variable]), self.inputs[variable]), self.cofactors(bdd, variable))
        return [(costs[below] + weights.get(literal, 0), literal, below) for literal, below in ways if below]

    def bottom_up(self):
        """An edge to each of its nodes."""
        cdef Ints support
        cdef int node
        self.manager.describe(self.root, &support)
        ranks = {edge_to(node): self.manager.nodes.rank[self.manager.nodes.branches[node].variable]
                 for node in self.manager.stack}
        for bdd in sorted(ranks, key=ranks.get, reverse=True):
            spend(self.manager.nodes.budget, 500)
            yield bdd
