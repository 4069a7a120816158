"""Appending to text."""

from libcpp.string cimport string

cdef enum:
    CHUNK = 1 << 20    # bytes that a writer hands over at once: fewer calls against less memory


cdef inline int put_number(string* out, size_t number) except -1 nogil:
    cdef char[20] digits
    cdef int first = 20
    while number or first == 20:
        first -= 1
        digits[first] = 48 + number % 10
        number //= 10
    out.append(&digits[first], 20 - first)
    return 0


cdef inline int put_bytes(string* out, bytes text) except -1:
    out.append(<const char*>text, len(text))
    return 0
