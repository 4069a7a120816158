"""A formula's clauses exactly as the user gave them, in the user's numbers, without a Python object for each."""

cimport cython
from cpython.number cimport PyNumber_Index
from libc.stdlib cimport abs
from libcpp.algorithm cimport sort
from libcpp.string cimport string

from qbfcore.util.literal cimport NONE
from qbfcore.util.numbering cimport Numbering, numbering_get, numbering_prepare, numbering_set

from collections.abc import Mapping

cdef size_t TEXT_CHUNK = 1 << 20


@cython.final
cdef class ClauseStore:
    cdef int append(self, const int* clause, size_t size) except -1 nogil:
        cdef size_t i, first = self.literals.size()
        if first + size >= MAX_LITERALS:
            with gil:
                raise OverflowError(f"the formula is past the limit of {MAX_LITERALS:,} literals in all")
        self.literals.resize(first + size + 1)
        for i in range(size):
            self.literals[first + i] = clause[i]
            self.largest_variable = max(self.largest_variable, abs(clause[i]))
        self.count += 1
        return 0

    def extend(self, rows) -> None:
        """Add all of the clauses or, if one is bad, none."""
        cdef ClauseStore added = ClauseStore()
        cdef Ints clause
        for row in rows:
            read_clause(row, &clause)
            added.append(clause.data(), clause.size())
        if self.readers:
            raise ValueError("the formula cannot change while another thread is reading it")
        if self.literals.size() + added.literals.size() > MAX_LITERALS:
            raise OverflowError(f"the formula is past the limit of {MAX_LITERALS:,} literals in all")
        self.literals.insert(self.literals.end(), added.literals.begin(), added.literals.end())
        self.count += added.count
        self.largest_variable = max(self.largest_variable, added.largest_variable)

    def truncate(self, int count, int largest_variable) -> None:
        """Keep the first `count` clauses, whose largest variable is known."""
        if count >= self.count:
            return
        self.clause(count)
        self.literals.resize(self.starts[count])
        self.starts.resize(count + 1)
        self.count, self.largest_variable = count, largest_variable

    def copy(self) -> ClauseStore:
        cdef ClauseStore other = ClauseStore()
        other.literals.assign(self.literals.begin(), self.literals.end())
        other.count, other.largest_variable = self.count, self.largest_variable
        return other

    def restricted(self, true) -> ClauseStore:
        """What is left of the clauses when these literals are true."""
        cdef ClauseStore other = ClauseStore()
        cdef Numbering sign
        cdef Ints clause
        cdef int literal, known
        cdef bint is_true = False
        numbering_prepare(&sign, self.largest_variable, self.literals.size())
        for literal in true:
            numbering_set(&sign, abs(literal), literal < 0)
        for literal in self.literals:
            if literal:
                known = numbering_get(&sign, abs(literal))
                is_true |= known == (literal < 0)
                if known == NONE:
                    clause.push_back(literal)
                continue
            if not is_true:
                other.append(clause.data(), clause.size())
            is_true = False
            clause.clear()
        return other

    @property
    def literal_count(self) -> int:
        return self.literals.size() - self.count

    def clause(self, int index) -> list[int]:
        cdef int position
        if not 0 <= index < self.count:
            raise IndexError("clause index out of range")
        if self.starts.empty():
            self.starts.push_back(0)
        while <int>self.starts.size() <= index + 1:
            position = self.starts.back()
            while self.literals[position]:
                position += 1
            self.starts.push_back(position + 1)
        return [self.literals[position] for position in range(self.starts[index], self.starts[index + 1] - 1)]

    def first_empty_clause(self) -> int | None:
        cdef int literal, previous = 0, index = 0
        for literal in self.literals:
            if not literal and not previous:
                return index
            index += not literal
            previous = literal
        return None

    def may_have_weights(self) -> bool:
        """Whether each clause begins with a positive number, and goes on after it."""
        cdef size_t at
        for at in range(self.literals.size()):
            if (not at or not self.literals[at - 1]) and (self.literals[at] <= 0 or not self.literals[at + 1]):
                return False
        return True

    def variables_outside(self, blocks) -> list[int]:
        """The variables that occur in a clause but in none of the blocks, in rising order."""
        cdef Numbering seen
        cdef Ints found
        cdef int literal, variable
        numbering_prepare(&seen, self.largest_variable, self.literals.size())
        for block in blocks:
            for variable in block:
                numbering_set(&seen, variable, 0)
        for literal in self.literals:
            if literal and numbering_get(&seen, abs(literal)) == NONE:
                numbering_set(&seen, abs(literal), 0)
                found.push_back(abs(literal))
        sort(found.begin(), found.end())
        return found

    def text(self, size_t position) -> tuple[bytes, int]:
        """About a megabyte of DIMACS clause lines from `position` on, and where to go on. Empty at the end."""
        cdef string out
        while position < self.literals.size() and out.size() < TEXT_CHUNK:
            write_number(&out, self.literals[position])
            out.push_back(b" " if self.literals[position] else b"\n")
            position += 1
        return out, position


cdef int write_number(string* out, int number) except -1:
    cdef char[10] digits
    cdef int count = 0
    if number < 0:
        out.push_back(b"-")
        number = -number
    while number or not count:
        digits[count] = 48 + number % 10
        number //= 10
        count += 1
    while count:
        count -= 1
        out.push_back(digits[count])
    return 0


cdef int read_clause(row, Ints* clause) except -1:
    clause.clear()
    if type(row) is not list and type(row) is not tuple and isinstance(row, Mapping):
        raise TypeError("a clause is an iterable of signed integers, not a mapping, whose values would be lost")
    if isinstance(row, (bytes, bytearray)):
        raise TypeError(f"a clause is an iterable of integers, not {row!r}: qbf.parse takes a file's content")
    try:
        items = iter(row)
    except TypeError:
        raise TypeError(f"a clause is an iterable of integers, not {row!r}") from None
    for item in items:
        if type(item) is not int:
            if isinstance(item, bool) or not hasattr(item, "__index__"):
                raise TypeError(f"a literal is a non-zero integer, not {item!r}")
            item = PyNumber_Index(item)
        if item == 0:
            raise ValueError("0 is not a literal: give a clause without the 0 that ends it in a file")
        if not -MAX_VARIABLE <= item <= MAX_VARIABLE:
            raise OverflowError(f"literal {item} is past the limit of {MAX_VARIABLE} for variable numbers")
        clause.push_back(item)
    return 0
