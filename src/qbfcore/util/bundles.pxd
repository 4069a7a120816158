"""Put independent components into parts. A large one is a part, and small ones are bundled until they are as large."""

from qbfcore.util.literal cimport NONE, Ints
from qbfcore.util.vectors cimport fill

cdef enum:
    MOST_PARTS = 400    # making a part costs a pass over all variables

cdef struct Bundles:
    Ints part           # by the leader of a component
    int parts
    int open            # the part that takes small components, or NONE
    long least, filled


cdef inline int bundles_prepare(Bundles* bundles, int leaders, long least, long total) except -1 nogil:
    fill(&bundles.part, leaders, NONE)
    bundles.parts, bundles.open, bundles.least, bundles.filled = 0, NONE, max(least, total // MOST_PARTS), 0
    return 0


cdef inline int part_of(Bundles* bundles, int leader, long size) noexcept nogil:
    if bundles.part[leader] != NONE:
        return bundles.part[leader]
    if size >= bundles.least or bundles.open == NONE:
        bundles.parts += 1
    if size >= bundles.least:
        bundles.part[leader] = bundles.parts - 1
        return bundles.parts - 1
    if bundles.open == NONE:
        bundles.open, bundles.filled = bundles.parts - 1, 0
    bundles.part[leader], bundles.filled = bundles.open, bundles.filled + size
    if bundles.filled >= bundles.least:
        bundles.open = NONE
    return bundles.part[leader]


cdef inline bint is_worth_splitting(Bundles* bundles) noexcept nogil:
    """Two parts are full."""
    return bundles.parts - (bundles.open != NONE) >= 2
