"""Expressions and words as the text that would build them."""

from __future__ import annotations

from qbfcore.terms.term import Term

LONGEST_TEXT = 2000
LONGEST_NUMBER = 256  # bits; Python refuses to print very long numbers in decimal
CONNECTIVES = {"and": " & ", "or": " | ", "xor": " ^ "}
RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
# How tightly each operator holds its operands. Where Python's order is little known, they get brackets anyway.
BINDING = {"+": 2, "-": 2, "sum": 2, "*": 3, "//": 3, "%": 3, "neg": 4, "~": 4, "not": 4}
BINDING |= dict.fromkeys((*CONNECTIVES, *RELATIONS, "&", "|", "^", "<<", ">>"), 1)
ATOMIC = 5
CALLS = {"ite": "ite", "select": "ite", "abs": "abs", "concat": "concat"}
UNSEEN = ("flag", "single", "lookup")  # conversions that users do not write
MENTIONING = "mentioning"  # the detail of a conjunction whose second operand is true, and only keeps variables

Pieces = list[Term | str]


def text_of(root: Term) -> str:
    text = ""
    pending: Pieces = [root]
    while pending and len(text) < LONGEST_TEXT:
        piece = pending.pop()
        if isinstance(piece, str):
            text += piece
        else:
            pending += reversed(_pieces(_seen(piece)))
    return text + "..." * bool(pending)


def number_text(number: int) -> str:
    return str(number) if number.bit_length() <= LONGEST_NUMBER else f"<a number of {number.bit_length():,} bits>"


def _seen(term: Term) -> Term:
    while term._kind in UNSEEN or (term._kind == "and" and term._detail == MENTIONING):
        term = term._operands[0]
    return term


def _pieces(term: Term) -> Pieces:
    kind, operands, detail = term._kind, term._operands[:LONGEST_TEXT], term._detail
    if not operands:
        return [_leaf(term)]
    if kind in ("exists", "forall"):
        names, reads = (None if part is None else f"[{', '.join(map(str, part))}]" for part in detail)
        return [f"{kind}({names}, ", operands[0], f", depends_on={reads})" if reads else ")"]
    if term._is_rule:
        return [f"rule({detail[1]!r}, ", operands[0], ")"]
    if kind in CALLS:
        return [f"{CALLS[kind]}(", *_joined(", ", [[operand] for operand in operands]), ")"]
    if kind in CONNECTIVES:
        return _joined(CONNECTIVES[kind], [_held(each, 1 if each._kind == kind else 2) for each in operands])
    if kind in ("not", "~", "neg"):
        return ["-" if kind == "neg" else "~", *_held(operands[0], BINDING[kind])]
    if kind == "sum":
        weights = ["" if weight == 1 else f"{number_text(weight)} * " for weight in detail[1][:LONGEST_TEXT]]
        return _joined(" + ", [[weight, *_held(each, 4)] for weight, each in zip(weights, operands, strict=True)])
    if kind in BINDING:
        return [*_held(operands[0], max(BINDING[kind], 2)), f" {kind} ", *_held(operands[1], BINDING[kind] + 1)]
    if kind == "entry":
        return [f"{list(detail[0][1])!r}[", operands[0], "]"]
    return [*_held(operands[0], ATOMIC), *_suffix(term)]


def _leaf(term: Term) -> str:
    if term._kind == "variable":
        return str(term._detail)
    if term._kind in CONNECTIVES:
        return str(term._kind == "and")
    sort, value = term._detail
    return value if term._kind == "word" else repr(sort[1][value]) if sort[0] == "choice" else number_text(value)


def _suffix(term: Term) -> Pieces:
    if term._kind == "bit":
        return [f"[{term._detail}]"]
    sort, start = term._detail
    if term._kind == "slice":
        return [f"[{start}:{start + sort[1]}]"]
    width = str(sort[1]) if term._kind in ("extend", "to_bitvec") else ""
    signed = ", signed=True" if term._kind == "to_bitvec" and sort[2] else ""
    return [f".{term._kind}({width}{signed}", *term._operands[1:], ")"]


def _held(term: Term, least: int) -> Pieces:
    """In brackets, unless it binds so tightly."""
    term = _seen(term)
    return (
        ["(", term, ")"] if term._operands and not term._is_rule and BINDING.get(term._kind, ATOMIC) < least else [term]
    )


def _joined(separator: str, parts: list[Pieces]) -> Pieces:
    return [piece for part in parts for piece in (separator, *part)][1:]
