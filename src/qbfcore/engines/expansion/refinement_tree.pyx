"""The tree of the replies that have refined a game, and the strategy that it gives once that game is lost.

Each path stands for the goal with its replies put in, and with a copy of the loser's next move after each. Together
they are unsatisfiable, and a refutation says which path to follow. A last reply needs none: it is the first that wins.
"""

cimport cython

from qbfcore.aig.aig cimport ZERO, Aig, Node, depth_of, input_variable, take_work
from qbfcore.aig.substitution cimport image_of, replace
from qbfcore.circuit.tseitin cimport Encoder
from qbfcore.engines.expansion.branch_selection cimport BranchSelector, Fork
from qbfcore.formula.flat cimport Flat, clause_at, size_at
from qbfcore.sat.resolution cimport ResolutionProof, refutation_of
from qbfcore.util.budget cimport spend
from qbfcore.util.literal cimport NONE, Lit, edge_to, negated, node_of, variable_of
from qbfcore.util.players cimport player_at
from qbfcore.util.vectors cimport fill

cdef struct Visit:
    int branch      # NONE where the tree ends early: any reply will do, and all inputs are false
    int parent      # its fork

cdef struct Leaf:
    int branch, fork
    Edge goal


@cython.final
cdef class RefinementTree:
    cdef int add_root(self) except -1 nogil:
        self.branches.resize(self.branches.size() + 1)
        return self.branches.size() - 1

    cdef int add_copy(self, int copy, int node) except -1 nogil:
        self.original.resize(copy + 1, NONE)
        self.original[copy] = original_of(self, node)
        return 0

    cdef int add(self, int parent, Substitution reply, int depth) except -1 nogil:
        """A new branch, for what the substitution makes of the inputs of this depth."""
        cdef int node, branch = self.add_root()
        self.branches[parent].children.push_back(branch)
        for node in reply.inputs:
            if depth_of(reply.aig, edge_to(node)) == depth:
                self.branches[branch].inputs.push_back(original_of(self, node))
                self.branches[branch].functions.push_back(image_of(reply, edge_to(node)))
        return branch

    cdef int add_rules(self, CircuitEngine game, int root, Edge goal, int level, size_t most_nodes) except -1:
        """Against the player who begins at this level and wants this goal. Returns False if it has found none."""
        if depth_of(game.aig, goal) <= level:
            return True
        cdef Unroller unroller = Unroller(self, game, level)
        cdef Encoder encoder = Encoder(game.aig, game.budget)
        cdef Flat clauses = Flat()
        with nogil:
            unroller.unroll(root, goal)
            unroller.encode(encoder, clauses)
        encoder = None
        cdef ResolutionProof proof = refutation_of(clauses, clauses.variables, game.budget, -1)
        if proof is None:
            return False
        with nogil:
            return unroller.add_rules(proof, most_nodes)


cdef inline int original_of(RefinementTree replies, int node) noexcept nogil:
    return node if node >= <int>replies.original.size() or replies.original[node] == NONE else replies.original[node]


