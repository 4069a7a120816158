"""A formula on its way to an engine, and the way back for the engine's answer."""

from __future__ import annotations

from qbf._errors import UnsupportedError
from qbf._lazy import later
from qbf._solving.job import Answer, Guide, Job
from qbfcore.preprocess.horn_renaming import Renaming

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection
    from typing import Any, TypeVar

    from qbfcore.circuit import clauses, dqbf_to_qbf, gate_recovery
    from qbfcore.circuit import qaig as circuit
    from qbfcore.circuit.qaig import Qaig
    from qbfcore.engines.common.engine import Engine
    from qbfcore.formula import reconstruction as record
    from qbfcore.formula.flat import Flat
    from qbfcore.formula.reconstruction import Reconstruction
    from qbfcore.formula.strategy import Strategy
    from qbfcore.preprocess import learnt_units, symmetry_breaking
    from qbfcore.preprocess import preprocessor as schedule
    from qbfcore.preprocess.preprocessor import Preprocessor
    from qbfcore.sat import clause_exchange as exchange
    from qbfcore.sat.clause_exchange import Exchange
    from qbfcore.simplify import simplifier
    from qbfcore.simplify.replacements import Replacements
    from qbfcore.strategy import regrouping, splicing, strategy_completion
    from qbfcore.util.budget import Budget

    T = TypeVar("T")
    Part = tuple[Strategy, int]  # and an edge in its graph: the opponent's first moves that it is for
else:
    record = later("qbfcore.formula.reconstruction")
    schedule = later("qbfcore.preprocess.preprocessor")
    circuit = later("qbfcore.circuit.qaig")
    dqbf_to_qbf = later("qbfcore.circuit.dqbf_to_qbf")
    gate_recovery = later("qbfcore.circuit.gate_recovery")
    clauses = later("qbfcore.circuit.clauses")
    simplifier = later("qbfcore.simplify.simplifier")
    exchange = later("qbfcore.sat.clause_exchange")
    learnt_units = later("qbfcore.preprocess.learnt_units")
    symmetry_breaking = later("qbfcore.preprocess.symmetry_breaking")
    strategy_completion = later("qbfcore.strategy.strategy_completion")
    splicing = later("qbfcore.strategy.splicing")
    regrouping = later("qbfcore.strategy.regrouping")

SIMPLIFY_TICKS = 1_500_000_000  # a few seconds each; more finds little on most formulas, and holds up a named engine
EXPAND_TICKS = 600_000_000
SYMMETRY_TICKS, SYMMETRY_LITERALS = 400_000_000, 2_000_000
MOST_COPIES = 100_000  # of variables, to make a QBF of a DQBF


