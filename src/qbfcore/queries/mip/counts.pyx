"""Conditions that say no more than that so many of a few others hold, as "some pair" and "no pair" do.

One row for the count has a far tighter relaxation than the rows for the gates.
"""

from functools import cache

from qbfcore.terms.linear cimport Linear
from qbfcore.util.literal cimport edge_to, is_negative, negated_if, node_of

cdef enum:
    MOST_LEAVES = 14
    MOST_GATES = 400


def as_count(list nodes, int edge) -> tuple[list[int], int] | None:
    """The edges of forms, and how many of them it needs: more than one, and not all. `nodes` are as in `Conditions`."""
    cdef list gates = [], leaves = [], met = [node_of(edge)]
    cdef set seen = set(met)
    for number in met:
        if isinstance(nodes[number], Linear):
            leaves.append(number)
        elif isinstance(nodes[number], tuple):
            gates.append(number)
            parts = {node_of(part) for part in nodes[number]} - seen
            seen |= parts
            met += sorted(parts)
        else:
            return None
        if len(leaves) > MOST_LEAVES or len(met) > MOST_GATES:
            return None
    if len(gates) < 2:
        return None
    full, columns = (1 << (<object>1 << len(leaves))) - 1, columns_of(len(leaves))
    cdef dict tables = dict(zip(leaves, columns, strict=True))
    for number in sorted(gates):
        table = full
        for part in nodes[number]:
            table &= tables[node_of(part)] ^ (full if is_negative(part) else 0)
        tables[number] = table
    table = tables[node_of(edge)] ^ (full if is_negative(edge) else 0)
    cdef list falls = [(table & column).bit_count() < (table & ~column).bit_count() for column in columns]
    cdef list reaches = [full] + [0] * len(leaves)
    for column, is_falling in zip(columns, falls, strict=True):
        for count in range(len(leaves), 0, -1):
            reaches[count] |= reaches[count - 1] & (column ^ (full if is_falling else 0))
    if table not in reaches[2:len(leaves)]:
        return None
    return [negated_if(edge_to(leaf), sign) for leaf, sign in zip(leaves, falls, strict=True)], reaches.index(table)


@cache
def columns_of(object count) -> list[int]:
    """The truth tables of so many variables."""
    cdef object at
    full = (1 << (1 << count)) - 1
    return [full // ((1 << (1 << at)) + 1) for at in range(count)]