@cython.final
cdef class Unroller:
    cdef RefinementTree replies
    cdef CircuitEngine game
    cdef Aig aig
    cdef int level, last            # the loser's first level, and the innermost one
    cdef Substitution cone
    cdef BranchSelector descent
    cdef Ints branch_of, goal_of    # by fork
    cdef vector[Leaf] leaves
    cdef Ints lasts                 # the inputs of the last level, if that is the winner's
    cdef Ints present               # by input of the formula: what stands for it on the path in hand
    cdef Ints fork_of, actual       # by node

    def __init__(self, RefinementTree replies not None, CircuitEngine game not None, int level):
        self.replies, self.game, self.aig, self.level = replies, game, game.aig, level
        self.cone, self.descent = Substitution(game.aig), BranchSelector()
        self.descent.aig, self.descent.budget = game.aig, game.budget

    cdef int unroll(self, int root, Edge goal) except -1 nogil:
        """Depth first, so that `present` has the copies above the branch in hand."""
        cdef vector[Visit] pending
        cdef Visit visit
        cdef int node, level
        self.last = depth_of(self.aig, goal)
        for node in range(1 + self.game.formula.variables):
            self.present.push_back(edge_to(node))
        self.actual.assign(self.present.begin(), self.present.end())
        self.over_originals(&goal, 1, self.last + 1)
        for node in self.cone.inputs:
            if depth_of(self.aig, edge_to(node)) == self.last and player_at(self.last) != player_at(self.level):
                self.lasts.push_back(node)
        self.add_fork(root, NONE, goal, &pending)
        while not pending.empty():
            visit = pending.back()
            pending.pop_back()
            level = self.level + 1 + 2 * self.descent.forks[visit.parent].round
            goal = self.after_reply(visit.branch, self.goal_of[visit.parent], level)
            if level == self.last:
                self.leaves.push_back(Leaf(visit.branch, visit.parent, goal))
            else:
                self.add_fork(visit.branch, visit.parent, goal, &pending)
        return 0

    cdef int add_fork(self, int branch, int parent, Edge goal, vector[Visit]* pending) except -1 nogil:
        cdef Ints* children
        cdef int child, fork = self.branch_of.size()
        cdef int round = 0 if parent == NONE else self.descent.forks[parent].round + 1
        self.descent.forks.push_back(Fork(parent, round))
        self.branch_of.push_back(branch)
        self.goal_of.push_back(goal)
        if self.level + 2 * round >= self.last:
            self.leaves.push_back(Leaf(NONE, fork, goal))
        elif branch == NONE or self.replies.branches[branch].children.empty():
            pending.push_back(Visit(NONE, fork))
        else:
            children = &self.replies.branches[branch].children
            for child in children[0]:
                pending.push_back(Visit(child, fork))
        return 0

    cdef int over_originals(self, Edge* edges, int count, int level) except -1 nogil:
        """With the moves before the loser's first put in, and reading nothing of this level or a later one."""
        cdef int node, own
        self.cone.begin(edges, count, 0)
        for node in self.cone.inputs:
            own = original_of(self.replies, node)
            if depth_of(self.aig, edge_to(own)) < self.level:
                replace(self.cone, node, self.game.value[own])
            else:
                replace(self.cone, node, edge_to(own) if depth_of(self.aig, edge_to(own)) < level else ZERO)
        return self.cone.apply(edges, count, self.game.budget)

    cdef int put_in_reply(self, int number, int level) except -1 nogil:
        """Into `present`. From here on, the branch has its functions over the formula's own inputs."""
        cdef Branch* branch = &self.replies.branches[number]
        cdef Ints functions
        cdef int node
        cdef size_t at
        self.over_originals(branch.functions.data(), branch.functions.size(), level)
        functions.assign(branch.functions.begin(), branch.functions.end())
        self.cone.begin(functions.data(), functions.size(), 0)
        for node in self.cone.inputs:
            replace(self.cone, node, self.present[node])
        self.cone.apply(functions.data(), functions.size(), self.game.budget)
        for at in range(functions.size()):
            self.present[branch.inputs[at]] = functions[at]
        return 0

    cdef Edge after_reply(self, int branch, Edge goal, int level) except -1 nogil:
        """With the reply at this level, and with copies of the level after it for the fork that comes next."""
        cdef int node, copy, depth
        for node in range(1, self.present.size()):
            depth = depth_of(self.aig, edge_to(node))
            if depth == level:
                self.present[node] = ZERO
            elif depth == level + 1:
                copy = node_of(self.aig.add_input(depth))
                self.present[node] = edge_to(copy)
                self.fork_of.resize(copy + 1)
                self.actual.resize(copy + 1, NONE)
                self.fork_of[copy], self.actual[copy] = self.branch_of.size(), edge_to(node)
        self.game.budget.ticks += 2 * self.present.size()
        if branch != NONE:
            self.put_in_reply(branch, level)
        self.cone.begin(&goal, 1, level)
        for node in self.cone.inputs:
            if depth_of(self.aig, edge_to(node)) <= level + 1:
                replace(self.cone, node, self.present[node])
        self.cone.apply(&goal, 1, self.game.budget)
        return goal

    cdef int encode(self, Encoder encoder, Flat clauses) except -1 nogil:
        """The gates' clauses, and then a unit for each leaf."""
        cdef Ints units, clause
        cdef Leaf leaf
        cdef int node, index, fork
        cdef Lit literal
        for leaf in self.leaves:
            units.push_back(encoder.literal(leaf.goal))
        encoder.sat.export(clauses)
        self.find_forks()
        for node in encoder.node_of:
            self.descent.fork_of_variable.push_back(self.fork_of[node])
            self.descent.actual.push_back(self.aig.compose(self.aig, &self.actual, edge_to(node)))
            spend(self.game.budget, take_work(self.aig))
        for index in range(clauses.clauses):
            fork = 0
            for literal in clause_at(clauses, index)[:size_at(clauses, index)]:
                fork = max(fork, self.descent.fork_of_variable[variable_of(literal)])
            self.descent.fork_of_clause.push_back(fork)
        for index in range(units.size()):
            fill(&clause, 1, units[index])
            clauses.add_clause(&clause)
            self.descent.fork_of_clause.push_back(self.leaves[index].fork)
        return 0

    cdef int find_forks(self) except -1 nogil:
        """What a gate reads lies on one path, where a later fork has a greater number."""
        cdef size_t node
        cdef int left, right
        cdef Node gate
        self.fork_of.resize(self.aig.nodes.size())
        for node in range(self.fork_of.size()):
            gate = self.aig.nodes[node]
            if gate.left != NONE:
                left = self.fork_of[node_of(gate.left)]
                right = self.fork_of[node_of(gate.right)]
                self.fork_of[node] = max(left, right)
        return spend(self.game.budget, self.fork_of.size())

    cdef int add_rules(self, ResolutionProof proof, size_t most_nodes) except -1 nogil:
        cdef Ints reached
        cdef size_t at
        cdef Leaf leaf
        if not self.descent.choose(proof, most_nodes, &reached):
            return False
        for at in range(1, reached.size()):
            if self.branch_of[at] != NONE and reached[at] != ZERO:
                self.play(&self.replies.branches[self.branch_of[at]], reached[at])
        for at in range(self.leaves.size()):
            leaf = self.leaves[at]
            if proof.is_needed[proof.given - self.leaves.size() + at] and not self.lasts.empty():
                self.play_last(leaf.branch, self.aig.conjoin(
                    reached[leaf.fork], negated(self.aig.compose(self.aig, &self.actual, leaf.goal))))
        return True

    cdef int play(self, Branch* branch, Edge condition) except -1 nogil:
        cdef size_t at
        for at in range(branch.inputs.size()):
            self.game.strategy.add_rule(condition, input_variable(branch.inputs[at]), branch.functions[at])
        return spend(self.game.budget, 4 * branch.inputs.size())

    cdef int play_last(self, int number, Edge condition) except -1 nogil:
        """Last replies do not exclude one another, so each sets the whole level."""
        cdef size_t at
        cdef int node
        for node in self.lasts:
            self.present[node] = ZERO
        for at in range(0 if number == NONE else self.replies.branches[number].inputs.size()):
            self.present[self.replies.branches[number].inputs[at]] = self.replies.branches[number].functions[at]
        for node in self.lasts:
            self.game.strategy.add_rule(condition, input_variable(node), self.present[node])
        return spend(self.game.budget, 4 * self.lasts.size() + take_work(self.aig))
