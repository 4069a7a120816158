"""A quantified formula in clause form, as the user builds and sees it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, repeat

from qbf._errors import FormulaError, LimitError, UnsupportedError, require_version, warn
from qbf._formats.forms import MAX_VARIABLE, ClauseForm, GameForm, GateForm, GraphForm
from qbf._formats.table import CLAUSES, FORMATS, GRAPH, TERMS, ending_of, formula_format
from qbf._formula.moves import Move
from qbf._formula.prefix import dependency_sets, flatten_form, linear_blocks
from qbf._lazy import later
from qbf._scalars import as_integer
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, SupportsIndex

    from qbf import _hints as hints
    from qbf._expressions import sorts
    from qbf._expressions.sorts import Words
    from qbf._formats import directives, output
    from qbf._formats.forms import Blocks
    from qbf._formula import views
    from qbfcore.circuit import qaig
    from qbfcore.circuit.qaig import Qaig as Graph
else:
    views = later("qbf._formula.views")
    hints = later("qbf._hints")
    qaig = later("qbfcore.circuit.qaig")
    output = later("qbf._formats.output")
    directives = later("qbf._formats.directives")
    sorts = later("qbf._expressions.sorts")

PICKLE_VERSION = 2


class Naming:
    """How the results for a circuit are keyed. A first move covers `first_block`, where not every name has a number.

    These are Booleans, among them the bits of the `words`. The quantifiers of the `inner_words` stand below a gate.
    """

    def __init__(
        self, numbers: Mapping[hints.Any, int], free: list[hints.Any], top: list[hints.Any], universal_first: bool
    ) -> None:
        self.numbers, self.names = numbers, {number: name for name, number in numbers.items()}
        self.free, self.first_block, self.universal_first = free, [*free, *top], universal_first
        self.words: Words = {}
        self.inner_words: Words = {}

    def in_words(self, values: dict[Any, Any]) -> Any:
        """Values of Booleans by name, as users see them."""
        return Move(sorts.in_words(values, self.words) if self.words else values)


class Formula:
    """A prefix of quantifier blocks, and `clauses` of signed integers.

    `prefix` holds pairs such as ("a", [1, 2]) for ∀ and ("e", [3]) for ∃. A variable that occurs only in clauses is
    free, and counts as an outermost existential. `dependencies` maps existentials of the prefix to the universals that
    they may read, which makes the formula a DQBF.

    >>> formula = qbf.Formula(prefix=[("a", [1]), ("e", [2])], clauses=[[1, -2]])
    >>> formula.add_clause([-1, 2])
    >>> qbf.solve(formula).value
    True
    """

    __module__ = "qbf"

    _naming: Naming | None = None
    _game: GameForm | None = None

    def __init__(
        self,
        prefix: Iterable[tuple[str, Iterable[hints.SupportsIndex]]] = (),
        clauses: Iterable[Iterable[hints.SupportsIndex]] = (),
        dependencies: Mapping[int, Iterable[hints.SupportsIndex]] | None = None,
    ) -> None:
        self._form = ClauseForm()
        self._block_of: dict[int, int] | None = {}  # None until needed, for a formula from a file
        for block in iterate(prefix, "the prefix"):
            try:
                kind, variables = block
            except (TypeError, ValueError):
                raise FormulaError(f"a block is a pair such as ('a', [1, 2]), not {block!r}") from None
            if kind not in ("a", "e"):
                raise FormulaError(f"a quantifier is 'a' or 'e', not {kind!r}")
            self._quantify(kind, iterate(variables, "a block's variables"), None)
        for variable, universals in (dependencies or {}).items():
            if self._kind(variable) != "e":
                raise FormulaError(f"variable {variable} has dependencies but is not an existential of the prefix")
            self._form.reads[_variable(variable)] = self._universals(universals, before=self._index()[variable])
        self.add_clauses(clauses)

    def forall(self, *variables: hints.Numbers, block: hints.SupportsIndex | None = None) -> hints.Self:
        """Quantify variables, or iterables of them, universally: at the inner end, or in the block with that index."""
        self._quantify("a", _unpacked(variables), block)
        return self

    def exists(
        self,
        *variables: hints.Numbers,
        block: hints.SupportsIndex | None = None,
        depends_on: Iterable[hints.SupportsIndex] | None = None,
    ) -> hints.Self:
        """Quantify variables existentially. With `depends_on` they read only those universals, as in a DQBF."""
        if depends_on is None:
            self._quantify("e", _unpacked(variables), block)
            return self
        reads = self._universals(
            depends_on, before=len(self._form.blocks) if block is None else self._block("e", block)
        )
        self._form.reads.update(dict.fromkeys(self._quantify("e", _unpacked(variables), block), reads))
        return self

    def add_clause(self, literals: Iterable[hints.SupportsIndex]) -> None:
        """Add one clause of non-zero integers."""
        self.add_clauses((literals,))

    def add_clauses(self, clauses: Iterable[Iterable[hints.SupportsIndex]]) -> None:
        """Add all of the clauses or, if one of them is bad, none."""
        try:
            self._form.store.extend(iterate(clauses, "the clauses"))
        except OverflowError as error:
            raise LimitError(str(error)) from None
        except (TypeError, ValueError) as error:
            raise FormulaError(str(error)) from None

    @property
    def prefix(self) -> Sequence[tuple[str, Sequence[int]]]:
        """The blocks from the outside in; for a DQBF, in the order of declaration."""
        return views.Frozen(views.Frozen((kind, views.Frozen(variables))) for kind, variables in self._form.blocks)

    @property
    def clauses(self) -> views.Clauses:
        """The clauses as they were given."""
        return views.Clauses(self._form.store)

    @property
    def free(self) -> Sequence[int]:
        """The variables that occur in a clause but not in the prefix, in rising order."""
        return views.Frozen(self._form.free())

    @property
    def is_dqbf(self) -> bool:
        """Whether any existential has a dependency set of its own."""
        return bool(self._form.reads)

    @property
    def num_variables(self) -> int:
        """The largest variable number, or the count in the file's header if that is larger."""
        return self._form.variable_count()

    def dependencies(self, variable: hints.SupportsIndex) -> Sequence[int]:
        """The universals that an existential or free variable may read, in rising order."""
        variable = _variable(variable)
        kind = self._kind(variable)
        if kind == "a" or (kind is None and variable not in self.free):
            raise FormulaError(f"variable {variable} is {'universal' if kind else 'not in the formula'}")
        if variable in self._form.reads:
            return views.Frozen(self._form.reads[variable])
        outer = self._form.blocks[: self._index().get(variable, 0)]
        return views.Frozen(sorted(universal for kind, variables in outer if kind == "a" for universal in variables))

    def copy(self) -> Formula:
        """An independent formula with the same content."""
        return formula_of(self._form.copy())

    def write(self, destination: hints.Destination, format: str | None = None) -> None:
        """Write to a path, whole or not at all, or to an open file.

        `format` is "qdimacs", "dqdimacs", "qcir", "dqcir", "qaiger" or "smtlib". By default the path's ending says
        which, and failing that the formula: QCIR for a circuit, DQDIMACS for a DQBF.
        """
        chosen = formula_format(format, destination, "dqdimacs" if self._naming is None or self.is_dqbf else "qcir")
        form = self._form if chosen.holds == CLAUSES else self._prefix_form()
        blocks = form.blocks if chosen.dependency_sets or not form.reads else self._linear_blocks(form)
        if form.directives and chosen.holds != CLAUSES:
            warn(f"only DIMACS can hold the line 'c {form.directives[0]:.60}', so the new file has another count")
        if chosen.holds == TERMS:
            chunks = chosen.module.chunks(later("qbf._formula.term_form").term_form(self, Budget()))
        elif chosen.holds == GRAPH:
            chunks = chosen.module.chunks(self._as_graph(Budget()), binary=ending_of(destination) == ".aig")
        else:
            data = self._as_clauses(blocks) if chosen.holds == CLAUSES else self._as_gates(blocks)
            data.reads = form.reads if chosen.dependency_sets else {}
            chunks = chosen.module.chunks(data)
        output.write_chunks(destination, chunks)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula):
            return NotImplemented
        mine, theirs = self._form, other._form
        return mine.blocks == theirs.blocks and mine.reads == theirs.reads and self.clauses == other.clauses

    def __repr__(self) -> str:
        blocks = [f"{'∀' if kind == 'a' else '∃'}{len(variables)}" for kind, variables in self._form.blocks]
        prefix = " ".join(blocks if len(blocks) < 9 else [*blocks[:4], "…", *blocks[-3:]]) or "no prefix"
        return f"<qbf.Formula {'DQBF ' if self._form.reads else ''}{prefix}, {self._form.store.count} clauses>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (), self._state()

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        self._form, self._block_of = FORMATS["dqdimacs"].module.read([state["dimacs"]], 0, Budget())[0], None
        is_old = "declared" not in state
        self._form.declared = later("qbf._migrations").declared_count(self._form) if is_old else state["declared"]

    def _state(self) -> dict[str, Any]:
        text = b"".join(FORMATS["dqdimacs"].module.chunks(self._form))
        return {"version": PICKLE_VERSION, "dimacs": text, "declared": self._form.declared}

    def _clause_form(self, budget: Budget) -> ClauseForm:
        return self._form

    def _prefix_form(self) -> ClauseForm:
        """A circuit leaves out its gates and their clauses."""
        return self._form

    def _graph(self, budget: Budget) -> Graph | None:
        return None

    def _clause_count(self) -> int:
        return self._form.store.count

    def _as_clauses(self, blocks: Blocks) -> ClauseForm:
        form = ClauseForm(blocks, self._form.store, None, self._form.declared, self._form.directives)
        numbers = {} if self._naming is None else self._naming.numbers
        form.comments = (f"{number} is {name}" for name, number in numbers.items() if name != number)
        return form

    def _as_graph(self, budget: Budget) -> GraphForm:
        form = self._form if self._form.blocks else ClauseForm([("e", free_variables(self._form))], self._form.store)
        return GraphForm(*qaig.clause_circuit(flatten_form(form, budget), budget).export())

    def _linear_blocks(self, form: ClauseForm) -> Blocks:
        return chain_blocks(form, form.universals())

    def _as_gates(self, blocks: Blocks) -> GateForm:
        """A gate for each clause."""
        first, root = self.num_variables + 1, self.num_variables + 1 + len(self.clauses)
        gates = zip(range(first, root), repeat("or"), map(self._form.store.clause, range(root - first)))
        top = (root, "and", range(first, root))
        return GateForm({}, free_variables(self._form), blocks, chain(gates, [top]), root)

    def _index(self) -> dict[int, int]:
        if self._block_of is None:
            self._block_of = {variable: at for at, (_, block) in enumerate(self._form.blocks) for variable in block}
        return self._block_of

    def _kind(self, variable: int) -> str | None:
        at = self._index().get(variable)
        return None if at is None else self._form.blocks[at][0]

    def _block(self, kind: str, block: SupportsIndex) -> int:
        at = int(block) if isinstance(block, bool) else as_integer(block)
        if at is None or not -len(self._form.blocks) <= at < len(self._form.blocks):
            raise FormulaError(f"there is no block {block!r}: the prefix has {len(self._form.blocks)}")
        if self._form.blocks[at][0] != kind:
            raise FormulaError(f"block {at} is {'universal' if kind == 'e' else 'existential'}")
        return at % len(self._form.blocks)

    def _universals(self, variables: Iterable[SupportsIndex], before: int) -> tuple[int, ...]:
        universals = tuple(sorted({_variable(item) for item in iterate(variables, "a dependency set")}))
        for variable in universals:
            if self._kind(variable) != "a" or self._index()[variable] > before:
                raise FormulaError(f"the dependency {variable} is not a universal variable declared before")
        return universals

    def _quantify(self, kind: str, variables: Iterable[SupportsIndex], block: SupportsIndex | None) -> list[int]:
        added, index, seen = [_variable(item) for item in variables], self._index(), set()
        for variable in added:
            if variable in index or variable in seen:
                raise FormulaError(f"variable {variable} is quantified twice")
            seen.add(variable)
        if block is None:
            self._form.append(kind, added)
        else:
            self._form.blocks[self._block(kind, block)][1].extend(added)
        index.update(dict.fromkeys(added, len(self._form.blocks) - 1 if block is None else self._block(kind, block)))
        return added


