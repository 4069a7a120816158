"""An expression or a circuit file as a formula, with its variables under their own names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import count
from types import MappingProxyType

from qbf._errors import Error, FormulaError, LimitError, ParseError, warn
from qbf._formats.forms import ClauseForm, GateForm, GraphForm
from qbf._formula.formula import Formula, Naming, chain_blocks
from qbf._formula.moves import by_variable, number_or_key
from qbf._formula.prefix import flatten_form
from qbf._lazy import later
from qbfcore.circuit.numbered import Numbered
from qbfcore.circuit.prenex import prenex_of
from qbfcore.util.budget import Budget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from qbf._expressions import expression as expressions
    from qbf._expressions import lowering, nodes, sorts
    from qbf._expressions.expression import Expression, Name
    from qbf._expressions.sorts import Words
    from qbf._formats.forms import Blocks
    from qbfcore.circuit.prenex import Prenex
    from qbfcore.circuit.qaig import Qaig as Graph
    from qbfcore.formula.netlist import Netlist
    from qbfcore.terms import scribe, term
else:
    expressions = later("qbf._expressions.expression")
    scribe = later("qbfcore.terms.scribe")
    term = later("qbfcore.terms.term")
    nodes = later("qbf._expressions.nodes")
    lowering = later("qbf._expressions.lowering")
    sorts = later("qbf._expressions.sorts")

FREE = -1  # the level of a free variable


class Circuit(Formula):
    """A read-only formula made from an `expression` or read from a circuit file. Results for it are keyed by name.

    `free` lists free variables that the expression need not mention.

    In its clauses, each gate is an innermost existential that is defined both ways. They are made when they are first
    asked for. `numbers` gives the variable of each name. `copy()` is the plain formula, which can be changed.

    >>> x, y = qbf.variables("x y")
    >>> dict(qbf.Circuit(qbf.forall([y], x | y)).numbers)
    {'x': 1, 'y': 2}
    """

    __module__ = "qbf"

    _naming: Naming
    _source: Expression | Netlist

    def __init__(
        self,
        expression: expressions.Operand,
        free: Iterable[expressions.Name | expressions.Expression | expressions.Word] = (),
    ) -> None:
        self._build(expressions.as_expression(expression), map(_as_declared, nodes.members(free)), Budget())
        self._warn_of_namesakes()

    @property
    def expression(self) -> expressions.Expression:
        """The formula as an expression, also if it was read from a file."""
        if not isinstance(self._source, expressions.Expression):
            self._source = term.term_of(self._source, expressions.Expression)
        return self._source

    @property
    def is_dqbf(self) -> bool:
        """Whether any existential has a dependency set of its own."""
        return bool(self._prefix.reads)

    @property
    def num_variables(self) -> int:
        """The largest variable number in its clauses, those of the gates included."""
        return max([self._numbered.largest_gate, self._prefix.variable_count(), *self._read_free[-1:]])

    def add_clauses(self, clauses: object) -> None:
        self._quantify("e", (), None)

    def __repr__(self) -> str:
        gates, blocks = self._numbered.gate_count, self._prefix.blocks
        count = len(blocks) + (gates > 0 and (not blocks or blocks[-1][0] == "a"))
        return f"<qbf.Circuit {len(self.numbers)} variables, {gates} gates, {count} blocks>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Circuit, (self.expression, self._declared_free)

    def _build(self, source: Any, free: Iterable[Any], budget: Budget, is_piece: bool = False) -> None:
        """The source is an expression or a netlist. In a piece of a larger formula, free words get no guards."""
        self._source, self._declared_free = source, tuple(free)
        self._clauses: ClauseForm | None = None
        self._block_of = None
        try:
            netlist, form, words, declared = _prenexed(source, self._declared_free, budget, is_piece)
        except Error:
            raise
        except OverflowError as error:
            raise LimitError(str(error)) from None
        except (ValueError, TypeError) as error:
            raise FormulaError(str(error)) from None
        numbered_names, levels, top = form.variables()
        given = [netlist.names[number] for number in budget.paced(numbered_names)]
        free_copies = [copy for copy, level in enumerate(levels) if level == FREE]
        free_names = [*dict.fromkeys([*declared, *(given[copy] for copy in free_copies)])]
        names = _distinct_names(given, levels, free_names)
        self._numbered = Numbered(form, names)
        numbers, self._read_free = self._numbered.copy_numbers(), self._numbered.free_numbers()
        order = [*free_copies, *(copy for copy, level in enumerate(levels) if level != FREE)]
        self.numbers: Mapping[Name, int] = MappingProxyType(by_variable({names[x]: numbers[x] for x in order}))
        self._prefix = _numbered_prefix(form, levels, numbers)
        first = levels[top[0]] if top and not free_names and not form.is_dependent else 0
        reads, leading = self._prefix.reads, {*top, *free_copies}
        top = [x for x in top if (reads.get(numbers[x]) == () if form.is_dependent else levels[x] == first)]
        self._naming = Naming(self.numbers, free_names, [names[copy] for copy in top], first == 1)
        if words:
            self._naming.words = lowering.with_copies(words, self.numbers)
            inner = {name for copy, name in enumerate(names) if copy not in leading}
            self._naming.inner_words = {name: word for name, word in self._naming.words.items() if word[1][0] in inner}
        bound = {given[copy] for copy in order[len(free_copies) :]} if free_names else set()
        shadowed = (netlist.names[number] for number in form.shadowed_names())
        owners = sorts.owners_of(words) if words else {}
        namesakes = [*filter(bound.__contains__, free_names), *shadowed]
        self._namesakes = [*dict.fromkeys(owners.get(name, name) for name in namesakes)]

    def _warn_of_namesakes(self, report: Callable[[str], object] = warn) -> None:
        if self._namesakes:
            first, *others = self._namesakes
            more = f", and so it is with {len(others)} more" if others else ""
            report(f"'{first}' names two variables: it is quantified where it is already free or bound{more}")

    @property
    def _form(self) -> ClauseForm:  # type: ignore[override]
        return self._clause_form(Budget())

    def _clause_form(self, budget: Budget) -> ClauseForm:
        if self._clauses is None:
            try:
                store = self._numbered.clauses(budget)
            except OverflowError as error:
                raise LimitError(str(error)) from None
            blocks = [*self._prefix.blocks, ("e", self._numbered.gate_numbers())]
            self._clauses = ClauseForm(blocks, store, self._prefix.reads)
        return self._clauses

    def _prefix_form(self) -> ClauseForm:
        return self._prefix

    def _graph(self, budget: Budget) -> Graph:
        return self._graph_with(self._read_free, budget)

    def _graph_with(self, free: list[int], budget: Budget) -> Graph:
        prefix = ClauseForm([("e", free), *self._prefix.blocks], None, self._prefix.reads)
        return self._numbered.circuit(flatten_form(prefix, budget), budget)

    def _clause_count(self) -> int:
        return self._numbered.clause_count

    def _linear_blocks(self, form: ClauseForm) -> Blocks:
        """The order is that of the clauses' prefix, where the gates read all universals, in rising order."""
        return chain_blocks(form, sorted(form.universals()) if self._numbered.gate_count else form.universals())

    def _as_graph(self, budget: Budget) -> GraphForm:
        """Every free name is an input, read or not: it is part of the first move, and says whose move that is."""
        spare = (number for number in count(1) if number not in self._naming.names)
        free = {self.numbers.get(name) or next(spare): name for name in self._naming.free}
        numbers, levels, gates, root = self._graph_with([*free], budget).export()
        names = {**self._naming.names, **free}
        return GraphForm([names[number] for number in numbers], levels, gates, root)

    def _as_gates(self, blocks: Blocks) -> GateForm:
        names, free = dict(self._naming.names), self._naming.free
        taken: set[Any] = {*self.numbers, *free}  # a free one that no gate reads has left its number to a gate
        for gate in sorted(taken.intersection(self._numbered.gate_numbers())):
            names[gate] = next(name for name in (f"gate__{at}" for at in count(gate)) if name not in taken)
            taken.add(names[gate])
        return GateForm(names, free, blocks, self._numbered.gates(), self._numbered.output)

    def _quantify(self, kind: str, variables: object, block: object) -> list[int]:
        raise FormulaError("a circuit is read-only: change its copy(), which is a plain formula")


