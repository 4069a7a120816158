"""Natural numbers of any size, in digits of 32 bits, the lowest first. Zero has none, and no other ends in a zero."""

from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from qbfcore.util.vectors cimport fill

ctypedef vector[uint32_t] Natural


cdef inline int natural_power_of_two(Natural* number, size_t exponent) except -1 nogil:
    fill(number, exponent // 32, 0)
    number.push_back(<uint32_t>1 << (exponent % 32))
    return 0


cdef inline int natural_add(Natural* number, Natural* other) except -1 nogil:
    cdef uint64_t carry = 0
    cdef size_t at
    number.resize(max(number.size(), other.size()))
    for at in range(number.size()):
        carry += <uint64_t>number[0][at] + (other[0][at] if at < other.size() else 0)
        number[0][at] = <uint32_t>carry
        carry >>= 32
    if carry:
        number.push_back(carry)
    return 0


cdef inline int natural_multiply(Natural* number, const uint32_t* digits, size_t size) except -1 nogil:
    cdef Natural product
    cdef uint64_t carry
    cdef size_t row, at
    product.resize(number.size() + size)
    for row in range(size):
        carry = 0
        for at in range(number.size()):
            carry += product[row + at] + <uint64_t>number[0][at] * digits[row]
            product[row + at] = <uint32_t>carry
            carry >>= 32
        product[row + number.size()] = carry
    while not product.empty() and not product.back():
        product.pop_back()
    number.swap(product)
    return 0


cdef inline object natural_to_python(Natural* number):
    cdef uint32_t digit
    return int.from_bytes(b"".join([(<object>digit).to_bytes(4, "little") for digit in number[0]]), "little")
