"""Solving a formula that changes between calls."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsIndex, TypeVar

from qbf._errors import Error, FormulaError, require_version
from qbf._formats.forms import MAX_VARIABLE, ClauseForm
from qbf._model.circuit import piece_circuit
from qbf._model.expression import Expression, Operand, Word
from qbf._model.formula import Formula, form_of, formula_of, iterate, naming_of
from qbf._model.logic import all_of, valid_name
from qbf._model.nodes import Node
from qbf._model.options import Options, choose_options
from qbf._model.result import Result
from qbf._model.scalars import as_integer
from qbf._model.sources import as_formula
from qbf._queries.assuming import Assuming
from qbf._queries.named_assuming import NamedAssuming
from qbf._queries.names import Mark, Names, Piece
from qbf._queries.session import Session
from qbf._queries.solutions import limited_solutions
from qbfcore.base.budget import Limits

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from qbf._model.options import Overrides

S = TypeVar("S", bound="Solver")
Variable = SupportsIndex | str | Expression | Word
Variables = Variable | Iterable[Variable]

PICKLE_VERSION = 3  # the first with names; without any, it is still 2


class _Frame(NamedTuple):
    """The formula at a push. Its clauses are the first so many."""

    blocks: list[tuple[str, list[int]]]
    reads: dict[int, tuple[int, ...]]
    clauses: int
    largest_variable: int
    names: Mark = (0, 0, 0)


class Solver:
    """A formula that can grow, shrink by `pop`, and be solved many times. It keeps what it learns where that is sound.

    `formula` is copied. A circuit or an expression comes in as its clauses, with the variables of `Circuit.numbers`.
    Results are by number, until it is given a name, a word or an expression.
    """

    __module__ = "qbf"

    def __init__(self, formula: object = None, options: Options | None = None, **overrides: Unpack[Overrides]) -> None:
        self.options = choose_options(options, overrides)
        given = Formula() if formula is None else as_formula(formula)
        self._formula, self._names = given.copy(), Names(given)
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
        state: dict[str, Any] = {**self.__dict__, "_formula": self._formula.copy()}
        state.update(_session=None, _limits=None, _assuming=None)
        if state.pop("_names").numbers or self._names.are_used:
            frames = [tuple(frame) for frame in self._frames]
            return {**state, "_frames": frames, "_names": self._names.state(), "version": PICKLE_VERSION}
        return {**state, "_frames": [frame[:-1] for frame in self._frames], "version": 2}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        self.__dict__.update(
            state, _assuming=None, _names=Names.restored(state["_names"]) if "_names" in state else Names()
        )
        if self.__dict__.pop("version", 1) == 1:  # each frame was a formula, beside a list of clause counts
            frames = zip(map(form_of, state["_frames"]), self.__dict__.pop("_sizes"), strict=True)
            self._frames = [_Frame(old.blocks, old.reads, size, old.store.largest_variable) for old, size in frames]
        self._frames = [_Frame(*frame) for frame in self._frames]

    @property
    def formula(self) -> Formula:
        """A copy of the formula as it stands. With names, it is a `Circuit`."""
        return self._ready(()).formula_under([]) if self._names.are_used else self._formula.copy()

    def forall(self: S, *variables: Variables, block: SupportsIndex | None = None) -> S:
        """As for a formula, but also for names, variables and words."""
        with self._changing():
            self._formula.forall(self._new_numbers(variables), block=block)
        return self

    def exists(
        self: S, *variables: Variables, block: SupportsIndex | None = None, depends_on: Variables | None = None
    ) -> S:
        with self._changing():
            reads = None if depends_on is None else self._universals(depends_on)
            self._formula.exists(self._new_numbers(variables), block=block, depends_on=reads)
        return self

    def add(self, *expressions: Iterable[Operand] | Operand) -> None:
        """Require these too, under the prefix. Their free variables are the solver's.

        A lone expression that begins with `exists` over new variables first quantifies those, as the method does.
        """
        with self._changing():
            whole = all_of(*expressions)
            outer, body = self._opened(whole._operands[0] if len(whole._operands) == 1 else whole)
            circuit = piece_circuit(all_of(body), warns=True)
            naming = naming_of(circuit)
            assert naming is not None
            shared = self._names.share(naming.free, naming.words)
            self._formula.exists(self._new_numbers(outer))
            self._names.pieces.append(Piece(circuit, len(self._frames), shared))
            self._names.are_used = True

    def add_clause(self, literals: Iterable[SupportsIndex]) -> None:
        self.add_clauses((literals,))

    def add_clauses(self, clauses: Iterable[Iterable[SupportsIndex]]) -> None:
        self._formula.add_clauses(clauses)
        self._assuming = None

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
        self._formula = formula_of(ClauseForm(frame.blocks, form.store, frame.reads, form.declared))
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
            return assuming.solve(assumptions, options, self._limits)
        finally:
            self._limits, self._session = None, assuming.session
            self._names.go_back(mark)

    def solutions(
        self,
        assumptions: Iterable[Any] | Expression = (),
        project: Iterable[Any] | None = None,
        limit: SupportsIndex | None = None,
        **overrides: Unpack[Overrides],
    ) -> Iterator[dict[Any, Any]]:
        """As `qbf.solutions`, for the formula as it stands now, under assumptions as in `solve`."""
        options, assumptions, mark = choose_options(self.options, overrides), _listed(assumptions), self._names.mark()
        assuming = self._ready(assumptions)
        try:
            assumed = assuming.checked(assumptions)
            if isinstance(assuming, NamedAssuming):
                return limited_solutions(assuming.formula_under(assumed), assuming.shown(project), limit, options)
            return limited_solutions(self._formula, project, limit, options, {abs(x): x > 0 for x in assumed})
        finally:
            self._names.go_back(mark)

    def _ready(self, assumptions: Iterable[Any]) -> Assuming:
        speaks_names = self._names.are_used or any(map(_is_no_literal, assumptions))
        kind, form = NamedAssuming if speaks_names else Assuming, form_of(self._formula)
        if type(self._assuming) is not kind:
            self._names.require_room(form.store.largest_variable)
            self._assuming = kind(form, [frame.clauses for frame in self._frames], self._names, self._session)
        assert self._assuming is not None
        return self._assuming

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
        return {*self._formula.free, *shared, *(number for _, block in self._formula.prefix for number in block)}

    def _new_numbers(self, variables: Iterable[Any]) -> list[Any]:
        numbers: list[Any] = []
        bound: set[int] | None = None
        for variable in _flattened(variables):
            own = self._numbers_of(variable)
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
        for variable in [variables] if _is_no_literal(variables) else iterate(variables, "a dependency set"):
            numbers += self._numbers_of(variable)
            if _is_no_literal(variable) and numbers[-1] not in universals:
                raise FormulaError(f"the dependency {variable} is not a universal variable declared before")
        return numbers

    def _numbers_of(self, variable: Any) -> list[Any]:
        """What is neither a name nor a number is left for the formula to refuse."""
        if not _is_no_literal(variable):
            self._names.require_room(min(as_integer(variable) or 0, MAX_VARIABLE))
            return [variable]
        self._names.are_used = True
        name = variable.name if isinstance(variable, Node) else valid_name(variable)
        return self._names.numbers_of(variable if isinstance(variable, Word) else name)


def _is_no_literal(item: object) -> bool:
    return isinstance(item, (Node, str))


def _listed(assumptions: Any) -> Any:
    if isinstance(assumptions, Mapping):
        return assumptions
    return [assumptions] if _is_no_literal(assumptions) else list(iterate(assumptions, "the assumptions"))


def _flattened(arguments: Iterable[Any]) -> Iterator[Any]:
    for argument in arguments:
        is_many = isinstance(argument, Iterable) and not isinstance(argument, (Node, str, bytes))
        yield from argument if is_many and as_integer(argument) is None else (argument,)
