"""The table of engines, which the options, the portfolio and the manual all read."""

from __future__ import annotations

from qbf._lazy import later

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The forms in which an engine can take a problem.
CLAUSES = "clauses"
HORN = "clauses, with the flips that make them Horn"
REDUCED = "clauses, after universal reduction"
CIRCUIT = "a circuit"
LINEAR_CIRCUIT = "a circuit, with dependency sets expanded until they form a chain"
ANY = 1 << 30


class EngineRow:
    """`path` is its class below `qbfcore.engines`, which takes the form, a budget, a seed, and keywords that tune it.

    `options` are passed to it too. `dependency_sets` says that it takes those that form no chain. `refusal` is its
    message for a formula past `most_blocks` or `longest_clause`. One that is `part_of` another answers under that name,
    and only `auto` starts it.

    Several threads can work for one that `divides`, which has `give_away` and takes a `cube`, or that
    `shares_clauses`, which takes an `exchange` and the number of a `variant`.
    """

    def __init__(
        self,
        path: str,
        form: str,
        *,
        takes: str,
        method: str,
        options: tuple[str, ...] = (),
        dependency_sets: bool = True,
        most_blocks: int = ANY,
        longest_clause: int = ANY,
        refusal: str = "",
        is_tractable: bool = False,
        part_of: str | None = None,
        divides: bool = False,
        shares_clauses: bool = False,
    ) -> None:
        self._path, self.form, self.takes, self.method, self.options = path, form, takes, method, options
        self.dependency_sets, self.most_blocks, self.longest_clause = dependency_sets, most_blocks, longest_clause
        self.refusal = refusal
        self.is_tractable, self.part_of, self.divides, self.shares_clauses = (
            is_tractable,
            part_of,
            divides,
            shares_clauses,
        )

    def build(self, *arguments: object, **keywords: object) -> Any:
        module, _, name = self._path.rpartition(".")
        return getattr(later(f"qbfcore.engines.{module}"), name)(*arguments, **keywords)


ENGINES = {
    "lookahead": EngineRow(
        "lookahead.engine.Lookahead",
        CLAUSES,
        takes="QBF",
        method="Rintanen's search with Satz branching",
        options=("pruning",),
        dependency_sets=False,
        divides=True,
    ),
    "horn": EngineRow(
        "horn.Horn",
        HORN,
        takes="QBF and DQBF that are Horn, also after flipping variables",
        method="Bubeck and Kleine Büning, in O(|∀|·|Φ|) time without writing out the expansion",
        is_tractable=True,
    ),
    "krom": EngineRow(
        "krom.Krom",
        CLAUSES,
        takes="QBF and DQBF with at most two literals in a clause",
        method="Aspvall, Plass and Tarjan, in linear time",
        longest_clause=2,
        refusal="takes clauses of up to 2 literals, not {longest_clause}",
        is_tractable=True,
    ),
    "cdcl": EngineRow(
        "cdcl.Cdcl",
        REDUCED,
        takes="formulas without universals after universal reduction",
        method="the SAT solver that the other engines call",
        dependency_sets=False,
        most_blocks=1,
        refusal="takes no universal variable that an existential depends on",
        shares_clauses=True,
    ),
    "abstraction": EngineRow(
        "abstraction.engine.Abstraction",
        LINEAR_CIRCUIT,
        takes="QBF",
        method="clausal abstraction with expansion refinement, on the circuit",
        shares_clauses=True,
    ),
    "expansion": EngineRow(
        "expansion.engine.CegarExpansion",
        LINEAR_CIRCUIT,
        takes="QBF",
        method="counterexample-guided expansion on the circuit; it learns functions by solving equations and by "
        "decision trees",
        shares_clauses=True,
    ),
    "determinize": EngineRow(
        "determinize.Determinize",
        REDUCED,
        takes="∀∃",
        method="incremental determinization",
        dependency_sets=False,
        most_blocks=2,
        refusal="takes a prefix ∀∃, not one of {blocks} blocks",
    ),
    "qcdcl": EngineRow(
        "qcdcl.engine.Qcdcl",
        LINEAR_CIRCUIT,
        takes="QBF",
        method="clause and cube learning with long-distance resolution and dependency learning, on both polarities of "
        "the gates; on plain clauses, cubes come from models, shortened by blocked-clause elimination under the "
        "assignment",
    ),
    "game": EngineRow(
        "game.engine.GameSearch",
        LINEAR_CIRCUIT,
        takes="QBF",
        method="game-tree search that remembers won and lost positions",
        divides=True,
    ),
    "bdd": EngineRow(
        "bdd.Buckets",
        LINEAR_CIRCUIT,
        takes="QBF",
        method="bucket elimination on decision diagrams with sifting",
    ),
    "dqbf": EngineRow(
        "dqbf.engine.Refinement",
        CIRCUIT,
        takes="DQBF and QBF",
        method="candidate Skolem functions, refined by counterexamples",
    ),
    "annealing": EngineRow(
        "annealing.engine.Annealing",
        REDUCED,
        takes="∀∃, which it can only refute",
        method="local search for the move that leaves the most clauses",
        dependency_sets=False,
        most_blocks=2,
        refusal="takes a prefix ∀∃, not one of {blocks} blocks",
        part_of="cdcl",
    ),
    "patching": EngineRow(
        "patching.Patching",
        LINEAR_CIRCUIT,
        takes="two blocks, of which the last is small",
        method="functions of few gates over the circuit's own signals, from examples",
        dependency_sets=False,
        part_of="expansion",
    ),
    "pairs": EngineRow(
        "dqbf.two_dqbf.TwoDqbf",
        CIRCUIT,
        takes="DQBF with two existentials that are no gates",
        method="2-SAT on decision diagrams",
        part_of="dqbf",
    ),
}
ENGINE_NAMES = ("auto", *(name for name, engine in ENGINES.items() if engine.part_of is None))
