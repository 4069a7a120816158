"""Recover a circuit from clauses.

Variables become known from the outside in. A clause belongs to the last of its variables to become known, and an
existential is a gate if its own clauses define it: by a pattern, or by Padoa's test that they cannot all be satisfied
without it. When no gate is ready, some variable is made an input. Afterwards, an input that all later clauses want
with one sign is a one-sided gate: it may as well have that sign whenever its own clauses allow.

Under dependency sets, a clause belongs to nobody unless its last variable sees all the others.
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge, mapped, take_work
from qbfcore.circuit.gate_detection cimport clash, find_gate
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.clause_database cimport Database, row_at, sees
from qbfcore.formula.flat cimport Flat
from qbfcore.sat.padoa cimport Padoa
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport (
    NONE, Ints, Lit, is_negative, literal_of, negated, negated_if, negative, node_of, positive, variable_of
)
from qbfcore.util.players cimport is_universal_level
from qbfcore.util.vectors cimport fill

cdef enum:
    PADOA_CLAUSES = 300
    IMPLIED_PAIRS = 20000    # of clauses compared to see that a gate implies its clauses of the other sign

cdef enum Role:
    CONSTRAINT, DEFINES, IMPLIED


def recover_circuit(Flat formula not None, Budget budget not None, kept=frozenset()) -> Qaig:
    """Unless the formula is universally reduced and has an existential in each clause, only its value is kept.

    The variables with the names in `kept` stay inputs, so that the value is kept under any condition on them.
    """
    cdef Recovery recovery = Recovery()
    cdef int variable
    recovery.is_kept.resize(formula.variables)
    for variable in range(formula.variables if kept else 0):
        recovery.is_kept[variable] = formula.name[variable] in kept
    recovery.db, recovery.circuit, recovery.padoa = Database(formula, budget), Qaig(formula), Padoa(budget)
    with nogil:
        recovery.order_variables()
        recovery.find_one_sided()
        recovery.build()
    # Freeing millions of small lists takes long enough to need a look at the limits in between.
    recovery.db = None
    budget.check()
    return recovery.circuit


@cython.final
cdef class Recovery:
    cdef Database db
    cdef Qaig circuit
    cdef Padoa padoa
    cdef Ints unknown, order, ready, gate
    cdef vector[unsigned char] known, is_ready, role, is_owned, is_kept
    cdef vector[Ints] own     # by variable: the clauses in which it is the last
    cdef Ints output          # by variable: the literal that is the conjunction of its defining clauses, or NONE

    cdef int order_variables(self) except -1 nogil:
        cdef vector[uint64_t] inputs
        cdef int index, first = 0, end
        self.known.resize(self.db.variables)
        self.is_ready.resize(self.db.variables)
        self.own.resize(self.db.variables)
        fill(&self.output, self.db.variables, NONE)
        self.role.resize(self.db.rows.size())
        self.is_owned.resize(self.db.rows.size())
        for index in range(self.db.rows.size()):
            spend(self.db.budget, 1)
            self.unknown.push_back(self.db.rows[index].size)
        while first < self.db.variables:
            end = first
            inputs.clear()
            while end < self.db.variables and self.share_block(first, end):
                index = 0 if self.is_kept[end] else 1 + self.gate_likeness(end)
                inputs.push_back(<uint64_t>index << 32 | self.circuit.formula.name[end])
                end += 1
            self.take_block(first, &inputs)
            first = end
        return 0

    cdef inline bint share_block(self, int first, int second) noexcept nogil:
        if self.db.level[first] != self.db.level[second]:
            return False
        return not self.db.dependent or (
            self.db.scopes.sets[self.db.scope[first]].size() == self.db.scopes.sets[self.db.scope[second]].size())

    cdef inline bint may_be_gate(self, int variable) noexcept nogil:
        return not is_universal_level(self.db.level[variable]) and not self.is_kept[variable]

    cdef int gate_likeness(self, int variable) except -1 nogil:
        """1 if the variable looks like the output of a gate with a direction: not of an equivalence or a parity."""
        cdef Ints clauses
        cdef Lit literal
        spend(self.db.budget, 4)
        if is_universal_level(self.db.level[variable]):
            return 0
        for literal in range(positive(variable), positive(variable + 1)):
            clauses.insert(clauses.end(), self.db.holding(literal).begin(), self.db.holding(literal).end())
        if not find_gate(self.db, variable, &clauses, &self.gate) or self.gate.size() == 2:
            return 0
        return not (self.gate.size() == 4 and self.db.rows[self.gate[0]].size == 3
                    and self.db.rows[self.gate[0]].signature == self.db.rows[self.gate[1]].signature)

    cdef int take_block(self, int first, vector[uint64_t]* keys) except -1 nogil:
        """Inputs are chosen by their keys: the user's numbers, which encoders give to inputs first."""
        cdef vector[pair[uint64_t, int]] inputs
        cdef size_t at
        cdef int variable
        for at in range(keys.size()):
            inputs.push_back(pair[uint64_t, int](keys[0][at], first + at))
            self.ready.push_back(first + at)
        sort(inputs.begin(), inputs.end())
        for at in range(inputs.size()):
            while not self.ready.empty():
                variable = self.ready.back()
                self.ready.pop_back()
                self.is_ready[variable] = False
                if (not self.known[variable] and self.share_block(first, variable) and self.may_be_gate(variable)
                        and find_gate(self.db, variable, &self.own[variable], &self.gate)):
                    self.define(variable)
                    self.learn(variable)
            variable = inputs[at].second
            if not self.known[variable]:
                if self.may_be_gate(variable) and self.passes_padoa(variable):
                    self.define(variable)
                self.learn(variable)
        return 0

    cdef int learn(self, int variable) except -1 nogil:
        cdef Lit literal, other
        cdef int index
        self.known[variable] = True
        self.order.push_back(variable)
        for literal in range(positive(variable), positive(variable + 1)):
            spend(self.db.budget, 10 + 6 * self.db.count[literal])
            for index in self.db.holding(literal)[0]:
                self.unknown[index] -= 1
                for other in row_at(self.db, index)[:self.db.rows[index].size if self.unknown[index] == 1 else 0]:
                    if not self.known[variable_of(other)] and self.sees_all(variable_of(other), index):
                        self.is_owned[index] = True
                        self.own[variable_of(other)].push_back(index)
                        # Looking again after each clause would be quadratic for a variable that has thousands.
                        if not self.is_ready[variable_of(other)] and self.is_worth_a_look(variable_of(other)):
                            self.is_ready[variable_of(other)] = True
                            self.ready.push_back(variable_of(other))
        return 0

    cdef inline bint sees_all(self, int variable, int index) noexcept nogil:
        cdef Lit literal
        for literal in row_at(self.db, index)[:self.db.rows[index].size if self.db.dependent else 0]:
            if not sees(self.db, variable, variable_of(literal)):
                return False
        return True

    cdef inline bint is_worth_a_look(self, int variable) noexcept nogil:
        cdef int newest = self.own[variable].back()
        return self.own[variable].size() < 64 or self.db.rows[newest].size > 2 and self.own[variable].size() < (
            64 + 2 * <size_t>self.db.rows[newest].size)

    cdef int passes_padoa(self, int variable) except -1 nogil:
        """Leaves the variable's own clauses in `gate`."""
        cdef int index, signs = 0
        for index in self.own[variable]:
            signs |= 1 << is_negative(self.literal_in(index, variable))
        if signs != 3 or not 3 <= self.own[variable].size() <= PADOA_CLAUSES:
            return False
        self.padoa.begin()
        for index in self.own[variable]:
            self.padoa.add(row_at(self.db, index), self.db.rows[index].size, variable)
        self.gate.assign(self.own[variable].begin(), self.own[variable].end())
        return self.padoa.is_defined()

    cdef inline Lit literal_in(self, int index, int variable) noexcept nogil:
        cdef Lit* literal = row_at(self.db, index)
        while variable_of(literal[0]) != variable:
            literal += 1
        return literal[0]

    cdef int define(self, int variable) except -1 nogil:
        """The gate's clauses of one sign give the function. One of the other sign goes if they imply it."""
        cdef vector[Ints] sides
        cdef int index, other, sign
        sides.resize(2)
        for index in self.gate:
            sides[is_negative(self.literal_in(index, variable))].push_back(index)
        sign = sides[1].size() <= sides[0].size()
        self.output[variable] = literal_of(variable, not sign)
        for index in sides[sign]:
            self.role[index] = DEFINES
        if sides[0].size() * sides[1].size() > IMPLIED_PAIRS and sides[sign].size() > 1:
            return 0
        for index in sides[1 - sign]:
            for other in sides[sign]:
                if not clash(self.db, index, other, variable):
                    break
            else:
                self.role[index] = IMPLIED
        return 0

    cdef int find_one_sided(self) except -1 nogil:
        cdef vector[unsigned char] wanted    # by literal: making it true can help a later clause
        cdef int at, variable, index, sign
        cdef Lit literal, output
        wanted.resize(2 * self.db.variables)
        for index in range(self.db.rows.size()):
            for literal in row_at(self.db, index)[:0 if self.is_owned[index] else self.db.rows[index].size]:
                wanted[literal] = True
        for at in range(self.order.size() - 1, -1, -1):
            variable = self.order[at]
            if (self.output[variable] == NONE and self.may_be_gate(variable)
                    and not (wanted[positive(variable)] and wanted[negative(variable)])):
                self.define_one_sided(variable, wanted[positive(variable)], wanted[negative(variable)])
            output = self.output[variable]
            for sign in range(2):
                for index in self.own[variable]:
                    if self.role[index] != (DEFINES if sign else CONSTRAINT):
                        continue
                    spend(self.db.budget, 4 + self.db.rows[index].size)
                    for literal in row_at(self.db, index)[:self.db.rows[index].size]:
                        if not sign:
                            wanted[literal] = True
                        elif variable_of(literal) != variable:
                            wanted[literal] |= wanted[output]
                            wanted[negated(literal)] |= wanted[negated(output)]
        return 0

    cdef int define_one_sided(self, int variable, bint wants_true, bint wants_false) except -1 nogil:
        cdef int index, balance = 0
        if not wants_true and not wants_false:
            for index in self.own[variable]:
                balance += 1 if is_negative(self.literal_in(index, variable)) else -1
            wants_false = balance < 0
        self.output[variable] = literal_of(variable, wants_false)
        for index in self.own[variable]:
            if self.literal_in(index, variable) != self.output[variable]:
                self.role[index] = DEFINES
        return 0

    cdef Edge clause_edge(self, int index, int without) except -1 nogil:
        cdef Lit literal
        self.gate.clear()
        for literal in row_at(self.db, index)[:self.db.rows[index].size]:
            if variable_of(literal) != without:
                self.gate.push_back(negated(mapped(&self.circuit.definition, literal)))
        spend(self.db.budget, 10 + take_work(self.circuit.aig))
        return negated(self.circuit.aig.conjoin_all(&self.gate))

    cdef int build(self) except -1 nogil:
        cdef Ints edges
        cdef int variable, index
        cdef Edge edge
        cdef Edge[3] parts
        for variable in self.order:
            if self.output[variable] == NONE:
                continue
            edges.clear()
            for index in self.own[variable]:
                if self.role[index] == DEFINES:
                    edges.push_back(self.clause_edge(index, variable))
            edge = self.circuit.aig.conjoin_all(&edges)
            if edges.size() == 2 and self.circuit.aig.is_choice(node_of(edge), parts):
                edge = negated_if(self.circuit.aig.choose(parts[0], parts[1], parts[2]), is_negative(edge))
            self.circuit.definition[variable] = negated_if(edge, is_negative(self.output[variable]))
            self.circuit.gates += 1
        edges.clear()
        for index in range(self.db.rows.size()):
            if self.role[index] == CONSTRAINT:
                edges.push_back(self.clause_edge(index, NONE))
        self.circuit.root = self.circuit.aig.conjoin_all(&edges, self.db.budget)
        return 0
