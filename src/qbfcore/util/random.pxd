"""Seeded random numbers and hashing (SplitMix64), the same on every platform."""

from libc.stdint cimport uint64_t


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    x = (x ^ (x >> 30)) * <uint64_t>0xBF58476D1CE4E5B9ULL
    x = (x ^ (x >> 27)) * <uint64_t>0x94D049BB133111EBULL
    return x ^ (x >> 31)


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    state[0] += <uint64_t>0x9E3779B97F4A7C15ULL
    return mix(state[0])


cdef inline int random_below(uint64_t* state, int bound) noexcept nogil:
    return <int>(((random_bits(state) >> 32) * <uint64_t>bound) >> 32)


cdef inline uint64_t pair_key(int a, int b) noexcept nogil:
    return (<uint64_t><unsigned>a << 32) | <unsigned>b
