"""An and-inverter graph as a person would draw it: with or, xor and ite, and with few negations.

Each gate of the schematic stands for one node of the graph or for its negation, so it never has more gates. No gate
reads a constant, or one node twice.
"""

cimport cython
from libcpp.string cimport string
from libcpp.vector cimport vector

from qbfcore.aig.aig cimport Aig, Edge, Node
from qbfcore.io.text cimport CHUNK, put_bytes, put_number
from qbfcore.util.literal cimport (
    NONE, Ints, edge_to, is_negative, literal_of, negated, negated_if, node_of, without_sign
)

cdef enum Kind:
    AND, OR, XOR, ITE

cdef enum:    # how a node is read
    AS_IT_IS = 1
    NEGATED = 2
    EITHER_WAY = 4

cdef struct Part:
    Kind kind
    Edge[3] operands

KINDS = ("and", "or", "xor", "ite")


def first_unordered_gate(int inputs, const int[::1] gates) -> int | None:
    """The edge of the first gate that reads something other than the constant, an input or an earlier gate."""
    cdef Py_ssize_t at, own
    for at in range(gates.shape[0]):
        own = 2 * (inputs + 1 + at // 2)
        if not 0 <= gates[at] < own:
            return own
    return None


@cython.final
cdef class Schematic:
    """Edges are numbered as in AIGER: the constant, the inputs, then the gates. Only what the outputs read is kept."""

    cdef vector[Part] parts
    cdef int first_gate
    cdef readonly list outputs

    def __init__(self, int inputs, const int[::1] gates, outputs):
        cdef Aig aig = Aig()
        cdef Ints hashed, roots, image
        cdef vector[unsigned char] uses
        cdef Py_ssize_t at
        cdef Edge edge
        if first_unordered_gate(inputs, gates) is not None:
            raise ValueError("a gate reads something that is no input and no earlier gate")
        self.first_gate = inputs + 1
        hashed.push_back(0)
        for _ in range(inputs):
            hashed.push_back(aig.add_input())
        for at in range(0, gates.shape[0] - 1, 2):
            hashed.push_back(aig.conjoin(moved(&hashed, gates[at]), moved(&hashed, gates[at + 1])))
        for edge in outputs:
            if not 0 <= node_of(edge) < <int>hashed.size():
                raise ValueError("an output is no input and no gate")
            roots.push_back(moved(&hashed, edge))
        self.find_uses(aig, &roots, &uses)
        self.add_parts(aig, &uses, &image)
        self.outputs = [moved(&image, edge) for edge in roots]

    cdef int find_uses(self, Aig aig, Ints* roots, vector[unsigned char]* uses) except -1 nogil:
        cdef Part part
        cdef int node, at
        cdef Edge edge
        cdef bint takes_either
        uses.resize(aig.nodes.size())
        for edge in roots[0]:
            uses[0][node_of(edge)] |= NEGATED if is_negative(edge) else AS_IT_IS
        for node in range(<int>aig.nodes.size() - 1, self.first_gate - 1, -1):
            if uses[0][node]:
                part = part_for(aig, drawn_edge(aig, node, uses[0][node]))
                for at in range(arity(part.kind)):
                    edge, takes_either = part.operands[at], part.kind == XOR or (part.kind == ITE and at == 0)
                    uses[0][node_of(edge)] |= EITHER_WAY if takes_either else NEGATED if is_negative(edge) else AS_IT_IS
        return 0

    cdef int add_parts(self, Aig aig, vector[unsigned char]* uses, Ints* image) except -1 nogil:
        cdef Part part
        cdef int node, at, sign
        cdef Edge drawn
        image.resize(aig.nodes.size())
        for node in range(aig.nodes.size()):
            if node < self.first_gate:
                image[0][node] = edge_to(node)
            elif uses[0][node]:
                drawn = drawn_edge(aig, node, uses[0][node])
                part = part_for(aig, drawn)
                for at in range(arity(part.kind)):
                    part.operands[at] = moved(image, part.operands[at])
                sign = is_negative(drawn) ^ tidy(&part)
                image[0][node] = literal_of(self.first_gate + self.parts.size(), sign)
                self.parts.push_back(part)
        return 0

    def __len__(self) -> int:
        return self.parts.size()

    def gates(self) -> list[tuple[str, list[int]]]:
        """Each as its kind and its operands."""
        cdef Part part
        cdef int at
        return [(KINDS[part.kind], [part.operands[at] for at in range(arity(part.kind))]) for part in self.parts]

    def terms(self, list leaves not None, make) -> list:
        """The outputs, from calls of `make` with a kind and operands. The leaves are the constant and the inputs."""
        cdef list made = [None] * (2 * (self.first_gate + self.parts.size()))    # by edge
        cdef size_t index
        cdef int at
        cdef Part part
        made[:2 * self.first_gate:2] = leaves
        for index in range(self.parts.size()):
            part = self.parts[index]
            operands = tuple([term_at(part.operands[at], made, make) for at in range(arity(part.kind))])
            made[edge_to(self.first_gate + index)] = make(KINDS[part.kind], operands)
        return [term_at(edge, made, make) for edge in self.outputs]

    def text(self, list leaves not None, bytes prefix not None, pattern):
        """The gates, in chunks. `pattern(kind, signs)` gives the text of such a gate, with byte 0 for its own name and
        bytes 1 to 3 for those of its operands. `leaves` names the nodes below the gates, and gate n is `prefix` and n.
        """
        cdef vector[string] names, patterns
        cdef string out, start
        cdef size_t index
        if len(leaves) != self.first_gate:
            raise ValueError("the constant and each input need a name")
        names.resize(len(leaves))
        patterns.resize(8 * len(KINDS))
        put_bytes(&start, prefix)
        for index in range(names.size()):
            put_bytes(&names[index], leaves[index])
        for kind in range(len(KINDS)):
            for signs in range(8):
                put_bytes(&patterns[8 * kind + signs],
                          pattern(KINDS[kind], [signs >> at & 1 for at in range(arity(<Kind>kind))]))
        for index in range(self.parts.size()):
            self.put_gate(&out, index, &patterns, &names, &start)
            if out.size() >= CHUNK or index + 1 == self.parts.size():
                yield <bytes>out
                out.clear()

    cdef int put_gate(self, string* out, size_t index, vector[string]* patterns, vector[string]* names,
                      string* prefix) except -1 nogil:
        cdef Part* part = &self.parts[index]
        cdef int at, node, signs = 0
        cdef unsigned char letter
        for at in range(arity(part.kind)):
            signs |= is_negative(part.operands[at]) << at
        cdef string* pattern = &patterns[0][8 * <int>part.kind + signs]
        for at in range(pattern.size()):
            letter = pattern[0][at]
            if letter > arity(part.kind):
                out.push_back(letter)
                continue
            node = node_of(part.operands[letter - 1]) if letter else self.first_gate + index
            if node < self.first_gate:
                out.append(names[0][node])
            else:
                out.append(prefix[0])
                put_number(out, node - self.first_gate + 1)
        return 0


cdef inline int arity(Kind kind) noexcept nogil:
    return 3 if kind == ITE else 2


cdef inline Edge moved(Ints* image, Edge edge) noexcept nogil:
    return negated_if(image[0][node_of(edge)], is_negative(edge))


cdef Edge drawn_edge(Aig aig, int node, int uses) noexcept nogil:
    """The node or its negation: the one that is read, or else the one whose operands need no negation."""
    if uses & (AS_IT_IS | NEGATED) in (AS_IT_IS, NEGATED):
        return literal_of(node, uses & NEGATED != 0)
    return literal_of(node, is_negative(aig.nodes[node].left) & is_negative(aig.nodes[node].right))


cdef Part part_for(Aig aig, Edge edge) noexcept nogil:
    """A gate that equals the edge, over the graph's edges."""
    cdef Node node = aig.nodes[node_of(edge)]
    cdef int sign = is_negative(edge)
    cdef Part part
    if not find_choice(aig, node, &part):
        part.kind = OR if sign else AND
        part.operands[0], part.operands[1] = negated_if(node.left, sign), negated_if(node.right, sign)
        return part
    part.operands[1], part.operands[2] = negated_if(part.operands[1], sign), negated_if(part.operands[2], sign)
    if part.operands[1] == negated(part.operands[2]):
        part.kind, part.operands[1] = XOR, part.operands[2]
    return part


cdef bint find_choice(Aig aig, Node node, Part* part) noexcept nogil:
    """~(c & a) & ~(~c & b) is ite(c, ~a, ~b)."""
    cdef Node one = aig.nodes[node_of(node.left)], other = aig.nodes[node_of(node.right)]
    cdef int turn
    if not (is_negative(node.left) and is_negative(node.right)) or one.left == NONE or other.left == NONE:
        return False
    for turn in range(4):
        if one.left == negated(other.left) and one.right != other.right:
            part.kind = ITE
            part.operands[0], part.operands[1], part.operands[2] = one.left, negated(one.right), negated(other.right)
            return True
        one.left, one.right = one.right, one.left
        if turn == 1:
            other.left, other.right = other.right, other.left
    return False


cdef int tidy(Part* part) noexcept nogil:
    """Put operands in order, and take the signs off a condition and off a xor. Returns 1 if that negates the gate."""
    cdef Edge first = part.operands[0], second = part.operands[1]
    if part.kind == ITE:
        if is_negative(first):
            part.operands[0], part.operands[1], part.operands[2] = negated(first), part.operands[2], second
        return 0
    part.operands[0], part.operands[1] = min(first, second), max(first, second)
    if part.kind != XOR:
        return 0
    part.operands[0], part.operands[1] = without_sign(part.operands[0]), without_sign(part.operands[1])
    return is_negative(first) ^ is_negative(second)


@cython.boundscheck(True)
cdef object term_at(Edge edge, list made, make):
    if made[edge] is None:
        made[edge] = make("not", (made[negated(edge)],))
    return made[edge]