def free_variables(form: ClauseForm) -> list[int]:
    """With those that only the header declares, where they count."""
    return sorted([*form.free(), *directives.unused_variables(form)])


def chain_blocks(form: ClauseForm, universals: list[int]) -> Blocks:
    """For a format without dependency sets. The universals that nobody reads come last, in the given order."""
    blocks = linear_blocks(universals, dependency_sets(form))
    if blocks is None:
        raise UnsupportedError(
            "this format cannot hold dependency sets that form no chain: write DQDIMACS or DQCIR, or use qbf.to_qbf"
        )
    return blocks


def formula_of(form: ClauseForm) -> Formula:
    """It takes over the form."""
    formula = Formula()
    formula._form, formula._block_of = form, None
    return formula


def form_of(formula: Formula, budget: Budget | None = None) -> ClauseForm:
    """Its prefix and clauses, not to be changed. A circuit makes them when it is first asked."""
    return formula._clause_form(budget or Budget())


def graph_of(formula: Formula, budget: Budget) -> Graph | None:
    """A circuit as the engines take it. None for clauses."""
    return formula._graph(budget)


def exported(formula: Formula, budget: Budget) -> GraphForm:
    return formula._as_graph(budget)


def clause_count(formula: Formula) -> int:
    """Without making the clauses."""
    return formula._clause_count()


def naming_of(formula: Formula) -> Naming | None:
    """None where the variables are just numbers."""
    return formula._naming


def game_form_of(formula: Formula) -> GameForm | None:
    """None unless it is a game over time."""
    return formula._game


def iterate(items: Any, what: str) -> Any:
    try:
        return iter(items)
    except TypeError:
        raise FormulaError(f"{what} must be iterable, not {items!r}") from None


def _unpacked(arguments: Iterable[Any]) -> Iterable[Any]:
    for argument in arguments:
        is_many = hasattr(argument, "__iter__") and not isinstance(argument, (str, bytes))
        yield from argument if is_many and as_integer(argument) is None else (argument,)


def _variable(item: SupportsIndex) -> int:
    variable = item if type(item) is int else as_integer(item)
    if variable is None or variable <= 0:
        raise FormulaError(f"a variable is a positive integer, not {item!r}")
    if variable > MAX_VARIABLE:
        raise LimitError(f"variable {variable} is past the limit of {MAX_VARIABLE} for variable numbers")
    return variable
