"""The default engine: which engines get which form of a QBF, and what share of the time.

A larger share answers sooner the formulas that its engine wins, and all others later.
"""

from __future__ import annotations

from qbf._lazy import later
from qbf._solving.engine_tasks import GAME_BLOCKS, GAME_STEPS, Entry, run_engine, tasks_of
from qbf._solving.stage import EXPAND_TICKS, SIMPLIFY_TICKS
from qbf._solving.tasks import Task, cut_short
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from qbf._solving import decomposition, inprocessing
    from qbf._solving.job import Answer
    from qbf._solving.stage import Stage
    from qbf._solving.tasks import Outcome
    from qbfcore.preprocess.preprocessor import Preprocessor
else:
    decomposition = later("qbf._solving.decomposition")
    inprocessing = later("qbf._solving.inprocessing")

SMALL_LITERALS = 1500  # up to here a short search comes first, since it needs no threads and no preprocessing
QUICK_TICKS = 1_000_000  # of that search: about what starting the portfolio would cost
FEW_UNIVERSALS = 16  # up to here the look-ahead engine samples their valuations nearly in full
FEW_VARIABLES = 2000  # of a SAT problem; with more, it is no random one that the look-ahead engine could refute
EXPANSION_NODES = 4_000_000  # each of these keeps its engine to a few hundred megabytes
SIDE_NODES = 50_000  # and this, to a few tens: for the engines that win early or not at all
BDD_NODES = 8_000_000
TRACE_EVENTS = 6_000_000

SAT_LEAD_PER_LITERAL = 60  # ticks: most large problems are easy, and each other task would begin by copying it

# Preprocessing ends by itself and brings more engines, so it is ahead of any one of them.
SIMPLIFY_SHARE = 5
# Where so many literals hold a copy for each valuation, expansion will probably leave no universal.
EXPANDABLE_LITERALS, EXPANDABLE_SHARE = 4_000_000, 25

