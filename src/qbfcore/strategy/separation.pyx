"""A function of few gates over given signals that is true on some patterns and false on others.

It is a disjunction of terms that are false on all of the latter, each a signal or a conjunction of two, or else the
dual of that: resubstitution by simulation (Lee, Riener, Mishchenko, Brayton and De Micheli 2022).
"""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from qbfcore.aig.aig cimport ONE, ZERO, disjoin
from qbfcore.util.bits cimport count_bits
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, edge_to, negated_if

cdef enum:
    MOST_PAIRED = 150    # of the signals that tell most

cdef struct Term:
    Edge first, second
    int covered

ctypedef pair[int, Edge] Scored


@cython.final
cdef class Separator:
    cdef Edge separate(self, Patterns on, Patterns off) except -2 nogil:
        """NONE if it finds none within `gates_left`, which it lowers. It recurses once for each gate."""
        cdef int ones = size_of(&on), zeros = size_of(&off), word
        if not ones or not zeros:
            return ONE if ones else ZERO
        cdef Term some = Term(ZERO, ONE, 0), dual = some
        improve(self, &on, &off, &some)
        improve(self, &off, &on, &dual)
        cdef bint is_dual = merit(dual, zeros) > merit(some, ones)
        if is_dual:
            some, on, off, ones = dual, off, on, zeros
        self.gates_left -= (some.second != ONE) + (some.covered < ones)
        if not some.covered or self.gates_left < 0:
            return NONE
        for word in range(PATTERN_WORDS):
            on.words[word] &= ~(word_at(self, some.first, word) & word_at(self, some.second, word))
        cdef Edge rest = self.separate(on, off)
        if rest == NONE:
            return NONE
        return negated_if(disjoin(self.aig, self.aig.conjoin(some.first, some.second), rest), is_dual)


cdef inline double merit(Term term, int needed) noexcept nogil:
    return <double>term.covered / needed + (1e-6 if term.second == ONE else 0)


cdef inline int size_of(Patterns* patterns) noexcept nogil:
    cdef int word, size = 0
    for word in range(PATTERN_WORDS):
        size += count_bits(patterns.words[word])
    return size


cdef inline int count_in(Separator self, Edge first, Edge second, Patterns* patterns, Ints* words) noexcept nogil:
    cdef int word, count = 0
    for word in words[0]:
        count += count_bits(word_at(self, first, word) & word_at(self, second, word) & patterns.words[word])
    return count


cdef inline bint avoids(Separator self, Edge first, Edge second, Patterns* patterns, Ints* words) noexcept nogil:
    cdef int word
    for word in words[0]:
        if word_at(self, first, word) & word_at(self, second, word) & patterns.words[word]:
            return False
    return True


cdef int improve(Separator self, Patterns* on, Patterns* off, Term* best) except -1 nogil:
    """To the term that is true on most of the first and on none of the second."""
    cdef vector[Scored] scored
    cdef Ints on_words, off_words
    cdef int node, sign, covered, wrong, ones = size_of(on), zeros = size_of(off)
    cdef size_t at, other
    cdef Edge edge
    for at in range(PATTERN_WORDS):
        if on.words[at]:
            on_words.push_back(at)
        if off.words[at]:
            off_words.push_back(at)
    for node in self.signals:
        covered = count_in(self, edge_to(node), ONE, on, &on_words)
        wrong = count_in(self, edge_to(node), ONE, off, &off_words)
        for sign in range(2):
            if not wrong and covered > best.covered:
                best[0] = Term(negated_if(edge_to(node), sign), ONE, covered)
            if wrong < zeros and covered > best.covered:
                scored.push_back(Scored(wrong - (covered + 1) * zeros, negated_if(edge_to(node), sign)))
            covered, wrong = ones - covered, zeros - wrong
        if best.covered == ones:
            break
    spend(self.budget, self.signals.size() * (2 + on_words.size() + off_words.size()))
    if best.covered == ones:
        return 0
    sort(scored.begin(), scored.end())
    for at in range(min(scored.size(), <size_t>MOST_PAIRED)):
        edge = scored[at].second
        if count_in(self, edge, ONE, on, &on_words) <= best.covered:
            break
        for other in range(at + 1, scored.size()):
            if -scored[other].first <= (best.covered + 1) * zeros:
                break
            if avoids(self, edge, scored[other].second, off, &off_words):
                covered = count_in(self, edge, scored[other].second, on, &on_words)
                if covered > best.covered:
                    best[0] = Term(edge, scored[other].second, covered)
        spend(self.budget, 3 * (other - at) + 20)
    return spend(self.budget, 10 * scored.size())