def circuit_of_expression(source: object, budget: Budget) -> Circuit:
    if not isinstance(source, (expressions.Expression, expressions.Word, bool)):
        raise Error(f"expected a formula or a path, not {type(source).__name__}")
    circuit = Circuit.__new__(Circuit)
    circuit._build(expressions.as_expression(source), (), budget)
    circuit._warn_of_namesakes()
    return circuit


def quiet_circuit(source: Expression, free: Iterable[Any], budget: Budget) -> Circuit:
    """For one that is derived from what the user has given, and so has had its warnings."""
    circuit = Circuit.__new__(Circuit)
    circuit._build(source, map(_as_declared, free), budget)
    return circuit


def piece_circuit(source: Expression, budget: Budget, free: Iterable[Any] = (), warns: bool = False) -> Circuit:
    circuit = Circuit.__new__(Circuit)
    circuit._build(source, free, budget, is_piece=True)
    if warns:
        circuit._warn_of_namesakes()
    return circuit


def declared_free(circuit: Circuit) -> tuple[Any, ...]:
    return circuit._declared_free


def prefix_of(circuit: Circuit) -> ClauseForm:
    """Without the gates, and not to be changed."""
    return circuit._prefix


def rules_of(formula: Formula) -> Expression | None:
    """The expression that it was made from, if that has rules."""
    source: Any = formula._source if isinstance(formula, Circuit) else None
    return source if getattr(source, "_has_rules", False) else None