class Stage:
    """The user's formula, or one made from an `outer` stage's, with the record that leads back to that.

    It is the clauses of `flat`, or a `graph` under the prefix of `flat`. Each is made from the other on request, once.
    """

    def __init__(
        self,
        job: Job,
        flat: Flat,
        graph: Qaig | None = None,
        record: Reconstruction | Replacements | _Gap | None = None,
        outer: Stage | None = None,
    ) -> None:
        self.job, self.flat, self.graph, self.record, self.outer = job, flat, graph, record, outer
        self._kept: dict[str, Any] = {}
        self._exchanges: dict[object, Exchange] = {}

    def then(self, flat: Flat, record: Reconstruction) -> Stage:
        return Stage(self.job, flat, None, record, self)

    def then_graph(self, graph: Qaig, record: Replacements | _Gap) -> Stage:
        return Stage(self.job, graph.formula, graph, record, self)

    @property
    def blocks(self) -> int:
        """As in its clauses, where a circuit's gates are innermost existentials."""
        ends_universal = self.graph is not None and (self.flat.blocks + self.flat.universal_first) % 2 == 0
        return self.flat.blocks + (ends_universal and self.flat.blocks > 0)

    def is_propositional(self) -> bool:
        return self.flat.blocks <= 1 and not self.flat.universal_first

    def clauses(self, budget: Budget) -> Stage:
        """For a circuit, after universal reduction."""

        def encode(graph: Qaig) -> tuple[Flat, Reconstruction, Flat, Reconstruction]:
            flat = clauses.clauses_of(graph, budget)
            reducer = schedule.Preprocessor(flat, budget, self.job.options.seed, ())
            return (
                flat,
                record.Reconstruction(self.flat, flat.variables - self.flat.variables),
                reducer.formula(),
                reducer.record,
            )

        if (graph := self.graph) is None:
            return self
        encoded, to_graph, reduced, to_encoded = self._keep("clauses", lambda: encode(graph))
        return self.then(encoded, to_graph).then(reduced, to_encoded)

    def renaming(self, budget: Budget) -> Renaming:
        """The flips that make it Horn, if there are any."""
        return self._keep("renaming", lambda: Renaming(self.flat, budget))

    def preprocessor(self, budget: Budget, without: Collection[str] = (), effort: int = 1) -> Preprocessor:
        techniques = [name for name in schedule.TECHNIQUES if name not in without]
        return schedule.Preprocessor(self.flat, budget, self.job.options.seed, techniques, effort)

    def simplified(self, budget: Budget, without: Collection[str] = (), effort: int = 1) -> Stage:
        preprocessor = self.preprocessor(budget, without, effort)
        try:
            flat = preprocessor.simplify(effort * SIMPLIFY_TICKS)
            return self.then(preprocessor.expand(effort * EXPAND_TICKS, budget) or flat, preprocessor.record)
        finally:
            self.job.counted.append(preprocessor.counters())

    def reduced(self, budget: Budget) -> Stage:
        """After universal reduction at least."""

        def reduce() -> tuple[Flat, Reconstruction]:
            preprocessor = self.preprocessor(budget, without=schedule.TECHNIQUES)
            return preprocessor.formula(), preprocessor.record

        return self if self.record is not None else self.then(*self._keep("reduced", reduce))

    def for_preprocessing(self, budget: Budget) -> Stage:
        """Its clauses. Where a strategy may have to be completed, they are those that its circuit comes from."""
        stage = self.clauses(budget)
        return stage.reduced(budget) if self.job.wants_certificate(False) else stage

    def without_symmetries(self, budget: Budget) -> tuple[Stage, float] | None:
        """For a QBF in which any are found, with the first block's mean orbit size.

        Where there are universals, a strategy would be for fewer plays, so only a first move leads back.
        """
        stage = self.clauses(budget).reduced(budget)
        is_small = stage.flat.literal_count <= SYMMETRY_LITERALS
        found = symmetry_breaking.break_symmetries(stage.flat, budget, SYMMETRY_TICKS) if is_small else None
        if found is None:
            return None
        flat, way_back, symmetries, orbit_size = found
        self.job.counted.append({"symmetries": symmetries})
        job = self.job.without_certificate() if self.job.options.certificate and flat.universals else self.job
        return Stage(job, flat, None, way_back, stage), orbit_size

    def chained(self, budget: Budget) -> Stage | None:
        """As a QBF, if its dependency sets form a chain."""
        chain = dqbf_to_qbf.as_chain(self.flat, budget)
        return None if chain is None else self.then(chain, record.Reconstruction(self.flat))

    def circuit(self, budget: Budget, gates: bool = True) -> tuple[Stage, Qaig]:
        """The circuit, and the stage whose variables it has. Without `gates`, every variable is an input."""
        if self.graph is not None:
            return self, self.graph
        reduced, make = self.reduced(budget), gate_recovery.recover_circuit if gates else circuit.clause_circuit
        return reduced, self._keep(make.__name__, lambda: make(reduced.flat, budget))

    def tidied(self, budget: Budget, without: Collection[str] = ()) -> Stage:
        """Its circuit, after the simplifications that take linear time."""
        stage, _ = self.circuit(budget)
        return stage.then_graph(*self._keep("tidied", lambda: self._simplify_graph(budget, False, without)))

    def simplified_graph(self, budget: Budget, without: Collection[str] = ()) -> Stage:
        return self.circuit(budget)[0].then_graph(*self._simplify_graph(budget, True, without))

    def _simplify_graph(
        self, budget: Budget, thoroughly: bool, without: Collection[str] = ()
    ) -> tuple[Qaig, Replacements]:
        options, techniques = self.job.options, set(simplifier.TECHNIQUES).difference(without)
        work = simplifier.Simplifier(self.circuit(budget)[1], budget, options.seed, options.certificate, techniques)
        try:
            work.tidy()
            if thoroughly:
                work.simplify()
            return work.result(), work.record
        finally:
            self.job.counted.append(work.counters())

    def linear_circuit(self, budget: Budget, gates: bool = True) -> tuple[Stage, Qaig]:
        """A DQBF is expanded until its prefix is linear."""
        stage, given = self.circuit(budget, gates)
        if not stage.flat.dependent:
            return stage, given
        expanded = dqbf_to_qbf.linear_circuit(given, budget, MOST_COPIES)
        if expanded is None:
            raise UnsupportedError(
                f"making a QBF of this DQBF takes more than {MOST_COPIES:,} copies of variables: use the engine dqbf"
            )
        copies = expanded.formula.variables - stage.flat.variables
        return stage.then(expanded.formula, record.Reconstruction(stage.flat, copies)), expanded

    def exchange(self, problem: object) -> Exchange:
        """For the engines that take this very form of it."""
        return self._exchanges.setdefault(problem, exchange.Exchange())

    def with_lemmas(self, budget: Budget) -> Stage:
        """With the shortest clauses that engines have shared, if they have numbered the variables as it does."""
        flat = self.flat
        for problem, shared in list(self._exchanges.items()):
            if getattr(problem, "formula", problem) is self.flat:
                flat = learnt_units.with_lemmas(flat, shared, problem is not self.flat, budget)
        self.job.counted.append({"preprocess_lemmas": flat.clauses - self.flat.clauses})
        return self if flat is self.flat else _WithLemmas(self, flat)

    def run(self, name: str, engine: Engine, budget: Budget) -> Answer | None:
        """None if the engine gives up. The answer may lack the certificate that was asked for."""
        value = self.decide(engine)
        return None if value is None else self.answer_of(name, value, engine, engine.strategy, budget)

    def decide(self, engine: Engine) -> bool | None:
        try:
            return engine.run(self.job.options.certificate)
        finally:
            self.job.counted.append(engine.counters())
            self.job.depths = engine.depths() or self.job.depths

    def answer_of(self, name: str, value: bool, engine: Engine, strategy: Strategy | None, budget: Budget) -> Answer:
        answer = self.answer(name, value, engine.first_move(), strategy, budget)
        if self.outer is None:  # else they would speak of another formula
            answer.flipped, answer.refutation = engine.flipped(), None if value else engine.refutation()
        return answer

    def answer_with_gap(self, name: str, value: bool, graph: Qaig, part: Part, budget: Budget) -> Answer:
        """For a strategy on this circuit that beats only the first moves that meet its condition."""

        def rest(budget: Budget) -> Stage:
            others, way_back = strategy_completion.other_moves(graph, *part, budget)
            return self.then_graph(others, _Gap(graph, part, way_back))

        answer = self.answer(name, value, {}, None, budget)
        answer.guide = Guide(self, rest)
        return answer

    def answer(
        self, name: str, value: bool, move: dict[int, bool], strategy: Strategy | None, budget: Budget
    ) -> Answer:
        """Carry a move and a strategy back to the user's formula."""
        strategy = strategy if self.job.wants_certificate(value) and (value or not self.flat.dependent) else None
        if strategy is not None and not value and self._completes() and strategy_completion.is_partial(strategy):
            answer = self.answer(name, value, move, None, budget)
            answer.guide = Guide(self, lambda budget: self._after_partial(strategy, budget))
        elif self.record is not None and self.outer is not None:
            outer, move = self.outer, self.record.restore_move(move if value != self.flat.universal_first else {})
            restored = strategy and self.record.restore_strategy(strategy, value, budget)
            answer = outer.answer(name, value, move, restored, budget)
            if outer.job is not self.job and outer.job.wants_certificate(value) and value != outer.flat.universal_first:
                answer.guide = Guide(outer, lambda budget: outer.after_move(move, budget), is_move=True)
        else:
            answer = Answer(value, name, move)
            answer.strategy = strategy
        return answer

    def _completes(self) -> bool:
        """A partial strategy goes back through the steps on clauses, since those have blurred the gates."""
        return self.graph is not None or self.outer is None or (self.outer.graph is None and self.outer.record is None)

    def _after_partial(self, partial: Strategy, budget: Budget) -> Stage:
        """What a partial strategy for it leaves to be solved. Its gates are regrouped before hints come to fix them."""
        graph, partial = self.own_circuit(budget), regrouping.regrouped(partial, budget)
        plain = circuit.clause_circuit(self.flat, budget) if self.graph is None else None
        return self.then_graph(*strategy_completion.guided(graph, plain, partial, budget))

    def after_move(self, move: dict[int, bool], budget: Budget) -> Stage:
        return self.then_graph(*strategy_completion.after_move(self.own_circuit(budget), move, budget))

    def own_circuit(self, budget: Budget) -> Qaig:
        """Over its own variables and with all its universals, which recovery would reduce."""
        if self.graph is not None or self.record is not None:
            return self.circuit(budget)[1]
        return (gate_recovery.recover_circuit if self.flat.is_reduced(budget) else circuit.clause_circuit)(
            self.flat, budget
        )

    def _keep(self, name: str, make: Callable[[], T]) -> T:
        """What several tasks need is made once, unless they ask for it at the same time. Even then all get one."""
        if name not in self._kept:
            self._kept.setdefault(name, make())
        kept: T = self._kept[name]
        return kept


