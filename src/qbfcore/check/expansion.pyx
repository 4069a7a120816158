"""The expansion of a matrix for some valuations of its universals.

An existential has a copy for each valuation of the universals that it may read. Skolem functions would give every copy
a value and make every instance true, so a formula is false if any instances of any of its conjuncts contradict each
other. Leaving an instance out is therefore always sound.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.check.graph cimport ONE, ZERO, Edge, Graph, Node, is_gate, mapped
from qbfcore.check.matrix cimport Matrix
from qbfcore.check.reading cimport Reading
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, negated, node_of, positive
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef enum:
    OPEN = 2            # beside the values ZERO and ONE
    FEW_OPEN = 2        # a row with no more is expanded for the whole matrix at once, which shares the conjuncts' gates
    STEP_LETTERS = 16   # values of two bits each, in half of a key
    MOST_OPEN = 32      # for one conjunct in one row


def expand(Reading reading not None, list universals not None, rows) -> tuple[Graph, int]:
    """A graph over the copies, and the conjunction of the instances. A row has 0, 1 or - for each of the universals.

    Raises `OverflowError` if a row stands for too many instances.
    """
    cdef MatrixExpansion expansion = MatrixExpansion(reading)
    cdef vector[const char*] whole, partial
    cdef bytes row
    cdef Ints conjuncts
    cdef Edge edge
    cdef int variable
    fill(&expansion.column, reading.matrix.variables, len(universals))
    for at, variable in enumerate(universals):
        expansion.column[variable] = at
    unlisted = sum(reading.matrix.scope[variable] == NONE for variable in range(reading.matrix.variables))
    unlisted -= len(universals)
    rows = [f"{letters}-".encode() for letters in rows]    # the last column is for the universals that are not listed
    for row in rows:
        if len(row) != len(universals) + 1:
            raise ValueError("a row has another length than the list of universals")
        (&whole if row.count(b"-") - 1 + unlisted <= FEW_OPEN else &partial).push_back(row)
    with nogil:
        expansion.add_rows(reading.root, &whole)
        reading.graph.list_conjuncts(ONE if partial.empty() else reading.root, &conjuncts)
        for edge in conjuncts:
            expansion.add_rows(edge, &partial)
        edge = expansion.target.conjoin_all(&expansion.instances)
    return expansion.target, edge


@cython.final
cdef class MatrixExpansion:
    cdef Matrix matrix
    cdef Graph source, target
    cdef Ints instances
    cdef Ints variable_of_node, image           # by node of the source
    cdef Ints column, value                     # by universal: its place in a row, and its value in this instance
    cdef Ints cone, mattering, scopes           # of the conjunct: its nodes, its universals, and its dependency sets
    cdef Ints listed, scope_listed              # the last conjunct that had this universal, or this dependency set
    cdef Table views                            # a number for each valuation of a dependency set
    cdef Ints view                              # by dependency set: that number in this instance
    cdef Table copies                           # by existential and view
    cdef int conjunct

    def __init__(self, Reading reading not None):
        cdef int variable
        self.matrix, self.source, self.target = reading.matrix, reading.graph, Graph(reading.matrix.budget)
        self.variable_of_node.resize(self.source.nodes.size())
        self.image.resize(self.source.nodes.size())
        self.value.resize(self.matrix.variables)
        self.listed.resize(self.matrix.variables)
        self.scope_listed.resize(self.matrix.scopes.size())
        self.view.resize(self.matrix.scopes.size())
        for variable in reading.inputs:
            self.variable_of_node[node_of(reading.bound[positive(variable)])] = variable

    cdef int add_rows(self, Edge conjunct, vector[const char*]* rows) except -1 nogil:
        cdef Table numbers, done    # rows that agree on what matters are expanded once
        cdef Ints failures, varying
        cdef size_t at
        cdef int universal, number
        self.survey(conjunct, &failures)
        for at in range(rows.size()):
            spend(self.matrix.budget, 20 + 2 * self.mattering.size())
            if not self.take_row(rows[0][at], &failures):
                continue
            number = self.number_of(&self.mattering, &numbers)
            if table_get(&done, number) == NONE:
                table_set(&done, number, True)
                varying.clear()
                for universal in self.mattering:
                    if self.value[universal] == OPEN:
                        varying.push_back(universal)
                self.add_completions(conjunct, &varying)
        return 0

    cdef int survey(self, Edge conjunct, Ints* failures) except -1 nogil:
        """List what matters to the conjunct, and the edges of universals that are true wherever it is false."""
        cdef int node, scope, universal
        cdef Edge edge
        self.source.list_conjuncts(negated(conjunct), &self.cone)
        for edge in self.cone:
            node = node_of(edge)
            if node and not is_gate(self.source, node) and self.matrix.scope[self.variable_of_node[node]] == NONE:
                failures.push_back(edge)
        self.conjunct += 1
        self.mattering.clear()
        self.scopes.clear()
        self.source.list_cone(&conjunct, 1, &self.cone)
        for node in self.cone:
            if is_gate(self.source, node):
                continue
            scope = self.matrix.scope[self.variable_of_node[node]]
            if scope == NONE:
                self.note(self.variable_of_node[node])
            elif self.scope_listed[scope] != self.conjunct:
                self.scope_listed[scope] = self.conjunct
                self.scopes.push_back(scope)
                for universal in self.matrix.scopes[scope]:
                    self.note(universal)
        return 0

    cdef inline int note(self, int universal) except -1 nogil:
        if self.listed[universal] != self.conjunct:
            self.listed[universal] = self.conjunct
            self.mattering.push_back(universal)
        return 0

    cdef bint take_row(self, const char* row, Ints* failures) noexcept nogil:
        """Set the universals as the row does, and so that the conjunct can fail. False if it cannot."""
        cdef int universal, letter
        cdef Edge edge
        for universal in self.mattering:
            letter = row[self.column[universal]]
            self.value[universal] = ZERO if letter == b"0" else ONE if letter == b"1" else OPEN
        for edge in failures[0]:
            universal = self.variable_of_node[node_of(edge)]
            if self.value[universal] == is_negative(edge):
                return False
            self.value[universal] = not is_negative(edge)
        return True

    cdef int add_completions(self, Edge conjunct, Ints* varying) except -1 nogil:
        cdef int64_t number
        cdef size_t at
        if varying.size() > MOST_OPEN:
            with gil:
                raise OverflowError(f"a row leaves {varying.size()} universals open that matter to one conjunct")
        for number in range(<int64_t>1 << varying.size()):
            for at in range(varying.size()):
                self.value[varying[0][at]] = number >> at & 1
            self.add_instance(conjunct)
        return 0

    cdef int add_instance(self, Edge conjunct) except -1 nogil:
        cdef int scope, node
        cdef Node gate
        for scope in self.scopes:
            self.view[scope] = self.number_of(&self.matrix.scopes[scope], &self.views)
        for node in self.cone:
            gate = self.source.nodes[node]
            if is_gate(self.source, node):
                self.image[node] = self.target.conjoin(mapped(&self.image, gate.left), mapped(&self.image, gate.right))
            else:
                self.image[node] = self.copy_of(self.variable_of_node[node])
        if mapped(&self.image, conjunct) != ONE:
            self.instances.push_back(mapped(&self.image, conjunct))
        return spend(self.matrix.budget, 20 + 2 * self.cone.size() + self.mattering.size() * self.scopes.size())

    cdef Edge copy_of(self, int variable) except -1 nogil:
        if self.matrix.scope[variable] == NONE:
            return self.value[variable]
        cdef uint64_t key = <uint64_t>variable << 32 | self.view[self.matrix.scope[variable]]
        if table_get(&self.copies, key) == NONE:
            table_set(&self.copies, key, self.target.add_input())
        return table_get(&self.copies, key)

    cdef int number_of(self, Ints* universals, Table* numbers) except -1 nogil:
        """Two valuations of these universals get the same number only if they are equal. The table is a trie."""
        cdef uint64_t letters = 0, key
        cdef int number = 0
        cdef size_t at
        for at in range(universals.size()):
            letters = letters << 2 | self.value[universals[0][at]]
            if (at + 1) % STEP_LETTERS and at + 1 < universals.size():
                continue
            key, letters = <uint64_t>number << 32 | letters, 0
            number = table_get(numbers, key)
            if number == NONE:
                number = 1 if numbers.slots.empty() else numbers.count + 1
                if number == INT32_MAX:
                    with gil:
                        raise MemoryError("the expansion is too large")
                table_set(numbers, key, number)
        return number
