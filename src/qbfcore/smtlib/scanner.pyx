"""The tokens of a script that arrives in pieces. A command is read once all of it is there."""

from decimal import Decimal

cimport cython

cdef enum:
    LONGEST_NUMBER = 70000    # digits: more than the widest word has
    SHOWN = 60

cdef size_t STRAY = -1    # in the place of a depth
cdef unsigned char[256] ENDS_ATOM
for each in range(256):
    ENDS_ATOM[each] = each <= 32 or each in b'();"|'


class Refusal(Exception):
    """Its arguments are a message, and the place in the scanner's text."""


class NotInTheLogic(Refusal):
    pass


class PastTheLimit(Refusal):
    pass


@cython.final
@cython.no_gc
cdef class Symbol:
    def __str__(self) -> str:
        return repr(self.text[:SHOWN].decode("utf-8", "replace"))


@cython.final
cdef class Scanner:
    def __init__(self):
        self.symbols = {}

    cdef int feed(self, bytes chunk) except -1:
        """Between commands."""
        if 2 * self.end > self.text.size():
            self.lines, self.column = [each - 1 for each in self.place(self.end)]
            self.text.erase(0, self.end)
            self.scanned, self.end = self.scanned - self.end, 0
        self.text.append(<const char*>chunk, len(chunk))
        return 0

    cdef bint has_command(self) noexcept:
        """If so it moves there. A word outside any brackets counts as one."""
        cdef const unsigned char* text = <const unsigned char*>self.text.data()
        cdef unsigned char byte
        while self.scanned < self.text.size():
            byte = text[self.scanned]
            if self.depth == STRAY and (byte <= 32 or byte == 40 or byte == 59):
                break
            self.scanned += 1
            if self.closer:
                if byte == self.closer or (byte == 13 and self.closer == 10):
                    self.closer = 0
            elif byte == 40:
                self.depth += 1
            elif self.depth == STRAY or (not self.depth and byte > 32 and byte != 59):
                self.depth = STRAY
            elif byte == 41:
                self.depth -= 1
                if not self.depth:
                    break
            elif byte == 59 or byte == 34 or byte == 124:
                self.closer = 10 if byte == 59 else byte
        else:
            return False
        self.at, self.end, self.depth = self.end, self.scanned, 0
        return True

    cdef bint has_rest(self) noexcept:
        """At the end of the input: whether a command has begun. If so it moves there."""
        cdef bint has_begun = self.depth != 0
        self.at, self.end, self.depth, self.closer = self.end, self.scanned, 0, 0
        return has_begun

    cdef int advance(self) except -1:
        cdef const unsigned char* text = <const unsigned char*>self.text.data()
        cdef size_t at = self.at, end = self.end
        cdef unsigned char byte
        while at < end and (text[at] <= 32 or text[at] == 59):
            if text[at] == 59:
                while at < end and text[at] != 10 and text[at] != 13:
                    at += 1
            else:
                at += 1
        if at >= end:
            raise Refusal("the script looks cut off: it ends inside a command", self.start)
        self.start, byte, at = at, text[at], at + 1
        if byte == 40 or byte == 41:
            self.token = OPEN if byte == 40 else CLOSE
        elif byte == 34 or byte == 124:
            while at < end and (text[at] != byte or (byte == 34 and at + 1 < end and text[at + 1] == 34)):
                at += 1 + (text[at] == byte)
            if at >= end:
                raise Refusal(f"the script looks cut off: this {chr(byte)} is never closed", self.start)
            self.token, at = STRING if byte == 34 else SYMBOL, at + 1
            self.symbol = self.intern(text[self.start + 1:at - 1]) if byte == 124 else None
        else:
            while at < end and not ENDS_ATOM[text[at]]:
                at += 1
            self.token = token_of(text + self.start, at - self.start)
            if self.token == SYMBOL:
                self.symbol = self.intern(text[self.start:at])
        self.at = at
        return 0

    cdef int expect(self, Token token, str what) except -1:
        """That the next one is of this kind."""
        self.advance()
        if self.token != token:
            raise Refusal(f"expected {what}, not {self.shown()}", self.start)
        return 0

    cdef int skip(self) except -1:
        """To the end of the expression that the token begins."""
        cdef size_t depth = self.token == OPEN
        while depth:
            self.advance()
            depth += (self.token == OPEN) - (self.token == CLOSE)
        return 0

    cdef Symbol intern(self, bytes text):
        cdef Symbol symbol = self.symbols.get(text)
        if symbol is None:
            symbol = self.symbols[text] = Symbol.__new__(Symbol)
            symbol.text = text
        return symbol

    cdef bytes since(self, size_t start):
        return self.text.data()[start:self.at]

    cdef str shown(self):
        return repr(self.since(self.start)[:SHOWN].decode("utf-8", "replace"))

    cdef number(self, size_t skipped):
        """Of a token that has digits after so many bytes."""
        cdef size_t at, small = 0, base = 2 if self.token == BINARY else 16 if self.token == HEXADECIMAL else 10
        cdef unsigned char digit
        if self.at - self.start > LONGEST_NUMBER:
            raise PastTheLimit(f"a number may have up to {LONGEST_NUMBER:,} digits", self.start)
        if self.at - self.start - skipped > (15 if base > 2 else 63):
            digits = self.since(self.start + skipped).decode()
            return int(Decimal(digits)) if base == 10 else int(digits, base)
        for at in range(self.start + skipped, self.at):
            digit = self.text[at]
            small = small * base + (digit - 48 if digit <= 57 else (digit | 32) - 87)
        return small

    cdef tuple place(self, size_t at):
        """Its line and column."""
        cdef long line = self.lines + 1, column = self.column + 1
        cdef size_t before
        for before in range(at):
            column += 1
            if self.text[before] == 10 or (self.text[before] == 13 and self.text[before + 1] != 10):
                line, column = line + 1, 1
        return line, column


cdef Token token_of(const unsigned char* text, size_t size) noexcept:
    cdef Token token = NUMERAL
    cdef size_t at
    if text[0] == 35 and size > 2 and (text[1] == 98 or text[1] == 120):
        token = BINARY if text[1] == 98 else HEXADECIMAL
    elif not 48 <= text[0] <= 57:
        return KEYWORD if text[0] == 58 else OTHER if text[0] == 35 else SYMBOL
    for at in range(0 if token == NUMERAL else 2, size):
        if token == HEXADECIMAL and c'a' <= text[at] | 32 <= c'f':
            continue
        if not c'0' <= text[at] <= (c'1' if token == BINARY else c'9'):
            return OTHER
    return token
