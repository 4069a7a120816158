# cython: boundscheck=True
"""Symmetries of a formula's terms, which its counters and adders would hide in the clauses.

The structure is written as coloured clauses, whose meaning does not matter, and their symmetries are looked for. Words
that are only tested for being equal, to values or to one another, have a vertex for each value. So a symmetry may
exchange values as well as variables.
"""

cimport cython
from libc.stdint cimport int64_t

from qbfcore.formula.flat cimport Flat
from qbfcore.preprocess.symmetry_detection cimport Image, Symmetries
from qbfcore.terms.sorts cimport bounds_of, last_code
from qbfcore.terms.structure cimport Structure
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport Ints, is_negative, literal_of, node_of, positive, variable_of
from qbfcore.util.union_find cimport leader_of

MOST_VALUES = 256    # of a word whose values may be exchanged

cdef enum Colour:    # the first part of one
    VARIABLE, VALUE, OTHER


def symmetries_of(Term matrix not None, dict levels not None, Budget budget not None, int64_t ticks) -> list:
    """Each lists the variables that it changes, all in one order that follows the `levels`, which are by name.

    An item is a name, that of its image, whether that Boolean is negated, and for each position among the image's
    values that among its own, or None where they are the same. To give each variable its image's value keeps the truth.
    """
    cdef Colouring graph = Colouring(Structure(matrix, budget), levels)
    cdef Symmetries symmetries = Symmetries(graph.clauses, budget)
    cdef Image image
    cdef size_t at
    cdef list found = []
    with nogil:
        symmetries.find(ticks, graph.first_other)
    for at in range(symmetries.found.size()):
        moved = {variable_of(image.first): image.second ^ is_negative(image.first) for image in symmetries.found[at]}
        vertices = sorted(graph.changed_by(moved), key=lambda vertex: (
            graph.clauses.level[vertex], symmetries.rank[positive(vertex)]))
        found += [[graph.item(vertex, moved) for vertex in vertices]] if vertices else []
        spend(budget, 300 * len(moved))
    return found


