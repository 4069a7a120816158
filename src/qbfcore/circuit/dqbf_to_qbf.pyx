"""From dependency sets to a linear prefix, by partial expansion (Wimmer, Karrenbauer, Becker, Scholl and Becker 2017).

An existential stops reading a universal when it becomes a multiplexer of two new ones, with that universal as the
selector. The matrix is not copied. The sets are cut down to a chain, largest first, since those are dearest to expand.
"""

from libc.math cimport ldexp
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Edge, input_edge, input_node, input_variable, take_work
from qbfcore.circuit.qaig cimport Qaig
from qbfcore.formula.dependency_sets cimport DependencySets
from qbfcore.formula.flat cimport Flat, copy_clause, is_universal
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, literal_of, variable_of
from qbfcore.util.random cimport pair_key
from qbfcore.util.vectors cimport fill

cdef enum:
    FEW_COPIES = 32    # a set that costs no more is expanded whole, which saves the prefix two blocks


def as_chain(Flat formula not None, Budget budget not None) -> Flat | None:
    """The same clauses as a QBF, if the sets form a chain. Each variable is named by its index in `formula`."""
    cdef DependencySets scopes = DependencySets(formula, budget)
    cdef Flat chain = Flat()
    cdef vector[Ints] members
    cdef Ints order, dense, clause
    cdef int variable, index
    cdef size_t at
    by_size(scopes, &order)
    for at in range(1, order.size()):
        if not scopes.includes(order[at], order[at - 1]):
            return None
    members.resize(order.size())
    for variable in range(formula.variables):
        if not is_universal(formula, variable):
            members[formula.scope[variable]].push_back(variable)
    lay_out(formula, scopes, &members, formula.variables, chain, &dense)
    for index in range(formula.clauses):
        copy_clause(formula, index, &clause)
        spend(budget, 4 + 4 * clause.size())
        for at in range(clause.size()):
            clause[at] = literal_of(dense[variable_of(clause[at])], is_negative(clause[at]))
        chain.add_clause(&clause)
    return chain


def linear_circuit(Qaig circuit not None, Budget budget not None, double most_copies) -> Qaig | None:
    """None if it takes too many copies. Variables are named by their old indices, and the copies are numbered on."""
    cdef Flat formula = circuit.formula, prefix = Flat()
    cdef DependencySets scopes = DependencySets(formula, budget)
    cdef vector[Ints] members
    cdef Ints nodes, inputs, kept, first_copy, dense, image
    cdef int node, variable, copy, scope, count = formula.variables
    circuit.aig.support(&circuit.root, 1, &nodes)
    for node in nodes:
        if not is_universal(formula, input_variable(node)):
            inputs.push_back(input_variable(node))
    if choose_chain(formula, scopes, &inputs, &kept) > most_copies:
        return None
    members.resize(scopes.sets.size())
    fill(&first_copy, formula.variables, NONE)
    for variable in inputs:
        scope = formula.scope[variable]
        first_copy[variable] = variable if kept[scope] == scope else count
        for copy in range(1 << (scopes.sets[scope].size() - scopes.sets[kept[scope]].size())):
            members[kept[scope]].push_back(first_copy[variable] + copy)
            count += kept[scope] != scope
    for variable in range(formula.variables):
        if formula.level[variable] == 0 and first_copy[variable] == NONE:
            members[0].push_back(variable)
    lay_out(formula, scopes, &members, count, prefix, &dense)
    cdef Qaig linear = Qaig(prefix)
    fill(&image, circuit.aig.nodes.size(), NONE)
    for variable in range(formula.variables):
        scope = formula.scope[variable]
        if is_universal(formula, variable):
            image[input_node(variable)] = input_edge(dense[variable])
        elif first_copy[variable] == NONE:
            image[input_node(variable)] = 0
        else:
            image[input_node(variable)] = multiplexer(linear, scopes, scope, kept[scope], first_copy[variable], &dense)
    linear.root, linear.gates = circuit.aig.compose(linear.aig, &image, circuit.root), max(circuit.gates, 1)
    for variable in range(formula.variables):
        linear.definition[dense[variable]] = circuit.aig.compose(linear.aig, &image, circuit.definition[variable])
        spend(budget, 4 + take_work(linear.aig))
    return linear


cdef int by_size(DependencySets scopes, Ints* order) except -1:
    cdef vector[uint64_t] keys
    cdef uint64_t key
    cdef size_t scope
    for scope in range(scopes.sets.size()):
        keys.push_back(pair_key(scopes.sets[scope].size(), scope))
    sort(keys.begin(), keys.end())
    for key in keys:
        order.push_back(<int>key)
    return 0


cdef double choose_chain(Flat formula, DependencySets scopes, Ints* inputs, Ints* kept) except -1:
    """Fill `kept` with what each set goes on reading. Returns the number of copies."""
    cdef Ints readers, order
    cdef int at, variable, scope, smallest = NONE
    cdef double copies = 0
    readers.resize(scopes.sets.size())
    kept.resize(scopes.sets.size())
    for variable in inputs[0]:
        readers[formula.scope[variable]] += 1
    by_size(scopes, &order)
    for at in range(order.size() - 1, -1, -1):
        scope = order[at]
        if ldexp(readers[scope], scopes.sets[scope].size()) > FEW_COPIES:
            smallest = scope if smallest == NONE else scopes.meet(scope, smallest)
            kept[0][scope] = smallest
        if kept[0][scope] != scope:
            copies += ldexp(readers[scope], scopes.sets[scope].size() - scopes.sets[kept[0][scope]].size())
    return copies


cdef int lay_out(
    Flat formula, DependencySets scopes, vector[Ints]* members, int count, Flat prefix, Ints* dense
) except -1:
    """Put the members of each set after its universals, then the other universals, then all that is left."""
    cdef Ints order
    cdef int scope, variable
    fill(dense, count, NONE)
    by_size(scopes, &order)
    for scope in order:
        for variable in scopes.sets[scope].data()[:0 if members[0][scope].empty() else scopes.sets[scope].size()]:
            if dense[0][variable] == NONE:
                dense[0][variable] = prefix.add_variable(variable, True)
        for variable in members[0][scope]:
            dense[0][variable] = prefix.add_variable(variable, False)
    for variable in range(formula.variables):
        if dense[0][variable] == NONE:
            dense[0][variable] = prefix.add_variable(variable, is_universal(formula, variable))
    return 0


cdef Edge multiplexer(Qaig linear, DependencySets scopes, int scope, int kept, int first_copy, Ints* dense) except -1:
    cdef Ints edges
    cdef int at, universal
    for at in range(1 << (scopes.sets[scope].size() - scopes.sets[kept].size())):
        edges.push_back(input_edge(dense[0][first_copy + at]))
    for universal in scopes.sets[scope]:
        if not scopes.has(kept, universal):
            for at in range(edges.size() // 2):
                edges[at] = linear.aig.choose(input_edge(dense[0][universal]), edges[2 * at + 1], edges[2 * at])
            edges.resize(edges.size() // 2)
            spend(scopes.budget, take_work(linear.aig))
    return edges[0]
