cimport cython
from libcpp.string cimport string

cdef enum Token:
    OPEN, CLOSE, SYMBOL, KEYWORD, NUMERAL, BINARY, HEXADECIMAL, STRING, OTHER


@cython.final
@cython.no_gc
cdef class Symbol:
    cdef bytes text
    cdef object meaning    # a term, a function, the reason why it cannot be used, or None
    cdef int width         # of a term; 0 for a Boolean
    cdef object sort       # what it means as one
    cdef int code          # of an operator, or 0
    cdef size_t mark       # of the last list of bindings that has had it


@cython.final
cdef class Scanner:
    cdef string text
    cdef size_t at, start, end    # the next byte, the token's first, and the end of the command
    cdef size_t scanned, depth    # in looking for that end, with ...
    cdef unsigned char closer     # ... the byte that ends the comment, the string or the quoted symbol that it is in
    cdef long lines, column       # of what has been dropped
    cdef dict symbols
    cdef Token token
    cdef Symbol symbol

    cdef int feed(self, bytes chunk) except -1
    cdef bint has_command(self) noexcept
    cdef bint has_rest(self) noexcept
    cdef int advance(self) except -1
    cdef int expect(self, Token token, str what) except -1
    cdef int skip(self) except -1
    cdef Symbol intern(self, bytes text)
    cdef bytes since(self, size_t start)
    cdef str shown(self)
    cdef number(self, size_t skipped)
    cdef tuple place(self, size_t at)
