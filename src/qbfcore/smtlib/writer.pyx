# cython: boundscheck=True, wraparound=True
"""Terms over Booleans and bit-vectors as text. A term that is read twice gets a let, just inside its quantifier.

Of other words only the bits of variables can be written.
"""

cimport cython

from qbfcore.terms.factory cimport is_signed_term, width_of_term
from qbfcore.terms.sorts cimport power, width_of
from qbfcore.terms.term cimport Term

NAMES = {
    "and": "and", "or": "or", "xor": "xor", "not": "not", "ite": "ite", "select": "ite", "==": "=", "!=": "distinct",
    "+": "bvadd", "-": "bvsub", "*": "bvmul", "&": "bvand", "|": "bvor", "^": "bvxor", "~": "bvnot", "neg": "bvneg",
    "<<": "bvshl", "concat": "concat",
}
BY_SIGN = {
    "<": ("bvult", "bvslt"), "<=": ("bvule", "bvsle"), ">": ("bvugt", "bvsgt"), ">=": ("bvuge", "bvsge"),
    "//": ("bvudiv", "bvsdiv"), "%": ("bvurem", "bvsrem"), "mod": ("bvurem", "bvsmod"), ">>": ("bvlshr", "bvashr"),
}

cdef enum:
    PIECES = 100000    # of a chunk


def sort_of_variable(variable) -> str:
    """For a Boolean or its name, or a word, whose code is then a bit-vector."""
    is_word = isinstance(variable, Term) and variable._kind == "word"
    return f"(_ BitVec {width_of(variable._detail[0])})" if is_word else "Bool"


def text_of(Term root not None, symbol_of, str prefix not None):
    """In chunks. `symbol_of` spells a variable's name, and none begins with the prefix, as those of the lets do."""
    cdef list out = [], pending = [Scope(root)]
    cdef dict lets = {}
    cdef Py_ssize_t count = 0
    cdef Scope scope
    while pending:
        piece = pending.pop()
        if isinstance(piece, str):
            out.append(piece)
        elif isinstance(piece, dict):
            lets = piece
        elif isinstance(piece, Scope):
            scope = piece
            shared = shared_terms(scope.body)
            pending += [lets, ")" * len(shared), scope.body]
            lets = {id(term): f"{prefix}{count + at}" for at, term in enumerate(shared, 1)}
            count += len(shared)
            for term in reversed(shared):
                pending += ["))\n", (term,), f"(let (({lets[id(term)]} "]
        elif isinstance(piece, tuple) or id(piece) not in lets:
            pending += reversed(pieces_of(piece[0] if isinstance(piece, tuple) else piece, symbol_of))
        else:
            out.append(lets[id(piece)])
        if len(out) > PIECES or not pending:
            yield "".join(out).encode("utf-8", "backslashreplace")
            out.clear()


@cython.final
cdef class Scope:
    cdef Term body

    def __init__(self, Term body not None):
        self.body = body


cdef list shared_terms(Term root):
    """Each after those that it reads. The bodies of quantifiers are not looked into."""
    cdef dict readers = {}
    cdef list order = [], pending = [root]
    cdef Term term
    while pending:
        item = pending.pop()
        if isinstance(item, tuple):
            order.append(item[0])
            continue
        term = item
        readers[id(term)] = readers.get(id(term), 0) + 1
        if readers[id(term)] == 1 and term._operands:
            pending.append((term,))
            if term._kind != "exists" and term._kind != "forall":
                pending += term._operands * (3 if term._kind == "abs" else 1)
    return [each for each in order if readers[id(each)] > 1]


cdef list pieces_of(Term term, symbol_of):
    cdef str kind = term._kind
    cdef tuple operands = term._operands
    if kind == "variable" or kind == "word":
        return [symbol_of(term._detail if kind == "variable" else term._detail[1])]
    if kind == "exists" or kind == "forall":
        bound = [f"({pieces_of(x, symbol_of)[0] if isinstance(x, Term) else symbol_of(x)} {sort_of_variable(x)})"
                 for x in term._detail[0]]
        return [f"({kind} ({' '.join(bound)})\n", Scope(operands[0]), ")"] if bound else [Scope(operands[0])]
    if kind == "and" or kind == "or" or kind == "concat":
        if len(operands) < 2:
            return list(operands) or ["true" if kind == "and" else "false"]
        if kind == "concat":
            rest = [part for each in operands[1:] for part in (" ", each, ")")]
            return ["(concat " * (len(operands) - 1), operands[0], *rest]
    if kind == "bit":
        return [f"(= ((_ extract {term._detail} {term._detail}) ", operands[0], ") #b1)"]
    if kind in ("as_signed", "as_unsigned"):
        return [operands[0]]
    return call(NAMES[kind], operands) if kind in NAMES and kind != "<<" else word_pieces(term)


cdef list call(str name, tuple operands):
    return [f"({name}", *[piece for each in operands for piece in (" ", each)], ")"]


cdef list word_pieces(Term term):
    cdef str kind = term._kind
    cdef tuple operands = term._operands
    cdef int width
    if kind in BY_SIGN or kind == "<<":
        width = width_of_term(operands[0])
        name = NAMES.get(kind) or BY_SIGN[kind][is_signed_term(operands[0])]
        if operands[1]._detail[0][0] != "bitvec":
            return call(name, (operands[0], constant_text(min(operands[1]._detail[1], width), width)))
        return call(name, operands)
    width = width_of_term(term)
    if kind == "constant":
        return [constant_text(term._detail[1], width)]
    if kind == "slice":
        return call(f"(_ extract {term._detail[1] + width - 1} {term._detail[1]})", operands)
    if kind == "extend":
        added = width - width_of_term(operands[0])
        return call(f"(_ {'sign' if is_signed_term(term) else 'zero'}_extend {added})", operands)
    if kind == "abs":
        word = operands[0]
        return ["(ite (bvslt ", word, f" {constant_text(0, width)}) (bvneg ", word, ") ", word, ")"]
    return call("ite", (operands[0]._operands[0], constant_text(1, width), constant_text(0, width)))


cpdef str constant_text(value, int width):
    value &= power(width) - 1
    return f"#b{value:0{width}b}" if width % 4 else f"#x{value:0{width // 4}x}"


def has_only_bit_vectors(Term root not None) -> bool:
    """Among its words, but for the constant counts of shifts."""
    cdef list pending = [root]
    cdef set seen = set()
    cdef Term term, each
    while pending:
        term = pending.pop()
        if id(term) in seen or not term._has_words:
            continue
        seen.add(id(term))
        if term._kind == "exists" or term._kind == "forall":
            if any([isinstance(x, Term) and not is_vector(x) for x in term._detail[0]]):
                return False
        for each in term._operands:
            if term._kind == "single" and each._kind == "flag":
                pending.append(each._operands[0])
            elif is_vector(each) or not is_word(each):
                pending.append(each)
            elif not (each._kind == "constant" and term._kind in ("<<", ">>")):
                return False
    return True


cdef bint is_word(Term term) except -1:
    return isinstance(term._detail, tuple) and term._kind not in ("and", "exists", "forall")


cdef bint is_vector(Term term) except -1:
    return is_word(term) and term._detail[0][0] == "bitvec"
