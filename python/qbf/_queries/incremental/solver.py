"""Solving a formula that changes between calls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple, SupportsIndex, TypeVar

from qbf._errors import Error, FormulaError, UnknownResultError, require_version
from qbf._expressions.expression import Expression, Operand, Word
from qbf._expressions.logic import all_of, any_of, valid_name
from qbf._expressions.nodes import Node, members, pairs
from qbf._formats.directives import shown_variables, unused_variables
from qbf._formats.forms import MAX_VARIABLE, ClauseForm
from qbf._formula.circuit import piece_circuit
from qbf._formula.formula import Formula, form_of, formula_of, iterate
from qbf._formula.sources import as_formula
from qbf._hints import Unpack
from qbf._lazy import later
from qbf._options.keywords import Overrides
from qbf._options.options import Options, choose_options
from qbf._queries.incremental.adopting import adopted
from qbf._queries.incremental.assumptions import Assuming
from qbf._queries.incremental.named_assumptions import NamedAssuming
from qbf._queries.incremental.names import Mark, Names
from qbf._queries.incremental.session import Session
from qbf._queries.optimizing import search
from qbf._queries.regions.solutions import Moves, limited_solutions, minimal_conditions, solutions_within
from qbf._results.optimum import Optimum
from qbf._results.result import Result, answer_to_names
from qbf._scalars import as_integer
from qbfcore.util.budget import Budget, Limits, Stopped

S = TypeVar("S", bound="Solver")
Variable = SupportsIndex | str | Expression | Word
Variables = Variable | Iterable[Variable]

PICKLE_VERSION = 4
LEAST_SECONDS = 0.25  # for a change, so that a timeout that is meant for quick solves does not refuse small ones


class _Frame(NamedTuple):
    """The formula at a push. Its clauses are the first so many."""

    blocks: list[tuple[str, list[int]]]
    reads: dict[int, tuple[int, ...]]
    clauses: int
    largest_variable: int
    names: Mark


class Solver:
    """A formula that can grow, shrink by `pop`, and be solved many times. It keeps what it learns where that is sound.

    `formula` is copied. The variables of a circuit or an expression have the numbers of `Circuit.numbers`. Results are
    by number, until it is given a name, a word or an expression.

    `options` and `overrides` are as for `solve`, and their limits hold for each call. One that builds, as this and
    `add` do, raises `UnknownResultError` at a limit, and changes nothing.

    >>> x, y = qbf.variables("x y")
    >>> solver = qbf.Solver()
    >>> solver.add(qbf.implies(x, y))
    >>> solver.solve(assumptions=[x]).value, solver.solve(assumptions=[x, ~y]).value
    (True, False)
    """

    __module__ = "qbf"

    def __init__(self, formula: object = None, options: Options | None = None, **overrides: Unpack[Overrides]) -> None:
        self.options = choose_options(options, overrides)
        with self._building() as budget:
            given = Formula() if formula is None else as_formula(formula, budget)
            self._formula, self._names = adopted(given, budget)
        self._frames: list[_Frame] = []
        self._session: Session | None = None
        self._limits: Limits | None = None
        self._assuming: Assuming | None = None  # until the formula changes

    def __enter__(self: S) -> S:
        return self

    def __exit__(self, *_: object) -> None:
        """Free what has been learnt. The formula stays, so the solver can still be used."""
        self._session = self._assuming = None

    def __getstate__(self) -> dict[str, Any]:
        """For copies and pickles, which share nothing with this solver and have not learnt what it has."""
        state = {**self.__dict__, "_session": None, "_limits": None, "_assuming": None, "version": PICKLE_VERSION}
        frames = [tuple(frame) for frame in self._frames]
        return {**state, "_formula": self._formula.copy(), "_frames": frames, "_names": self._names.state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        state = state if state.get("version") == PICKLE_VERSION else later("qbf._migrations").solver_state(state)
        self.__dict__.update((name, value) for name, value in state.items() if name != "version")
        self._frames, self._names = [_Frame(*frame) for frame in state["_frames"]], Names.restored(state["_names"])

    @property
    def formula(self) -> Formula:
        """A copy of the formula as it stands. With names or expressions, it is a `Circuit`."""
        assuming = self._ready(())
        if not isinstance(assuming, NamedAssuming):
            return self._formula.copy()
        with self._building() as budget:
            return assuming.formula_under([], budget, unused_variables(form_of(self._formula)))

    def forall(self: S, *variables: Variables, block: SupportsIndex | None = None) -> S:
        """As for a formula, but also for names, variables and words."""
        with self._changing():
            self._formula.forall(self._new_numbers(variables), block=block)
        return self

    def exists(
        self: S, *variables: Variables, block: SupportsIndex | None = None, depends_on: Variables | None = None
    ) -> S:
        """As `Formula.exists`. It also takes names, variables and words."""
        with self._changing():
            reads = None if depends_on is None else self._universals(depends_on)
            self._formula.exists(self._new_numbers(variables), block=block, depends_on=reads)
        return self

    def add(self, *expressions: Iterable[Operand] | Operand) -> None:
        """Require these too, under the prefix. Their free variables are the solver's.

        A lone expression that begins with `exists` over new variables first quantifies those, as the method does.
        """
        with self._changing(), self._building() as budget:
            whole = all_of(*expressions)
            outer, body = self._opened(whole._operands[0] if len(whole._operands) == 1 else whole)
            self._names.add_piece(piece_circuit(all_of(body), budget, warns=True), len(self._frames))
            self._formula.exists(self._new_numbers(outer))
            self._names.are_used = True

    def add_clause(self, literals: Iterable[SupportsIndex]) -> None:
        """Add one clause of non-zero integers."""
        self.add_clauses((literals,))

    def add_clauses(self, clauses: Iterable[Iterable[SupportsIndex]]) -> None:
        """Add all of the clauses or, if one of them is bad, none."""
        self._assuming = None
        self._formula.add_clauses(self._without_those_on_words(clauses) if self._names.words else clauses)

    def _without_those_on_words(self, clauses: Iterable[Iterable[SupportsIndex]]) -> list[Any]:
        """Those go in as an expression, which knows that a word's bits need hold only for its values."""
        names, plain, on_words = self._names, [], []
        for clause in Formula(clauses=clauses).clauses:
            if any(names.word_at(abs(literal)) for literal in clause):
                on_words.append(any_of(map(names.literal, clause)))
            else:
                plain.append(clause)
        if on_words:
            with self._changing():
                names.add_piece(piece_circuit(all_of(on_words), Budget()), len(self._frames))
        return plain

    def push(self) -> None:
        """Remember the formula, for `pop` to return to."""
        form, self._assuming = form_of(self._formula), None
        blocks = [(kind, list(block)) for kind, block in form.blocks]
        self._frames.append(
            _Frame(blocks, dict(form.reads), form.store.count, form.store.largest_variable, self._names.mark())
        )

    def pop(self) -> None:
        """Take back the clauses, expressions and variables added since the matching `push`."""
        if not self._frames:
            raise Error("pop has no matching push")
        frame, form, self._assuming = self._frames.pop(), form_of(self._formula), None
        form.store.truncate(frame.clauses, frame.largest_variable)
        self._formula = formula_of(ClauseForm(frame.blocks, form.store, frame.reads, form.declared, form.directives))
        if self._session:
            self._session.take_back(frame.clauses, self._names.pieces, frame.names[2], len(self._frames))
        self._names.go_back(frame.names)

    def interrupt(self) -> None:
        """From another thread: make the running `solve` return an unknown result. Without one, it does nothing."""
        if limits := self._limits:
            limits.interrupt()

    def solve(self, assumptions: Iterable[Any] | Expression = (), **overrides: Unpack[Overrides]) -> Result:
        """Decide the formula under assumptions on the outermost block: literals, expressions, or a mapping to values.

        When that block's player loses, `core` lists assumptions that are enough for it. It need not be minimal.
        """
        options = choose_options(self.options, overrides)
        if self._limits is not None:
            raise Error("this solver is already solving")
        assumptions, mark = _listed(assumptions), self._names.mark()
        assuming, self._limits = self._ready(assumptions), Limits(options.timeout, options.memory_mb)
        try:
            result = assuming.solve(assumptions, options, self._limits)
        finally:
            self._limits, self._session = None, assuming.session
            self._names.go_back(mark)
        if result.assignment is not None and isinstance(assuming, NamedAssuming) and self._is_by_number(assumptions):
            answer_to_names(result, result.assignment)
            result.assignment = self._names.by_number(result.assignment)
        return result

    def solutions(
        self,
        assumptions: Iterable[Any] | Expression = (),
        project: Iterable[Any] | None = None,
        limit: SupportsIndex | None = None,
        *,
        minimal: Iterable[Any] | None = None,
        maximal: Iterable[Any] | None = None,
        **overrides: Unpack[Overrides],
    ) -> Iterator[dict[Any, Any]]:
        """As `qbf.solutions`, for the formula as it stands now, under assumptions as in `solve`."""
        options, assumptions = choose_options(self.options, overrides), _listed(assumptions)
        least = minimal_conditions(minimal, maximal)

        def moves(limits: Limits) -> Moves:
            assuming, budget, mark = self._ready(assumptions), Budget(limits), self._names.mark()
            try:
                assumed = assuming.checked(assumptions, budget)
                if not isinstance(assuming, NamedAssuming):
                    values = {abs(x): x > 0 for x in assumed}
                    return solutions_within(self._formula, project, options, limits, values, least)
                form = form_of(self._formula)
                formula = assuming.formula_under(assumed, budget, unused_variables(form))
                shown = shown_variables(form) if project is None else list(members(project))
                keys = shown and [*map(self._names.key_of, shown)]
                found = solutions_within(formula, keys, options, limits, None, least)
                return map(self._names.by_number, found) if self._is_by_number(assumptions) else found
            finally:
                self._names.go_back(mark)

        return limited_solutions(moves, limit, options)

    def minimize(self, objective: object, **overrides: Unpack[Overrides]) -> Optimum:
        """As `qbf.minimize`, for the formula as it stands now."""
        return search.minimize(self.formula, objective, self.options, **overrides)

    def maximize(self, objective: object, **overrides: Unpack[Overrides]) -> Optimum:
        """As `qbf.maximize`, for the formula as it stands now."""
        return search.maximize(self.formula, objective, self.options, **overrides)

    def _is_by_number(self, assumptions: Iterable[Any]) -> bool:
        return not self._names.are_used and not any(map(_is_no_literal, assumptions))

    def _ready(self, assumptions: Iterable[Any]) -> Assuming:
        is_plain = self._is_by_number(assumptions) and not self._names.pieces and not self._names.numbers
        kind, form = Assuming if is_plain else NamedAssuming, form_of(self._formula)
        if type(self._assuming) is not kind:
            self._names.require_room(form.store.largest_variable)
            self._assuming = kind(form, [frame.clauses for frame in self._frames], self._names, self._session)
        assert self._assuming is not None
        return self._assuming

    @contextmanager
    def _building(self) -> Iterator[Budget]:
        timeout = self.options.timeout
        try:
            yield Budget(Limits(None if timeout is None else max(timeout, LEAST_SECONDS), self.options.memory_mb))
        except Stopped as stop:
            raise UnknownResultError(
                f"building the formula did not finish ({stop.reason}): a solver's limits hold for each of its "
                "calls, so pass them to solve if they are only for that"
            ) from None

    @contextmanager
    def _changing(self) -> Iterator[None]:
        """A change that fails leaves no name behind."""
        mark, were_used, self._assuming = self._names.mark(), self._names.are_used, None
        try:
            yield
        except BaseException:
            self._names.go_back(mark)
            self._names.are_used = were_used
            raise

    def _opened(self, expression: Expression) -> tuple[list[Any], Expression]:
        """The new variables of its leading existential quantifiers, and what is below those."""
        outer: dict[Any, Any] = {}
        while expression._kind == "exists" and expression._detail[1] is None:
            bound = {each.name if isinstance(each, Word) else each: each for each in expression._detail[0]}
            numbered = self._numbered() if any(isinstance(name, int) for name in bound) else ()
            if any(name in outer or self._names.knows(name, numbered) for name in bound):
                break
            outer, expression = outer | bound, expression._operands[0]
        return list(outer.values()), expression

    def _numbered(self) -> set[int]:
        shared = (number for piece in self._names.pieces for number in piece.shared.values())
        bound = (number for _, block in self._formula.prefix for number in block)
        return {*self._formula.free, *self._names.free, *shared, *bound}

    def _new_numbers(self, variables: Iterable[Any]) -> list[Any]:
        numbers: list[Any] = []
        bound: set[int] | None = None
        for variable in (variable for group in variables for variable in members(group)):
            own = self._numbers_of(variable)
            if not _is_no_literal(variable) and (word := self._names.word_at(as_integer(variable) or 0)):
                raise FormulaError(f"variable {variable} is a bit of the word {word}: quantify the whole word")
            if _is_no_literal(variable):
                bound = {x for _, block in form_of(self._formula).blocks for x in block} if bound is None else bound
                if own[0] in bound:
                    raise FormulaError(f"variable {variable} is quantified twice")
                bound.update(own)
            numbers += own
        return numbers

    def _universals(self, variables: Variables) -> list[Any]:
        universals = set(form_of(self._formula).universals())
        numbers = []
        for variable in members(variables):
            numbers += self._numbers_of(variable)
            if _is_no_literal(variable) and numbers[-1] not in universals:
                raise FormulaError(f"the dependency {variable} is not a universal variable declared before")
        return numbers

    def _numbers_of(self, variable: Any) -> list[Any]:
        """What is neither a name nor a number is left for the formula to refuse."""
        if not _is_no_literal(variable):
            if (number := as_integer(variable) or 0) <= MAX_VARIABLE:
                self._names.require_room(number)
            return [variable]
        self._names.are_used = True
        name = variable.name if isinstance(variable, Node) else valid_name(variable)
        return self._names.numbers_of(variable if isinstance(variable, Word) else name)


def _is_no_literal(item: object) -> bool:
    return isinstance(item, (Node, str))


def _listed(assumptions: Any) -> Any:
    if isinstance(assumptions, Mapping):
        return dict(pairs(assumptions))
    return [assumptions] if _is_no_literal(assumptions) else list(members(iterate(assumptions, "the assumptions")))
