"""Diagrams of circuits, and of a diagram with functions put in for its variables.

Both go step by step with their intermediate results held, so a reordering between two steps loses no work.
"""

from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge, is_gate
from qbfcore.bdd.manager cimport hold
from qbfcore.bdd.unique_table cimport Branch
from qbfcore.util.literal cimport NONE, edge_to, is_negative, negated_if, node_of
from qbfcore.util.table cimport Table, table_get, table_set
from qbfcore.util.vectors cimport fill

cdef struct Step:
    int slot
    int[3] operands    # condition, then and otherwise, each 2 * slot + negated


cdef int build_diagrams(Manager manager, Aig aig, Ints* inputs, Ints* roots) except -1 nogil:
    """Hold a diagram for each root, and return the first one's slot. `inputs` gives each diagram variable's edge."""
    cdef Ints* held = &manager.nodes.held
    cdef Ints nodes, results
    cdef vector[Step] steps
    cdef Edge[3] parts
    cdef Edge edge
    cdef int node, base = held.size()
    held.resize(base + aig.nodes.size())
    for node in range(inputs.size()):
        held[0][base + node_of(inputs[0][node])] = manager.nodes.make(node, 0, 1)
    aig.cone(roots.data(), roots.size(), 0, &nodes)
    for node in nodes:
        if is_gate(aig, edge_to(node)):
            if not aig.is_choice(node, parts):
                parts[0], parts[1], parts[2] = aig.nodes[node].left, aig.nodes[node].right, 0
            add_step(&steps, base + node, 2 * base + parts[0], 2 * base + parts[1], 2 * base + parts[2])
    for edge in roots[0]:
        results.push_back(2 * base + edge)
    run(manager, &steps, base, &results)
    for edge in results:
        hold(manager, edge)
    return base


cdef Bdd compose(Manager manager, Bdd bdd, int first_slot) except -1 nogil:
    """The function for variable v is held in slot `first_slot + v`."""
    cdef vector[Step] steps
    cdef Table slots
    cdef Ints results
    cdef int base = hold(manager, 0)
    table_set(&slots, 0, base)
    results.push_back(list_steps(manager, bdd, first_slot, &slots, &steps))
    run(manager, &steps, base, &results)
    return results[0]


cdef int list_steps(Manager manager, Bdd bdd, int first_slot, Table* slots, vector[Step]* steps) except -1 nogil:
    cdef Branch branch = manager.nodes.branches[node_of(bdd)]
    cdef int high, low, slot = table_get(slots, node_of(bdd))
    if slot == NONE:
        high = list_steps(manager, branch.high, first_slot, slots, steps)
        low = list_steps(manager, branch.low, first_slot, slots, steps)
        slot = hold(manager, 0)
        table_set(slots, node_of(bdd), slot)
        add_step(steps, slot, 2 * (first_slot + branch.variable), high, low)
        manager.nodes.budget.ticks += 20
    return 2 * slot + is_negative(bdd)


cdef inline int add_step(vector[Step]* steps, int slot, int condition, int then, int otherwise) except -1 nogil:
    cdef Step step
    step.slot, step.operands[0], step.operands[1], step.operands[2] = slot, condition, then, otherwise
    steps.push_back(step)
    return 0


cdef int run(Manager manager, vector[Step]* steps, int base, Ints* results) except -1 nogil:
    """Turn the operands in `results` into diagrams. A slot from `base` on is emptied after its last reader."""
    cdef Ints* held = &manager.nodes.held
    cdef Ints readers
    cdef Step step
    cdef int operand
    cdef size_t at
    fill(&readers, base, 1)
    readers.resize(held.size())
    for operand in results[0]:
        readers[node_of(operand)] += 1
    for at in range(steps.size(), 0, -1):
        step = steps[0][at - 1]
        for operand in step.operands[:3 if readers[step.slot] else 0]:
            readers[node_of(operand)] += 1
    for step in steps[0]:
        if not readers[step.slot] or manager.gave_up:
            continue
        operand = manager.choose(
            fetch(held, step.operands[0]), fetch(held, step.operands[1]), fetch(held, step.operands[2]))
        held[0][step.slot] = operand
        for operand in step.operands[:3]:
            readers[node_of(operand)] -= 1
            if not readers[node_of(operand)]:
                held[0][node_of(operand)] = 0
    for at in range(results.size()):
        results[0][at] = fetch(held, results[0][at])
    held.resize(base)
    return 0


cdef inline Bdd fetch(Ints* held, int operand) noexcept nogil:
    return negated_if(held[0][node_of(operand)], is_negative(operand))
