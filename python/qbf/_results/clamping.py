"""Keeping a strategy's words to their values.

Where a word's quantifier stands below a gate, there are plays in which its part of the formula does not matter, and an
engine may there give it a code past its last value. Such a code loses that part, so the last value does no worse.
"""

from __future__ import annotations

from qbf._expressions.sorts import Words
from qbf._formats.forms import Functions
from qbf._results.builder import Builder
from qbfcore.circuit.subgraphs import conjunction
from qbfcore.engines.abstraction.incremental import IncrementalAbstraction
from qbfcore.terms.algebra import Algebra
from qbfcore.terms.linear import constant_bits
from qbfcore.terms.sorts import last_code
from qbfcore.util.budget import Budget

PROOF_TICKS = 2_000_000  # for showing that a word needs no clamp; one that gets it in vain costs two gates a bit


def clamped(functions: Functions, words: Words, suspects: Words) -> Functions:
    """Functions that give each of the suspects a value, in every play in which the opponent keeps to its own."""
    own = [(sort, bits) for sort, bits in suspects.values() if all(bit in functions.outputs for bit in bits)]
    if all(last_code(sort) + 1 == 1 << len(bits) for sort, bits in own):
        return functions
    builder, budget = Builder(functions.inputs), Budget()
    algebra, inputs = Algebra(builder.aig, budget), builder.edges
    outputs = builder.include(functions, inputs)
    theirs = [(sort, [inputs[bit] for bit in bits]) for sort, bits in words.values() if inputs.keys() >= {*bits}]
    engine, unclamped = IncrementalAbstraction(builder.aig, 0, budget), dict(outputs)
    engine.restrict(conjunction(builder.aig, [algebra.is_value(sort, code) for sort, code in theirs], budget))
    for sort, bits in own:
        code = [outputs[bit] for bit in bits]
        is_value = algebra.is_value(sort, code)
        if is_value != 1 and engine.solve((), [is_value ^ 1], PROOF_TICKS) is not False:
            last = constant_bits(last_code(sort), len(bits))
            outputs.update(zip(bits, algebra.gates.select(is_value, code, last), strict=True))
    if outputs == unclamped:
        return functions
    return builder.finish(functions.claim, outputs, builder.include_hints(functions, inputs))
