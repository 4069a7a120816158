"""From the statements of a QCIR or DQCIR file to a netlist."""

cimport cython
from libc.string cimport memcmp
from libcpp.vector cimport vector

from qbfcore.formula cimport netlist as kinds
from qbfcore.formula.netlist cimport Kind, Netlist
from qbfcore.io.qcir_statements cimport AND, DEPEND, FORALL, FREE, ITE, OUTPUT, XOR, QcirScanner, Span, Statement
from qbfcore.util.budget cimport Budget, spend
from qbfcore.util.literal cimport NONE, Ints, is_negative, literal_of, negated_if, variable_of
from qbfcore.util.vectors cimport fill

from qbfcore.io.dimacs import ScanError

cdef enum:
    ENTERED = -2    # in the place of an edge, while a gate's operands are being built

cdef enum Role:
    UNDECLARED, BOUND_BY_A_GATE, IN_THE_PREFIX, UNIVERSAL_IN_THE_PREFIX


def read_qcir(bytes text not None, Budget budget not None) -> tuple[Netlist, list[tuple[str, int]]]:
    """The netlist, whose names are still bytes, and what is doubtful about the file, with its line."""
    cdef Reader reader = Reader()
    reader.scanner, reader.netlist, reader.doubts = QcirScanner(text, budget), Netlist(), []
    with nogil:
        reader.scanner.scan()
        reader.define_gates()
        reader.declare_variables()
        reader.build()
    if reader.scanner.may_be_cut:
        reader.doubts.append(
            ("the file may be cut off: it ends with a name and no line break", reader.scanner.statements.back().line))
    reader.name_variables()
    return reader.netlist, reader.doubts


