"""Scan the header, the inputs, the latches, the outputs and the gates of an AIGER file, ASCII or binary.

Nothing is kept for a count in the header, only for what has been read.
"""

cimport cython
from libc.stdint cimport int64_t

from qbfcore.formula.netlist cimport AND, EXISTS, FORALL, OR, Netlist
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, edge_to, is_negative, negated_if, node_of
from qbfcore.util.numbering cimport Numbering, numbering_get, numbering_prepare, numbering_set
from qbfcore.util.vectors cimport fill

from array import array

from qbfcore.io.dimacs import ScanError

cdef enum:
    MOST_NODES = 1000000000
    SHOWN = 40
    ENTERED = -2    # in the place of an edge, while a gate's operands are being renumbered


def scan_aiger(bytes content not None, Budget budget not None, bint takes_latches=False) -> AigerScanner:
    """Nodes are numbered as in a binary file: the inputs, the latches, and then each gate after those that it reads."""
    cdef AigerScanner scanner = AigerScanner()
    scanner.text, scanner.size, scanner.budget = content, len(content), budget
    scanner.takes_latches = takes_latches
    with nogil:
        scanner.scan()
    return scanner


cdef packed_array(Ints* items):
    return array("i", (<const char*>items.data())[:items.size() * sizeof(int)])


