"""Makes Boolean and bit-vector terms of the classes that users see, for callers that have checked the sorts."""

cimport cython

from qbfcore.terms.term cimport new_term


@cython.final
cdef class Factory:
    def __init__(self, type boolean_class not None, type vector_class not None):
        if not issubclass(boolean_class, Term) or not issubclass(vector_class, Term):
            raise TypeError("expected classes of terms")
        self.boolean_class, self.vector_class, self.details, self.constants = boolean_class, vector_class, {}, {}
        self.true, self.false = self.boolean("and", ()), self.boolean("or", ())

    cdef Term boolean(self, str kind, tuple operands, detail=None):
        cdef bint has_words = False
        for operand in operands:
            has_words |= (<Term>operand)._has_words
        return new_term(self.boolean_class, kind, operands, detail, has_words)

    cdef Term vector(self, str kind, tuple operands, int width, bint is_signed=False, extra=None):
        key = 2 * width + is_signed
        cdef tuple detail = self.details.get(key)
        if detail is None:
            detail = self.details[key] = ("bitvec", width, is_signed), None
        return new_term(self.vector_class, kind, operands, detail if extra is None else (detail[0], extra), True)

    cdef Term constant(self, value, int width):
        """The value is unsigned."""
        key = value, width
        cdef Term term = self.constants.get(key)
        if term is None:
            term = self.constants[key] = self.vector("constant", (), width, False, value)
        return term

    cdef Term variable(self, name, int width):
        """A Boolean has the width 0."""
        return self.vector("word", (), width, False, name) if width else self.boolean("variable", (), name)

    cdef Term negation(self, Term term):
        return term._operands[0] if term._kind == "not" else self.boolean("not", (term,))

    cdef Term signed(self, Term word):
        if word._kind == "as_unsigned":
            word = word._operands[0]
        return word if is_signed_term(word) else self.vector("as_signed", (word,), width_of_term(word), True)

    cdef Term unsigned(self, Term word):
        if word._kind == "as_signed":
            word = word._operands[0]
        return self.vector("as_unsigned", (word,), width_of_term(word)) if is_signed_term(word) else word

    cdef Term slice(self, Term word, int low, int width):
        return self.unsigned(word) if width == width_of_term(word) else self.vector("slice", (word,), width, False, low)

    cdef Term extended(self, Term word, int width, bint is_signed):
        """An unsigned word, with its sign or with zeros."""
        if width == width_of_term(word):
            return word
        return self.unsigned(self.vector("extend", (self.signed(word) if is_signed else word,), width, is_signed))
