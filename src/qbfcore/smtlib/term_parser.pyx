# cython: boundscheck=True, wraparound=True
"""Terms and sorts, without recursion. Each begins at the scanner's token, and ends with its own last one."""

cimport cython

from qbfcore.smtlib.operators cimport (
    ANNOTATION, EXISTS, FIRST_OPERATOR, FORALL, INDEXED, LET, QUALIFIED, Application, applied, require_width, sort_text
)
from qbfcore.smtlib.scanner cimport BINARY, CLOSE, HEXADECIMAL, KEYWORD, NUMERAL, OPEN, SYMBOL, Symbol
from qbfcore.smtlib.symbols cimport Function
from qbfcore.terms.sorts cimport power
from qbfcore.terms.term cimport new_term
from qbfcore.util.budget cimport spend

from qbfcore.smtlib.scanner import NotInTheLogic, Refusal

LOGIC = "only Booleans and bit-vectors can be solved"
OTHER_SORTS = frozenset(b"Int Real Array String RegLan RoundingMode Float16 Float32 Float64 Float128 Seq Set".split())
OTHER_OPERATORS = frozenset(
    b"+ - * / < <= > >= div mod abs select store const bv2nat bv2int int2bv nat2bv ubv_to_int sbv_to_int int_to_bv "
    b"to_real to_int fp to_fp match lambda at-most at-least pble pbge pbeq".split()
)

cdef enum:
    CALL = -1
    BODY = -2    # of a let


@cython.final
cdef class TermParser:
    def __init__(self, Scanner scanner not None, Symbols symbols not None):
        self.scanner, self.symbols, self.factory, self.named = scanner, symbols, symbols.factory, []

    cdef Term term(self):
        cdef Scanner scanner = self.scanner
        cdef bint is_whole
        self.values, self.heads = [], []
        self.frames.clear()
        self.widths.clear()
        self.quantifiers = 0
        while True:
            spend(self.symbols.budget, 20)
            if scanner.token == OPEN:
                is_whole = begin(self)
            else:
                is_whole = end_application(self) if scanner.token == CLOSE else atom(self)
            while is_whole and not self.frames.empty():
                is_whole = go_on(self, &self.frames.back())
            if is_whole:
                self.width = self.widths[0]
                return self.values.pop()
            scanner.advance()

    cdef sort(self, dict parameters=None):
        """Its width, which is 0 for Bool; the place of one of the parameters, in a list; or else its name."""
        cdef Scanner scanner = self.scanner
        cdef size_t place = scanner.start
        cdef bint has_arguments = scanner.token == OPEN
        if has_arguments:
            scanner.expect(SYMBOL, "a sort")
        elif scanner.token != SYMBOL:
            raise Refusal(f"expected a sort, not {scanner.shown()}", place)
        cdef Symbol symbol = scanner.symbol
        if has_arguments and symbol.code == INDEXED:
            scanner.expect(SYMBOL, "BitVec")
            symbol = scanner.symbol
            if symbol.text == b"BitVec":
                scanner.expect(NUMERAL, "a width")
                require_width(width := scanner.number(0), place)
                scanner.expect(CLOSE, "')'")
                return width
        elif symbol.sort is None and symbol.text not in OTHER_SORTS and symbol not in (parameters or ()):
            raise Refusal(f"the sort {symbol} is not declared", place)
        sort = (parameters or {}).get(symbol, str(symbol) if symbol.sort is None else symbol.sort)
        return argument_sort(self, sort, parameters) if has_arguments else sort

    cdef int known_sort(self) except -1:
        cdef size_t place = self.scanner.start
        sort = self.sort()
        if not isinstance(sort, int):
            raise NotInTheLogic(f"the sort {sort} is not supported: {LOGIC}", place)
        return sort

    cdef list sorted_variables(self):
        """After the bracket that opens their list: each symbol with its width."""
        cdef dict widths = {}
        cdef Symbol symbol
        self.scanner.advance()
        while self.scanner.token == OPEN:
            self.scanner.expect(SYMBOL, "a variable")
            symbol = self.scanner.symbol
            if symbol in widths:
                raise Refusal(f"{symbol} is bound twice in one list", self.scanner.start)
            self.scanner.advance()
            try:
                widths[symbol] = self.known_sort()
            except NotInTheLogic as error:
                raise NotInTheLogic(f"{symbol} cannot be bound, since {error.args[0]}", error.args[1]) from None
            self.scanner.expect(CLOSE, "')'")
            self.scanner.advance()
        if self.scanner.token != CLOSE:
            found = self.scanner.shown()
            raise Refusal(f"expected a variable with its sort, in brackets, not {found}", self.scanner.start)
        return list(widths.items())