@cython.final
cdef class Reader:
    cdef QcirScanner scanner
    cdef Netlist netlist
    cdef list doubts
    cdef Ints definition               # by name: its statement, or NONE
    cdef Ints edge                     # by name: its edge in the netlist, or NONE
    cdef vector[unsigned char] role    # by name
    cdef Ints variables                # their names here, by their numbers in the netlist
    cdef Ints listed_at                # by variable: the last statement that has bound it
    cdef int output                    # its statement

    cdef int fail(self, int name, const char* problem, Statement* statement) except -1 with gil:
        cdef Span place = self.scanner.names[name]
        line, column = (place.line, place.column) if statement == NULL else (statement.line, statement.column)
        raise ScanError(f"'{self.shown(name)}' {problem.decode('ascii')}", line, column)

    cdef str shown(self, int name):
        return self.scanner.word(name)[:200].decode("utf-8", "replace")

    cdef int define_gates(self) except -1 nogil:
        """A gate that is defined again in another way gets a new name, which the old one means from there on."""
        cdef Ints latest
        cdef vector[unsigned char] used_early
        cdef Statement* statement
        cdef int* operand
        cdef int index, at, name
        fill(&latest, self.scanner.names.size(), NONE)
        fill(&self.definition, self.scanner.names.size(), NONE)
        used_early.resize(self.scanner.names.size())
        for index in range(self.scanner.statements.size()):
            statement = &self.scanner.statements[index]
            spend(self.scanner.budget, 4 + statement.end - statement.first)
            for at in range(statement.first, statement.end):
                operand = &self.scanner.operands[at]
                if latest[variable_of(operand[0])] == NONE:
                    used_early[variable_of(operand[0])] = True
                else:
                    operand[0] = literal_of(latest[variable_of(operand[0])], is_negative(operand[0]))
            name = statement.name
            if name == NONE or (latest[name] != NONE and self.repeats(statement, self.definition[latest[name]])):
                continue
            if latest[name] != NONE:
                self.rename(statement, used_early[name])
            latest[name], self.definition[statement.name] = statement.name, index
        return 0

    cdef bint repeats(self, Statement* statement, int index) noexcept nogil:
        cdef Statement* other = &self.scanner.statements[index]
        cdef int* operands = self.scanner.operands.data()
        cdef int size = statement.end - statement.first
        return statement.keyword == other.keyword and size == other.end - other.first and not (
            size and memcmp(operands + statement.first, operands + other.first, size * sizeof(int)))

    cdef int rename(self, Statement* statement, bint is_used_early) except -1 nogil:
        cdef Span word = self.scanner.names[statement.name]
        if is_used_early:
            self.fail(statement.name, b"is defined twice, in different ways, and used before both", statement)
        with gil:
            if not self.doubts:
                self.doubts.append((f"'{self.shown(statement.name)}' is defined again, in another way: "
                                    "each use means the latest definition before it", statement.line))
        statement.name = self.scanner.names.size()
        self.scanner.names.push_back(word)
        self.definition.push_back(NONE)
        return 0

    cdef int declare_variables(self) except -1 nogil:
        cdef Statement* statement
        cdef int index, at, count, wanted
        fill(&self.edge, self.scanner.names.size(), NONE)
        self.role.resize(self.scanner.names.size())
        self.output = NONE
        for index in range(self.scanner.statements.size()):
            statement = &self.scanner.statements[index]
            count = statement.end - statement.first
            wanted = 2 if statement.keyword == XOR else 3 if statement.keyword == ITE else 1
            if (count != wanted and statement.keyword in (XOR, ITE, OUTPUT)) or (
                    statement.keyword == DEPEND and not count):
                with gil:
                    keyword = {XOR: "xor", ITE: "ite", OUTPUT: "output"}.get(statement.keyword, "depend")
                    message = f"{keyword} takes {wanted} operand(s), not {count}"
                    raise ScanError(message, statement.line, statement.column)
            if statement.keyword == OUTPUT and self.output != NONE:
                with gil:
                    raise ScanError("there is a second output statement", statement.line, statement.column)
            if statement.keyword == OUTPUT:
                self.output = index
            for at in range(statement.first, statement.first + bound_count(statement)):
                self.declare(variable_of(self.scanner.operands[at]), statement)
            for at in range(statement.first + 1, statement.end if statement.keyword == DEPEND else 0):
                if self.role[variable_of(self.scanner.operands[at])] != UNIVERSAL_IN_THE_PREFIX:
                    self.fail(variable_of(self.scanner.operands[at]), b"is not a universal declared before", statement)
        if self.output == NONE:
            with gil:
                raise ScanError("there is no output statement: is the file cut off?", None, None)
        return 0

    cdef int declare(self, int name, Statement* statement) except -1 nogil:
        if self.definition[name] != NONE:
            self.fail(name, b"is both a variable and a gate", &self.scanner.statements[self.definition[name]])
        if statement.name == NONE and self.role[name] >= IN_THE_PREFIX:
            self.fail(name, b"is quantified twice", statement)
        if self.role[name] == UNDECLARED:
            self.edge[name], self.role[name] = self.netlist.add_variable(self.variables.size()), BOUND_BY_A_GATE
            self.variables.push_back(name)
        if statement.name == NONE:
            self.role[name] = IN_THE_PREFIX + (statement.keyword == FORALL)
        return 0

    cdef int build(self) except -1 nogil:
        cdef Ints pending, edges
        cdef int index, root = self.scanner.operands[self.scanner.statements[self.output].first]
        fill(&self.listed_at, self.variables.size(), NONE)
        for index in range(self.scanner.statements.size()):
            if self.scanner.statements[index].name != NONE:
                self.build_gate(self.scanner.statements[index].name, &pending, &edges)
        self.build_gate(variable_of(root), &pending, &edges)
        root = negated_if(self.edge[variable_of(root)], is_negative(root))
        for index in range(self.scanner.statements.size() - 1, -1, -1):
            if self.scanner.statements[index].name == NONE and FREE < self.scanner.statements[index].keyword < OUTPUT:
                root = self.quantify(index, root)
        self.netlist.root = root
        return 0

    cdef int build_gate(self, int top, Ints* pending, Ints* edges) except -1 nogil:
        """A gate may be used before it is defined. On the stack, a name's complement means that its turn has come."""
        cdef Statement* statement
        cdef int name, operand
        fill(pending, 1, top)
        while not pending.empty():
            name = pending.back()
            pending.pop_back()
            if name >= 0 and self.edge[name] >= 0:
                continue
            if name >= 0 and self.definition[name] == NONE:
                self.fail(name, b"is neither a gate nor a quantified or free variable", NULL)
            statement = &self.scanner.statements[self.definition[max(name, ~name)]]
            spend(self.scanner.budget, 4 + statement.end - statement.first)
            if name < 0:
                edges.clear()
                for operand in self.scanner.operands.data()[statement.first:statement.end]:
                    edges.push_back(negated_if(self.edge[variable_of(operand)], is_negative(operand)))
                if statement.keyword < OUTPUT:
                    operand = self.quantify(self.definition[~name], edges.back())
                else:
                    operand = self.netlist.add_gate(
                        <Kind>(kinds.AND + statement.keyword - AND), edges.data(), edges.size())
                self.edge[~name] = operand
            elif self.edge[name] == ENTERED:
                self.fail(name, b"is cyclic: it reads itself", statement)
            else:
                self.edge[name] = ENTERED
                pending.push_back(~name)
                for operand in self.scanner.operands.data()[statement.first:statement.end]:
                    if self.edge[variable_of(operand)] < 0:
                        pending.push_back(variable_of(operand))
        return 0

    cdef int quantify(self, int index, int body) except -1 nogil:
        cdef Statement* statement = &self.scanner.statements[index]
        cdef Ints bound, reads
        cdef int at, variable
        for at in range(statement.first, statement.end - (statement.name != NONE)):
            variable = self.variable_at(at)
            if at >= statement.first + bound_count(statement):
                reads.push_back(variable)
            elif self.listed_at[variable] != index:
                self.listed_at[variable] = index
                bound.push_back(variable)
        return self.netlist.add_quantifier(kinds.FORALL if statement.keyword == FORALL else kinds.EXISTS, body, &bound,
                                           &reads if statement.keyword == DEPEND else NULL)

    cdef inline int variable_at(self, int at) noexcept nogil:
        """The variables are the netlist's first nodes."""
        return variable_of(self.edge[variable_of(self.scanner.operands[at])])

    cdef int name_variables(self) except -1:
        cdef Statement statement
        cdef int name, at
        for name in self.variables:
            self.netlist.names.append(self.scanner.word(name))
            self.netlist.places.push_back(self.scanner.names[name].line)
            self.netlist.places.push_back(self.scanner.names[name].column)
            spend(self.scanner.budget, 40)
        for statement in self.scanner.statements:
            for at in range(statement.first, statement.end if statement.keyword == FREE else 0):
                self.netlist.free.append(self.netlist.names[self.variable_at(at)])
        return 0


cdef inline int bound_count(Statement* statement) noexcept nogil:
    """How many of its first operands are variables that it declares."""
    if statement.keyword > FORALL:
        return 0
    return 1 if statement.keyword == DEPEND else statement.end - statement.first - (statement.name != NONE)
