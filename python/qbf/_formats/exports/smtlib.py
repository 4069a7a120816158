"""A strategy in SMT-LIB: a function for each of the winner's variables, of those of the opponent's that it reads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qbf._formats.exports.wiring import CAPTIONS, schematic_of
from qbf._formats.forms import Functions
from qbf._formats.smtlib import let_prefix, symbols_for
from qbfcore.smtlib.writer import sort_of_variable, text_of
from qbfcore.terms.term import Term


def chunks(functions: Functions, title: str) -> Iterator[bytes]:
    inputs, outputs = _buses(functions.inputs, functions.words), _buses([*functions.outputs], functions.words)
    symbols, variables, leaves = symbols_for([*inputs, *outputs]), {}, {}
    for name, bits in inputs.items():
        variables[name] = variable = _word(len(bits), name) if bits else Term("variable", (), name)
        leaves.update({bit: Term("bit", (variable,), at) for at, bit in enumerate(bits)} or {name: variable})
    false, schematic = Term("or"), schematic_of(functions)
    terms = schematic.terms([false, *map(leaves.__getitem__, functions.inputs)], Term)
    term_of, prefix = dict(zip(functions.outputs, terms, strict=True)), let_prefix(symbols.values())
    yield f"; {CAPTIONS[functions.claim]}\n".encode()
    for name, bits in outputs.items():
        ones = tuple(Term("single", (Term("flag", (term_of[bit],)),), (("bitvec", 1, False), None)) for bit in bits)
        read: set[Any] = set()
        body = Term("concat", ones[::-1]) if bits else term_of[name]
        text = b"".join(text_of(body, lambda each, read=read: read.add(each) or symbols[each], prefix))  # type: ignore[misc]
        parameters = " ".join(
            f"({symbols[each]} {sort_of_variable(variables[each])})" for each in inputs if each in read
        )
        sort = f"(_ BitVec {len(bits)})" if bits else "Bool"
        yield b"".join([f"(define-fun {symbols[name]} ({parameters}) {sort}\n".encode(), text, b")\n"])


def _word(width: int, name: Any) -> Term:
    return Term("word", (), (("bitvec", width, False), name))


def _buses(names: Sequence[Any], words: Mapping[str, tuple[str, ...]]) -> dict[Any, tuple[str, ...]]:
    """The bits of each word that is whole among them, and none for any other name."""
    known = set(names)
    owners = {bit: word for word, bits in words.items() if known.issuperset(bits) for bit in bits}
    return {owners.get(name, name): words[owners[name]] if name in owners else () for name in names}