class _WithLemmas(Stage):
    """They hold only of winning moves, so the universal player's strategy lacks the replies to the others."""

    def __init__(self, plain: Stage, flat: Flat) -> None:
        super().__init__(plain.job, flat, None, plain.record, plain.outer)
        self._plain = plain

    def answer(
        self, name: str, value: bool, move: dict[int, bool], strategy: Strategy | None, budget: Budget
    ) -> Answer:
        has_gap = not value and self.flat.universals and not self.flat.dependent
        if strategy is None or not has_gap or not self.job.wants_certificate(value):
            return self._plain.answer(name, value, move, strategy, budget)
        if strategy_completion.is_partial(strategy):
            return super().answer(name, value, move, strategy, budget)
        covered = learnt_units.moves_that_keep(strategy, self.flat, self.flat.clauses - self._plain.flat.clauses)
        return self._plain.answer_with_gap(name, value, self._plain.own_circuit(budget), (strategy, covered), budget)

    def _completes(self) -> bool:
        return True


class _Gap:
    """The way back from the first moves that a part of a strategy is not for."""

    def __init__(self, graph: Qaig, part: Part, way_back: Replacements) -> None:
        self._graph, self._part, self._way_back, self.restore_move = graph, part, way_back, way_back.restore_move

    def restore_strategy(self, inner: Strategy, value: bool, budget: Budget) -> Strategy:
        rest = self._way_back.restore_strategy(inner, value, budget)
        return splicing.spliced(self._graph, [self._part, (rest, 1)], value, budget)