cdef argument_sort(TermParser self, sort, dict parameters):
    """Of a sort with arguments. Only a defined one that is just one of them needs that read, and one level deep."""
    cdef Scanner scanner = self.scanner
    wanted, at = sort[0] if isinstance(sort, list) else None, 0
    scanner.advance()
    while scanner.token != CLOSE:
        if at == wanted:
            self.sort_depth += 1
            try:
                sort = self.sort(parameters) if self.sort_depth < 20 else scanner.skip() or "nested so deeply"
            finally:
                self.sort_depth -= 1
        else:
            scanner.skip()
        scanner.advance()
        at += 1
    if wanted is not None and at <= wanted:
        raise Refusal("this sort needs more arguments", scanner.start)
    return sort


cdef inline int push(TermParser self, term, int width) except -1:
    """Returns True."""
    self.values.append(term)
    self.widths.push_back(width)
    return True


cdef int atom(TermParser self) except -1:
    cdef Scanner scanner = self.scanner
    cdef size_t width
    if scanner.token == SYMBOL:
        if not isinstance(scanner.symbol.meaning, Term):
            refuse_symbol(scanner.symbol, scanner.start, False)
        return push(self, scanner.symbol.meaning, scanner.symbol.width)
    if scanner.token == BINARY or scanner.token == HEXADECIMAL:
        width = (scanner.at - scanner.start - 2) * (1 if scanner.token == BINARY else 4)
        require_width(width, scanner.start)
        return push(self, self.factory.constant(scanner.number(2), width), width)
    if scanner.token == KEYWORD or scanner.since(scanner.start).startswith(b"#"):
        raise Refusal(f"expected a term, not {scanner.shown()}", scanner.start)
    raise NotInTheLogic(f"{scanner.shown()} has no width, and {LOGIC}: write one as (_ bv5 8) or #x05", scanner.start)


cdef int refuse_symbol(Symbol symbol, size_t place, bint is_called) except -1:
    if isinstance(symbol.meaning, str):
        raise NotInTheLogic(f"{symbol} cannot be used, since {symbol.meaning}", place)
    if symbol.meaning is not None or symbol.code:
        raise Refusal(f"{symbol} {'takes no' if is_called else 'needs'} operands", place)
    if symbol.text in OTHER_OPERATORS or symbol.text.startswith((b"fp.", b"str.", b"re.", b"seq.")):
        raise NotInTheLogic(f"{symbol} is not supported: {LOGIC}", place)
    raise Refusal(f"{symbol} is not declared", place)


