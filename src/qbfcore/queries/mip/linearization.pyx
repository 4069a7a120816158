# cython: boundscheck=True
"""From terms over Booleans, integers and choices to the forms and the conditions of an integer program.

An existential is a column. A universal with few values is expanded, and the caller instantiates any other.
"""

import operator
from itertools import product
from math import prod

cimport cython

from qbfcore.aig.aig cimport ONE, ZERO, Edge
from qbfcore.queries.mip.rows cimport key_of
from qbfcore.terms.linear cimport number
from qbfcore.terms.sorts cimport bounds_of, power
from qbfcore.util.budget cimport Budget
from qbfcore.util.literal cimport negated, negated_if

from qbfcore.queries.mip.rows import NotLinear

FEW_VALUES = 32
OPERATORS = {"*": operator.mul, "//": operator.floordiv, "%": operator.mod}


@cython.final
cdef class Universal:
    pass


cpdef dict ranges_of(variables):
    """For the names of Booleans, and words."""
    cdef dict ranges = {}
    for variable in variables:
        if not isinstance(variable, Term):
            ranges[variable] = 0, 1
        elif variable._detail[0][0] == "bitvec":
            raise NotLinear
        else:
            ranges[variable._detail[1]] = bounds_of(variable._detail[0])
    return ranges


@cython.final
cdef class Linearizer(Fold):
    def __init__(self, Budget budget not None):
        self.budget, self.rows, self.products, self.universals = budget, Rows(budget), {}, []
        self.conditions = Conditions(self.rows)

    cdef evaluate(self, Term root, dict scope):
        """The edge of an expression, or the form of a word, which the caller may change."""
        self.scope = scope
        return self.run(root)

    cdef value(self, Term term, list operands):
        return value_of(self, term, operands, self.scope)

    cdef bint is_settled(self, Term term, list operands) except -1:
        cdef str kind = term._kind
        if not operands:
            return kind == "exists" or kind == "forall"
        return (kind == "and" or kind == "or") and operands[len(operands) - 1] == (kind == "or")

    cdef dict columns_for(self, dict ranges):
        return {name: self.rows.column(high - low).shift(low) for name, (low, high) in ranges.items()}

    cdef int require(self, Term term, bint is_negated, dict scope, Linear unless) except -1:
        return self.conditions.require(negated_if(self.evaluate(term, scope), is_negated), unless)

    cdef int settle(self) except -1:
        cdef Universal each
        self.conditions.settle()
        while self.conditions.quantifiers:
            each, holds, unless = self.conditions.quantifiers.pop()
            if not holds:
                self.require(each.body, not each.is_negated, each.scope | self.columns_for(each.ranges), unless)
            elif prod([high - low + 1 for low, high in each.ranges.values()]) > FEW_VALUES:
                self.universals.append((each, unless))
            else:
                for values in product(*[range(low, high + 1) for low, high in each.ranges.values()]):
                    fixed = {name: number(value) for name, value in zip(each.ranges, values, strict=True)}
                    self.require(each.body, each.is_negated, each.scope | fixed, unless)
            self.conditions.settle()
        return 0


cdef value_of(Linearizer self, Term term, list operands, dict scope):
    cdef str kind = term._kind
    cdef Conditions conditions = self.conditions
    if kind == "constant" and term._detail[0][0] != "bitvec":
        return number(term._detail[1])
    if kind == "variable":
        return conditions.natural((<Linear>scope[term._detail]).copy().shift(-1))
    if kind == "word":
        return (<Linear>scope[term._detail[1]]).copy()
    if kind == "not":
        return negated(operands[0])
    if kind == "and":
        return conditions.conjunction(operands)
    if kind == "or":
        return negated(conditions.conjunction([negated(edge) for edge in operands]))
    if kind == "xor":
        return either(conditions, operands[0], negated(operands[1]), operands[1])
    if kind == "ite":
        return either(conditions, operands[0], operands[1], operands[2])
    if kind == "exists" or kind == "forall":
        return quantified(conditions, term, scope)
    if kind in ("==", "!=", "<", "<=", ">", ">="):
        if (<Term>term._operands[0])._detail[0][0] == "bitvec":
            raise NotLinear
        return compared(self, kind, (<Linear>operands[0]).add(operands[1], -1))
    if kind == "bit":
        return bit_of(self, operands[0], (<Term>term._operands[0])._detail[0], term._detail)
    if kind != "to_bitvec" and term._detail[0][0] == "bitvec":
        raise NotLinear
    return form_of(self, term, operands)


