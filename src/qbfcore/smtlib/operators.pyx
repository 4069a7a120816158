# cython: boundscheck=True, wraparound=True
"""The sorts and terms of the operators of the core theory and of bit-vectors, and of those that Z3 adds."""

from itertools import combinations, pairwise

cimport cython

from qbfcore.terms.factory cimport width_of_term
from qbfcore.terms.sorts cimport power

from qbfcore.smtlib.scanner import PastTheLimit, Refusal
from qbfcore.terms.sorts import MOST_BITS, MOST_PARTIAL_PRODUCTS

MOST_DISTINCT = 2000

cdef enum Operands:
    BOOLEANS, ALIKE, VECTORS, ANY_VECTORS, CHOICE    # all but the last two have one sort

cdef enum:
    MANY = 2000000000

ctypedef Term (*Build)(Factory, Operator, tuple, Application*)


@cython.final
cdef class Operator:
    cdef str name, kind
    cdef Build build
    cdef Operands operands
    cdef int least, most, indices
    cdef bint is_signed, is_negated


cdef list OPERATORS = [None] * FIRST_OPERATOR


cdef int enter(dict kinds, Build build, Operands operands, int least, int most, int indices=0) except -1:
    """After a kind of term, a blank and s say that it is signed, and a blank and n that it is negated."""
    cdef Operator row
    for names, kind in kinds.items():
        for name in names.split():
            row = Operator()
            row.name, row.build, row.operands = name, build, operands
            row.kind, _, flags = kind.partition(" ")
            row.is_signed, row.is_negated = "s" in flags, "n" in flags
            row.least, row.most, row.indices = least, most, indices
            OPERATORS.append(row)
    return 0


cdef int declare_operators(Scanner scanner, Factory factory) except -1:
    for number, name in enumerate((b"let", b"forall", b"exists", b"!", b"_", b"as"), LET):
        scanner.intern(name).code = number
    for number in range(FIRST_OPERATOR, len(OPERATORS)):
        scanner.intern((<Operator>OPERATORS[number]).name.encode()).code = number
    scanner.intern(b"true").meaning, scanner.intern(b"false").meaning = factory.true, factory.false
    return 0


cdef str sort_text(int width):
    return f"(_ BitVec {width})" if width else "Bool"


cdef int require_width(width, size_t place) except -1:
    if width < 1:
        raise Refusal("a bit-vector has at least one bit", place)
    if width > MOST_BITS:
        raise PastTheLimit(f"a bit-vector may have up to {MOST_BITS:,} bits", place)
    return 0


cdef Term applied(Factory factory, Application* call, tuple operands):
    cdef Operator row = <Operator>OPERATORS[call.code]
    cdef int at, wanted
    if call.index_count != row.indices:
        raise Refusal(f"{row.name} takes {row.indices} indices, not {call.index_count}", call.place)
    if not row.least <= call.count <= row.most:
        counts = f"{'at least ' * (row.most == MANY)}{row.least} operand{'s' * (row.least != 1)}"
        raise Refusal(f"{row.name} takes {counts}, not {call.count}", call.place)
    for at in range(call.count):
        wanted = call.widths[row.operands == CHOICE]
        if row.operands == BOOLEANS or (row.operands == CHOICE and not at):
            wanted = 0
        elif (row.operands == VECTORS or row.operands == ANY_VECTORS) and not call.widths[at]:
            raise Refusal(f"operand {at + 1} of {row.name} must be a bit-vector, not Bool", call.place)
        if call.widths[at] != wanted and row.operands != ANY_VECTORS:
            raise Refusal(f"operand {at + 1} of {row.name} must be {sort_text(wanted)}, not "
                          f"{sort_text(call.widths[at])}", call.place)
    call.width = call.widths[call.count - 1] if call.count else 0
    return row.build(factory, row, operands, call)


cdef Term connective(Factory make, Operator row, tuple operands, Application* call):
    return make.negation(operands[0]) if row.is_negated else make.boolean(row.kind, operands)


cdef Term implication(Factory make, Operator row, tuple operands, Application* call):
    return make.boolean("or", (*[make.negation(premise) for premise in operands[:-1]], operands[-1]))


cdef Term parity(Factory make, Operator row, tuple operands, Application* call):
    cdef Term result = operands[0]
    for operand in operands[1:]:
        result = make.boolean("xor", (result, operand))
    return result


cdef Term equal(Factory make, tuple pair, int width, bint is_negated):
    cdef Term term = make.boolean("==" if width else "xor", pair)
    return make.negation(term) if is_negated == (width > 0) else term


