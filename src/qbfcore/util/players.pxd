"""The two players take turns from level to level of the prefix, and the existential one has level 0."""

ctypedef int Player

cdef enum:
    EXISTENTIAL = 0
    UNIVERSAL = 1


cdef inline Player player_at(int level) noexcept nogil:
    return level & 1


cdef inline Player opponent(int level) noexcept nogil:
    """Of the player at this level. A player is also the number of its first level."""
    return (level & 1) ^ 1


cdef inline bint is_universal_level(int level) noexcept nogil:
    return level & 1


cdef inline int existential_level(int level) noexcept nogil:
    """This level, or else the next."""
    return (level + 1) & ~1