cdef Edge either(Conditions conditions, Edge condition, Edge then, Edge otherwise) except -1:
    return conditions.conjunction([
        negated(conditions.conjunction([condition, negated(then)])),
        negated(conditions.conjunction([negated(condition), negated(otherwise)])),
    ])


cdef Edge quantified(Conditions conditions, Term term, dict scope) except -1:
    """Quantifiers of one kind that follow one another are one."""
    cdef Universal made = Universal()
    made.body, made.is_negated, made.ranges, made.scope = term, term._kind == "exists", {}, scope
    while made.body._kind == term._kind:
        if made.body._detail[1] is not None:
            raise NotLinear
        made.ranges.update(ranges_of(made.body._detail[0]))
        made.body = made.body._operands[0]
    return negated_if(conditions.node_for(made, made), made.is_negated)


cdef Edge compared(Linearizer self, str relation, Linear difference) except -1:
    if relation != "==" and relation != "!=":
        if relation == "<" or relation == "<=":
            difference.scale(-1)
        return self.conditions.natural(difference.shift(-1 if relation == "<" or relation == ">" else 0))
    cdef tuple atom = self.rows.sole_column([difference])
    cdef Edge edge
    if atom is None:
        edge = self.conditions.natural(difference.copy())
        edge = self.conditions.conjunction([edge, self.conditions.natural(difference.scale(-1))])
    else:
        table = [-1 if value else 0 for value in self.rows.table_of(difference, atom)]
        edge = self.conditions.natural(self.rows.from_table(atom, table))
    return negated_if(edge, relation == "!=")


cdef Edge bit_of(Linearizer self, Linear form, tuple sort, int place) except -1:
    if sort[0] == "integer":
        form.shift(-sort[1])
    form = applied(self, "%", applied(self, "//", form, number(power(place))), number(2))
    return self.conditions.natural(form.shift(-1))


cdef Linear form_of(Linearizer self, Term word, list operands):
    cdef str kind = word._kind
    cdef Linear form
    if kind == "flag":
        return self.conditions.flag(operands[0])
    if kind == "select":
        return selected(self, operands[0], operands[1], operands[2])
    if kind == "sum":
        form = number(0)
        for operand, weight in zip(operands, word._detail[1], strict=True):
            form.add(operand, weight)
        return form
    form = operands[0]
    if kind == "+" or kind == "-":
        return form.add(operands[1], 1 if kind == "+" else -1)
    if kind in OPERATORS:
        return applied(self, kind, form, operands[1])
    if kind == "neg":
        return form.scale(-1)
    if kind == "abs":
        return selected(self, self.conditions.natural(form.copy()), form.copy(), form.scale(-1))
    if kind == "lookup":
        return looked_up(self, form, word._detail[1])
    if kind == "entry" or kind == "to_bitvec":
        return form
    raise NotLinear


cdef Linear looked_up(Linearizer self, Linear position, tuple entries):
    """A place outside the table is never that of a solution."""
    if not position.terms:
        return number(entries[position.constant % len(entries)])
    cdef tuple atom = self.rows.sole_column([position])
    if atom is None:
        raise NotLinear
    return self.rows.from_table(atom, [entries[place % len(entries)] for place in self.rows.table_of(position, atom)])


