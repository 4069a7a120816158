"""A formula as an integer program that gets the instances of its universals as they are violated.

The opponent's best reply to a solution is again such a program. This is column-and-constraint generation (Zeng and
Zhao 2013), in one search tree.
"""

cimport cython

from qbfcore.queries.mip.linearization cimport Linearizer, Universal, ranges_of
from qbfcore.queries.mip.rows cimport key_of
from qbfcore.terms.linear cimport Linear, number
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget, spend

from qbfcore.queries.mip.branch_and_bound import MOST_TOTAL, BranchAndBound
from qbfcore.queries.mip.rows import NotLinear
from qbfcore.queries.mip.ties import ties_of, yielding

TURN_TICKS = 2_000_000
MOST_ALTERNATIONS = 6
# For each term in a true sum, and so many more. The relaxation of clauses says nothing: those are for SAT.
CLAUSE_TERMS, SPARE_CLAUSE_TERMS = 8, 1000


def program_of(Term term not None, bint is_negated, variables, Term cost, Budget budget not None) -> IntegerProgram:
    """That the term holds, or fails, for values of these names of Booleans and words, which are all that it reads."""
    cdef IntegerProgram program = IntegerProgram(budget, None)
    cdef Linear form
    program.scope = program.linearizer.columns_for(ranges_of(variables))
    if cost is not None:
        program.cost = program.linearizer.evaluate(cost, program.scope)
        program.linearizer.rows.note_wanted(program.cost.copy().scale(-1))
    widest = 1
    for name, form in program.scope.items():
        for atom in form.terms:
            if atom[1] > 1 and abs(program.cost.terms.get(atom, 0)) * atom[1] > widest:
                program.limit, widest = name, abs(program.cost.terms[atom]) * atom[1]
    program.require(term, is_negated, program.scope, number(0))
    return program


@cython.final
cdef class IntegerProgram:
    cdef Budget budget
    cdef Linearizer linearizer
    cdef object brancher
    cdef dict scope
    cdef Linear cost
    cdef object limit          # the name of the variable that counts most in the cost: probably it bounds the plays
    cdef int depth
    cdef list terms            # how many there have been in sums and in clauses, here and in the replies
    cdef Py_ssize_t columns, rows    # how many the brancher has
    cdef dict replies, ties    # by universal
    cdef public object best    # only cheaper solutions are looked for
    cdef readonly long instances

    def __init__(self, Budget budget not None, IntegerProgram outer):
        self.budget = budget
        self.depth, self.terms = (0, [0, 0]) if outer is None else (outer.depth + 1, outer.terms)
        if self.depth > MOST_ALTERNATIONS:
            raise NotLinear
        self.linearizer, self.brancher = Linearizer(budget), BranchAndBound(budget)
        self.cost, self.replies, self.ties = number(0), {}, {}

    @property
    def lower(self) -> int:
        """No solution that is cheaper than the best costs less."""
        return max(self.brancher.lower + self.cost.constant, self.cost.low)

    @property
    def nodes(self) -> int:
        return self.brancher.nodes

    def restrict(self, Term condition not None) -> None:
        """Also while solutions are being drawn."""
        self.require(condition, False, self.scope, number(0))

    def solutions(self):
        """Ever cheaper ones, as the value of each variable, and None wherever the caller may pause."""
        cdef Universal each
        if max(self.cost.high, -self.cost.low) + abs(self.cost.constant) > MOST_TOTAL:
            raise NotLinear
        while not self.brancher.is_exhausted:
            best = self.cost.high + 1 if self.best is None else max(min(self.best, self.cost.high + 1), self.cost.low)
            values = self.brancher.propose(best - self.cost.constant, TURN_TICKS)
            if values is None:
                yield None
                continue
            # Those within an instance come before the universal that it is of.
            for each, unless in self.linearizer.universals[::-1]:
                if not value_at(unless, values) and (yield from self.refute(each, unless, values)):
                    break
            else:
                self.best = value_at(self.cost, values)
                yield values_of(self.scope, values)
            yield None

    def refute(self, Universal each, Linear unless, list values):
        """Add an instance that these values violate, if there is one, and return whether there is."""
        cdef dict position = values_of(each.scope, values)
        cdef set known = self.replies.setdefault(each, set())
        while (solution := (yield from self.best_reply(each, position))) is not None:
            if each not in self.ties:
                self.ties[each] = ties_of(each, self.budget)
            reply = {name: yielding(each, solution[name], self.ties[each].get(name), position) for name in each.ranges}
            key = tuple([key_of(form) for form in reply.values()])
            if key not in known:
                known.add(key)
                self.instances += 1
                self.require(each.body, each.is_negated, each.scope | reply, unless)
                return True
            self.limit = None    # it does not bound the plays: the best reply to a dearer one loses here
        return False

    def best_reply(self, Universal each, dict position):
        """A winning one, or None. Given a limit, it is the one that wins against the dearest."""
        cdef IntegerProgram other = IntegerProgram(self.budget, self)
        cdef Linear limit = self.scope.get(self.limit)
        other.scope = other.linearizer.columns_for(each.ranges)
        if limit is not None and limit.terms and limit is each.scope[self.limit] and self.limit not in each.ranges:
            rises, now = self.cost.terms[min(limit.terms)] > 0, position[self.limit]
            other.scope |= other.linearizer.columns_for({self.limit: (now, limit.high) if rises else (limit.low, now)})
            other.limit, other.cost = self.limit, number(0).add(other.scope[self.limit], -1 if rises else 1)
        fixed = {name: number(value) for name, value in position.items()}
        other.require(each.body, not each.is_negated, fixed | other.scope, number(0))
        last = None
        for solution in other.solutions():
            last = last if solution is None else solution
            yield None
        return last

    cdef int require(self, Term term, bint is_negated, dict scope, Linear unless) except -1:
        cdef Linear form
        cdef list highs = self.linearizer.rows.highs
        self.linearizer.require(term, is_negated, scope, unless)
        self.linearizer.settle()
        for column in range(self.columns, len(highs)):
            self.brancher.add_column(highs[column], self.cost.terms.get((column, highs[column]), 0))
        for form, is_equation in self.linearizer.rows.rows[self.rows:]:
            weights = [(atom[0], weight) for atom, weight in form.terms.items()]
            self.brancher.add_row(weights, -form.constant, (0 if is_equation else max(form.high, 0)) - form.constant)
            self.terms[form.low == -1 and not is_equation and not has_indicator(self, form)] += len(weights)
        if self.terms[1] > CLAUSE_TERMS * self.terms[0] + SPARE_CLAUSE_TERMS:
            raise NotLinear
        self.columns, self.rows = len(highs), len(self.linearizer.rows.rows)
        return spend(self.budget, 5000 + 100 * len(scope))


cdef bint has_indicator(IntegerProgram self, Linear form) except -1:
    return not self.linearizer.rows.owners.keys().isdisjoint(form.terms)


cdef value_at(Linear form, list values):
    return form.constant + sum([weight * values[atom[0]] for atom, weight in form.terms.items()])


cdef dict values_of(dict scope, list values):
    return {name: value_at(form, values) for name, form in scope.items()}
