"""From a netlist to a prefix over hashed, quantifier-free gates.

A quantifier can be pulled out of a monotone context, so a part with quantifiers is visited once for each sign under
which it occurs, and an exclusive or or a condition above it is spelt out in and, or and not. Each visit makes new
copies of its variables, which go just inside the quantifiers around them.

Users see the order of the copies and the gates, in the numbers and the clauses of a circuit, so it must stay.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcmp
from libcpp.algorithm cimport binary_search, sort, unique

from qbfcore.formula.netlist cimport AND, EXISTS, FORALL, ITE, OR, VARIABLE, XOR, Binder, Kind, Netlist, binder_of
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, is_negative, node_of
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.random cimport mix
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_COPIES = 5000000    # visits beyond one for each node: nested quantifiers under exclusive ors multiply

cdef struct Visit:
    int edge
    int asked          # operands so far; their literals are the last of `literals`
    bint is_negated    # the sign under which the node occurs

cdef struct Memo:
    int literal
    int scope          # the visit of a quantifier in which it holds; 0 before the first

cdef struct Saved:
    int key
    Memo memo

cdef struct Outside:   # what the end of a quantifier's visit goes back to
    int level
    int scope
    size_t saved


@cython.final
cdef class Prenex:
    def variables(self) -> tuple[list[int], list[int], list[int]]:
        """For each copy, in order, the number of its name and its level, which is -1 if it is free. Then the copies
        with which the root begins."""
        cdef Copy copy
        cdef size_t at
        return ([copy.name for copy in self.copies], [copy.level for copy in self.copies],
                [at for at in range(self.copies.size()) if self.copies[at].is_top])

    def dependency_sets(self) -> tuple[list[int], list[list[int]]]:
        """For each copy the number of its set, or -1, and the sets, which hold copies."""
        cdef Copy copy
        return [copy.scope for copy in self.copies], self.scopes

    def shadowed_names(self) -> list[int]:
        return self.shadowed


def prenex_of(Netlist netlist not None, Budget budget not None) -> Prenex:
    cdef Prenexer prenexer = Prenexer()
    prenexer.netlist, prenexer.budget, prenexer.form = netlist, budget, Prenex()
    fill(&prenexer.bound, len(netlist.names), 0)
    fill(&prenexer.free, len(netlist.names), 0)
    with nogil:
        prenexer.run()
    return prenexer.form


@cython.final
cdef class Prenexer:
    cdef Netlist netlist
    cdef Budget budget
    cdef Prenex form
    cdef Ints slots                # the gates' hash table: an index, or 0
    cdef Ints bound, free          # by name: the index of its innermost copy and of its free one, or 0
    cdef Ints hidden               # a stack of the entries of `bound` that inner quantifiers have replaced
    cdef Ints universals           # the copies in scope
    cdef vector[Memo] memo         # by node and sign
    cdef vector[Saved] saved
    cdef vector[Visit] visits
    cdef vector[Outside] outside
    cdef Ints literals, operands
    cdef int level, scope, scopes, leading
    cdef int64_t revisits

    cdef int run(self) except -1 nogil:
        self.form.gates.resize(TRUE_INDEX + 1)
        self.form.gates[TRUE_INDEX].kind = AND
        self.form.gates.reserve(self.netlist.gates.size() + 2)
        self.memo.resize(2 * self.netlist.gates.size())
        self.scope = self.scopes = 1
        self.ask(self.netlist.root, False)
        while not self.visits.empty():
            spend(self.budget, 8)
            self.go_on(&self.visits.back())
        self.form.root = self.literals[0]
        return 0

    cdef inline int key(self, int node, bint is_negated) noexcept nogil:
        return 2 * node + (is_negated and self.netlist.gates[node].has_quantifier != 0)

    cdef int ask(self, int edge, bint is_negated) except -1 nogil:
        """Put the edge's literal on the stack, at once or by a visit."""
        cdef int literal, node = node_of(edge)
        is_negated = is_negated != is_negative(edge)
        cdef Memo memo = self.memo[self.key(node, is_negated)]
        if self.netlist.gates[node].kind == VARIABLE:
            literal = self.variable(self.netlist.gates[node].first)
        elif memo.scope == self.scope:
            literal = memo.literal
        else:
            self.revisits += self.memo[2 * node].scope != 0 or self.memo[2 * node + 1].scope != 0
            if self.revisits > MOST_COPIES:
                with gil:
                    raise OverflowError(f"prenexing would pass the limit of {MOST_COPIES:,} copied gates")
            self.visits.push_back(Visit(edge, 0, is_negated))
            return 0
        self.literals.push_back(-literal if is_negative(edge) else literal)
        return 0

    cdef int go_on(self, Visit* visit) except -1 nogil:
        """Ask for the next operand, or end the visit. A condition, and both sides of an exclusive or, come twice."""
        cdef Gate gate = self.netlist.gates[node_of(visit.edge)]
        cdef int count = gate.end - gate.first, at = visit.asked, literal
        cdef int again = 2 if gate.kind == XOR else gate.kind == ITE
        if gate.kind >= EXISTS and not at:
            self.enter(node_of(visit.edge), visit.is_negated)
        if at < count + again:
            visit.asked += 1
            return self.ask(self.netlist.operands[gate.first + at % count], visit.is_negated != (at >= count))
        literal = self.combine(<Kind>gate.kind, self.literals.data() + self.literals.size() - at, count)
        if gate.kind >= EXISTS:
            self.leave(node_of(visit.edge))
        self.remember(self.key(node_of(visit.edge), visit.is_negated), literal)
        self.literals.resize(self.literals.size() - at)
        self.literals.push_back(-literal if is_negative(visit.edge) else literal)
        self.visits.pop_back()
        return 0

    cdef int remember(self, int key, int literal) except -1 nogil:
        if self.memo[key].scope:
            self.saved.push_back(Saved(key, self.memo[key]))
        self.memo[key] = Memo(literal, self.scope)
        return 0

    cdef int combine(self, Kind kind, int* literals, int count) except 0 nogil:
        cdef int at, then, otherwise, opposite
        if kind >= EXISTS:
            return literals[0]
        if kind == AND or kind == OR:
            self.operands.clear()
            for at in range(count):
                self.operands.push_back(literals[at] if kind == AND else -literals[at])
            return self.conjoin() if kind == AND else -self.conjoin()
        if kind == XOR:
            then, otherwise, opposite = -literals[3], literals[1], literals[2]
        else:
            then, otherwise, opposite = literals[1], literals[2], literals[3]
        if literals[0] != opposite or (kind == XOR and then != -otherwise):
            return self.either(literals[0], then, -opposite, otherwise)
        return self.choose(literals[0], then, otherwise)

    cdef int enter(self, int node, bint is_negated) except -1 nogil:
        cdef Binder binder = binder_of(self.netlist, node)
        cdef bint is_universal = (self.netlist.gates[node].kind == FORALL) != is_negated
        cdef bint is_top = self.leading + 1 == <int>self.visits.size() and self.literals.empty()
        cdef int name, scope = NONE
        if binder.read_count != NONE and is_negated:
            with gil:
                raise ValueError("depends_on cannot stand under a negation, an exclusive or, a premise or a condition")
        self.leading += is_top
        self.outside.push_back(Outside(self.level, self.scope, self.saved.size()))
        self.level += binder.name_count > 0 and is_universal_level(self.level) != is_universal
        self.scope = self.scopes = self.scopes + 1
        if self.netlist.has_dependency_sets and not is_universal:
            scope = self.dependency_set(binder)
        spend(self.budget, 10 * binder.name_count)
        for name in binder.names[:binder.name_count]:
            if self.bound[name]:
                self.form.shadowed.push_back(name)
            self.hidden.push_back(self.bound[name])
            self.bound[name] = self.add_copy(Copy(0, name, self.level, scope, is_top))
            if is_universal:
                self.universals.push_back(self.form.copies.size() - 1)
        return 0

    cdef int dependency_set(self, Binder binder) except -1 nogil:
        cdef int name, copy
        self.form.scopes.resize(self.form.scopes.size() + 1)
        if binder.read_count == NONE:
            self.form.scopes.back().assign(self.universals.begin(), self.universals.end())
            spend(self.budget, self.universals.size())
        for name in binder.reads[:max(binder.read_count, 0)]:
            copy = self.form.gates[self.bound[name]].first
            if not self.bound[name] or not is_universal_level(self.form.copies[copy].level):
                with gil:
                    raise ValueError(
                        f"depends_on names {self.netlist.names[name]}, which no universal quantifier around it binds")
            self.form.scopes.back().push_back(copy)
        self.form.is_dependent |= binder.read_count != NONE
        return self.form.scopes.size() - 1

    cdef int leave(self, int node) except -1 nogil:
        cdef Binder binder = binder_of(self.netlist, node)
        cdef Outside outside = self.outside.back()
        cdef int at
        for at in range(binder.name_count - 1, -1, -1):
            self.bound[binder.names[at]] = self.hidden.back()
            self.hidden.pop_back()
            if is_universal_level(self.level):
                self.universals.pop_back()
        while self.saved.size() > outside.saved:
            self.memo[self.saved.back().key] = self.saved.back().memo
            self.saved.pop_back()
        self.level, self.scope = outside.level, outside.scope
        self.outside.pop_back()
        return 0

    cdef int add_copy(self, Copy copy) except -1 nogil:
        copy.index = self.form.gates.size()
        self.form.gates.push_back(Gate(self.form.copies.size(), self.form.copies.size(), VARIABLE, False))
        self.form.copies.push_back(copy)
        if self.form.copies.size() > self.bound.size() + 4 * <size_t>MOST_COPIES:
            with gil:
                raise OverflowError(f"prenexing would pass the limit of {4 * MOST_COPIES:,} copied variables")
        return copy.index

    cdef int variable(self, int name) except -1 nogil:
        if not self.bound[name] and not self.free[name]:
            self.free[name] = self.add_copy(Copy(0, name, FREE_LEVEL, NONE, False))
        return self.bound[name] if self.bound[name] else self.free[name]

    cdef int conjoin(self) except 0 nogil:
        """The conjunction of `operands`."""
        cdef Ints* operands = &self.operands
        cdef int literal, kept = 0
        sort(operands.begin(), operands.end())
        operands.erase(unique(operands.begin(), operands.end()), operands.end())
        self.budget.ticks += 4 * operands.size()
        for literal in operands[0]:
            if literal == -TRUE_INDEX or (literal < 0 and binary_search(operands.begin(), operands.end(), -literal)):
                return -TRUE_INDEX
        for literal in operands[0]:
            operands[0][kept] = literal
            kept += literal != TRUE_INDEX
        if kept > 1:
            return self.gate(AND, operands.data(), kept)
        return operands[0][0] if kept else TRUE_INDEX

    cdef int both(self, int a, int b) except 0 nogil:
        fill(&self.operands, 1, a)
        self.operands.push_back(b)
        return self.conjoin()

    cdef int either(self, int a, int b, int c, int d) except 0 nogil:
        cdef int first = self.both(a, b)
        return -self.both(-first, -self.both(c, d))

    cdef int choose(self, int condition, int then, int otherwise) except 0 nogil:
        cdef int[3] literals = [condition, then, otherwise]
        if then == otherwise:
            return then
        if TRUE_INDEX in (abs(condition), abs(then), abs(otherwise)) or abs(condition) in (abs(then), abs(otherwise)):
            return self.either(condition, then, -condition, otherwise)
        if then != -otherwise:
            return self.gate(ITE, literals, 3)
        literals[0], literals[1] = min(abs(condition), abs(otherwise)), max(abs(condition), abs(otherwise))
        return self.gate(XOR, literals, 2) * (1 if (condition < 0) == (otherwise < 0) else -1)

    cdef int gate(self, Kind kind, int* literals, int count) except 0 nogil:
        cdef Gate gate
        cdef size_t index
        if 2 * self.form.gates.size() >= self.slots.size():
            fill(&self.slots, max(table_size(self.form.gates.size()), table_size(self.netlist.gates.size())), 0)
            for index in range(TRUE_INDEX + 1, self.form.gates.size()):
                gate = self.form.gates[index]
                if gate.kind != VARIABLE:
                    self.slot(gate.kind, self.form.operands.data() + gate.first, gate.end - gate.first)[0] = index
        cdef int* slot = self.slot(kind, literals, count)
        if not slot[0]:
            slot[0] = self.form.gates.size()
            self.form.gates.push_back(Gate(self.form.operands.size(), self.form.operands.size() + count, kind, False))
            self.form.operands.insert(self.form.operands.end(), literals, literals + count)
        return slot[0]

    cdef int* slot(self, int kind, int* literals, int count) noexcept nogil:
        cdef uint64_t key = kind
        cdef int literal
        cdef Gate* gate
        for literal in literals[:count]:
            key = key * 1000003 + literal
        cdef size_t at = mix(key) & (self.slots.size() - 1)
        while self.slots[at]:
            gate = &self.form.gates[self.slots[at]]
            if gate.kind == kind and gate.end - gate.first == count and not memcmp(
                    self.form.operands.data() + gate.first, literals, count * sizeof(int)):
                break
            at = (at + 1) & (self.slots.size() - 1)
        return &self.slots[at]


cdef size_t table_size(size_t entries) noexcept nogil:
    cdef size_t size = 16
    while size <= 2 * entries:
        size *= 2
    return size
