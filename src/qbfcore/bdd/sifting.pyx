"""Reordering by sifting (Rudell 1993). Level sizes tell each variable's best place, so it moves only to get there."""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from qbfcore.bdd.level_sizes cimport LevelSizes

cdef enum:
    GROWTH_PERCENT = 115     # a variable is tried no further one way when the nodes have grown to this
    TICKS_PER_NODE = 2000    # after which the remaining, smaller variables stay where they are


cdef int sift(Nodes nodes) except -1 with gil:
    """After `nodes.begin_moves`."""
    cdef LevelSizes survey = LevelSizes(nodes, GROWTH_PERCENT)
    with nogil:
        move_variables(nodes, survey)
    return 0


cdef int move_variables(Nodes nodes, LevelSizes survey) except -1 nogil:
    """Those with the most nodes go first."""
    cdef vector[pair[int, int]] ranked
    cdef int variable, best
    cdef size_t at
    cdef long end = nodes.budget.ticks + TICKS_PER_NODE * <long>nodes.count
    for variable in range(nodes.shelves.size()):
        if nodes.shelves[variable].count > 1:
            ranked.push_back(pair[int, int](-nodes.shelves[variable].count, variable))
    sort(ranked.begin(), ranked.end())
    survey.take()
    for at in range(ranked.size()):
        if nodes.budget.ticks >= end:
            break
        variable = ranked[at].second
        best = survey.best_place(nodes.rank[variable])
        if best != nodes.rank[variable]:
            nodes.move(variable, best)
            survey.take()
    return 0