cdef Linear applied(Linearizer self, str kind, Linear left, Linear right):
    """For *, // or %."""
    if kind == "*" and not (left.terms and right.terms):
        return right.scale(left.constant) if right.terms else left.scale(right.constant)
    if not left.terms and not right.terms:
        return number(OPERATORS[kind](left.constant, right.constant))
    cdef tuple atom = self.rows.sole_column([left, right])
    if atom is not None:
        tables = self.rows.table_of(left, atom), self.rows.table_of(right, atom)
        return self.rows.from_table(atom, [*map(OPERATORS[kind], *tables)])
    if kind == "*":
        return product_of(self, left, right)
    if right.terms:
        raise NotLinear
    cdef Linear quotient = quotient_of(self, left, right.constant)
    return quotient if kind == "//" else left.add(quotient, -right.constant)


cdef Linear quotient_of(Linearizer self, Linear dividend, divisor):
    key = key_of(dividend), divisor
    cdef Linear rest
    if key not in self.products:
        low, high = sorted([each // divisor for each in self.rows.extent(dividend)])
        self.products[key] = self.rows.column(high - low).shift(low)
        rest = dividend.copy().add(self.products[key], -divisor).scale(1 if divisor > 0 else -1)
        self.rows.add(rest.copy())
        self.rows.add(rest.scale(-1).shift(abs(divisor) - 1))
    return (<Linear>self.products[key]).copy()


cdef Linear product_of(Linearizer self, Linear left, Linear right):
    """Where a factor has two values."""
    cdef Edge is_greater
    for _ in range(2):
        low, high = self.rows.extent(left)
        if high - low <= 1 or (len(left.terms) == 1 and min(left.terms)[1] == 1):
            is_greater = self.conditions.natural(left.shift(-high))
            return selected(self, is_greater, right.copy().scale(high), right.scale(low))
        left, right = right, left
    raise NotLinear


cdef Linear selected(Linearizer self, Edge condition, Linear then, Linear otherwise):
    if condition <= ONE:
        return otherwise if condition == ZERO else then
    cdef Linear gain = then.add(otherwise, -1), opposite = gain.copy().scale(-1)
    if gain.terms and self.rows.sole_column([gain]) is None:
        rises, falls = self.conditions.natural(gain.copy()), self.conditions.natural(opposite.copy())
        if condition in (rises, negated(falls)):
            return otherwise.add(positive_part(self, gain))
        if condition in (falls, negated(rises)):
            return otherwise.add(positive_part(self, opposite), -1)
    cdef Linear flag = self.conditions.flag(condition)
    if not gain.terms:
        return otherwise.add(flag, gain.constant)
    if self.rows.sole_column([flag, gain]) is not None or not flag.terms:
        return otherwise.add(applied(self, "*", flag, gain))
    key = condition, key_of(gain)
    if key not in self.products:
        self.products[key] = switched(self, flag, gain)
    return otherwise.add(self.products[key])


cdef Linear positive_part(Linearizer self, Linear form):
    """A column that is at least the form. It is kept down to that or 0 only once something wants it large."""
    cdef Linear result
    key = "max", key_of(form)
    if key not in self.products:
        result = self.products[key] = self.rows.column(max(self.rows.extent(form)[1], 0))
        self.rows.add(result.copy().add(form, -1))
        excesses = result.copy().shift(-1), result.copy().add(form, -1).shift(-1)
        for atom in result.terms:
            self.rows.ceilings[atom] = negated(
                self.conditions.conjunction([self.conditions.natural(excess) for excess in excesses]))
    return self.products[key]


cdef Linear switched(Linearizer self, Linear flag, Linear gain):
    """Their product, by McCormick's rows."""
    low, high = self.rows.extent(gain)
    cdef Linear off = flag.copy().scale(-1).shift(1)
    cdef Linear result = self.rows.column(max(high, 0) - min(low, 0)).shift(min(low, 0))
    self.rows.add(result.copy().add(flag, -low))
    self.rows.add(flag.scale(high).add(result, -1))
    self.rows.add(gain.copy().add(result, -1).add(off, -low))
    self.rows.add(gain.scale(-1).add(result).add(off, high))
    return result
