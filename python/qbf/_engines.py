"""The engines by name. Each is imported when it is first used."""

from __future__ import annotations

from qbf._errors import UnsupportedError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from qbf._stage import Answer, Stage
    from qbfcore.base.budget import Budget
    from qbfcore.base.circuit import Circuit
    from qbfcore.tractable.renaming import Renaming

MOST_COPIES = 100_000


def lookahead(stage: Stage, budget: Budget) -> Answer | None:
    from qbfcore.lookahead.search import Lookahead

    options = stage.job.options
    return stage.run("lookahead", Lookahead(stage.flat, budget, options.seed, options.pruning), budget)


def horn(stage: Stage, budget: Budget, renaming: Renaming | None = None) -> Answer | None:
    from qbfcore.tractable.horn import Horn
    from qbfcore.tractable.renaming import Renaming

    renaming = renaming or Renaming(stage.flat, budget)
    if not renaming.is_horn:
        raise UnsupportedError(
            f"the horn engine needs a Horn formula, but the clause {renaming.non_horn_clause()} has several positive "
            "literals, and no flipping of variables makes every clause Horn"
        )
    engine = Horn(renaming, budget)
    answer = stage.run("horn", engine, budget)
    if answer is not None:
        answer.flipped = renaming.flipped()
        answer.refutation = None if answer.value else engine.refutation()
    return answer


def krom(stage: Stage, budget: Budget) -> Answer | None:
    from qbfcore.tractable.krom import Krom

    if stage.flat.longest_clause > 2:
        raise UnsupportedError(f"the krom engine takes clauses of up to 2 literals, not {stage.flat.longest_clause}")
    return stage.run("krom", Krom(stage.flat, budget), budget)


def cdcl(stage: Stage, budget: Budget, walks: bool = False) -> Answer | None:
    from qbfcore.engines.cdcl import Cdcl

    if stage.flat.blocks > 1 or stage.flat.universal_first:
        stage = stage.reduced(budget)
    if stage.flat.blocks > 1:
        raise UnsupportedError("the cdcl engine takes no universal variable that an existential depends on")
    engine = Cdcl(stage.flat, budget, stage.job.options.seed)
    engine.walks = walks
    return stage.run("cdcl", engine, budget)


def circuit_of(stage: Stage, budget: Budget, gates: bool = True) -> tuple[Stage, Circuit]:
    from qbfcore.base.circuit import clause_circuit
    from qbfcore.preprocess.recovery import recover_circuit

    reduced, make = stage.reduced(budget), recover_circuit if gates else clause_circuit
    return reduced, stage.keep(make.__name__, lambda: make(reduced.flat, budget))


def linear_circuit_of(stage: Stage, budget: Budget, gates: bool = True) -> tuple[Stage, Circuit]:
    """A DQBF is expanded until its prefix is linear."""
    stage, circuit = circuit_of(stage, budget, gates)
    if not stage.flat.dependent:
        return stage, circuit
    from qbfcore.dqbf.linear import linear_circuit
    from qbfcore.preprocess.record import Record

    linear = linear_circuit(circuit, budget, MOST_COPIES)
    if linear is None:
        raise UnsupportedError(
            f"making a QBF of this DQBF takes more than {MOST_COPIES:,} copies of variables: use the engine dqbf"
        )
    return stage.then(linear.formula, Record(stage.flat, linear.formula.variables - stage.flat.variables)), linear


def abstraction(stage: Stage, budget: Budget, gates: bool = True) -> Answer | None:
    from qbfcore.engines.abstraction import Abstraction

    stage, circuit = linear_circuit_of(stage, budget, gates)
    return stage.run("abstraction", Abstraction(circuit, budget, stage.job.options.seed), budget)


def expansion(stage: Stage, budget: Budget, gates: bool = True, most_nodes: int = 1 << 40) -> Answer | None:
    from qbfcore.engines.expansion import Expansion

    stage, circuit = linear_circuit_of(stage, budget, gates)
    return stage.run("expansion", Expansion(circuit, budget, stage.job.options.seed, most_nodes=most_nodes), budget)


def determinize(stage: Stage, budget: Budget) -> Answer | None:
    from qbfcore.engines.determinize import Determinize

    stage = stage.reduced(budget)
    if stage.flat.blocks > 2:
        raise UnsupportedError(f"the determinize engine takes a prefix ∀∃, not one of {stage.flat.blocks} blocks")
    return stage.run("determinize", Determinize(stage.flat, budget, stage.job.options.seed), budget)


def qcdcl(stage: Stage, budget: Budget, gates: bool = True, learns_dependencies: bool = True) -> Answer | None:
    from qbfcore.engines.qcdcl import Qcdcl

    stage, circuit = linear_circuit_of(stage, budget, gates)
    return stage.run("qcdcl", Qcdcl(circuit, budget, stage.job.options.seed, learns_dependencies), budget)


def bdd(stage: Stage, budget: Budget, gates: bool = True, most_nodes: int = 1 << 29) -> Answer | None:
    from qbfcore.engines.elimination import MOST_INPUTS, Elimination

    stage, circuit = linear_circuit_of(stage, budget, gates)
    engine = Elimination(circuit, budget, most_nodes)
    if engine.input_count > MOST_INPUTS:
        raise UnsupportedError(
            f"the bdd engine takes up to {MOST_INPUTS} variables that are no gates, not {engine.input_count}"
        )
    return stage.run("bdd", engine, budget)


def dqbf(stage: Stage, budget: Budget, expands: bool = False, most_nodes: int = 1 << 40) -> Answer | None:
    from qbfcore.dqbf.refinement import Refinement

    stage, circuit = circuit_of(stage, budget)
    return stage.run("dqbf", Refinement(circuit, budget, expands, most_nodes), budget)


def fixpoint(stage: Stage, budget: Budget, most_nodes: int = 1 << 29) -> Answer | None:
    from qbfcore.dqbf.fixpoint import Fixpoint

    stage, circuit = circuit_of(stage, budget)
    return stage.run("dqbf", Fixpoint(circuit, budget, most_nodes), budget)


BY_NAME: dict[str, Callable[[Stage, Budget], Answer | None]] = {
    "lookahead": lookahead,
    "horn": horn,
    "krom": krom,
    "cdcl": cdcl,
    "abstraction": abstraction,
    "expansion": expansion,
    "determinize": determinize,
    "qcdcl": qcdcl,
    "bdd": bdd,
    "dqbf": dqbf,
}
TRACTABLE = ("horn", "krom")
ONLY_LINEAR = ("lookahead", "cdcl", "determinize")
