"""The nodes of expressions, and their making from a netlist or a graph. Nothing here recurses on their depth."""

cimport cython
from cpython.object cimport PyTypeObject

from qbfcore.formula.netlist cimport EXISTS, VARIABLE, Binder, Gate, Netlist, binder_of
from qbfcore.util.literal cimport NONE, is_negative, node_of

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void*)

KINDS = ("variable", "and", "or", "xor", "ite", "exists", "forall")    # in the order of a netlist's
SIGNS = {"+": (1, 1), "-": (1, -1), "neg": (-1,)}    # of the operands, in the kinds that are sums

cdef tuple NO_ARGUMENTS = ()
cdef frozenset CONNECTIVES = frozenset(("not", *KINDS[:EXISTS]))
cdef frozenset MONOTONE = frozenset(("and", "or", "exists", "forall"))


@cython.trashcan(True)
cdef class Term:
    """`detail` is a variable's name, or a quantifier's names and the names that they may read, if it says.

    A subclass has `_refuse_place`, which raises for a term with rules that stands where dropping one could harm.
    """

    def __init__(self, str kind not None, tuple operands not None=(), detail=None):
        cdef Py_ssize_t at
        self._kind, self._operands, self._detail = kind, operands, detail
        self._has_words = not (kind in CONNECTIVES or binds_only_booleans(kind, detail))
        self._has_rules = self._is_rule = detail is not None and kind == "and" and isinstance(detail, tuple)
        for at, operand in enumerate(operands):
            if isinstance(operand, Term):
                self._has_words |= (<Term>operand)._has_words
                self._has_rules |= (<Term>operand)._has_rules
                if (<Term>operand)._has_rules and not (kind in MONOTONE or (kind == "ite" and at)):
                    operand._refuse_place()
        # Terms never form a cycle, and the collector would walk millions of them again and again.
        PyObject_GC_UnTrack(<void*>self)
        PyObject_GC_UnTrack(<void*>operands)


cdef Term new_term(type cls, str kind, tuple operands, detail, bint has_words):
    """Of a subclass, without rules, and in a third of the time that calling that takes."""
    cdef Term term = (<PyTypeObject*>cls).tp_new(cls, <PyObject*>NO_ARGUMENTS, NULL)
    term._kind, term._operands, term._detail, term._has_words = kind, operands, detail, has_words
    PyObject_GC_UnTrack(<void*>term)
    PyObject_GC_UnTrack(<void*>operands)
    return term


cdef inline bint have_words(tuple items) noexcept:
    for item in items:
        if isinstance(item, Term) and (<Term>item)._has_words:
            return True
    return False


cdef bint binds_only_booleans(str kind, detail) except -1:
    return kind in KINDS and not have_words(tuple(detail[0])) and not have_words(tuple(detail[1] or ()))


def term_of(Netlist netlist not None, make):
    """The root, from calls of `make` with the arguments of `Term`."""
    cdef list terms = []
    cdef dict negations = {}
    cdef Gate gate
    cdef Binder binder
    cdef size_t node
    cdef int word
    for node in range(netlist.gates.size()):
        gate = netlist.gates[node]
        if gate.kind == VARIABLE:
            terms.append(make("variable", (), netlist.names[gate.first]))
            continue
        operands = tuple([signed_term(word, terms, negations, make)
                          for word in netlist.operands.data()[gate.first:gate.end]])
        detail = None
        if gate.kind >= EXISTS:
            binder = binder_of(netlist, node)
            reads = tuple([netlist.names[word] for word in binder.reads[:max(binder.read_count, 0)]])
            names = tuple([netlist.names[word] for word in binder.names[:binder.name_count]])
            detail = names, None if binder.read_count == NONE else reads
        terms.append(make(KINDS[gate.kind], operands, detail))
    return signed_term(netlist.root, terms, negations, make)


def terms_of_graph(list leaves not None, gates, outputs, make) -> list:
    """The outputs of an and-inverter graph that is numbered as in AIGER. The leaves are the constant false and the
    inputs, and they are added to."""
    cdef dict negations = {}
    cdef Py_ssize_t at
    for at in range(0, len(gates), 2):
        operands = signed_term(gates[at], leaves, negations, make), signed_term(gates[at + 1], leaves, negations, make)
        leaves.append(make("and", operands, None))
    return [signed_term(edge, leaves, negations, make) for edge in outputs]


@cython.boundscheck(True)
cdef object signed_term(int edge, list terms, dict negations, make):
    if not is_negative(edge):
        return terms[node_of(edge)]
    if edge not in negations:
        negations[edge] = make("not", (terms[node_of(edge)],), None)
    return negations[edge]
