"""All that only the pickles of earlier releases need: the private modules that they name, and their older states.

A class whose state is older than its own version calls its function here. Newer pickles name only public paths.
"""

from __future__ import annotations

import sys
from types import ModuleType

from qbf._lazy import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from qbf._expressions import expression, logic, nodes, sorts
    from qbf._formats import forms
    from qbf._formula import circuit, formula
    from qbf._queries.incremental import names as solver_names
    from qbf._results import certificate, clamping
    from qbfcore.util import budget
else:
    expression = later("qbf._expressions.expression")
    logic = later("qbf._expressions.logic")
    nodes = later("qbf._expressions.nodes")
    sorts = later("qbf._expressions.sorts")
    forms = later("qbf._formats.forms")
    circuit = later("qbf._formula.circuit")
    formula = later("qbf._formula.formula")
    solver_names = later("qbf._queries.incremental.names")
    certificate = later("qbf._results.certificate")
    clamping = later("qbf._results.clamping")
    budget = later("qbfcore.util.budget")

# Each answers for the public classes, and for these other names.
OLD_MODULES = {
    "_certificate": {},
    "_check": {},
    "_expand": {"_restore": "qbf._queries.expand:expansion_of", "Origins": "qbf._queries.expand:CopyOrigins"},
    "_formats": {"parse": "qbf:parse"},
    "_formula": {},
    "_incremental": {},
    "_modelling": {},
    "_modelling.circuit": {},
    "_modelling.expression": {"_rebuild": "qbf._migrations:expression_of_rows"},
    "_options": {},
    "_partial_model": {},
    "_result": {},
    "_solve": {"solve": "qbf:solve"},
    "_views": {"Frozen": "qbf._formula.views:Frozen"},
}


def answer_for_old_modules() -> None:
    for name, homes in OLD_MODULES.items():
        if name in ("_formats", "_formula", "_options"):  # these are packages today
            __import__(f"qbf.{name}")
        vars(sys.modules.setdefault(f"qbf.{name}", ModuleType(f"qbf.{name}")))["__getattr__"] = _finder(homes)


def _finder(homes: dict[str, str]) -> Callable[[str], object]:
    def find(name: str) -> object:
        if name not in homes and not name[0].isupper():
            raise AttributeError(name)
        module, new_name = homes.get(name, f"qbf:{name}").split(":")
        return getattr(later(module), new_name)

    return find


def expression_of_rows(rows: list[Any]) -> Any:
    """Version 1 of an expression."""
    return nodes.rebuilt(rows, node_classes(rows))


def node_classes(rows: list[Any]) -> list[Any]:
    """Before version 3 there were no words."""
    return [expression.Expression] * len(rows)


def declared_count(form: forms.ClauseForm) -> int:
    """A formula's text had a header even if the formula had none, so only a count above its variables shows one."""
    return form.declared if form.declared > forms.ClauseForm(form.blocks, form.store).variable_count() else 0


def clamp_words(old: certificate.Certificate, words: sorts.Words) -> None:
    """In version 1, a strategy could give a word a code that is none of its values."""
    functions = certificate.functions_of(old)
    if not certificate.flaw_of(functions):
        vars(old).update(vars(certificate.certificate_of(clamping.clamped(functions, words, words))))


def solver_state(state: dict[str, Any]) -> dict[str, Any]:
    """From versions 1 to 3."""
    state = {**state, "_assuming": None}
    if state.get("version", 1) == 1:  # each frame was a formula, beside a list of clause counts
        frames = zip(map(formula.form_of, state["_frames"]), state.pop("_sizes"), strict=True)
        state["_frames"] = [(old.blocks, old.reads, size, old.store.largest_variable) for old, size in frames]
    state["_frames"] = [(*frame, (0, 0, 0))[:5] for frame in state["_frames"]]
    state["_names"] = {**solver_names.Names().state(), **state.get("_names", {})}
    _number_all_bits(state)
    if gates := state["_names"].pop("gates", None):
        _move_gates_into_an_expression(state, gates)
    return state


def _number_all_bits(state: dict[str, Any]) -> None:
    """A word that a circuit declared and did not mention had no numbers. It gets them before any push."""
    names = state["_names"]
    names["_owners"] = sorts.owners_of(names["words"])
    missing = [bit for bit in names["_owners"] if bit not in names["numbers"]]
    names["_lowest"] -= len(missing)
    added = {bit: number for number, bit in enumerate(missing, names["_lowest"])}
    names["numbers"], names["free"] = added | names["numbers"], [*names["free"], *added.values()]
    state["_frames"] = [(*frame[:4], (frame[4][0] + len(added), *frame[4][1:])) for frame in state["_frames"]]


def _move_gates_into_an_expression(state: dict[str, Any], gates: frozenset[int]) -> None:
    """A circuit came in as its gates' clauses and a unit for its output. They stay if the user has read one."""
    form, names = formula.form_of(state["_formula"]), solver_names.Names.restored(state["_names"])
    clauses = list(state["_formula"].clauses)
    count = next(at for at, clause in enumerate(clauses, 1) if len(clause) == 1)
    read = [
        *(abs(x) for clause in clauses[count:] for x in clause),
        *(x for p in names.pieces for x in p.shared.values()),
    ]
    if not gates.isdisjoint(read):
        return

    def without_gates(blocks: Any, reads: Any) -> tuple[Any, Any]:
        kept = forms.ClauseForm((kind, [x for x in block if x not in gates]) for kind, block in blocks)
        return kept.blocks, {x: read for x, read in reads.items() if x not in gates}

    hidden = {gate: expression.Expression("variable", (), f"gate {gate}") for gate in sorted(gates)}
    literals = {x: hidden[x] if x in gates else names.literal(x) for x in {abs(x) for c in clauses[:count] for x in c}}
    matrix = logic.all_of(
        logic.any_of(literals[x] if x > 0 else ~literals[-x] for x in clause) for clause in clauses[:count]
    )
    names.add_piece(circuit.piece_circuit(logic.exists(hidden.values(), matrix), budget.Budget()), 0)
    names.pieces.insert(0, names.pieces.pop())
    blocks, reads = without_gates(form.blocks, form.reads)
    state["_formula"], state["_names"] = formula.formula_of(forms.ClauseForm(blocks, None, reads)), names.state()
    state["_formula"].add_clauses(clauses[count:])
    state["_frames"] = [
        (*without_gates(blocks, reads), size - count, largest, (numbers, words, pieces + 1))
        for blocks, reads, size, largest, (numbers, words, pieces) in state["_frames"]
    ]