cdef int begin(TermParser self) except -1:
    """Up to the token before its first operand. Returns whether it has none, and so has ended."""
    cdef Scanner scanner = self.scanner
    cdef Frame frame
    cdef Symbol symbol
    frame.values, frame.heads, frame.hidden = len(self.values), len(self.heads), len(self.symbols.hidden)
    frame.place, frame.index_count = scanner.start, 0
    scanner.advance()
    cdef bint is_indexed = scanner.token == OPEN
    if is_indexed:
        scanner.advance()
        if scanner.token == SYMBOL and scanner.symbol.code in (INDEXED, QUALIFIED):
            scanner.advance()
    if scanner.token != SYMBOL:
        raise Refusal(f"expected an operator, not {scanner.shown()}", scanner.start)
    symbol, frame.code = scanner.symbol, scanner.symbol.code
    if isinstance(symbol.meaning, Function) and not is_indexed:
        self.heads.append(symbol)
        frame.code = CALL
    elif frame.code < (FIRST_OPERATOR if is_indexed else LET) or (isinstance(symbol.meaning, str) and not is_indexed):
        refuse_symbol(symbol, scanner.start, True)
    elif is_indexed:
        read_indices(scanner, &frame)
    elif frame.code == INDEXED:
        return indexed_constant(self)
    elif frame.code == LET:
        scanner.expect(OPEN, "a list of bindings")
        scanner.expect(OPEN, "a binding")
        begin_binding(self)
    elif frame.code == FORALL or frame.code == EXISTS:
        begin_quantifier(self)
    self.frames.push_back(frame)
    return False


cdef int read_indices(Scanner scanner, Frame* frame) except -1:
    scanner.advance()
    while scanner.token != CLOSE:
        if scanner.token != NUMERAL or frame.index_count == 2:
            raise Refusal(f"expected an index or ')', not {scanner.shown()}", scanner.start)
        if scanner.at - scanner.start > 15:
            raise Refusal(f"the index {scanner.shown()} is too large", scanner.start)
        frame.indices[frame.index_count] = scanner.number(0)
        frame.index_count += 1
        scanner.advance()
    return 0


cdef int indexed_constant(TermParser self) except -1:
    cdef Scanner scanner = self.scanner
    scanner.expect(SYMBOL, "bv and a number")
    cdef bytes text = scanner.symbol.text
    if not (text.startswith(b"bv") and text[2:].isdigit() and scanner.text[scanner.start] != 124):
        raise NotInTheLogic(f"(_ {scanner.shown()[1:-1]} ...) is no bit-vector constant, and {LOGIC}", scanner.start)
    value = scanner.number(2)
    scanner.expect(NUMERAL, "a width")
    require_width(width := scanner.number(0), scanner.start)
    scanner.expect(CLOSE, "')'")
    value = value if value.bit_length() <= width else value % power(width)
    return push(self, self.factory.constant(value, width), width)


cdef int begin_binding(TermParser self) except -1:
    self.scanner.expect(SYMBOL, "a name to bind")
    self.heads.append(self.scanner.symbol)
    return 0


cdef int begin_quantifier(TermParser self) except -1:
    cdef list bound = []
    cdef Term variable
    self.scanner.expect(OPEN, "a list of variables")
    for symbol, width in self.sorted_variables():
        variable = self.symbols.variable(symbol, width, False)
        self.symbols.bind(symbol, variable, width)
        bound.append(variable if width else variable._detail)
    self.heads.append(tuple(bound))
    self.quantifiers += 1
    return 0


cdef int end_application(TermParser self) except -1:
    if self.frames.empty() or (self.frames.back().code < FIRST_OPERATOR and self.frames.back().code != CALL):
        raise Refusal("expected a term, not ')'", self.scanner.start)
    cdef Frame frame = self.frames.back()
    cdef tuple operands = last_values(self.values, frame.values)
    cdef Application call
    cdef Term term
    call.code, call.index_count, call.place = frame.code, frame.index_count, frame.place
    call.indices[0], call.indices[1] = frame.indices[0], frame.indices[1]
    call.widths, call.count = self.widths.data() + frame.values, len(operands)
    if frame.code == CALL:
        term = called(self, self.heads.pop(), operands, &call)
    else:
        term = applied(self.factory, &call, operands)
        if self.has_parameters:
            self.symbols.note_open(term, operands)
    self.frames.pop_back()
    self.widths.resize(frame.values)
    return push(self, term, call.width)


