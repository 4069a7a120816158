"""Scan QCIR-G14 into statements over numbered names. Keywords may be in any case, and line breaks go anywhere."""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp

from qbfcore.util.budget cimport check_memory, spend
from qbfcore.util.literal cimport NONE, literal_of
from qbfcore.util.numbering cimport numbering_get, numbering_prepare, numbering_set
from qbfcore.util.random cimport mix
from qbfcore.util.table cimport table_get, table_growth, table_set

from qbfcore.io.dimacs import ScanError

cdef enum:
    END = 0           # the token at the end of the text; punctuation is its own byte
    WORD = 1
    SHOWN = 40
    MOST_OPERANDS = 1000000000


cdef inline bint is_punctuation(unsigned char byte) noexcept nogil:
    return byte == 40 or byte == 41 or byte == 44 or byte == 45 or byte == 59 or byte == 61


@cython.final
cdef class QcirScanner:
    def __init__(self, bytes content not None, Budget budget not None):
        self.content, self.text, self.size, self.budget, self.line = content, content, len(content), budget, 1

    cdef int scan(self) except -1 nogil:
        numbering_prepare(&self.by_number, self.size // 8, self.size)
        self.advance()
        while self.token != END:
            self.statement()
        return 0

    cdef bytes word(self, int name):
        return self.text[self.names[name].start:self.names[name].start + self.names[name].size]

    cdef int advance(self) except -1 nogil:
        cdef bint in_comment = False
        cdef unsigned char byte
        while self.at < self.size:
            byte = self.text[self.at]
            if byte == 10 or (byte == 13 and self.text[self.at + 1] != 10):
                self.line, self.line_start, in_comment = self.line + 1, self.at + 1, False
            elif byte == 35:
                in_comment = True
            elif byte > 32 and not in_comment:
                break
            self.at += 1
        self.span = Span(self.at, 0, self.line, self.at - self.line_start + 1)
        if self.at == self.size:
            self.token = END
        elif is_punctuation(self.text[self.at]):
            self.token = self.text[self.at]
            self.at += 1
        else:
            self.token = WORD
            while self.text[self.at] > 32 and self.text[self.at] != 35 and not is_punctuation(self.text[self.at]):
                self.at += 1
        self.span.size = min(self.at - self.span.start, <int64_t>2147483647)
        return spend(self.budget, 10)

    cdef int expect(self, int token, const char* what) except -1 nogil:
        if self.token != token:
            self.reject(self.span, what)
        return self.advance()

    cdef int reject(self, Span span, const char* what) except -1 with gil:
        if span.start == self.size:
            raise ScanError("the file looks cut off: it ends inside a statement", span.line, None)
        shown = self.text[span.start:span.start + min(span.size, <int>SHOWN)].decode("utf-8", "replace")
        raise ScanError(f"expected {what.decode('ascii')}, found {shown!r}", span.line, span.column)

    cdef int number(self, Span span) except -1 nogil:
        cdef const unsigned char* word = self.text + span.start
        cdef uint64_t key = 0
        cdef int i, found
        cdef bint is_number = span.size < 10 and word[0] != 48
        for i in range(span.size):
            is_number &= 48 <= word[i] <= 57
            key = (10 if is_number else 1000003) * key + word[i] - 48
        found = numbering_get(&self.by_number, key) if is_number else table_get(&self.by_hash, key)
        while found != NONE and not is_number and (self.names[found].size != span.size or memcmp(
                word, self.text + self.names[found].start, span.size)):
            key = mix(key + 1)
            found = table_get(&self.by_hash, key)
        if found != NONE:
            return found
        if is_number:
            numbering_set(&self.by_number, key, self.names.size())
        else:
            check_memory(self.budget, table_growth(&self.by_hash))
            table_set(&self.by_hash, key, self.names.size())
        self.names.push_back(span)
        return self.names.size() - 1

    cdef bint spells(self, Span span, const char* word) noexcept nogil:
        cdef int i = 0
        while i < span.size and word[i] and self.text[span.start + i] | 32 == word[i]:
            i += 1
        return i == span.size and not word[i]

    cdef int keyword(self, Span span) noexcept nogil:
        cdef const char** words = [
            b"free", b"depend", b"exists", b"forall", b"output", b"and", b"or", b"xor", b"ite"]
        cdef int keyword
        for keyword in range(ITE + 1):
            if self.spells(span, words[keyword]):
                return keyword
        return NONE

    cdef int statement(self) except -1 nogil:
        cdef Span word = self.span
        cdef Statement found = Statement(0, NONE, self.operands.size(), 0, word.line, word.column)
        cdef bint sign = False
        self.expect(WORD, b"a keyword or the name of a gate")
        if self.token == 61:
            found.name = self.number(word)
            self.advance()
            sign = self.token == 45
            if sign:
                self.advance()
            word = self.span
            self.expect(WORD, b"the kind of the gate, or a name")
            if sign or (self.token != 40 and (self.token != END or self.keyword(word) == NONE)):
                return self.alias(found, word, sign)
        if self.token == END:
            self.reject(self.span, b"")
        found.keyword = self.keyword(word)
        if found.name != NONE and (found.keyword < EXISTS or found.keyword == OUTPUT):
            self.reject(word, b"and, or, xor, ite, exists or forall")
        if found.name == NONE and not FREE <= found.keyword <= OUTPUT:
            self.reject(word, b"free, exists, forall, depend, output, or a gate's name and '='")
        self.expect(40, b"'('")
        while self.token != 41 and self.token != 59:
            if <int>self.operands.size() > found.first:
                self.expect(44, b"',' or ')'")
            self.operand(found.keyword >= OUTPUT)
        if found.name != NONE and found.keyword <= FORALL:
            self.expect(59, b"';' and the quantifier's body")
            self.operand(True)
        self.expect(41, b"')'")
        if self.operands.size() > MOST_OPERANDS:
            self.reject(word, b"at most 1,000,000,000 operands in all")
        found.end = self.operands.size()
        self.statements.push_back(found)
        return 0

    cdef int alias(self, Statement found, Span word, bint sign) except -1 nogil:
        """`g = a` is `g = and(a)`."""
        cdef int number = self.number(word)
        self.operands.push_back(literal_of(number, sign))
        found.keyword, found.end = AND, self.operands.size()
        self.statements.push_back(found)
        self.may_be_cut = word.start + word.size == self.size
        return 0

    cdef int operand(self, bint may_be_negated) except -1 nogil:
        cdef bint sign = may_be_negated and self.token == 45
        if sign:
            self.advance()
        cdef Span word = self.span
        self.expect(WORD, b"a name")
        cdef int number = self.number(word)
        self.operands.push_back(literal_of(number, sign))
        return 0
