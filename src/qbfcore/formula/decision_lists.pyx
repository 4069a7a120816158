"""Decision lists as circuits. A variable takes the value of its first rule whose condition holds, and else is false.

A run of rules with one value needs one choice. Its condition may take in earlier ones, since those go first anyway, so
variables with the same conditions share the disjunctions. They keep to blocks, which a checker can take one at a time.
"""

from libc.stdint cimport uint64_t

from qbfcore.aig.aig cimport ZERO, disjoin, take_work
from qbfcore.formula.occurrences cimport (
    Lists, list_at, list_size, lists_allocate, lists_count, lists_prepare, lists_put
)
from qbfcore.util.budget cimport spend
from qbfcore.util.random cimport mix
from qbfcore.util.table cimport Table, table_get, table_set

cdef enum:
    BLOCK = 32    # conditions
    SHARERS = 4   # with fewer variables, the disjunctions from a block's start cost more than they save


cdef int build_lists(Aig aig, vector[Rule]* rules, Ints* functions, Budget budget) except -1 nogil:
    """`functions` has a place for each variable."""
    cdef Lists of_variable
    cdef Table sharers
    cdef vector[uint64_t] sequence    # by variable: a hash of its conditions
    cdef int at, variable
    cdef Rule rule
    lists_prepare(&of_variable, functions.size())
    sequence.resize(functions.size())
    for rule in rules[0]:
        lists_count(&of_variable, rule.variable, 1)
        sequence[rule.variable] = mix(sequence[rule.variable] + rule.condition + 1)
    lists_allocate(&of_variable)
    for at in range(rules.size()):
        lists_put(&of_variable, rules[0][at].variable, at)
    for variable in range(functions.size()):
        table_set(&sharers, sequence[variable], max(table_get(&sharers, sequence[variable]), 0) + 1)
    for variable in range(functions.size()):
        functions[0][variable] = build_list(
            aig, rules.data(), list_at(&of_variable, variable), list_size(&of_variable, variable),
            BLOCK if table_get(&sharers, sequence[variable]) >= SHARERS else 1, budget)
    return 0


cdef Edge build_list(Aig aig, Rule* rules, int* places, int end, int block, Budget budget) except -1 nogil:
    cdef Ints so_far    # by rule: some condition holds, from the start of its block up to it
    cdef Edge condition, function = ZERO
    cdef int at, begin
    for at in range(end):
        so_far.push_back(disjoin(aig, so_far.back() if at % block else ZERO, rules[places[at]].condition))
        spend(budget, 1 + take_work(aig))
    while end:
        begin = end - 1
        while begin and rules[places[begin - 1]].value == rules[places[begin]].value:
            begin -= 1
        condition = rules[places[begin]].condition
        if end - begin > 1:
            condition = in_blocks(aig, so_far.data(), begin // block, (end - 1) // block, block, end)
        function, end = aig.choose(condition, rules[places[begin]].value, function), begin
        spend(budget, take_work(aig))
    return function


cdef Edge in_blocks(Aig aig, Edge* so_far, int first, int last, int block, int end) except -1 nogil:
    """Some condition before `end` holds in these blocks. All runs are halved at the same places, and so share gates."""
    if first == last:
        return so_far[min(block * (last + 1), end) - 1]
    cdef int middle = last
    while middle & (middle - 1) > first:
        middle &= middle - 1
    cdef Edge early = in_blocks(aig, so_far, first, middle - 1, block, end)
    return disjoin(aig, early, in_blocks(aig, so_far, middle, last, block, end))
