"""The gates of AIGER and of QCIR as the bytes of a file, in chunks that each end with a whole gate."""

from libc.stdint cimport int64_t
from libcpp.string cimport string

from qbfcore.io.text cimport CHUNK, put_bytes, put_number
from qbfcore.util.literal cimport Ints


def aiger_gates(size_t inputs, gates, bint binary):
    """`gates` holds two edges for each, and a gate reads only earlier ones."""
    cdef Ints edges
    cdef string out
    cdef size_t at, own, high, low
    for edge in gates:
        edges.push_back(edge)
    if edges.size() % 2:
        raise ValueError("the last gate has only one operand")
    for at in range(0, edges.size(), 2):
        own, high, low = 2 * (inputs + 1) + at, edges[at], edges[at + 1]
        if high < low:
            high, low = low, high
        if high >= own:
            raise ValueError(f"gate {own} reads something that is no input and no earlier gate")
        if binary:
            put_difference(&out, own - high)
            put_difference(&out, high - low)
        else:
            put_line(&out, own, high, low)
        if out.size() >= CHUNK:
            yield <bytes>out
            out.clear()
    yield <bytes>out


cdef int put_difference(string* out, size_t number) except -1 nogil:
    """Seven bits a byte, the lowest first. The top bit says that more follow."""
    while number > 127:
        out.push_back(number & 127 | 128)
        number >>= 7
    out.push_back(number)
    return 0


cdef int put_line(string* out, size_t own, size_t high, size_t low) except -1 nogil:
    put_number(out, own)
    out.push_back(b" ")
    put_number(out, high)
    out.push_back(b" ")
    put_number(out, low)
    out.push_back(b"\n")
    return 0


def qcir_gates(gates, dict names not None):
    """Each gate is its number, its kind and its signed operands. A number without one of the `names` is its own."""
    cdef string out
    cdef bint is_first
    for gate, kind, operands in gates:
        put_literal(&out, gate, names)
        out.append(b" = ")
        put_bytes(&out, (<str?>kind).encode())
        out.push_back(b"(")
        is_first = True
        for operand in operands:
            if not is_first:
                out.append(b", ")
            put_literal(&out, operand, names)
            is_first = False
        out.append(b")\n")
        if out.size() >= CHUNK:
            yield <bytes>out
            out.clear()
    yield <bytes>out


cdef int put_literal(string* out, int64_t literal, dict names) except -1:
    if literal < 0:
        out.push_back(b"-")
        literal = -literal
    name = names.get(literal) if names else None
    return put_number(out, literal) if name is None else put_bytes(out, name)
