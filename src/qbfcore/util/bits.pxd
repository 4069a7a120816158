"""Words as 64 truth values side by side."""

from libc.stdint cimport uint64_t

cdef extern from * nogil:
    int lowest_bit "__builtin_ctzll"(uint64_t)


cdef inline int count_bits(uint64_t x) noexcept nogil:
    # Compilers turn this into one instruction where the target has it, and it beats their fallback call elsewhere.
    x -= (x >> 1) & <uint64_t>0x5555555555555555ULL
    x = (x & <uint64_t>0x3333333333333333ULL) + ((x >> 2) & <uint64_t>0x3333333333333333ULL)
    return <int>((((x + (x >> 4)) & <uint64_t>0x0F0F0F0F0F0F0F0FULL) * <uint64_t>0x0101010101010101ULL) >> 56)


cdef inline uint64_t truth_column(int index) noexcept nogil:
    """The column of variable `index`, below 6, in a truth table of 64 rows."""
    return ~(~<uint64_t>0 // ((<uint64_t>1 << (1 << index)) + 1))
