"""Scan DIMACS, QDIMACS and DQDIMACS from chunks of bytes, which may end anywhere."""

cimport cython
from libc.stdint cimport int64_t
from libcpp.string cimport string

from qbfcore.formula.clause_store cimport MAX_LITERALS, MAX_VARIABLE, ClauseStore
from qbfcore.util.literal cimport NONE, Ints
from qbfcore.util.table cimport Table, table_get, table_set

cdef enum:
    LONGEST_WORD = 200    # a longer run without blanks is a comment or an error, so its rest need not be kept
    SHOWN = 40            # bytes of offending text in a message

cdef enum Place:
    CLAUSES, PREFIX_LINE, HEADER_LINE, AFTER_PERCENT


class ScanError(Exception):
    """The arguments are the message, the line and the column."""


cdef inline bint is_blank(unsigned char byte) noexcept nogil:
    # 26 is the end-of-file mark of DOS editors.
    return byte == 32 or 9 <= byte <= 13 or byte == 26


@cython.final
cdef class DimacsScanner:
    cdef readonly ClauseStore store
    cdef readonly list prefix             # (letter, variables) for each line; a `d` line starts with its existential
    cdef readonly list directives         # the words of each comment that may speak to a model counter
    cdef readonly int64_t declared_variables, declared_clauses, header_line, line
    cdef readonly int64_t declared_shown  # the header's third count, which projected model counting has; else NONE
    cdef readonly int largest_quantified
    cdef Place place
    cdef string pending                   # a word that the last chunk cut in two
    cdef string comment                   # the present line's, so far
    cdef int64_t offset, line_offset      # of the text being scanned, and of the current line
    cdef int64_t last_return              # offset of the last carriage return
    cdef bint in_comment, line_has_word
    cdef int header_words
    cdef unsigned char letter
    cdef Ints block
    cdef Table quantifier
    cdef const unsigned char* word
    cdef int64_t word_size, word_column

    def __init__(self, size_t expected_bytes=0):
        self.store, self.prefix, self.directives = ClauseStore(), [], []
        self.declared_shown = NONE
        self.line, self.last_return = 1, -2
        try:
            # Pages that stay untouched cost nothing, while growing by doubling would hold two copies.
            self.store.literals.reserve(min(expected_bytes // 2, <size_t>MAX_LITERALS))
        except MemoryError:
            pass

    def feed(self, bytes chunk not None) -> None:
        cdef size_t end
        self.pending.append(<const char*>chunk, len(chunk))
        with nogil:
            end = self.pending.size()
            while end and not is_blank(self.pending[end - 1]):
                end -= 1
            if self.pending.size() - end > LONGEST_WORD:
                end = self.pending.size()
            self.scan(<const unsigned char*>self.pending.c_str(), end)
            self.pending.erase(0, end)

    def finish(self) -> bool:
        """Scan what is left, and tell whether the last clause lacked its 0. That clause is kept."""
        self.word_column = 0
        if self.pending == <string>b"-" and not self.in_comment:
            self.fail("the file looks cut off: it ends inside a literal")
        self.pending.push_back(b" ")
        self.scan(<const unsigned char*>self.pending.c_str(), self.pending.size())
        self.word_column = 0
        self.end_comment()
        if self.place == PREFIX_LINE:
            self.fail("the file looks cut off: it ends inside a quantifier line")
        if self.place == HEADER_LINE and self.header_words < 3:
            self.fail("the file looks cut off: it ends inside the header")
        if not self.clause_is_open():
            return False
        self.store.literals.push_back(0)
        self.store.count += 1
        return True

    cdef int scan(self, const unsigned char* text, int64_t size) except -1 nogil:
        """`text` ends with a blank or is followed by a zero byte."""
        cdef int64_t at = 0, start
        while at < size:
            if text[at] == 10 or text[at] == 13:
                self.end_line(text[at], self.offset + at)
                at += 1
            elif self.in_comment:
                start = at
                while at < size and text[at] != 10 and text[at] != 13:
                    at += 1
                self.comment.append(<const char*>text + start, at - start)
            elif is_blank(text[at]):
                at += 1
            else:
                start = at
                if self.place == CLAUSES:
                    at = self.scan_literals(text, at, size)
                if at == start:
                    while at < size and not is_blank(text[at]):
                        at += 1
                    self.word, self.word_size = text + start, at - start
                    self.word_column = self.offset + start - self.line_offset + 1
                    self.take_word()
                    self.line_has_word = True
        self.offset += size
        if self.store.literals.size() >= MAX_LITERALS:
            with gil:
                self.word_column = 0
                self.fail(f"the formula is past the limit of {MAX_LITERALS:,} literals in all")
        return 0

    cdef int64_t scan_literals(self, const unsigned char* text, int64_t at, int64_t size) except -1 nogil:
        """The hot loop: take plain literals, each followed by one space or newline, and stop at anything else."""
        cdef int64_t end, digits, last_newline = -1, first = at
        cdef unsigned number, digit, largest = self.store.largest_variable
        cdef int negative, clauses = 0, lines = 0
        cdef Ints* literals = &self.store.literals
        while at < size:
            negative = text[at] == 45
            end = digits = at + negative
            number = 0
            digit = text[end] - 48
            while digit < 10:
                number = 10 * number + digit
                end += 1
                digit = text[end] - 48
            if not 0 < end - digits < 10 or (text[end] != 32 and text[end] != 10) or (negative and not number):
                break
            literals.push_back((<int>number ^ -negative) + negative)
            largest = max(largest, number)
            clauses += number == 0
            if text[end] == 10:
                lines += 1
                last_newline = end
            at = end + 1
        self.store.count += clauses
        self.store.largest_variable = largest
        if lines:
            self.line += lines
            self.line_offset = self.offset + last_newline + 1
        if at > first:
            self.line_has_word = at != last_newline + 1
        return at

    cdef int end_line(self, unsigned char byte, int64_t offset) except -1 nogil:
        if self.place == HEADER_LINE:
            if self.header_words < 3:
                with gil:
                    self.word_column = 0
                    self.fail("the header is incomplete: expected 'p cnf VARIABLES CLAUSES'")
            self.place = CLAUSES
        if byte == 13:
            self.last_return = offset
        self.line += byte == 13 or self.last_return != offset - 1
        self.line_offset = offset + 1
        self.in_comment = self.line_has_word = False
        return self.end_comment()

    cdef int end_comment(self) except -1 nogil:
        cdef size_t first = self.comment.find_first_not_of(b" \t")
        if first < self.comment.size() and self.comment[first] in b"piwPIW":
            with gil:
                words = (<bytes>self.comment).lower().split()
                if words[0] in (b"p", b"ind", b"weights"):
                    self.directives.append(words)
        self.comment.clear()
        return 0

    cdef inline bint clause_is_open(self) noexcept nogil:
        return not self.store.literals.empty() and self.store.literals.back() != 0

    cdef int take_word(self) except -1 nogil:
        cdef unsigned char letter = self.word[0] | 32
        if letter == b"c" and (self.word_size == 1 or not self.line_has_word):
            self.in_comment = True
        elif self.place == HEADER_LINE:
            self.take_header_word()
        elif self.place == AFTER_PERCENT:
            if self.word_size != 1 or self.word[0] != 48:
                self.reject(b"{} follows the '%' that ends the formula")
        elif self.word_size == 1 and (letter == b"a" or letter == b"e" or letter == b"d"):
            if self.place == PREFIX_LINE:
                self.reject(b"the quantifier line before this {} does not end with 0")
            if not self.store.literals.empty():
                self.reject(b"the quantifier line {} comes after clauses")
            self.place, self.letter = PREFIX_LINE, letter
        elif self.place == PREFIX_LINE:
            self.take_quantified(self.literal())
        elif self.word_size == 1 and letter == b"p":
            with gil:
                if self.header_line or self.prefix or not self.store.literals.empty():
                    self.reject(b"a header {} can stand only once, before the formula")
            self.place, self.header_line = HEADER_LINE, self.line
        elif self.word_size == 1 and self.word[0] == 37:
            self.place = AFTER_PERCENT
        else:
            self.take_literal(self.literal())
        return 0

    cdef int take_literal(self, int literal) except -1 nogil:
        self.store.literals.push_back(literal)
        self.store.count += literal == 0
        self.store.largest_variable = max(self.store.largest_variable, literal, -literal)
        return 0

    cdef int take_header_word(self) except -1 nogil:
        self.header_words += 1
        if self.header_words == 1:
            with gil:
                if self.word[:self.word_size].lower() != b"cnf":
                    self.reject(b"expected 'cnf' after 'p', found {}")
        elif self.header_words > 4 or (self.header_words == 4 and not 48 <= self.word[0] <= 57):
            self.reject(b"{} follows the header's counts")
        elif self.word[0] == 45:
            self.reject(b"the header's count {} is negative")
        elif self.header_words == 2:
            self.declared_variables = self.integer()
        elif self.header_words == 3:
            self.declared_clauses = self.integer()
        else:
            self.declared_shown = self.integer()
        return 0

    cdef int take_quantified(self, int variable) except -1 nogil:
        if variable < 0:
            self.reject(b"a quantifier line holds variables, not the negative {} (is its closing 0 missing?)")
        if variable == 0:
            if self.letter == b"d" and self.block.empty():
                self.reject(b"a 'd' line names its variable before the {}")
            with gil:
                if not self.block.empty() or not self.prefix:
                    self.prefix.append((chr(self.letter), self.block))
            self.block.clear()
            self.place = CLAUSES
            return 0
        if self.letter == b"d" and not self.block.empty():
            if table_get(&self.quantifier, variable) != 97:
                self.reject(b"the dependency {} is not a universal variable declared before")
        elif table_get(&self.quantifier, variable) != NONE:
            self.reject(b"variable {} is quantified twice")
        else:
            table_set(&self.quantifier, variable, self.letter)
            self.largest_quantified = max(self.largest_quantified, variable)
        self.block.push_back(variable)
        return 0

    cdef int64_t integer(self) except -1 nogil:
        """The magnitude of the current word, held below what 64 bits can take."""
        cdef int64_t i, number = 0, first = self.word[0] == 45 or self.word[0] == 43
        if first == self.word_size or self.word_size > LONGEST_WORD:
            self.reject(b"expected an integer, found {}")
        for i in range(first, self.word_size):
            if not 48 <= self.word[i] <= 57:
                self.reject(b"expected an integer, found {}")
            number = min(10 * number + self.word[i] - 48, <int64_t>1 << 59)
        return number

    cdef int64_t literal(self) except -4294967296 nogil:
        cdef int64_t number = self.integer()
        if number > MAX_VARIABLE:
            self.reject(b"{} is past the limit of 2147483647 for variable numbers")
        if self.word[0] == 45 and not number:
            self.reject(b"{} is neither a literal nor the 0 that ends a clause")
        return -number if self.word[0] == 45 else number

    cdef int reject(self, const char* template) except -1 with gil:
        shown = self.word[:min(self.word_size, <int64_t>SHOWN)].decode("utf-8", "replace")
        self.fail(template.decode("ascii").format(repr(shown + "..." if self.word_size > SHOWN else shown)))

    cdef int fail(self, str message) except -1:
        raise ScanError(message, self.line, self.word_column or None)