cdef Term equation(Factory make, Operator row, tuple operands, Application* call):
    cdef int width = call.width
    call.width = 0
    if call.count == 2:
        return equal(make, operands, width, row.is_negated)
    if row.is_negated and call.count > MOST_DISTINCT:
        raise PastTheLimit(f"distinct may have up to {MOST_DISTINCT:,} operands", call.place)
    pairs = combinations(operands, 2) if row.is_negated else pairwise(operands)
    return make.boolean("and", tuple([equal(make, pair, width, row.is_negated) for pair in pairs]))


cdef Term choice(Factory make, Operator row, tuple operands, Application* call):
    return make.vector("select", operands, call.width) if call.width else make.boolean("ite", operands)


cdef Term ordering(Factory make, Operator row, tuple operands, Application* call):
    call.width = 0
    return make.boolean(row.kind, (make.signed(operands[0]), make.signed(operands[1])) if row.is_signed else operands)


cdef Term unary(Factory make, Operator row, tuple operands, Application* call):
    return make.vector(row.kind, operands, call.width)


cdef Term binary(Factory make, str kind, Term left, Term right, bint is_signed, size_t place):
    cdef int width = width_of_term(left)
    if width * <int64_t>width > MOST_PARTIAL_PRODUCTS and kind in ("*", "//", "%", "mod"):
        rows = [each._detail[1].bit_length() if each._kind == "constant" else width for each in (left, right)]
        if (rows[0] if kind == "*" else width) * rows[1] > MOST_PARTIAL_PRODUCTS:
            most = MOST_PARTIAL_PRODUCTS
            raise PastTheLimit(f"the widths in a product or a quotient may multiply to {most:,}", place)
    if not is_signed:
        return make.vector(kind, (left, right), width)
    right = right if kind == ">>" else make.signed(right)
    return make.unsigned(make.vector(kind, (make.signed(left), right), width, True))


cdef Term arithmetic(Factory make, Operator row, tuple operands, Application* call):
    cdef Term result = operands[0]
    cdef int at
    for at in range(1, call.count):
        result = binary(make, row.kind, result, operands[at], row.is_signed, call.place)
        if row.is_negated:
            result = make.vector("~", (result,), call.width)
    return result


cdef Term one_bit(Factory make, Operator row, tuple operands, Application* call):
    """For bvcomp, and for the reductions, which compare with zeros or with ones."""
    bits = 0 if row.is_negated else power(call.width) - 1
    cdef Term other = operands[1] if call.count == 2 else make.constant(bits, call.width)
    cdef Term test = equal(make, (operands[0], other), call.width, row.is_negated)
    call.width = 1
    return make.vector("select", (test, make.constant(1, 1), make.constant(0, 1)), 1)


cdef Term concatenation(Factory make, Operator row, tuple operands, Application* call):
    """Also for repeat."""
    cdef int at
    times = call.indices[0] if call.index_count else 1
    width = times * sum([call.widths[at] for at in range(call.count)])
    require_width(width, call.place)
    call.width = width
    return make.vector("concat", operands * times, width)


cdef Term extraction(Factory make, Operator row, tuple operands, Application* call):
    cdef int64_t high = call.indices[0], low = call.indices[call.index_count - 1]
    if not low <= high < call.width:
        raise Refusal(f"{row.name} cannot take the bits {high} down to {low} of {sort_text(call.width)}", call.place)
    call.width = high - low + 1 if call.index_count == 2 else 0
    return make.slice(operands[0], low, call.width) if call.width else make.boolean("bit", operands, low)


cdef Term extension(Factory make, Operator row, tuple operands, Application* call):
    require_width(call.width + call.indices[0], call.place)
    call.width += call.indices[0]
    return make.extended(operands[0], call.width, row.is_signed)


cdef Term rotation(Factory make, Operator row, tuple operands, Application* call):
    cdef int width = call.width, cut
    cdef Term word = operands[0], places, rest
    if call.index_count:
        cut = (call.indices[0] if row.kind == ">>" else width - call.indices[0] % width) % width
        if not cut:
            return word
        return make.vector("concat", (make.slice(word, 0, cut), make.slice(word, cut, width - cut)), width)
    places = binary(make, "%", operands[1], make.constant(width, width), False, call.place)
    rest = make.vector("-", (make.constant(width, width), places), width)
    back = make.vector("<<" if row.kind == ">>" else ">>", (word, rest), width)
    return make.vector("|", (make.vector(row.kind, (word, places), width), back), width)


