# cython: boundscheck=True, wraparound=True
"""What symbols mean: scopes, the names of variables, and calls of defined functions.

Each variable gets a name of its own, so nothing is ever captured. The parameters of all functions are the same terms,
by place and width. A function that hands its own on to another then costs nothing, as in Yosys's chains of thousands.
"""

cimport cython

from qbfcore.terms.term cimport new_term
from qbfcore.util.budget cimport spend

from qbfcore.smtlib.scanner import PastTheLimit

MOST_EXPANDED = 20_000_000    # terms that calls may add


@cython.final
cdef class Function:
    pass


@cython.final
cdef class Symbols:
    def __init__(self, Factory factory not None, spell, reserved):
        self.factory, self.spell, self.reserved = factory, spell, set(reserved)
        self.hidden, self.names, self.stems, self.copies = [], set(), set(), {}
        self.parameters, self.open_terms, self.instances = {}, {}, {}

    cdef int bind(self, Symbol symbol, meaning, int width) except -1:
        self.hidden.append(symbol)
        self.hidden.append(symbol.meaning)
        self.hidden.append(symbol.width)
        self.hidden.append(symbol.sort)
        symbol.meaning, symbol.width = meaning, width
        return 0

    cdef int bind_sort(self, Symbol symbol, sort) except -1:
        self.bind(symbol, symbol.meaning, symbol.width)
        symbol.sort = sort
        return 0

    cdef int undo(self, Py_ssize_t size) except -1:
        """Until `hidden` is this long."""
        cdef Symbol symbol
        while len(self.hidden) > size:
            symbol = self.hidden[-4]
            symbol.sort, symbol.width, symbol.meaning = self.hidden.pop(), self.hidden.pop(), self.hidden.pop()
            self.hidden.pop()
        return 0

    cdef Term variable(self, Symbol symbol, int width, bint is_constant):
        """Where the symbol's own name is taken, it is x!2, x!3 and so on."""
        is_plain = symbol.text.isascii() and not symbol.text.isdigit()
        name = own = symbol.text.decode("ascii") if is_plain else self.spell(symbol.text)
        while not is_free(self, name, width) or (not is_constant and name in self.reserved):
            self.copies[own] = self.copies.get(own, 1) + 1
            name = f"{own}!{self.copies[own]}"
        self.names.add(name)
        if isinstance(name, str) and (<str>name).endswith("]"):
            self.stems.add(name.rpartition("[")[0])
        return self.factory.variable(name, width)

    cdef Term parameter(self, int place, int width):
        key = place, width
        if key not in self.parameters:
            term = self.parameters[key] = self.factory.variable(key, width)
            self.open_terms[id(term)] = term
        return self.parameters[key]

    cdef bint is_open(self, Term term) except -1:
        return id(term) in self.open_terms

    cdef int note_open(self, Term term, tuple operands) except -1:
        """After it has been made of these operands, with any number of new terms in between."""
        cdef list made = [term]
        cdef set seen = {id(each) for each in operands}
        if not any([self.is_open(each) for each in operands]):
            return 0
        while made:
            term = made.pop()
            if id(term) not in seen and term._operands and not self.is_open(term):
                self.open_terms[id(term)] = term
                made += term._operands
        return 0

    cdef Term called(self, Function function, tuple arguments):
        parameters = [self.parameter(place, width) for place, width in enumerate(function.widths)]
        are_own = all([given is own for given, own in zip(arguments, parameters, strict=True)])
        if are_own or not self.is_open(function.body):
            return function.body
        key = tuple([id(argument) for argument in arguments])
        if key not in self.instances:
            self.instances[key] = arguments, {id(own): given for given, own in zip(arguments, parameters, strict=True)}
        return instance(self, function.body, self.instances[key][1], any([self.is_open(each) for each in arguments]))


cdef bint is_free(Symbols self, name, int width) except -1:
    if name in self.names or not isinstance(name, str):
        return name not in self.names and not width
    if (<str>name).endswith("]") and name.rpartition("[")[0] in self.names:
        return False
    return bool(name) and not (width and name in self.stems)


cdef Term instance(Symbols self, Term body, dict images, bint stays_open):
    cdef list path = [body]
    cdef Term term, made
    cdef Py_ssize_t size
    while path:
        term, size = path[-1], len(path)
        if id(term) in images:
            path.pop()
            continue
        path += [each for each in term._operands if id(each) not in images and self.is_open(each)]
        if len(path) == size:
            operands = tuple([images.get(id(each), each) for each in term._operands])
            has_words = term._has_words or any([(<Term>each)._has_words for each in operands])
            made = images[id(path.pop())] = new_term(type(term), term._kind, operands, term._detail, has_words)
            if stays_open and any([self.is_open(each) for each in operands]):
                self.open_terms[id(made)] = made
            self.expanded += 1
            if self.expanded > MOST_EXPANDED:
                raise PastTheLimit(f"the calls of defined functions may add up to {MOST_EXPANDED:,} terms", None)
            spend(self.budget, 100)
    return images[id(body)]
