"""The pickled states of a `Solver` that earlier releases wrote, brought up to the present one."""

from __future__ import annotations

from typing import Any

from qbf._formats.forms import ClauseForm
from qbf._model.circuit import piece_circuit
from qbf._model.expression import Expression
from qbf._model.formula import form_of, formula_of
from qbf._model.logic import all_of, any_of, exists
from qbf._model.sorts import owners_of
from qbf._queries.names import Names
from qbfcore.base.budget import Budget


def solver_state(state: dict[str, Any]) -> dict[str, Any]:
    """From versions 1 to 3."""
    state = {**state, "_assuming": None}
    if state.get("version", 1) == 1:  # each frame was a formula, beside a list of clause counts
        frames = zip(map(form_of, state["_frames"]), state.pop("_sizes"), strict=True)
        state["_frames"] = [(old.blocks, old.reads, size, old.store.largest_variable) for old, size in frames]
    state["_frames"] = [(*frame, (0, 0, 0))[:5] for frame in state["_frames"]]
    state["_names"] = {**Names().state(), **state.get("_names", {})}
    _number_all_bits(state)
    if gates := state["_names"].pop("gates", None):
        _move_gates_into_an_expression(state, gates)
    return state


def _number_all_bits(state: dict[str, Any]) -> None:
    """A word that a circuit declared and did not mention had no numbers. It gets them before any push."""
    names = state["_names"]
    names["_owners"] = owners_of(names["words"])
    missing = [bit for bit in names["_owners"] if bit not in names["numbers"]]
    names["_lowest"] -= len(missing)
    added = {bit: number for number, bit in enumerate(missing, names["_lowest"])}
    names["numbers"], names["free"] = added | names["numbers"], [*names["free"], *added.values()]
    state["_frames"] = [(*frame[:4], (frame[4][0] + len(added), *frame[4][1:])) for frame in state["_frames"]]


def _move_gates_into_an_expression(state: dict[str, Any], gates: frozenset[int]) -> None:
    """A circuit came in as its gates' clauses and a unit for its output. They stay if the user has read one."""
    form, names = form_of(state["_formula"]), Names.restored(state["_names"])
    clauses = list(state["_formula"].clauses)
    count = next(at for at, clause in enumerate(clauses, 1) if len(clause) == 1)
    read = [
        *(abs(x) for clause in clauses[count:] for x in clause),
        *(x for p in names.pieces for x in p.shared.values()),
    ]
    if not gates.isdisjoint(read):
        return

    def without_gates(blocks: Any, reads: Any) -> tuple[Any, Any]:
        kept = ClauseForm((kind, [x for x in block if x not in gates]) for kind, block in blocks)
        return kept.blocks, {x: read for x, read in reads.items() if x not in gates}

    hidden = {gate: Expression("variable", (), f"gate {gate}") for gate in sorted(gates)}
    literals = {x: hidden[x] if x in gates else names.literal(x) for x in {abs(x) for c in clauses[:count] for x in c}}
    matrix = all_of(any_of(literals[x] if x > 0 else ~literals[-x] for x in clause) for clause in clauses[:count])
    names.add_piece(piece_circuit(exists(hidden.values(), matrix), Budget()), 0)
    names.pieces.insert(0, names.pieces.pop())
    blocks, reads = without_gates(form.blocks, form.reads)
    state["_formula"], state["_names"] = formula_of(ClauseForm(blocks, None, reads)), names.state()
    state["_formula"].add_clauses(clauses[count:])
    state["_frames"] = [
        (*without_gates(blocks, reads), size - count, largest, (numbers, words, pieces + 1))
        for blocks, reads, size, largest, (numbers, words, pieces) in state["_frames"]
    ]
