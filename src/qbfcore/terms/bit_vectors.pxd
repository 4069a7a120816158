from qbfcore.aig.aig cimport Edge
from qbfcore.terms.algebra cimport Algebra
from qbfcore.terms.linear cimport Linear


cdef Linear exact_value(Algebra algebra, Linear form, int width, bint is_signed)
cdef list negated_under(Algebra algebra, Edge condition, list bits, int width)
cdef list divided(Algebra algebra, str operator, list dividend, list divisor, bint is_signed)
cdef Edge solves_shift(Algebra algebra, bint to_left, list unknown, list places, list target) except -1
