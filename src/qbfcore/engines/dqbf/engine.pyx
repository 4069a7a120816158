"""Candidate Skolem functions, refined by counterexamples (Reichl, Slivovsky and Szeider 2021), and lazy expansion.

A counterexample gives a clause that every model satisfies. If its last existential may read all the rest, the clause
forces that variable from now on. Variables that were forced are resolved away. Any other clause is instantiated for
the counterexample's valuation, and binds the cells. The formula is false when a clause reduces to nothing, or when the
cells have no values left. Lazy expansion gives the cells the whole matrix under that valuation as well.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.algorithm cimport sort, unique
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport ZERO, Edge, disjoin, edge_of, input_literal, input_node
from qbfcore.aig.substitution cimport Substitution
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.circuit.tseitin cimport Encoder, edge_behind, input_value
from qbfcore.engines.dqbf.candidates cimport Candidates
from qbfcore.engines.dqbf.cells cimport CellEngine
from qbfcore.engines.dqbf.proof_rows cimport ProofRows
from qbfcore.formula.dependency_sets cimport DependencySets
from qbfcore.formula.flat cimport is_universal
from qbfcore.simplify.definition_extraction cimport Definer
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport (
    ERROR, FALSE, NONE, TRUE, UNKNOWN, Ints, Lit, Verdict, is_negative, literal_of, negated, negated_if, node_of,
    variable_of
)

cdef enum:
    SHRINK_CONFLICTS = 30    # to show that a clause holds without one of its literals
    MOST_SHRUNK = 200        # literals of one clause that are tried
    SPARE_CONFLICTS = 1000   # to find which valuations a refutation needs, beyond twice those that it took
    PADOA_TICKS = 30000000   # for all variables, and as many again for their interpolants


@cython.final
cdef class Refinement(CellEngine):
    cdef DependencySets scopes
    cdef Candidates candidates
    cdef Encoder matrix, chooser    # of the matrix with the forcing clauses, and of the cells
    cdef vector[unsigned char] defined
    cdef Ints clause                # sorted, and false in the counterexample
    cdef Ints edges
    cdef Substitution instance
    cdef ProofRows evidence          # or None
    cdef bint expands
    cdef int64_t most_nodes, refinements, expansions, definitions, learnt_functions

    def __init__(self, Qaig circuit not None, Budget budget not None, uint64_t seed=0, bint expands=False,
                 int64_t most_nodes=INT64_MAX, bint proves=False):
        """One that `proves` reduces no universal, so that each fact about cells follows from one valuation."""
        CellEngine.__init__(self, circuit, budget, seed)
        self.evidence = ProofRows(self.formula) if proves else None
        self.instance = Substitution(self.aig)
        self.scopes, self.expands, self.most_nodes = DependencySets(self.formula, budget), expands, most_nodes
        self.matrix, self.chooser = Encoder(self.aig, budget, 0, True), Encoder(self.aig, budget)

    def run(self, bint certify=False) -> bool | None:
        # The candidates refer back to the engine, and a cycle would hold its memory until the next collection.
        self.candidates = Candidates(self)
        try:
            return CellEngine.run(self, certify)
        finally:
            self.candidates = None

    def refutation(self) -> list[dict[int, bool]] | None:
        if self.evidence is None:
            return None
        if self.evidence.facts.empty():    # a clause of universals alone
            return [{self.formula.name[x]: self.move[x] != 0 for x in self.evidence.universals}]
        return self.evidence.needed_rows(self, 2 * self.chooser.sat.conflicts + SPARE_CONFLICTS)

    def counters(self) -> dict[str, int]:
        return {"refinements": self.refinements, "expansions": self.expansions, "definitions": self.definitions,
                "learnt_functions": self.learnt_functions}

    cdef Verdict decide(self) except ERROR nogil:
        self.matrix.require(self.circuit.root)
        with gil:
            self.apply_padoa(Definer(self.formula, self.aig, self.circuit.root, self.budget))
        while self.candidates.find_counterexample():
            if <int64_t>self.aig.nodes.size() > self.most_nodes:
                return UNKNOWN
            self.refinements += 1
            self.refute(NONE)
            if not self.learn():
                return FALSE
        self.candidates.adopt()
        return TRUE

    cdef int apply_padoa(self, Definer definer) except -1:
        """A defined variable's candidate is its interpolant, if that is quick to find."""
        cdef int64_t end = self.budget.ticks + PADOA_TICKS, interpolating = 0, began
        cdef Ints core
        cdef int at, variable
        cdef Edge function
        self.defined.resize(self.formula.variables)
        for at in range(definer.inputs.size()):
            variable = definer.variable_at(at)
            if is_universal(self.formula, variable) or self.budget.ticks > end + interpolating:
                continue
            with nogil:
                self.defined[variable] = definer.is_defined(at, &core)
            self.definitions += self.defined[variable]
            if self.defined[variable] and interpolating < PADOA_TICKS:
                began = self.budget.ticks
                function = definer.function_of(at, &core)
                interpolating += self.budget.ticks - began
                if function != NONE:
                    self.candidates.table[variable] = function
                    self.learnt_functions += 1
        return 0

    cdef inline bint may_read(self, int reader, int variable) noexcept nogil:
        """A universal of its dependency set, or an earlier existential that reads nothing else."""
        if is_universal(self.formula, variable):
            return self.scopes.has(self.formula.scope[reader], variable)
        return variable < reader and self.scopes.includes(self.formula.scope[reader], self.formula.scope[variable])

    cdef inline Lit false_literal(self, int variable) noexcept nogil:
        return literal_of(variable, self.value[input_node(variable)])

    cdef int refute(self, Lit last) except -1 nogil:
        """Find a clause that the matrix implies, over all inputs, or over `last` and what its variable may read."""
        cdef int variable
        cdef Ints literals
        for variable in self.candidates.inputs:
            if last == NONE or self.may_read(variable_of(last), variable):
                literals.push_back(self.false_literal(variable))
        if last != NONE:
            literals.push_back(last)
        if not self.implies(&literals, -1):
            return False
        self.shrink(False)
        return True

    cdef int implies(self, Ints* literals, int64_t conflicts) except -1 nogil:
        """If the matrix implies this clause, the part that was needed becomes `clause`."""
        cdef Lit literal
        self.matrix.sat.assumptions.clear()
        for literal in literals[0]:
            self.matrix.sat.assumptions.push_back(self.matrix.literal(edge_of(negated(literal))))
        if self.matrix.sat.solve(conflicts) != FALSE:
            return False
        self.clause.clear()
        for literal in self.matrix.sat.core:
            self.clause.push_back(negated(input_literal(edge_behind(self.matrix, literal))))
        sort(self.clause.begin(), self.clause.end())
        return True

    cdef int shrink(self, bint universals) except -1 nogil:
        """Try the clause without each of its existentials, or without each universal that its last variable reads."""
        cdef Ints tried, rest
        cdef Lit literal, other
        cdef int at
        tried.assign(self.clause.begin(), self.clause.end())
        for at in range(tried.size() - 1, max(<int>tried.size() - MOST_SHRUNK, 0) - 1, -1):
            literal = tried[at]
            if is_universal(self.formula, variable_of(literal)) != universals or (
                    universals and not self.formula.reads(variable_of(tried.back()), variable_of(literal))):
                continue
            rest.clear()
            for other in self.clause:
                if other != literal:
                    rest.push_back(other)
            if rest.size() < self.clause.size():
                self.implies(&rest, SHRINK_CONFLICTS)
        return 0

    cdef bint is_forcing(self) noexcept nogil:
        """Whether the last variable is an existential that may read the others, but for those that reduction drops."""
        cdef Lit literal
        if self.clause.empty() or is_universal(self.formula, variable_of(self.clause.back())):
            return False
        for literal in self.clause.data()[:self.clause.size() - 1]:
            if ((self.evidence is not None or not is_universal(self.formula, variable_of(literal)))
                    and not self.may_read(variable_of(self.clause.back()), variable_of(literal))):
                return False
        return True

    cdef int learn(self) except -1 nogil:
        """Change the candidates so that they no longer fail in this way. Returns False if the formula is false."""
        if self.is_forcing():
            self.shrink(True)
        while True:
            spend(self.budget, 10 * self.clause.size())
            if self.evidence is None:
                self.formula.reduce_clause(&self.clause)
                if self.clause.empty():
                    return False
            if self.is_forcing():
                self.require_clause()
                if not self.resolve(self.clause.size() - 1):
                    self.candidates.force(&self.clause)
                    return self.choose_cells() if self.expands else 1
            elif not self.resolve_any() and not self.explain_defined():
                self.bind_cells()
                return self.choose_cells()

    cdef int require_clause(self) except -1 nogil:
        cdef Lit literal
        self.edges.clear()
        for literal in self.clause:
            self.edges.push_back(edge_of(literal))
        return self.matrix.require_any(&self.edges)

    cdef int resolve(self, int at) except -1 nogil:
        """Replace this literal by the clause that forced it false, if there is one."""
        if not self.candidates.explain(negated(self.clause[at]), &self.clause):
            return False
        self.clause.erase(self.clause.begin() + at)
        sort(self.clause.begin(), self.clause.end())
        self.clause.erase(unique(self.clause.begin(), self.clause.end()), self.clause.end())
        return True

    cdef int resolve_any(self) except -1 nogil:
        cdef int at
        for at in range(self.clause.size() - 1, -1, -1):
            if self.resolve(at):
                return True
        return False

    cdef int explain_defined(self) except -1 nogil:
        """A defined variable needs no cell: what it may read forces one of its values. The clauses that say so are
        found as they are needed."""
        cdef Ints kept
        cdef Lit literal
        kept.assign(self.clause.begin(), self.clause.end())
        for literal in kept:
            if self.defined[variable_of(literal)]:
                if not self.refute(literal) and self.refute(negated(literal)) and (
                        not self.clause.empty() and self.clause.back() == negated(literal)):
                    self.candidates.force(&self.clause)
                    self.clause.swap(kept)
                return True
        return False

    cdef int bind_cells(self) except -1 nogil:
        cdef Edge edge, fact = ZERO
        cdef Lit literal
        self.edges.clear()
        for literal in self.clause:
            if not is_universal(self.formula, variable_of(literal)):
                self.edges.push_back(negated_if(self.cell(variable_of(literal)), is_negative(literal)))
        if self.evidence is not None:
            for edge in self.edges:
                fact = disjoin(self.aig, fact, edge)
            self.evidence.add(self, fact)
        return self.chooser.require_any(&self.edges)

    cdef int choose_cells(self) except -1 nogil:
        cdef Edge cell, instance
        if self.expands:
            self.expansions += 1
            self.instance.begin(&self.circuit.root, 1, 0)
            instance = self.instantiate(self.instance, self.circuit.root)
            self.chooser.require(instance)
            if self.evidence is not None:
                self.evidence.add(self, instance)
        if self.chooser.sat.solve() == FALSE:
            return False
        self.value.resize(self.aig.nodes.size())
        for cell in self.cells:
            self.value[node_of(cell)] = input_value(self.chooser, cell)
        return spend(self.budget, 6 * self.cells.size()) == 0