# On the formula as given, which still shows the gates that preprocessing would blur.
PROPOSITIONAL = (
    Entry("cdcl", share=1),  # it gets most of its time on the simplified formula
    Entry("lookahead", share=2),  # for random formulas, which preprocessing does not change
)
TWO_BLOCKS = (
    Entry("expansion", share=5, most_nodes=EXPANSION_NODES, leads=True),  # its learnt functions win most of these
    Entry("abstraction", share=1, fades=True),
    Entry("bdd", share=2, most_nodes=BDD_NODES),
    Entry("determinize", share=0.7, fades=True),
    Entry("annealing", share=1),  # for random formulas; on others it soon gives up
)
DEEP_ABSTRACTION, DEEP_BDD = Entry("abstraction", share=2.5), Entry("bdd", share=1, most_nodes=BDD_NODES)
THREE_BLOCK_EXPANSION = Entry("expansion", share=2, most_nodes=EXPANSION_NODES)
# Its copies multiply with each block, and each brings solvers along. A game it wins early or not at all.
GAME_EXPANSION = Entry("expansion", share=0.7, fades=True, most_nodes=EXPANSION_NODES // 16)
# Likewise: where each refinement copies much of the board, it only fills the memory.
GAME_ABSTRACTION = Entry("abstraction", share=2.5, fades=True, most_nodes=SIDE_NODES)
GAME_BDD = Entry("bdd", share=3, fades=True, most_nodes=BDD_NODES // 4)
DEEP_EXPANSION = Entry("expansion", share=0.7, most_nodes=EXPANSION_NODES)
PLANNING_SEARCH = Entry("lookahead", share=2, most_nodes=TRACE_EVENTS)
EXPANDABLE_SEARCH = Entry("lookahead", share=6, most_nodes=TRACE_EVENTS)  # to keep up with EXPANDABLE_SHARE
TOKEN_SEARCH = Entry("lookahead", share=0.2)  # enough for what it solves at once

# On the simplified formula, and again after universal expansion. Neither has gates left to recover.
SIMPLE_SAT = Entry("cdcl", share=4)
LOCAL_SEARCH = Entry("cdcl", share=0.7, walks=True)
SIMPLE_DEEP_ABSTRACTION = Entry("abstraction", share=1.5, gates=False)
SIMPLE_GAME_ABSTRACTION = Entry("abstraction", share=1.5, gates=False, fades=True, most_nodes=SIDE_NODES)
SIMPLE_TWO_BLOCK_ABSTRACTION = Entry("abstraction", share=0.7, gates=False)
SIMPLE_EXPANSION = Entry("expansion", share=1, most_nodes=EXPANSION_NODES // 4)
SIMPLE_QCDCL = Entry("qcdcl", share=1.5, gates=False, learns_dependencies=False)  # for random formulas and small games
SIMPLE_BDD = Entry("bdd", share=0.8, most_nodes=BDD_NODES // 16)  # a quick second try, with another order of variables
EXPANDED = Entry("abstraction", share=2, gates=False)
EXPANDED_GAME = Entry("abstraction", share=2, gates=False, fades=True, most_nodes=SIDE_NODES)
# Where the given formula has two blocks, these win early or not at all: long runs go to the engines that see its gates.
FADING_SIMPLE = (SIMPLE_TWO_BLOCK_ABSTRACTION.fading(), SIMPLE_EXPANSION.fading(), SIMPLE_QCDCL, SIMPLE_BDD.fading())

# The search of a game runs on the formula as given, and on the last simplified one.
GAME = Entry("game", share=12, most_nodes=GAME_STEPS)
SIMPLE_GAME = Entry("game", share=14, most_nodes=GAME_STEPS)
LATE_GAME = Entry("game", share=4, most_nodes=GAME_STEPS)
TOKEN_GAME = Entry("game", share=0.3, most_nodes=GAME_STEPS)

# With its symmetries broken. Where that helps it saves an exponential factor, and elsewhere it only blurs the gates.
SYMMETRY_SHARE, SYMMETRY_DELAY = 1, 3_000_000
LARGE_ORBIT, LARGE_ORBIT_GAIN = 3, 12  # from such orbits in the first block on, the shares are so much larger
ASYMMETRIC_SAT = (Entry("cdcl", share=0.5),)
ASYMMETRIC_GAME = (Entry("game", share=2, most_nodes=GAME_STEPS),)
ASYMMETRIC = (
    Entry("expansion", share=0.3, most_nodes=EXPANSION_NODES // 2),
    Entry("abstraction", share=0.2, gates=False),
)


def easy_answer(stage: Stage, budget: Budget, is_part: bool = False) -> Answer | None:
    """The tractable classes, and small formulas that yield to a short search. A small part is often all gates."""
    if stage.renaming(budget).is_horn:
        return run_engine("horn", stage, budget)
    if stage.flat.longest_clause <= 2:
        return run_engine("krom", stage, budget)
    if stage.flat.dependent or stage.flat.literal_count > SMALL_LITERALS or stage.job.options.preprocess:
        return None
    return quick_answer("abstraction" if is_part or stage.job.options.certificate else "lookahead", stage, budget)


def quick_answer(engine: str, stage: Stage, budget: Budget) -> Answer | None:
    return cut_short(lambda short: run_engine(engine, stage, short), Budget(budget.limits), QUICK_TICKS)


def plan(stage: Stage, walks: bool = False, circuits: bool = True) -> list[Task]:
    """`walks` adds local search, once the formula is simplified and has no universals.

    Without `circuits`, the engines that would take the circuit of these clauses are left to the caller.
    """
    tasks = tasks_of(stage, *(entry for entry in on_given(stage) if circuits or not entry.takes_circuit))
    if stage.is_propositional():
        tasks[0].lead = SAT_LEAD_PER_LITERAL * stage.flat.literal_count
    if stage.job.options.preprocess is not False:
        tasks.append(Task("preprocess", _preprocess_share(stage), lambda budget: simplify(stage, budget, walks)))
    return [*tasks, *symmetry_tasks(stage)]


def symmetry_tasks(stage: Stage) -> list[Task]:
    """On the formula as given, since preprocessing treats interchangeable variables differently."""

    def find(budget: Budget) -> Outcome:
        try:
            found = stage.without_symmetries(budget)
        except MemoryError:
            return []
        if found is None:
            return []
        broken, orbit_size = found
        gain = LARGE_ORBIT_GAIN if orbit_size >= LARGE_ORBIT else 1
        return [Task("preprocess", gain * SYMMETRY_SHARE, lambda budget: _on_broken(broken, gain, budget))]

    def finish(answer: Answer, budget: Budget) -> Outcome:
        """A value with no first move is no help towards a strategy."""
        if not stage.job.lacks_certificate(answer):
            return answer
        useless.append(answer)
        return []

    if stage.job.options.preprocess is False:
        return []
    useless: list[Answer] = []
    return [Task("symmetries", SYMMETRY_SHARE, find, lead=-SYMMETRY_DELAY).followed_by(finish, lambda: bool(useless))]


def _on_broken(stage: Stage, gain: float, budget: Budget) -> list[Task]:
    try:
        simple = stage.simplified(budget)
    except MemoryError:
        return []
    deep = ASYMMETRIC_GAME if simple.blocks >= GAME_BLOCKS else ASYMMETRIC
    tasks = tasks_of(simple, *ASYMMETRIC_SAT if simple.is_propositional() else deep)
    for task in tasks:
        task.share *= gain
    return tasks


def _is_expandable(stage: Stage) -> bool:
    universals, literals = stage.flat.universals, stage.flat.literal_count
    return 0 < universals <= FEW_UNIVERSALS and 0 < literals << universals <= EXPANDABLE_LITERALS


def _preprocess_share(stage: Stage) -> float:
    return EXPANDABLE_SHARE if _is_expandable(stage) else SIMPLIFY_SHARE


def on_given(stage: Stage) -> tuple[Entry, ...]:
    if stage.is_propositional():
        return PROPOSITIONAL if stage.flat.variables <= FEW_VARIABLES else (PROPOSITIONAL[0], TOKEN_SEARCH)
    if stage.blocks == 2:
        return TWO_BLOCKS
    if stage.blocks >= GAME_BLOCKS:
        return GAME_ABSTRACTION, GAME_EXPANSION, GAME_BDD, TOKEN_SEARCH, GAME
    if stage.blocks > 3:
        return DEEP_ABSTRACTION, DEEP_EXPANSION, DEEP_BDD, TOKEN_SEARCH, TOKEN_GAME
    is_plan = stage.blocks == 3 and not stage.flat.universal_first and stage.flat.block_sizes()[1] <= FEW_UNIVERSALS
    search = TOKEN_SEARCH if not is_plan else EXPANDABLE_SEARCH if _is_expandable(stage) else PLANNING_SEARCH
    return DEEP_ABSTRACTION, THREE_BLOCK_EXPANSION, DEEP_BDD, search


def simplify(stage: Stage, budget: Budget, walks: bool = False) -> Outcome:
    stage = stage.for_preprocessing(budget)
    preprocessor = stage.preprocessor(budget)
    simple = stage.then(preprocessor.simplify(SIMPLIFY_TICKS), preprocessor.record.copy())
    stage.job.counted.append(preprocessor.counters())

    def on_part(part: Stage, budget: Budget) -> Outcome:
        source = part.for_preprocessing(budget)
        own = source.preprocessor(budget)
        own.simplify(0)
        return easy_answer(part, budget, is_part=True) or _on_simplified(part, source, own, walks)

    fades = stage.blocks == 2
    return decomposition.split(simple, budget, on_part) or _on_simplified(simple, stage, preprocessor, walks, fades)


def _on_simplified(
    simple: Stage, source: Stage, preprocessor: Preprocessor, walks: bool, fades: bool = False
) -> list[Task]:
    """The preprocessor has made it from `source`, and goes on with expansion."""

    def expand(budget: Budget) -> Outcome:
        # To choose expanded universals that are not the last, a game's winner would have to prove its strategy again.
        is_barred = simple.job.wants_certificate(False) and GAME_BLOCKS <= simple.blocks < source.blocks
        flat = None if is_barred else preprocessor.expand(EXPAND_TICKS, budget)
        if flat is None:
            return [*_games(simple), *_later_rounds(simple)]
        expanded = source.then(flat, preprocessor.record)
        source.job.counted.append({"preprocess_expansion": preprocessor.counters()["preprocess_expansion"]})
        return decomposition.split(expanded, budget, _on_expanded) or _on_expanded(expanded, budget)

    if simple.is_propositional():
        return tasks_of(simple, SIMPLE_SAT, *[LOCAL_SEARCH] * walks)
    abstraction = SIMPLE_DEEP_ABSTRACTION if simple.flat.blocks > 2 else SIMPLE_TWO_BLOCK_ABSTRACTION
    is_game = simple.flat.blocks >= GAME_BLOCKS
    refiners = (SIMPLE_GAME_ABSTRACTION, GAME_EXPANSION) if is_game else (abstraction, SIMPLE_EXPANSION)
    entries = FADING_SIMPLE if fades else (*refiners, SIMPLE_QCDCL, SIMPLE_BDD)
    return [*tasks_of(simple, *entries), Task("preprocess", _preprocess_share(simple), expand)]


def _on_expanded(stage: Stage, budget: Budget) -> list[Task]:
    refiner = EXPANDED_GAME if stage.blocks >= GAME_BLOCKS else EXPANDED
    return [
        *tasks_of(stage, SIMPLE_SAT if stage.is_propositional() else refiner),
        *_games(stage),
        *_later_rounds(stage),
    ]


def _later_rounds(stage: Stage) -> list[Task]:
    def engines(simple: Stage) -> list[Task]:
        if simple.blocks >= GAME_BLOCKS:
            return tasks_of(simple, LATE_GAME)
        return tasks_of(simple, SIMPLE_SAT if simple.is_propositional() else EXPANDED)

    return inprocessing.later_rounds(stage, engines)


def _games(stage: Stage) -> list[Task]:
    return tasks_of(stage, SIMPLE_GAME) if stage.blocks >= GAME_BLOCKS else []
