"""The columns and the rows of an integer program, as linear forms whose atoms are a column and its greatest value.

Any function of one small column is linear in the indicators of its values, and that has the tightest relaxation.
"""

cimport cython

from qbfcore.terms.linear cimport number
from qbfcore.terms.algebra cimport in_lowest_terms
from qbfcore.util.budget cimport spend

from qbfcore.queries.mip.branch_and_bound import MOST_TOTAL

MOST_VALUES = 256    # of a small column
MOST_COLUMNS, MOST_ROWS = 20_000, 200_000


class NotLinear(Exception):
    """The formula makes no integer program, or one that is too large."""


@cython.final
cdef class Rows:
    def __init__(self, Budget budget not None):
        self.budget, self.highs, self.rows, self.known, self.indicators, self.owners = budget, [], [], set(), {}, {}
        self.ceilings, self.needed = {}, []

    cdef Linear column(self, high):
        if high > MOST_TOTAL or len(self.highs) >= MOST_COLUMNS:
            raise NotLinear
        if not high:
            return number(0)
        self.highs.append(high)
        return number(0).add_term((len(self.highs) - 1, high), 1)

    cdef int add(self, Linear form, bint is_equation=False) except -1:
        """That it is natural, or 0."""
        if not is_equation:
            low, _ = self.extent(form)
            if low >= 0:
                return 0
            form = tightened(self, form, -low)
        if max(form.high, -form.low) + abs(form.constant) > MOST_TOTAL or len(self.rows) >= MOST_ROWS:
            raise NotLinear
        self.note_wanted(form, is_equation)
        key = key_of(form), is_equation
        if key not in self.known:
            self.known.add(key)
            self.rows.append((form, is_equation))
        return spend(self.budget, 300 + 60 * len(form.terms))

    cdef int note_wanted(self, Linear form, bint is_equation=False) except -1:
        """A solution may gain where the form is large, or has one value."""
        for atom, weight in form.terms.items() if self.ceilings else ():
            if (weight > 0 or is_equation) and atom in self.ceilings:
                self.needed.append(self.ceilings.pop(atom))
        return 0

    cdef tuple extent(self, Linear form):
        """Its least and greatest value, given that just one indicator of a column is 1."""
        cdef dict weights = {}
        cdef list own
        low, high = form.low, form.high
        for atom, weight in form.terms.items() if len(form.terms) > 1 and self.owners else ():
            if atom in self.owners:
                weights.setdefault(self.owners[atom][0], []).append(weight)
                low, high = low - min(weight, 0), high - max(weight, 0)
        for atom, own in weights.items():
            if len(own) <= atom[1]:
                own.append(0)
            low, high = low + min(own), high + max(own)
        return low, high

    cdef tuple sole_column(self, list forms):
        """The atom of the small column on which these depend, if there is just one. Else None."""
        cdef Linear form
        cdef tuple sole = None
        for form in forms:
            for atom in form.terms:
                owner = self.owners[atom][0] if atom in self.owners else atom
                if owner[1] >= MOST_VALUES or (sole is not None and owner != sole):
                    return None
                sole = owner
        return sole

    cdef list table_of(self, Linear form, tuple atom):
        """Its value for each of its sole column's."""
        slope = form.terms.get(atom, 0)
        cdef list table = [form.constant + slope * value for value in range(atom[1] + 1)]
        for indicator, weight in form.terms.items():
            if indicator != atom:
                table[self.owners[indicator][1]] += weight
        spend(self.budget, 10 * len(table))
        return table

    cdef Linear from_table(self, tuple atom, list table, bint may_be_plain=True):
        """A plain one is a multiple of the column itself."""
        slope = table[1] - table[0]
        if may_be_plain and all([entry == table[0] + slope * value for value, entry in enumerate(table)]):
            return number(table[0]).add_term(atom, slope)
        usual = sorted(table)[len(table) // 2]
        cdef Linear form = number(usual)
        for indicator, entry in zip(indicators_of(self, atom), table, strict=True):
            form.add_term(indicator, entry - usual)
        return form


cdef list indicators_of(Rows self, tuple atom):
    cdef Linear count, total
    if atom not in self.indicators:
        self.indicators[atom] = [next(iter(self.column(1).terms)) for _ in range(atom[1] + 1)]
        count, total = number(-1), number(0).add_term(atom, -1)
        for value, indicator in enumerate(self.indicators[atom]):
            self.owners[indicator] = atom, value
            count.add_term(indicator, 1)
            total.add_term(indicator, value)
        self.add(count, True)
        self.add(total, True)
    return self.indicators[atom]


cdef Linear tightened(Rows self, Linear form, shortfall):
    """Natural on the same integers, in lowest terms, and with no step of a column worth more than the shortfall."""
    cdef Linear result = number(-shortfall)
    cdef dict tables = {}
    for atom, weight in form.terms.items():
        if atom in self.owners:
            owner, value = self.owners[atom]
            if owner not in tables:
                tables[owner] = [0] * (owner[1] + 1)
            tables[owner][value] = weight
        else:
            weight = max(min(weight, shortfall), -shortfall)
            result.add_term(atom, weight).shift(max(-weight, 0) * atom[1])
    for atom, table in tables.items():
        least = min(table)
        result.add(self.from_table(atom, [min(entry - least, shortfall) for entry in table], False))
    return in_lowest_terms(result)