cdef inline tuple last_values(list values, Py_ssize_t size):
    """They are taken from it."""
    if len(values) == size + 1:
        return (values.pop(),)
    if len(values) == size + 2:
        last = values.pop()
        return values.pop(), last
    cdef tuple taken = tuple(values[size:])
    del values[size:]
    return taken


cdef Term called(TermParser self, Symbol symbol, tuple operands, Application* call):
    cdef Function function = symbol.meaning
    cdef int at
    given = tuple([call.widths[at] for at in range(call.count)])
    if given != function.widths:
        wanted, found = [" ".join([sort_text(width) for width in widths]) for widths in (function.widths, given)]
        raise Refusal(f"{symbol} takes ({wanted:.200}), not ({found:.200})", call.place)
    call.width = function.width
    return self.symbols.called(function, operands)


cdef int go_on(TermParser self, Frame* frame) except -1:
    """After one of its terms. Returns whether it has ended with that."""
    if frame.code >= FIRST_OPERATOR or frame.code == CALL:
        return False
    if frame.code == LET:
        return end_binding(self, frame)
    if frame.code == ANNOTATION:
        read_attributes(self)
    elif frame.code == QUALIFIED:
        self.scanner.advance()
        if self.known_sort() != self.widths.back():
            raise Refusal(f"the term has the sort {sort_text(self.widths.back())}", frame.place)
    if frame.code != ANNOTATION:
        self.scanner.expect(CLOSE, "')' after one term")
    if frame.code == FORALL or frame.code == EXISTS:
        end_quantifier(self, frame)
    self.symbols.undo(frame.hidden)
    self.frames.pop_back()
    return True


cdef int end_binding(TermParser self, Frame* frame) except -1:
    """All of a let's names begin to hold at once."""
    cdef Symbol symbol
    cdef Py_ssize_t at
    self.scanner.expect(CLOSE, "')' after the term of a binding")
    self.scanner.advance()
    if self.scanner.token == OPEN:
        return begin_binding(self)
    if self.scanner.token != CLOSE:
        raise Refusal(f"expected a binding or ')', not {self.scanner.shown()}", self.scanner.start)
    self.lets += 1
    for at in range(len(self.values) - 1, frame.values - 1, -1):
        symbol = self.heads.pop()
        if symbol.mark == self.lets:
            raise Refusal(f"{symbol} is bound twice in one list", frame.place)
        symbol.mark = self.lets
        self.symbols.bind(symbol, self.values.pop(), self.widths[at])
    self.widths.resize(frame.values)
    frame.code = BODY
    return False


cdef int end_quantifier(TermParser self, Frame* frame) except -1:
    cdef tuple bound = self.heads.pop()
    cdef Term body = self.values[-1]
    self.quantifiers -= 1
    if self.widths.back():
        raise Refusal(f"a quantifier needs a Bool term, not {sort_text(self.widths.back())}", frame.place)
    has_words = body._has_words or any([isinstance(each, Term) for each in bound])
    kind = "forall" if frame.code == FORALL else "exists"
    self.values[-1] = new_term(type(body), kind, (body,), (bound, None), has_words)
    return self.symbols.note_open(self.values[-1], (body,)) if self.has_parameters else 0


cdef int read_attributes(TermParser self) except -1:
    cdef Scanner scanner = self.scanner
    scanner.advance()
    while scanner.token != CLOSE:
        if scanner.token != KEYWORD:
            raise Refusal(f"expected an attribute, not {scanner.shown()}", scanner.start)
        if scanner.since(scanner.start) == b":named":
            scanner.expect(SYMBOL, "a name")
            is_closed = not self.has_parameters and not self.quantifiers
            meaning = self.values[-1] if is_closed else "it names a term within a binder"
            self.named.append((scanner.symbol, meaning, self.widths.back(), scanner.start))
        else:
            scanner.advance()
            if scanner.token == KEYWORD or scanner.token == CLOSE:
                continue
            scanner.skip()
        scanner.advance()
    return 0
