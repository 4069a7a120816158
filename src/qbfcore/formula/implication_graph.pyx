"""The implication graph of binary clauses, and its strongly connected components (Tarjan 1972)."""

from qbfcore.formula.occurrences cimport lists_allocate, lists_count, lists_prepare, lists_put
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, negated
from qbfcore.util.vectors cimport fill


cdef int implication_graph(Ints* pairs, int literals, Lists* graph) except -1 nogil:
    """Each two entries of `pairs` are a clause."""
    cdef size_t at
    lists_prepare(graph, literals)
    for at in range(pairs.size()):
        lists_count(graph, negated(pairs[0][at]), 1)
    lists_allocate(graph)
    for at in range(pairs.size()):
        lists_put(graph, negated(pairs[0][at]), pairs[0][at ^ 1])
    return 0


cdef int strong_components(Lists* graph, Ints* component, Ints* order, Budget budget) except -1 nogil:
    """Number the components so that no edge leads to a higher one. `order` lists the nodes by that number."""
    cdef int root, node, target, lowest, count = 0, clock = 0, nodes = graph.start.size() - 2
    cdef Ints found, low, cursor, path, pending
    fill(component, nodes, NONE)
    order.clear()
    fill(&found, nodes, 0)
    fill(&low, nodes, 0)
    cursor.assign(graph.start.begin(), graph.start.end())
    for root in range(nodes):
        if not found[root]:
            path.push_back(root)
        while not path.empty():
            node = path.back()
            spend(budget, 4)
            if not found[node]:
                clock += 1
                found[node] = low[node] = clock
                pending.push_back(node)
            if cursor[node] < graph.start[node + 1]:
                target = graph.items[cursor[node]]
                if not found[target]:
                    path.push_back(target)
                    continue
                cursor[node] += 1
                if component[0][target] == NONE:
                    lowest = low[target]
                    low[node] = min(lowest, low[node])
                continue
            path.pop_back()
            if low[node] == found[node]:
                while component[0][node] == NONE:
                    component[0][pending.back()] = count
                    order.push_back(pending.back())
                    pending.pop_back()
                count += 1
    return count