def netlist_of_graph(list names, list blocks, bytes packed, int output, Budget budget not None) -> Netlist:
    """`blocks` holds (is universal, the numbers of its inputs) from the outside in. The gates come as the bytes of
    their array."""
    cdef Netlist netlist = Netlist()
    cdef const int* gates = <const int*><const char*>packed
    cdef Ints bound
    cdef Py_ssize_t at
    netlist.names = names
    netlist.add_gate(OR, NULL, 0)
    for at in range(len(names)):
        netlist.add_variable(at)
    for at in range(0, len(packed) // sizeof(int), 2):
        netlist.add_gate(AND, &gates[at], 2)
        spend(budget, 4)
    for is_universal, inputs in reversed(blocks):
        bound.clear()
        for at in inputs:
            bound.push_back(at)
        output = netlist.add_quantifier(FORALL if is_universal else EXISTS, output, &bound, NULL)
    netlist.root = output
    return netlist


@cython.final
cdef class AigerScanner:
    cdef const unsigned char* text
    cdef int64_t size
    cdef readonly int64_t at    # in the end, where the symbols begin
    cdef readonly int line, inputs, latches, properties
    cdef bint takes_latches
    cdef Ints resets          # by latch: 0, 1, or NONE for either
    cdef Ints spelt           # by node after the constant: its edge in an ASCII file
    cdef Budget budget
    cdef Ints numbers, outputs, gates
    cdef Numbering place      # by an ASCII file's node: its row
    cdef Ints rows            # two operands for each input and gate of such a file; NONE for an input
    cdef Ints image           # by row

    def circuit(self) -> tuple[array, array, array, array]:
        """Two edges for each gate; the latches' next values, the outputs and the bad states; `resets`; and `spelt`."""
        return packed_array(&self.gates), packed_array(&self.outputs), packed_array(&self.resets), packed_array(
            &self.spelt)

    cdef int fail(self, const char* message, int64_t number=0) except -1 with gil:
        raise ScanError(message.decode("ascii").format(number), self.line or None, None)

    cdef int scan(self) except -1 nogil:
        cdef int _
        cdef bint binary = self.header()
        cdef int outputs = self.numbers[3] + self.properties, gates = self.numbers[4]
        numbering_prepare(&self.place, 0 if binary else self.numbers[0], self.size // 8)
        for _ in range(0 if binary else self.inputs):
            self.read_numbers(1, 1)
            self.define(self.numbers[0], NONE, NONE)
        for _ in range(self.latches):
            self.read_latch(binary)
        for _ in range(outputs):
            self.read_numbers(1, 1)
            self.outputs.push_back(self.numbers[0])
        for _ in range(gates):
            if binary:
                self.read_binary_gate()
            else:
                self.read_numbers(3, 3)
                self.define(self.numbers[0], self.numbers[1], self.numbers[2])
        return self.check_outputs(self.inputs + self.latches + gates) if binary else self.renumber()

    cdef int read_latch(self, bint binary) except -1 nogil:
        self.read_numbers(2 - binary, 3 - binary)
        cdef int own = edge_to(self.inputs + self.resets.size() + 1) if binary else self.numbers[0]
        cdef int reset = self.numbers.back() if self.numbers.size() == 3 - binary else 0
        if not binary:
            self.define(own, NONE, NONE)
        if reset > 1 and reset != own:
            self.fail(b"a latch starts at 0, at 1, or at its own number for either, not at {}", reset)
        self.outputs.push_back(self.numbers[1 - binary])
        self.resets.push_back(min(reset, 1) - 2 * (reset > 1))
        return 0

    cdef int header(self) except -1 nogil:
        """Leaves its counts in `numbers`, and returns whether the file is binary."""
        cdef size_t at
        self.skip_blank_lines()
        cdef const unsigned char* word = self.text + self.at
        if self.size - self.at < 4:
            self.fail(b"the file looks cut off")
        if word[0] != 97 or word[1] not in b"ai" or word[2] != 103 or word[3] > 32:
            self.line += 1
            self.fail(b"this is not an AIGER file: it does not start with 'aag' or 'aig'")
        self.at += 3
        self.read_numbers(5, 9)
        for at in range(2, self.numbers.size()):
            if self.numbers[at] and at != 3 and at != 4 and not self.takes_latches:
                self.fail(b"the circuit must be combinational, but it has latches or properties")
            if self.numbers[at] and at > 5:
                self.fail(b"constraints, justice and fairness are not supported: a game has one bad state")
        self.numbers.resize(6)
        self.inputs, self.latches, self.properties = self.numbers[1], self.numbers[2], self.numbers[5]
        if <int64_t>self.inputs + self.latches + self.numbers[4] > MOST_NODES:
            self.fail(b"the header is past the limit of {:,} inputs and gates", MOST_NODES)
        if <int64_t>self.latches + self.numbers[3] + self.numbers[4] + self.properties > self.size:
            self.fail(b"the file looks cut off: it is too short for the counts in its header")
        return word[1] == 105

    cdef void skip_blank_lines(self) noexcept nogil:
        while self.at < self.size and (self.text[self.at] == 32 or 9 <= self.text[self.at] <= 13):
            self.line += self.text[self.at] == 10
            self.at += 1

    cdef int read_numbers(self, int least, int most) except -1 nogil:
        """Those of the next line that is not blank, which must be whole."""
        cdef int64_t start, number = NONE
        self.skip_blank_lines()
        self.numbers.clear()
        self.line, start = self.line + 1, self.at
        while self.at < self.size and <int>self.numbers.size() <= most:
            self.at += 1
            if 48 <= self.text[self.at - 1] <= 57:
                number = 10 * max(number, 0) + self.text[self.at - 1] - 48
                if number > 2 * MOST_NODES + 1:
                    self.fail(b"a number is past the limit of {:,} inputs and gates", MOST_NODES)
                continue
            if self.text[self.at - 1] > 32:
                break
            if number != NONE:
                self.numbers.push_back(number)
            number = NONE
            if self.text[self.at - 1] == 10:
                if least <= <int>self.numbers.size() <= most:
                    return spend(self.budget, 20)
                break
        else:
            if self.at == self.size:
                self.fail(b"the file looks cut off")
        with gil:
            shown = self.text[start:min(start + SHOWN, self.size)].split(b"\n")[0].decode("utf-8", "replace")
            raise ScanError(f"expected {least} number(s), found {shown!r}", self.line, None)

    cdef int define(self, int edge, int left, int right) except -1 nogil:
        if is_negative(edge) or not edge or numbering_get(&self.place, node_of(edge)) != NONE:
            self.fail(b"an input or gate is negated, constant or defined twice")
        numbering_set(&self.place, node_of(edge), self.rows.size() // 2)
        self.spelt.push_back(edge)
        self.rows.push_back(left)
        self.rows.push_back(right)
        return 0

    cdef int read_binary_gate(self) except -1 nogil:
        cdef int64_t own = 2 * (self.inputs + self.latches) + 2 + self.gates.size()
        cdef int64_t high = own - self.read_delta()
        cdef int64_t low = high - self.read_delta()
        if high == own or low < 0:
            self.fail(b"gate {} is undefined or reads itself", own)
        self.gates.push_back(high)
        self.gates.push_back(low)
        return spend(self.budget, 8)

    cdef int64_t read_delta(self) except -1 nogil:
        cdef int64_t delta = 0
        cdef int shift
        for shift in range(0, 35, 7):
            if self.at == self.size:
                self.fail(b"the file looks cut off")
            delta |= <int64_t>(self.text[self.at] & 127) << shift
            self.at += 1
            if self.text[self.at - 1] < 128:
                break
        return delta

    cdef int check_outputs(self, int nodes) except -1 nogil:
        cdef int edge
        for edge in self.outputs:
            if node_of(edge) > nodes:
                self.fail(b"gate {} is undefined", edge)
        return 0

    cdef int renumber(self) except -1 nogil:
        cdef Ints path, by_row
        cdef int row, waiting, line = self.line, leaves = self.inputs + self.latches
        cdef size_t at
        self.line = 0
        fill(&self.image, self.rows.size() // 2, NONE)
        by_row.assign(self.spelt.begin(), self.spelt.end())
        for row in range(leaves):
            self.image[row] = edge_to(row + 1)
        for at in range(leaves, self.image.size()):
            fill(&path, self.image[at] == NONE, at)
            while not path.empty():
                row = path.back()
                self.image[row] = ENTERED
                waiting = self.unfinished(self.rows[2 * row])
                waiting = self.unfinished(self.rows[2 * row + 1]) if waiting == NONE else waiting
                spend(self.budget, 8)
                if waiting != NONE:
                    path.push_back(waiting)
                    continue
                self.gates.push_back(self.renumbered(self.rows[2 * row]))
                self.gates.push_back(self.renumbered(self.rows[2 * row + 1]))
                self.image[row] = edge_to(leaves + self.gates.size() // 2)
                self.spelt[node_of(self.image[row]) - 1] = by_row[row]
                path.pop_back()
        for at in range(self.outputs.size()):
            self.unfinished(self.outputs[at])
            self.outputs[at] = self.renumbered(self.outputs[at])
        self.line = line
        return 0

    cdef int unfinished(self, int edge) except -2 nogil:
        """The edge's row if it has no number yet, else NONE."""
        if not node_of(edge):
            return NONE
        cdef int row = numbering_get(&self.place, node_of(edge))
        if row == NONE or self.image[row] == ENTERED:
            self.fail(b"gate {} is undefined or reads itself", edge_to(node_of(edge)))
        return row if self.image[row] == NONE else NONE

    cdef inline int renumbered(self, int edge) noexcept nogil:
        if not node_of(edge):
            return edge
        return negated_if(self.image[numbering_get(&self.place, node_of(edge))], is_negative(edge))
