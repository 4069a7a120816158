"""The terms of an expression that have words, as numbered nodes: their order, their readers, and where words are bound.

A negation is the sign of an edge, and a chain of quantifiers is one node. A term without words is a leaf.
"""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport uint64_t

from qbfcore.terms.term cimport may_be_shared
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport edge_to, negated_if
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

from qbfcore.terms.chains import chain_from, is_existential, words_bound

cdef struct Visit:
    PyObject* term
    int next_operand, count
    bint is_shared, is_negated

cdef enum Mark:
    UNSEEN, ENTERED, DONE


@cython.final
cdef class TermGraph:
    def __init__(self, Term root not None, Budget budget not None):
        self.budget, self.top = budget, chain_from(root)
        self.terms, self.chains, self.numbers = [], {}, {}
        self.first.push_back(0)
        self.root = negated_if(add_nodes(self, self.top.matrix), self.top.is_matrix_negated)
        rank_words(self)

    cdef int number_of(self, Term word) except -1:
        cdef int number = self.numbers.setdefault(word._detail[1], len(self.numbers))
        if <size_t>number == self.definitions.size():
            self.definitions.push_back(Definition(NONE, NONE))
            self.rank.push_back(0)
            self.binders.push_back(0)
        return number

    cdef int sort(self) except -1:
        """Once the definitions are known. One that leads back to its own word is dropped."""
        cdef vector[unsigned char] mark
        cdef Ints path, next_operand
        cdef int node, other
        cdef Definition definition
        if all([definition.equation == NONE for definition in self.definitions]):
            for node in range(len(self.terms)):
                self.order.push_back(node)
            return count_readers(self)
        fill(&mark, len(self.terms), UNSEEN)
        path.push_back(node_of(self.root))
        next_operand.push_back(0)
        mark[path.back()] = ENTERED
        while not path.empty():
            node = path.back()
            other = read_by(self, node, next_operand.back())
            next_operand[next_operand.size() - 1] += 1
            spend(self.budget, 4)
            if other == NONE:
                mark[node] = DONE
                self.order.push_back(node)
                path.pop_back()
            elif mark[other] == UNSEEN:
                mark[other] = ENTERED
                path.push_back(other)
            elif mark[other] == ENTERED:
                while self.word[path.back()] == NONE:
                    mark[path.back()] = UNSEEN
                    path.pop_back()
                self.definitions[self.word[path.back()]].equation = NONE
            next_operand.resize(path.size())
        return count_readers(self)


cdef inline int read_by(TermGraph graph, int node, int at) noexcept:
    """The nodes that it reads, one by one, and then NONE. A word reads its definition."""
    if graph.word[node] != NONE:
        return NONE if at else value_of(graph, node)
    return operand(graph, node, at) if at < operand_count(graph, node) else NONE


cdef int count_readers(TermGraph graph) except -1:
    cdef int node, other, at
    fill(&graph.readers, len(graph.terms), 0)
    fill(&graph.uses, graph.definitions.size(), 0)
    for node in graph.order:
        at = 0
        while (other := read_by(graph, node, at)) != NONE:
            at += 1
            graph.readers[other] += 1
            if graph.word[other] != NONE:
                graph.uses[graph.word[other]] += 1
    return 0


cdef int add_nodes(TermGraph graph, Term matrix) except -1:
    """Returns the edge of the matrix."""
    cdef vector[Visit] visits
    cdef Visit visit
    cdef Table seen    # nodes, by the address of a term
    cdef Ints edges
    cdef dict chains = {}    # of the quantifiers on the path, by its length
    cdef int node
    visits.push_back(visit_to(matrix, True, False))
    while not visits.empty():
        visit = visits.back()
        node = table_get(&seen, <uint64_t>visit.term) if visit.is_shared and not visit.next_operand else NONE
        if node == NONE and visit.next_operand < visit.count:
            visits[visits.size() - 1].next_operand += 1
            if is_quantifier(<Term>visit.term):
                chain = chains[visits.size()] = chain_from(<Term>visit.term)
                visits.push_back(visit_to(chain.matrix, True, chain.is_matrix_negated))
            else:
                visits.push_back(visit_to_operand(<Term>visit.term, visit.next_operand))
            continue
        if node == NONE:
            node = add_node(graph, <Term>visit.term, &edges, visit.count)
            if visit.count and is_quantifier(<Term>visit.term):
                graph.chains[node] = chains.pop(visits.size())
            if visit.is_shared:
                table_set(&seen, <uint64_t>visit.term, node)
        edges.push_back(negated_if(edge_to(node), visit.is_negated))
        visits.pop_back()
    return edges[0]


cdef inline bint is_quantifier(Term term) noexcept:
    return term._kind == "exists" or term._kind == "forall"


cdef inline Visit visit_to(Term term, bint is_shared, bint is_negated) noexcept:
    return Visit(<PyObject*>term, 0, len(term._operands) if term._has_words else 0, is_shared, is_negated)


cdef inline Visit visit_to_operand(Term reader, int at) except *:
    cdef bint is_shared = may_be_shared(reader, at), is_negated = False
    cdef Term term = <Term?>reader._operands[at]
    while term._kind == "not" and len(term._operands) == 1:
        is_shared, is_negated = is_shared or may_be_shared(term, 0), not is_negated
        term = <Term?>term._operands[0]
    return visit_to(term, is_shared, is_negated)


cdef int add_node(TermGraph graph, Term term, Ints* edges, int count) except -1:
    """Its operands are the last of the edges, and are taken from there."""
    cdef int word = graph.number_of(term) if term._kind == "word" else NONE
    graph.edges.insert(graph.edges.end(), edges.end() - count, edges.end())
    edges.resize(edges.size() - count)
    graph.first.push_back(graph.edges.size())
    graph.word.push_back(word)
    graph.terms.append(term)
    spend(graph.budget, 40)
    return len(graph.terms) - 1


cdef int rank_words(TermGraph graph) except -1:
    cdef int word, rank = 0
    for chain in [graph.top, *reversed(graph.chains.values())]:
        for at, step in enumerate(chain.steps):
            if at == 0 or is_existential(step) != is_existential(chain.steps[at - 1]):
                rank += 1
            for variable in words_bound(step[0]):
                word = graph.number_of(variable)
                graph.rank[word] = rank
                graph.binders[word] += 1
    return 0