def source_expression(formula: Formula) -> Expression | None:
    """The expression that it was made from, if each name is one variable's."""
    if not isinstance(formula, Circuit) or formula._namesakes:
        return None
    source: Any = formula._source
    return source if hasattr(source, "_has_words") else None


def expression_with_words(formula: Formula) -> Expression | None:
    source = source_expression(formula)
    return source if source is not None and source._has_words else None


def circuit_of_file(netlist: Netlist, path: str | None, budget: Budget, report: Callable[[str], object]) -> Circuit:
    """QCIR allows two variables of one name, so they are never more than a warning."""
    circuit = Circuit.__new__(Circuit)
    circuit._build(netlist, netlist.free, budget)
    if strays := circuit._naming.free[len(set(netlist.free)) :]:
        raise ParseError(f"'{strays[0]}' is used outside its quantifier", path, *netlist.place(strays[0]))
    circuit._warn_of_namesakes(report)
    return circuit


def _as_declared(variable: Any) -> Any:
    is_word = isinstance(variable, expressions.Word) and variable.is_variable
    return variable if is_word else number_or_key(variable)


def _prenexed(
    source: Any, free: tuple[Any, ...], budget: Budget, is_piece: bool
) -> tuple[Netlist, Prenex, Words, Iterable[Name]]:
    """With its words, and the names that are declared free, where a word has those of its bits."""
    if hasattr(source, "place"):
        return source, prenex_of(source, budget), {}, free
    if source._has_words or any(isinstance(variable, expressions.Word) for variable in free):
        return lowering.prenexed(source, free, budget, is_piece)
    netlist = scribe.netlist_of(source, budget)
    return netlist, prenex_of(netlist, budget), {}, free


def _numbered_prefix(form: Prenex, levels: list[int], numbers: list[int]) -> ClauseForm:
    blocks: list[list[int]] = [[] for _ in range(max(levels, default=0) + 2)]  # the last is for the free variables
    for level, number in zip(levels, numbers, strict=True):
        blocks[level].append(number)
    reads = {}
    if form.is_dependent:
        set_of, sets = form.dependency_sets()
        universals = [tuple(sorted({numbers[copy] for copy in members})) for members in sets]
        reads = {number: universals[at] for number, at in zip(numbers, set_of, strict=True) if at >= 0}
    return ClauseForm((("ea"[level % 2], block) for level, block in enumerate(blocks[:-1])), None, reads)


def _distinct_names(given: list[Name], levels: list[int], free: list[Name]) -> list[Name]:
    """A free variable keeps its name, and else the first copy does. The others are x__2, x__3 and so on."""
    taken, copies, names = {*given, *free}, dict.fromkeys(free, 1), list(given)
    if len(taken) == len(given) and len(free) == levels.count(FREE):
        return names
    for at, name in enumerate(given):
        if levels[at] != FREE:
            copies[name] = copies.get(name, 0) + 1
            while copies[name] > 1 and f"{name}__{copies[name]}" in taken:
                copies[name] += 1
            names[at] = name if copies[name] == 1 else f"{name}__{copies[name]}"
    return names
