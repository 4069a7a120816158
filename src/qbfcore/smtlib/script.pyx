# cython: boundscheck=True, wraparound=True
"""The commands of a script. Those that declare, define and assert are done here, and a bad one changes nothing."""

cimport cython

from qbfcore.smtlib.operators cimport declare_operators, sort_text
from qbfcore.smtlib.scanner cimport CLOSE, NUMERAL, OPEN, SYMBOL, Scanner, Symbol
from qbfcore.smtlib.symbols cimport Function, Symbols
from qbfcore.smtlib.term_parser cimport TermParser
from qbfcore.terms.factory cimport Factory
from qbfcore.terms.term cimport Term
from qbfcore.util.budget cimport Budget, spend

from qbfcore.smtlib.scanner import NotInTheLogic, PastTheLimit, Refusal
from qbfcore.smtlib.term_parser import LOGIC


class ScriptError(Exception):
    """Its arguments are a message, a line and a column, and whether it is for a limit."""


@cython.final
cdef class Script:
    """`spell` gives the name for a symbol that is not plain ASCII. No bound variable gets a `reserved` name."""

    cdef Scanner scanner
    cdef Symbols symbols
    cdef TermParser parser
    cdef readonly list assertions    # each a term, and the symbol that names it or None
    cdef readonly list constants     # each a symbol, and its variable
    cdef readonly list objectives    # each a term, its text, and whether it is to be large
    cdef readonly list named         # each a symbol, and the Boolean term that it names
    cdef list levels                 # each the depth after some pushes, and the lengths of the lists before them
    cdef public bint keeps_declarations
    cdef bint has_ended
    cdef size_t began

    def __init__(self, Factory factory not None, spell, reserved=()):
        self.scanner, self.symbols = Scanner(), Symbols(factory, spell, reserved)
        self.parser = TermParser(self.scanner, self.symbols)
        self.assertions, self.constants, self.objectives, self.named, self.levels = [], [], [], [], []
        declare_operators(self.scanner, factory)
        self.scanner.intern(b"Bool").sort = 0

    def feed(self, bytes chunk not None) -> None:
        """An empty one is the end."""
        self.scanner.feed(chunk)
        self.has_ended = not chunk

    @property
    def place(self) -> tuple[int, int]:
        """The line and the column of the last command."""
        return self.scanner.place(self.began)

    def next_command(self, Budget budget not None, bint skips_its_own=False) -> tuple[str, list] | None:
        """Its name and arguments, or None until more has come. Those of its own commands are None.

        A term is a pair of that and its text, and any other argument is just its text.
        """
        cdef Py_ssize_t hidden
        self.symbols.budget = budget
        while self.scanner.has_command() or (self.has_ended and self.scanner.has_rest()):
            hidden, self.parser.named, self.parser.has_parameters = len(self.symbols.hidden), [], False
            try:
                name, arguments = self.command()
            except BaseException as error:
                self.symbols.undo(hidden)
                if not isinstance(error, Refusal):
                    raise
                message, at = error.args
                place = self.scanner.place(self.began if at is None else at)
                raise ScriptError(message, *place, isinstance(error, PastTheLimit)) from None
            spend(budget, 100)
            if arguments is not None or not skips_its_own:
                return name.decode("utf-8", "replace"), arguments
        return None

    def reset(self, bint keeps_declarations) -> None:
        self.go_back((0, 0, 0, 0, 0), keeps_declarations)
        self.levels.clear()

    cdef tuple command(self):
        cdef Scanner scanner = self.scanner
        scanner.expect(OPEN, "a command in brackets")
        self.began = scanner.start
        scanner.expect(SYMBOL, "the name of a command")
        cdef bytes name = scanner.symbol.text
        if name == b"assert":
            self.add_assertion()
        elif name == b"declare-fun" or name == b"declare-const":
            self.declare(name == b"declare-fun")
        elif name == b"define-fun" or name == b"define-const":
            self.define(name == b"define-fun")
        elif name == b"declare-sort" or name == b"define-sort":
            self.add_sort(name == b"define-sort")
        elif name == b"push" or name == b"pop":
            self.change_level(name == b"push")
        elif name == b"minimize" or name == b"maximize":
            self.add_objective(name == b"maximize")
        else:
            return name, self.arguments(name)
        return name, None

    cdef int finish(self) except -1:
        """Up to the command's end, and with the names that its annotations give."""
        self.scanner.expect(CLOSE, "')' at the end of the command")
        for symbol, meaning, width, place in self.parser.named:
            require_new(symbol, place)
            self.symbols.bind(symbol, meaning, width)
        self.named += [
            ((<Symbol>symbol).text, meaning)
            for symbol, meaning, width, *_ in self.parser.named
            if isinstance(meaning, Term) and not width
        ]
        return 0

    cdef Term term_of_width(self, int width):
        self.scanner.advance()
        cdef size_t place = self.scanner.start
        cdef Term term = self.parser.term()
        if self.parser.width != width:
            raise Refusal(f"expected a term of the sort {sort_text(width)}, not {sort_text(self.parser.width)}", place)
        return term

    cdef int add_assertion(self) except -1:
        cdef Term term = self.term_of_width(0)
        self.finish()
        is_named = self.parser.named and self.parser.named[-1][1] is term
        self.assertions.append((term, (<Symbol>self.parser.named[-1][0]).text if is_named else None))
        return 0

    cdef Symbol new_symbol(self):
        self.scanner.expect(SYMBOL, "a name")
        require_new(self.scanner.symbol, self.scanner.start)
        return self.scanner.symbol

    cdef int declare(self, bint has_list) except -1:
        cdef Symbol symbol = self.new_symbol()
        cdef bint has_arguments = False
        if has_list:
            self.scanner.expect(OPEN, "a list of sorts")
            self.scanner.advance()
            while self.scanner.token != CLOSE:
                self.parser.sort()
                self.scanner.advance()
                has_arguments = True
        self.scanner.advance()
        sort = self.parser.sort()
        self.finish()
        if has_arguments or not isinstance(sort, int):
            cause = "it is a function with arguments" if has_arguments else f"it has the sort {sort}"
            return self.symbols.bind(symbol, f"{cause}, and {LOGIC}", 0)
        variable = self.symbols.variable(symbol, sort, True)
        self.constants.append((symbol.text, variable))
        return self.symbols.bind(symbol, variable, sort)

    cdef int define(self, bint has_list) except -1:
        """One that is outside the logic is refused only where it is used."""
        cdef Symbol symbol = self.new_symbol()
        cdef Function function = Function()
        cdef Py_ssize_t hidden = len(self.symbols.hidden)
        cdef list parameters = []
        try:
            if has_list:
                self.scanner.expect(OPEN, "a list of parameters")
                parameters = self.parser.sorted_variables()
            self.scanner.advance()
            function.width, function.widths = self.parser.known_sort(), tuple([width for _, width in parameters])
            for place, (parameter, width) in enumerate(parameters):
                self.symbols.bind(parameter, self.symbols.parameter(place, width), width)
            self.parser.has_parameters = len(parameters)
            function.body = self.term_of_width(function.width)
        except NotInTheLogic as error:
            self.symbols.undo(hidden)
            cause = error.args[0].rpartition("since ")[2].rpartition("logic: ")[2]
            return self.symbols.bind(symbol, f"its definition is outside the logic: {cause}", 0)
        self.symbols.undo(hidden)
        self.symbols.bind(symbol, function if parameters else function.body, function.width)
        return self.finish()

    cdef int add_sort(self, bint is_defined) except -1:
        cdef Scanner scanner = self.scanner
        cdef dict parameters = {}
        scanner.expect(SYMBOL, "the name of a sort")
        cdef Symbol symbol = scanner.symbol
        if symbol.sort is not None:
            raise Refusal(f"the sort {symbol} is already declared", scanner.start)
        if not is_defined:
            self.arguments(b"")
            return self.symbols.bind_sort(symbol, str(symbol))
        scanner.expect(OPEN, "a list of parameters")
        scanner.advance()
        while scanner.token == SYMBOL:
            parameters[scanner.symbol] = [len(parameters)]
            scanner.advance()
        if scanner.token != CLOSE:
            raise Refusal(f"expected a parameter or ')', not {scanner.shown()}", scanner.start)
        scanner.advance()
        self.symbols.bind_sort(symbol, self.parser.sort(parameters))
        return self.finish()

    cdef int add_objective(self, bint maximizes) except -1:
        self.scanner.advance()
        term, text = self.term_with_text()
        if not self.parser.width:
            raise Refusal("an objective is a bit-vector, not Bool", self.began)
        self.arguments(b"")
        self.objectives.append((term, text, maximizes))
        return 0

    cdef tuple term_with_text(self):
        cdef size_t start = self.scanner.start
        return self.parser.term(), self.scanner.since(start)

    cdef list arguments(self, bytes name):
        cdef Scanner scanner = self.scanner
        cdef list found = []
        cdef size_t start
        cdef bint is_list = name == b"check-sat-assuming" or name == b"get-value"
        if is_list:
            scanner.expect(OPEN, "a list of terms")
        scanner.advance()
        while scanner.token != CLOSE:
            start = scanner.start
            if is_list or name == b"check-sat":
                found.append(self.term_with_text())
                if self.parser.width and name != b"get-value":
                    raise Refusal(f"an assumption is Bool, not {sort_text(self.parser.width)}", start)
            else:
                scanner.skip()
                found.append(scanner.since(start))
            scanner.advance()
        if is_list:
            self.finish()
        return found

    cdef int change_level(self, bint is_push) except -1:
        count = 1
        self.scanner.advance()
        if self.scanner.token == NUMERAL:
            count = self.scanner.number(0)
            self.finish()
        elif self.scanner.token != CLOSE:
            raise Refusal(f"expected a number of levels, not {self.scanner.shown()}", self.scanner.start)
        if is_push:
            lists = self.assertions, self.objectives, self.constants, self.named, self.symbols.hidden
            self.levels += [(self.depth + count, tuple([len(each) for each in lists]))] if count else []
            return 0
        if count > self.depth:
            raise Refusal(f"there are {self.depth} levels to pop, and no more", self.began)
        depth = self.depth - count
        while self.depth > depth:
            lengths = self.levels.pop()[1]
            self.go_back(lengths, self.keeps_declarations)
            if self.depth < depth:
                self.levels.append((depth, lengths))
        return 0

    @property
    def level_starts(self) -> list[int]:
        """The numbers of assertions at the pushes."""
        return [lengths[0] for _, lengths in self.levels]

    @property
    def depth(self) -> int:
        return self.levels[-1][0] if self.levels else 0

    cdef int go_back(self, tuple lengths, bint keeps_declarations) except -1:
        del self.assertions[lengths[0]:], self.objectives[lengths[1]:]
        if not keeps_declarations:
            self.symbols.names.difference_update([variable.name for _, variable in self.constants[lengths[2]:]])
            del self.constants[lengths[2]:], self.named[lengths[3]:]
            self.symbols.undo(lengths[4])
        return 0


cdef int require_new(Symbol symbol, size_t place) except -1:
    if symbol.meaning is not None:
        raise Refusal(f"{symbol} is already declared", place)
    return 0
