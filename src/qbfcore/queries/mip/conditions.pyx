"""Conditions on linear forms, as a hashed graph, and the rows that make them hold.

A condition is required `unless` a form is positive, which is never negative. So an implication adds a term to the rows
of its conclusion, and needs no column. Where a condition does need one, its flag, only the directions that are read
get rows.
"""

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO
from qbfcore.queries.mip.rows cimport key_of
from qbfcore.terms.linear cimport number
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport edge_to, is_negative, negated, node_of

from qbfcore.queries.mip.counts import as_count

cdef enum:
    LONGEST_EXCEPTION = 8    # that is copied into all the rows of a conclusion


@cython.final
cdef class Conditions:
    def __init__(self, Rows rows not None):
        self.rows, self.nodes, self.edges, self.flags = rows, [None], {}, {}
        self.obliged, self.seen, self.facts, self.pending, self.quantifiers = set(), set(), set(), [], []

    cdef Edge natural(self, Linear form) except -1:
        """The form is kept. Of it and its complement, the node has that whose first column has a positive weight."""
        low, high = self.rows.extent(form)
        if low >= 0 or high < 0:
            return ONE if low >= 0 else ZERO
        if form.terms[min(form.terms)] > 0:
            return self.node_for(key_of(form), form)
        form = complement(form)
        return negated(self.node_for(key_of(form), form))

    cdef Edge conjunction(self, list edges) except -1:
        cdef dict parts = dict.fromkeys(edges)
        parts.pop(ONE, None)
        if ZERO in parts or len(parts) < 2:
            return ZERO if ZERO in parts else next(iter(parts), ONE)
        return self.node_for(frozenset(parts), tuple(parts))

    cdef Edge node_for(self, key, node) except -1:
        if key not in self.edges:
            self.edges[key] = edge_to(len(self.nodes))
            self.nodes.append(node)
        return self.edges[key]

    cdef Linear flag(self, Edge edge):
        """1 where it holds, and else 0."""
        if edge <= ONE:
            return number(edge)
        flag_for(self, negated(edge))
        return flag_for(self, edge)

    cdef int require(self, Edge edge, Linear unless) except -1:
        """The exception is not changed."""
        if edge == ONE or edge in self.facts or unless.low > 0:
            return 0
        if edge == ZERO:
            return self.rows.add(unless.copy().shift(-1))
        if not unless.terms:
            self.facts.add(edge)
        elif not isinstance(self.nodes[node_of(edge)], Linear) and edge in self.seen:
            return self.rows.add(flag_for(self, edge).add(unless).shift(-1))
        self.seen.add(edge)
        self.pending.append((edge, unless))
        return 0

    cdef int settle(self) except -1:
        """Write the rows of all that is required, down to the quantifiers."""
        cdef Edge edge
        cdef Linear unless, form
        while self.pending or self.rows.needed:
            if self.rows.needed:
                self.require(self.rows.needed.pop(), number(0))
                continue
            edge, unless = self.pending.pop()
            node = self.nodes[node_of(edge)]
            if isinstance(node, Linear):
                form = complement(node) if is_negative(edge) else (<Linear>node).copy()
                self.rows.add(form.add(unless, -self.rows.extent(form)[0]))
            elif not isinstance(node, tuple):
                self.rows.note_wanted(unless)
                self.quantifiers.append((node, not is_negative(edge), unless))
            elif len(node) > 2 and (counted := as_count(self.nodes, edge)) is not None:
                form = number(-counted[1]).add(unless, counted[1])
                for part in counted[0]:
                    form.add(flag_for(self, part))
                self.rows.add(form)
            elif is_negative(edge):
                require_clause(self, edge, unless.copy())
            else:
                for part in reversed(node):
                    self.require(part, unless)
            spend(self.rows.budget, 200)
        return 0


cdef inline Linear complement(Linear form):
    return form.copy().scale(-1).shift(-1)


cdef int require_clause(Conditions self, Edge clause, Linear unless) except -1:
    """One of its cases that has no flag is required, unless another holds."""
    cdef list cases = [clause], unflagged = []
    cdef set met = set()
    cdef Edge edge
    while cases:
        edge = cases.pop()
        node = self.nodes[node_of(edge)]
        if edge in met:
            continue
        met.add(edge)
        if edge == clause or (is_negative(edge) and isinstance(node, tuple) and edge not in self.seen):
            self.seen.add(edge)
            cases += [negated(part) for part in node]
        elif isinstance(node, Linear) and exact_flag(self, node) is not None:
            unless.add(flag_for(self, edge))
        else:
            unflagged.append(edge)
        spend(self.rows.budget, 100)
    length = len(unflagged) + (len(unless.terms) if self.rows.sole_column([unless]) is None else 1)
    edge = unflagged.pop(0) if unflagged and length <= LONGEST_EXCEPTION else ZERO
    for other in unflagged:
        unless.add(flag_for(self, other))
    return self.require(edge, unless)


cdef Linear flag_for(Conditions self, Edge edge):
    """It is 1 only where the edge holds, and may be 1 wherever that does. The caller may change it."""
    cdef int number_of_node = node_of(edge)
    node = self.nodes[number_of_node]
    if number_of_node not in self.flags:
        self.flags[number_of_node] = exact_flag(self, node) if isinstance(node, Linear) else None
        if self.flags[number_of_node] is None:
            self.flags[number_of_node] = self.rows.column(1)
        else:
            self.obliged.update((edge, negated(edge)))
    cdef Linear flag = (<Linear>self.flags[number_of_node]).copy()
    if is_negative(edge):
        flag.scale(-1).shift(1)
    if edge not in self.obliged:
        self.obliged.add(edge)
        self.pending.append((edge, flag.copy().scale(-1).shift(1)))
    return flag


cdef Linear exact_flag(Conditions self, Linear form):
    """One that needs no rows of its own, or None."""
    if self.rows.extent(form) == (-1, 0):
        return form.copy().shift(1)
    cdef tuple atom = self.rows.sole_column([form])
    if atom is None or atom not in self.rows.indicators:
        return None
    return self.rows.from_table(atom, [int(value >= 0) for value in self.rows.table_of(form, atom)])