cdef Term overflow(Factory make, Operator row, tuple operands, Application* call):
    """The result in twice the width is not that in the given one. Z3's signed forms each test one side of that."""
    cdef int width = call.width, wide = 2 * width if row.kind == "*" else width + 1
    cdef bint is_signed = row.is_signed
    require_width(wide, call.place)
    operands = tuple([make.extended(each, wide, is_signed) for each in (make.constant(0, width), *operands)[-2:]])
    cdef Term exact = binary(make, row.kind, operands[0], operands[1], False, call.place)
    cdef Term fails = equal(make, (exact, make.extended(make.slice(exact, 0, width), wide, is_signed)), wide, True)
    cdef Term is_negative = make.boolean("bit", (exact,), wide - 1)
    call.width = 0
    if is_signed and row.is_negated:
        fails = make.boolean("and", (fails, is_negative if row.name.endswith("udfl") else make.negation(is_negative)))
    return make.negation(fails) if row.is_negated else fails


cdef Term quotient_overflow(Factory make, Operator row, tuple operands, Application* call):
    cdef int width = call.width
    call.width = 0
    values = make.constant(power(width - 1), width), make.constant(power(width) - 1, width)
    return make.boolean("and", tuple([equal(make, pair, width, False) for pair in zip(operands, values, strict=True)]))


enter({"not": "not n"}, connective, BOOLEANS, 1, 1)
enter({"and": "and", "or": "or"}, connective, BOOLEANS, 0, MANY)
enter({"=> implies": ""}, implication, BOOLEANS, 2, MANY)
enter({"xor": ""}, parity, BOOLEANS, 1, MANY)
enter({"= iff": "", "distinct": " n"}, equation, ALIKE, 1, MANY)
enter({"ite if": ""}, choice, CHOICE, 3, 3)
enter({"bvult": "<", "bvule": "<=", "bvugt": ">", "bvuge": ">="}, ordering, VECTORS, 2, 2)
enter({"bvslt": "< s", "bvsle": "<= s", "bvsgt": "> s", "bvsge": ">= s"}, ordering, VECTORS, 2, 2)
enter({"bvnot": "~", "bvneg": "neg"}, unary, VECTORS, 1, 1)
enter({"bvadd": "+", "bvsub": "-", "bvmul": "*", "bvand": "&", "bvor": "|", "bvxor": "^"}, arithmetic, VECTORS, 1, MANY)
enter({"bvnand": "& n", "bvnor": "| n", "bvxnor": "^ n"}, arithmetic, VECTORS, 2, MANY)
enter({"bvshl": "<<", "bvlshr": ">>", "bvashr": ">> s"}, arithmetic, VECTORS, 2, 2)
enter({"bvudiv bvudiv_i": "//", "bvurem bvurem_i": "%"}, arithmetic, VECTORS, 2, 2)
enter({"bvsdiv bvsdiv_i": "// s", "bvsrem bvsrem_i": "% s", "bvsmod bvsmod_i": "mod s"}, arithmetic, VECTORS, 2, 2)
enter({"bvcomp": ""}, one_bit, VECTORS, 2, 2)
enter({"bvredand": "", "bvredor": " n"}, one_bit, VECTORS, 1, 1)
enter({"concat": ""}, concatenation, ANY_VECTORS, 1, MANY)
enter({"repeat": ""}, concatenation, VECTORS, 1, 1, 1)
enter({"extract": ""}, extraction, VECTORS, 1, 1, 2)
enter({"bit2bool": ""}, extraction, VECTORS, 1, 1, 1)
enter({"zero_extend": "", "sign_extend": " s"}, extension, VECTORS, 1, 1, 1)
enter({"rotate_left": "<<", "rotate_right": ">>"}, rotation, VECTORS, 1, 1, 1)
enter({"ext_rotate_left": "<<", "ext_rotate_right": ">>"}, rotation, VECTORS, 2, 2)
enter({"bvnego": "- s"}, overflow, VECTORS, 1, 1)
enter({"bvuaddo": "+", "bvusubo": "-", "bvumulo": "*", "bvumul_noovfl": "* n"}, overflow, VECTORS, 2, 2)
enter({"bvsaddo": "+ s", "bvssubo": "- s", "bvsmulo": "* s"}, overflow, VECTORS, 2, 2)
enter({"bvsdivo": ""}, quotient_overflow, VECTORS, 2, 2)
enter({"bvsmul_noovfl bvsmul_noudfl": "* sn"}, overflow, VECTORS, 2, 2)
