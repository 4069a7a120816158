"""Turn one winning reply into a function, by solving the equations that it satisfies.

If the reply wins because y equals t, then y := t wins wherever the rest still holds, and not only where t has today's
value. Equations are solved through multiplexers and and-gates along the path that the present values select. Each
function has the reply's value under the present outer moves, so it refutes at least what the reply does.
"""

cimport cython

from qbfcore.aig.aig cimport Node, depth_of, differ, is_gate
from qbfcore.aig.traversal cimport copy_gate, image_edge
from qbfcore.util.literal cimport NONE, edge_to, negated, negated_if, node_of
from qbfcore.util.vectors cimport fill

cdef enum:
    LONGEST_PATH = 200    # steps taken to solve one equation

cdef enum Visit:
    UNSEEN, DONE


@cython.final
cdef class Matcher:
    def __init__(self, CircuitEngine game not None):
        self.game = game

    cdef int match(self, Substitution reply, Edge goal, int depth) except -1 nogil:
        """Replace the constants of the reply's inputs, all of this depth, by functions that keep the goal
        true now. Returns how many it found."""
        cdef int node
        self.depth = depth
        self.term.resize(self.game.aig.nodes.size(), NONE)
        self.state.resize(self.game.aig.nodes.size())
        self.matched.clear()
        justify(self, goal)
        reset_states(self)
        if self.matched.empty():
            return 0
        resolve_terms(self, &reply.image)
        for node in self.matched:
            self.term[node] = NONE
        return self.matched.size()


cdef void reset_states(Matcher matcher) noexcept nogil:
    cdef int node
    for node in matcher.visited:
        matcher.state[node] = UNSEEN
    matcher.visited.clear()


cdef inline bint is_inner(Matcher matcher, Edge edge) noexcept nogil:
    return depth_of(matcher.game.aig, edge) >= matcher.depth


cdef int justify(Matcher matcher, Edge root) except -1 nogil:
    """Walk the gates that the root's value rests on, breadth first, and solve each exclusive or among them."""
    cdef Edge[3] parts
    cdef Node gate
    cdef int node
    cdef size_t head = 0
    cdef bint left_fails
    fill(&matcher.stack, 1, node_of(root))
    while head < matcher.stack.size():
        node = matcher.stack[head]
        head += 1
        gate = matcher.game.aig.nodes[node]
        matcher.game.budget.ticks += 8
        if matcher.state[node] or gate.left == NONE or gate.depth < matcher.depth:
            continue
        matcher.state[node] = DONE
        matcher.visited.push_back(node)
        if matcher.game.aig.is_choice(node, parts) and parts[1] == negated(parts[2]):
            if not equate(matcher, parts[0], parts[2]) and not equate(matcher, parts[2], parts[0]):
                matcher.stack.push_back(node_of(parts[0]))
                matcher.stack.push_back(node_of(parts[2]))
        elif matcher.game.evaluate(edge_to(node)):
            matcher.stack.push_back(node_of(gate.left))
            matcher.stack.push_back(node_of(gate.right))
        else:
            left_fails = not matcher.game.evaluate(gate.left) and (
                matcher.game.evaluate(gate.right) or not is_inner(matcher, gate.left) or is_inner(matcher, gate.right))
            matcher.stack.push_back(node_of(gate.left if left_fails else gate.right))
    return 0


cdef int equate(Matcher matcher, Edge side, Edge other) except -1 nogil:
    """Find an input below `side` that makes it follow `other`, or its negation, as it does now."""
    cdef Edge[3] parts
    cdef Node gate
    cdef int _
    if is_inner(matcher, other) and is_gate(matcher.game.aig, side) and not is_gate(matcher.game.aig, other):
        if matcher.term[node_of(other)] == NONE:
            return False
    for _ in range(LONGEST_PATH):
        matcher.game.budget.ticks += 10
        gate = matcher.game.aig.nodes[node_of(side)]
        if gate.depth < matcher.depth or node_of(side) == node_of(other):
            return False
        if gate.left == NONE:
            if matcher.term[node_of(side)] == NONE:
                matcher.term[node_of(side)] = negated_if(
                    other, matcher.game.evaluate(other) != matcher.game.value[node_of(side)])
                matcher.matched.push_back(node_of(side))
                return True
            side = matcher.term[node_of(side)]
        elif not matcher.game.aig.is_choice(node_of(side), parts):
            if is_inner(matcher, gate.right) and matcher.game.evaluate(gate.left):
                side = gate.right
            elif is_inner(matcher, gate.left) and matcher.game.evaluate(gate.right):
                side = gate.left
            else:
                return False
        elif parts[1] != negated(parts[2]):
            side = parts[1] if matcher.game.evaluate(parts[0]) else parts[2]
        else:
            if not is_inner(matcher, parts[0]) or (
                    is_inner(matcher, parts[2]) and not is_gate(matcher.game.aig, parts[2])):
                parts[0], parts[2] = parts[2], parts[0]
            side, other = parts[0], differ(matcher.game.aig, other, parts[2])
    return False


cdef int resolve_terms(Matcher matcher, Ints* image) except -1 nogil:
    """Substitute the terms into one another. An input that its own term leads back to keeps its constant there."""
    cdef Node gate
    cdef int root, node
    matcher.state.resize(matcher.game.aig.nodes.size())
    matcher.term.resize(matcher.game.aig.nodes.size(), NONE)
    image.resize(matcher.game.aig.nodes.size(), NONE)
    for root in matcher.matched:
        fill(&matcher.path, 1, root)
        while not matcher.path.empty():
            node = matcher.path.back()
            matcher.path.pop_back()
            matcher.game.budget.ticks += 6
            gate = matcher.game.aig.nodes[max(node, ~node)]
            if node < 0:
                if gate.left == NONE:
                    image[0][~node] = image_edge(image, matcher.term[~node])
                else:
                    image[0][~node] = copy_gate(matcher.game.aig, ~node, matcher.game.aig, image)
            elif not matcher.state[node] and gate.depth >= matcher.depth:
                matcher.state[node] = DONE
                matcher.visited.push_back(node)
                if gate.left != NONE:
                    image[0][node] = matcher.game.evaluate(edge_to(node))
                    matcher.path.push_back(~node)
                    matcher.path.push_back(node_of(gate.left))
                    matcher.path.push_back(node_of(gate.right))
                elif matcher.term[node] != NONE:
                    matcher.path.push_back(~node)
                    matcher.path.push_back(node_of(matcher.term[node]))
    for node in matcher.visited:
        if is_gate(matcher.game.aig, edge_to(node)):
            image[0][node] = NONE
    reset_states(matcher)
    return 0