@cython.final
cdef class Colouring:
    cdef Flat clauses
    cdef int first_other    # the level of the first colour that is neither a variable's nor a value's
    cdef list keys          # by vertex: a node, a pair of a class's leader and a position, or else a mark
    cdef dict vertices, colours    # by key
    cdef dict leaders       # by the node of a word whose values may be exchanged: that of the first in its class
    cdef dict members       # by leader
    cdef list nodes

    def __init__(self, Structure structure not None, dict levels):
        cdef list reached = reached_from(structure), edges = []
        cdef dict heights = {}
        self.nodes, self.colours, self.members = structure.nodes, {}, {}
        self.leaders = classes_of(self.nodes, reached)
        for node in reached:
            kind, detail, operands = self.nodes[node]
            heights[node] = 1 + max([heights[node_of(edge)] for edge, _ in operands], default=0)
            value = self.value_tested(node)
            if kind == "variable" or kind == "word":
                sort, name = (None, detail) if kind == "variable" else detail
                self.colours[node] = VARIABLE, levels[name], sort
            else:
                self.colours[node] = OTHER, heights[node], kind, detail if value is None else None
            edges += [[(node, False), (node_of(edge), is_negative(edge)), self.mark(role)] for edge, role in operands]
            edges += [] if value is None else [[(node, False), (value, False)]]
            spend(structure.budget, 500 + 300 * len(operands))
        for word, leader in self.leaders.items():
            self.members.setdefault(leader, []).append(word)
            edges.append([(word, False), ((leader, None), False)])
        for leader in self.members:
            self.colours[leader, None] = OTHER, 0, "class"
            for position in range(self.size_of(leader)):
                self.colours[leader, position] = VALUE, 0
                edges.append([((leader, position), False), ((leader, None), False)])
        edges.append([(node_of(structure.root), is_negative(structure.root)), self.mark("root")])
        self.write(edges)

    cdef tuple mark(self, role):
        key = f"role {role:x}" if isinstance(role, int) else role
        self.colours[key] = OTHER, 0, key
        return key, False

    cdef size_of(self, word):
        return last_code(self.nodes[word][1][0]) + 1

    cdef tuple value_tested(self, node):
        """Its key, where the node tests a word of some class for one of its values."""
        kind, value, operands = self.nodes[node]
        if kind != "is" or (word := node_of(operands[0][0])) not in self.leaders:
            return None
        position = value - bounds_of(self.nodes[word][1][0])[0]
        return (self.leaders[word], position) if 0 <= position < self.size_of(word) else None

    cdef int write(self, list edges) except -1:
        """Only a Boolean variable may become a negation, so all else is also a clause on its own."""
        cdef Ints clause
        cdef dict levels = {}, alike = {}
        self.clauses, self.keys, self.vertices = Flat(), [], {}
        for key, colour in self.colours.items():
            alike.setdefault(colour, []).append(key)
        for colour in sorted(alike, key=lambda colour: colour[:2]):
            self.first_other += colour[0] != OTHER
            for key in alike[colour]:
                self.vertices[key] = self.clauses.add_variable(len(self.keys), False)
                self.clauses.level[len(self.keys)] = levels.setdefault(colour, len(levels))
                self.keys.append(key)
                edges += [] if colour[0] == VARIABLE and colour[2] is None else [[(key, False)]]
        for edge in edges:
            clause.clear()
            for key, is_negated in edge:
                clause.push_back(literal_of(self.vertices[key], is_negated))
            self.clauses.add_clause(&clause)
        return 0

    cdef set changed_by(self, dict moved):
        cdef set changed = set()
        for vertex in moved:
            key = self.keys[vertex]
            if self.colours[key][0] == VARIABLE:
                changed.add(vertex)
            elif self.colours[key][0] == VALUE:
                changed.update([self.vertices[word] for word in self.members[key[0]]])
        return changed

    cdef tuple item(self, int vertex, dict moved):
        node, literal, table = self.keys[vertex], moved.get(vertex, positive(vertex)), None
        if node in self.leaders:
            table = list(range(self.size_of(node)))
            for position in range(len(table)):
                value = self.vertices[self.leaders[node], position]
                table[self.keys[variable_of(moved.get(value, positive(value)))][1]] = position
            table = None if table == sorted(table) else table
        return self.name_of(node), self.name_of(self.keys[variable_of(literal)]), is_negative(literal), table

    cdef name_of(self, node):
        kind, detail, _ = self.nodes[node]
        return detail if kind == "variable" else detail[1]


cdef list reached_from(Structure structure):
    """In rising order."""
    cdef set reached = {node_of(structure.root)}
    for node in range(node_of(structure.root), -1, -1):
        if node in reached:
            reached.update([node_of(edge) for edge, _ in structure.nodes[node][2]])
    return sorted(reached)


cdef dict classes_of(list nodes, list reached):
    cdef Ints classes
    cdef set spoilt = set()
    cdef int node
    for node in range(len(nodes)):
        classes.push_back(node)
    for node in reached:
        kind, detail, operands = nodes[node]
        read = [node_of(edge) for edge, _ in operands]
        if kind == "==" and len({nodes[each][1][0] if nodes[each][0] == "word" else each for each in read}) == 1:
            classes[leader_of(&classes, read[0])] = leader_of(&classes, read[len(read) - 1])
        elif kind != "is":
            spoilt.update(read)
        if kind == "word" and (detail[0][0] == "bitvec" or last_code(detail[0]) >= MOST_VALUES):
            spoilt.add(node)
    spoilt = {leader_of(&classes, node) for node in spoilt}
    words = [node for node in reached if nodes[node][0] == "word"]
    return {node: leader_of(&classes, node) for node in words if leader_of(&classes, node) not in spoilt}
