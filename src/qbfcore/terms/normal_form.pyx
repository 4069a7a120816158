# cython: boundscheck=True, wraparound=True
"""The linear form of each word in an expression."""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO
from qbfcore.terms.bit_vectors cimport divided, exact_value, negated_under
from qbfcore.terms.linear cimport constant_bits, number, unsigned_word
from qbfcore.terms.sorts cimport bounds_of, last_code, power, width_of
from qbfcore.terms.term cimport Term
from qbfcore.terms.term_graph cimport operand, operand_count, operand_edge, term_at, value_of
from qbfcore.util.literal cimport NONE
from qbfcore.util.vectors cimport fill

cdef enum:
    # A sum with more terms gets an adder of its own if several other sums read it. Each would else add them all again.
    MOST_SHARED_TERMS = 3

cdef frozenset SAME_FORM = frozenset(("as_signed", "as_unsigned", "to_bitvec", "single", "entry"))


@cython.final
cdef class NormalForms:
    def __init__(self, Boundary boundary not None, Algebra algebra not None):
        self.graph, self.boundary, self.algebra = boundary.graph, boundary, algebra
        self.forms, self.codes, self.variables = [None] * len(self.graph.terms), [None] * len(self.graph.terms), {}
        fill(&self.rank, len(self.graph.terms), 0)

    cdef int evaluate(self, int node) except -1:
        """After its operands."""
        cdef int at
        if self.graph.word[node] != NONE:
            self.rank[node] = self.graph.rank[self.graph.word[node]]
        if value_of(self.graph, node) != NONE:
            self.rank[node] = self.greater_rank(node, value_of(self.graph, node))
        for at in range(operand_count(self.graph, node)):
            self.rank[node] = self.greater_rank(node, operand(self.graph, node, at))
        form = of_either_sort(self, node)
        if form is None:
            form = of_vector(self, node) if self.is_vector(node) else of_integer(self, node)
        self.forms[node] = form
        return 0

    cdef Linear form(self, int node):
        """For the caller to change. A word's only reader gets the form itself, so a long sum costs linear time."""
        cdef Linear form = self.known(node)
        if self.graph.readers[node] != 1:
            return form.copy()
        self.forms[node] = None
        return form

    cdef Linear known(self, int node):
        """Not to be changed."""
        if self.forms[node] is None:
            raise ValueError(f"expected a word, not {term_at(self.graph, node)._kind!r}")
        return self.forms[node]

    cdef Linear variable(self, int node):
        """A word's own bits, whether or not it has a definition."""
        cdef tuple sort = self.sort(node)
        cdef list code = self.boundary.code(self.boundary.declare(term_at(self.graph, node)))
        cdef Linear form = unsigned_word(code, last_code(sort))
        for atom in form.terms:
            self.variables[atom] = self.graph.rank[self.graph.word[node]]
        return form.shift(sort[1]) if sort[0] == "integer" else form

    cdef Linear total(self, list nodes, list forms, weights):
        """Terms that may cancel are never hidden in an adder."""
        cdef Linear form, total
        cdef Py_ssize_t at, longest = 0
        open_terms = [form.terms for form in forms if form.terms]
        if len(open_terms) > 2 or (len(open_terms) == 2 and open_terms[0].keys().isdisjoint(open_terms[1].keys())):
            forms = [shared(self, nodes[at], forms[at]) for at in range(len(nodes))]
        for at in range(len(forms)):
            if len((<Linear>forms[at]).terms) > len((<Linear>forms[longest]).terms):
                longest = at
        total = forms[longest]
        if weights[longest] != 1:
            total.scale(weights[longest])
        for at in range(len(forms)):
            if at != longest:
                total.add(forms[at], weights[at])
        return total

    cdef Linear exact(self, int node):
        """A bit-vector's value as an integer."""
        cdef tuple sort = self.sort(node)
        return exact_value(self.algebra, self.form(node), sort[1], sort[2]) if sort[0] == "bitvec" else self.form(node)

    cdef list bits(self, int node):
        """Its code."""
        cdef tuple sort
        if self.codes[node] is None:
            sort = self.sort(node)
            lowest = sort[1] if sort[0] == "integer" else 0
            self.codes[node] = self.algebra.bits(self.known(node).copy().shift(-lowest), width_of(sort))
        return self.codes[node]

    cdef list places(self, int node):
        """The bits of a bit-vector, or of an integer that is never negative."""
        if self.is_vector(node):
            return self.bits(node)
        return self.algebra.magnitude(within_sort(self, self.known(node).copy(), node))

    cdef int greater_rank(self, int first, int second) noexcept:
        cdef int one = self.rank[first], other = self.rank[second]
        return max(one, other)

    cdef tuple sort(self, int node):
        return term_at(self.graph, node)._detail[0]

    cdef bint is_vector(self, int node) except -1:
        return self.sort(node)[0] == "bitvec"


cdef Linear within_sort(NormalForms self, Linear form, int node):
    low, high = bounds_of(self.sort(node))
    return self.algebra.within(form, low, high)


cdef Linear shared(NormalForms self, int node, Linear form):
    if len(form.terms) <= MOST_SHARED_TERMS or self.graph.readers[node] == 1:
        return form
    if self.is_vector(node):
        return exact_value(self.algebra, unsigned_word(self.bits(node)), self.sort(node)[1], self.sort(node)[2])
    return within_sort(self, form, node)


cdef Linear single(NormalForms self, int node):
    """With at most one term."""
    if not self.is_vector(node):
        return within_sort(self, self.form(node), node)
    cdef Linear form = self.known(node).wrapped(self.sort(node)[1])
    return form if len(form.terms) <= 1 else unsigned_word(self.bits(node))


