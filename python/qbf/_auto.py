"""The default engine: which engines get which form of the formula, and what share of the time."""

from __future__ import annotations

from qbf import _engines as engines
from qbf._errors import UnsupportedError
from qbf._portfolio import Task
from qbfcore.base.budget import Budget, Stopped
from qbfcore.tractable.renaming import Renaming

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from qbf._portfolio import Outcome
    from qbf._stage import Answer, Stage

SMALL_LITERALS = 1500  # up to here a short search comes first, since it needs no threads and no preprocessing
FEW_UNIVERSALS = 16
QUICK_TICKS = 1_000_000
SIMPLIFY_TICKS = 1_500_000_000
EXPAND_TICKS = 600_000_000
EXPANSION_NODES = 4_000_000  # each of these two keeps its engine to a few hundred megabytes
BDD_NODES = 8_000_000


def easy_answer(stage: Stage, budget: Budget) -> Answer | None:
    """The tractable classes, and small formulas that yield to a short search."""
    renaming = Renaming(stage.flat, budget)
    if renaming.is_horn:
        return engines.horn(stage, budget, renaming)
    if stage.flat.longest_clause <= 2:
        return engines.krom(stage, budget)
    if stage.flat.dependent or stage.flat.literal_count > SMALL_LITERALS or stage.job.options.preprocess:
        return None
    short = Budget(budget.limits)
    short.grant(QUICK_TICKS)
    try:
        return (engines.abstraction if stage.job.options.certificate else engines.lookahead)(stage, short)
    except Stopped as stop:
        if stop.reason != "cancelled":
            raise
    return None


def task(stage: Stage, share: float, engine: Callable[..., Answer | None], **settings: Any) -> Task:
    """An engine drops out if it cannot take the formula, runs out of memory, or has no certificate when one is due."""

    def work(budget: Budget) -> Outcome:
        try:
            answer = engine(stage, budget, **settings)
        except (UnsupportedError, MemoryError):
            return []
        if answer is None or (stage.job.wants_certificate(answer.value) and answer.certificate is None):
            return []
        return answer

    return Task(engine.__name__, share, work)


def plan(stage: Stage, walks: bool = False) -> list[Task]:
    """`walks` adds local search, once the formula is simplified and has no universals."""
    if stage.job.options.preprocess is False:
        return _on_raw(stage)
    return [*_on_raw(stage), Task("preprocess", 5, lambda budget: _simplify(stage, budget, walks))]


def _is_propositional(stage: Stage) -> bool:
    return stage.flat.blocks <= 1 and not stage.flat.universal_first


def _is_planning(stage: Stage) -> bool:
    """∃∀∃ with few universals, whose valuations the look-ahead engine samples nearly in full."""
    sizes = stage.flat.block_sizes()
    return len(sizes) == 3 and sizes[1] <= FEW_UNIVERSALS


def _expansion(stage: Stage, share: float) -> list[Task]:
    """Beyond three blocks it never has a certificate."""
    if stage.job.options.certificate and stage.flat.blocks > 3:
        return []
    return [task(stage, share, engines.expansion, most_nodes=EXPANSION_NODES)]


def _on_raw(stage: Stage) -> list[Task]:
    """The formula as given still shows its gates, which preprocessing would blur."""
    searches = not stage.job.options.certificate
    if _is_propositional(stage):
        return [task(stage, 1, engines.cdcl), *[task(stage, 2, engines.lookahead)] * searches]
    if stage.flat.blocks == 2:
        return [
            *_expansion(stage, 5),
            task(stage, 1, engines.abstraction),
            task(stage, 2, engines.bdd, most_nodes=BDD_NODES),
            task(stage, 0.7, engines.determinize),
        ]
    return [
        task(stage, 2.5, engines.abstraction),
        *_expansion(stage, 2 if stage.flat.blocks == 3 else 0.7),
        task(stage, 1, engines.bdd, most_nodes=BDD_NODES),
        *[task(stage, 2 if _is_planning(stage) else 0.2, engines.lookahead)] * searches,
    ]


def _simplify(stage: Stage, budget: Budget, walks: bool) -> Outcome:
    """A certificate rules out the dependency scheme. Expansion stays, since it still certifies a true formula."""
    from qbfcore.preprocess.schedule import TECHNIQUES

    certifies = stage.job.options.certificate
    preprocessor = stage.preprocessor(budget, set(TECHNIQUES) - ({"dependencies"} if certifies else set()))
    simple = stage.then(preprocessor.simplify(SIMPLIFY_TICKS), preprocessor.record.copy())
    stage.job.counted.append(preprocessor.counters())

    def expand(budget: Budget) -> Outcome:
        flat = preprocessor.expand(EXPAND_TICKS, budget)
        if flat is None:
            return []
        expanded = stage.then(flat, preprocessor.record)
        stage.job.counted.append({"preprocess_expansion": preprocessor.counters()["preprocess_expansion"]})
        if _is_propositional(expanded):
            return [task(expanded, 4, engines.cdcl)]
        return [task(expanded, 2, engines.abstraction, gates=False)]

    if _is_propositional(simple):
        return [task(simple, 4, engines.cdcl), *[task(simple, 0.7, engines.cdcl, walks=True)] * walks]
    return [
        task(simple, 1.5 if simple.flat.blocks > 2 else 0.7, engines.abstraction, gates=False),
        *_expansion(simple, 1),
        task(simple, 0.3, engines.qcdcl, learns_dependencies=False),
        task(simple, 0.8, engines.bdd, most_nodes=BDD_NODES // 16),
        Task("preprocess", 3, expand),
    ]
