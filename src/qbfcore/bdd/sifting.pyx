"""Reordering by sifting (Rudell 1993). Level sizes tell each variable's best place, so it moves only to get there.

Neighbours of one group first move as a block, since neither would leave the other alone (Panda and Somenzi 1995).
"""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.bdd.level_sizes cimport LevelSizes

cdef enum:
    GROWTH_PERCENT = 115     # a variable is tried no further one way when the nodes have grown to this
    TICKS_PER_NODE = 2000    # after which the remaining, smaller variables stay where they are


cdef int sift(Nodes nodes, Ints* groups) except -1 with gil:
    """After `nodes.begin_moves`."""
    cdef LevelSizes survey = LevelSizes(nodes, GROWTH_PERCENT)
    with nogil:
        move_variables(nodes, survey, groups)
    return 0


cdef int move_variables(Nodes nodes, LevelSizes survey, Ints* groups) except -1 nogil:
    """Those with the most nodes go first."""
    cdef vector[pair[int, int]] ranked
    cdef int variable, best
    cdef size_t at
    cdef long end = nodes.budget.ticks + TICKS_PER_NODE * <long>nodes.count * (1 if groups.empty() else 2)
    cdef vector[unsigned char] has_moved    # in a block
    has_moved.resize(groups.size())
    for variable in range(nodes.shelves.size()):
        if nodes.shelves[variable].count > 1:
            ranked.push_back(pair[int, int](-nodes.shelves[variable].count, variable))
    sort(ranked.begin(), ranked.end())
    survey.take()
    for at in range(ranked.size()):
        if nodes.budget.ticks >= end:
            break
        variable = ranked[at].second
        if not groups.empty() and not has_moved[variable] and move_block(nodes, groups, variable, &has_moved):
            survey.take()
        best = survey.best_place(nodes.rank[variable])
        if best != nodes.rank[variable]:
            nodes.move(variable, best)
            survey.take()
    return 0


cdef int move_block(Nodes nodes, Ints* groups, int variable, vector[unsigned char]* has_moved) except -1 nogil:
    """With its neighbours of the same group, to their best place that divides no other. False if it has none."""
    cdef int first = nodes.rank[variable], end = first + 1, place, side, step
    while are_grouped(nodes, groups, first - 1, first):
        first -= 1
    while are_grouped(nodes, groups, end - 1, end):
        end += 1
    cdef int size = end - first, start = first, best = first, least = nodes.count, last = groups.size() - size
    if size == 1:
        return False
    for place in range(first, end):
        has_moved[0][nodes.order[place]] = True
    for side in range(2):
        step = 1 if (2 * start >= last) != side else -1
        while 0 <= first + step <= last:
            if (first - start) * step >= 0 and 100 * <long>nodes.count > GROWTH_PERCENT * <long>least:
                break
            first = shift(nodes, first, size, step)
            if nodes.count < least and not are_grouped(nodes, groups, first - 1, first + size):
                best, least = first, nodes.count
    while first != best:
        first = shift(nodes, first, size, 1 if first < best else -1)
    return True


cdef inline bint are_grouped(Nodes nodes, Ints* groups, int above, int below) noexcept nogil:
    return above >= 0 and below < <int>groups.size() and groups[0][nodes.order[above]] == groups[0][nodes.order[below]]


cdef inline int shift(Nodes nodes, int first, int size, int step) except -1 nogil:
    """Move a block by one place, and return where it then begins."""
    if step > 0:
        nodes.move(nodes.order[first + size], first)
    else:
        nodes.move(nodes.order[first - 1], first + size - 1)
    return first + step