cdef list operands_of(NormalForms self, int node):
    cdef int at
    return [operand(self.graph, node, at) for at in range(operand_count(self.graph, node))]


cdef Linear of_either_sort(NormalForms self, int node):
    """The kinds that are the same for integers and bit-vectors, or else None."""
    cdef Term word = term_at(self.graph, node)
    cdef str kind = word._kind
    if kind == "flag":
        return unsigned_word([self.boundary.truth(operand_edge(self.graph, node, 0))])
    if kind == "word":
        return self.variable(node) if value_of(self.graph, node) == NONE else self.form(value_of(self.graph, node))
    if kind == "constant":
        return number(word._detail[1])
    cdef list operands = operands_of(self, node)
    if kind in ("+", "-", "sum"):
        weights = word._detail[1] if kind == "sum" else (1, 1) if kind == "+" else (1, -1)
        return self.total(operands, [self.form(each) for each in operands], weights)
    if kind in ("neg", "~"):
        return self.form(operands[0]).scale(-1).shift(-1 if kind == "~" else 0)
    if kind in ("to_integer", "extend"):
        return self.exact(operands[0])
    if kind == "select":
        return selected(self, self.boundary.truth(operand_edge(self.graph, node, 0)), operands[1], operands[2])
    if kind == "*":
        return product(self, operands[0], operands[1], self.sort(node)[1] if self.is_vector(node) else None)
    return self.form(operands[0]) if kind in SAME_FORM else None


cdef Linear of_integer(NormalForms self, int node):
    """A choice is the integer of its position."""
    cdef Term word = term_at(self.graph, node)
    cdef list operands = operands_of(self, node)
    cdef Linear form
    if word._kind == "lookup":
        return looked_up(self, operands[0], word._detail[1])
    form = single(self, operands[0])
    if word._kind == "abs":
        form = self.algebra.select(self.algebra.is_natural(form.copy()), form.copy(), form.scale(-1))
        return within_sort(self, form, node)
    return self.algebra.divide(form, single(self, operands[1]))[word._kind == "%"]


cdef Linear of_vector(NormalForms self, int node):
    cdef Term word = term_at(self.graph, node)
    cdef str kind = word._kind
    cdef list operands = operands_of(self, node)
    _, width, is_signed = self.sort(node)
    if kind in ("<<", ">>"):
        return shifted(self, kind == "<<", operands[0], operands[1], width, is_signed)
    cdef list words = [self.bits(each) for each in operands]
    if kind == "slice":
        return unsigned_word(words[0][word._detail[1]:word._detail[1] + width])
    if kind == "concat":
        return unsigned_word([edge for part in reversed(words) for edge in part])
    if kind == "abs":
        return unsigned_word(negated_under(self.algebra, words[0][-1], words[0], width))
    if kind in ("&", "|", "^"):
        return unsigned_word(self.algebra.gates.bitwise(kind, words[0], words[1]))
    return unsigned_word(divided(self.algebra, kind, words[0], words[1], is_signed))


cdef Linear product(NormalForms self, int left, int right, width):
    """Of bit-vectors, unless the width is None."""
    cdef Linear form, outer, inner, scaled
    if not self.known(left).terms or not self.known(right).terms:
        if self.known(left).terms:
            left, right = right, left
        factor = self.known(left).constant
        form = self.form(right).scale(factor)
        return form.wrapped(width) if width else form
    if self.rank[left] > self.rank[right]:
        left, right = right, left
    outer, inner = single(self, left), single(self, right)
    atom, weight = next(iter(inner.terms.items()), (None, 1))
    if not width or self.rank[left] == self.rank[right] or abs(weight).bit_count() == 1:
        return self.algebra.product(outer, inner, width)
    # On the outer factor, a constant folds away as soon as that move is known.
    scaled = unsigned_word(self.algebra.bits(outer.copy().scale(weight), width))
    return self.algebra.product(scaled, number(0).add_term(atom, 1), width).add(outer.scale(inner.constant))


cdef Linear selected(NormalForms self, Edge condition, int then, int otherwise):
    if condition <= ONE or self.known(then).terms == self.known(otherwise).terms:
        return self.algebra.select(condition, self.form(then), self.form(otherwise))
    if self.is_vector(then):
        return unsigned_word(self.algebra.gates.select(condition, self.bits(then), self.bits(otherwise)))
    return self.algebra.select(condition, single(self, then), single(self, otherwise))


cdef Linear looked_up(NormalForms self, int position, tuple table):
    """A tree of multiplexers, unless the table is an arithmetic progression."""
    step, low, high = table[len(table) > 1] - table[0], min(table), max(table)
    if all([value == table[0] + at * step for at, value in enumerate(table)]):
        return self.form(position).scale(step).shift(table[0])
    rows = [constant_bits(value - low, (high - low).bit_length()) for value in table]
    for bit in self.algebra.bits(self.form(position), (<object>len(table) - 1).bit_length()):
        pairs = [rows[at:at + 2] for at in range(0, len(rows), 2)]
        rows = [self.algebra.gates.select(bit, pair[-1], pair[0]) for pair in pairs]
    return unsigned_word(rows[0], high - low).shift(low)


cdef Linear shifted(NormalForms self, bint to_left, int vector, int count, width, bint is_signed):
    cdef list places = self.places(count), bits
    cdef Linear fixed = unsigned_word(places)
    if to_left and not fixed.terms:
        return self.form(vector).scale(power(min(fixed.constant, width))).wrapped(width)
    bits = self.bits(vector)
    filler = bits[-1] if is_signed and not to_left else ZERO
    return unsigned_word(self.algebra.gates.shift(bits, places, to_left, filler))
