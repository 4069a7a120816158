"""A winning strategy, as a circuit."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property
from operator import attrgetter
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, SupportsFloat

from qbf._errors import FormulaError, require_version
from qbf._formats.aiger.hints import HINTS_VERSION
from qbf._formats.forms import Functions
from qbf._formats.strategies import respelt, write_strategy
from qbf._formats.table import read_data
from qbf._formula.formula import naming_of
from qbf._formula.moves import by_variable, key_of
from qbf._hints import Destination, Source
from qbf._lazy import later
from qbf._results.builder import renamed
from qbf._scalars import as_boolean, as_integer, as_truth
from qbfcore.aig.simulation import settled_values
from qbfcore.io.schematic import first_unordered_gate
from qbfcore.util.budget import Budget, Limits, Stopped

if TYPE_CHECKING:
    from qbf._display import drawing, tables
    from qbf._expressions import expression, nodes, sorts, words
    from qbf._expressions.expression import Expression
    from qbf._expressions.sorts import Words
    from qbf._formats.exports import wiring
    from qbf._formats.forms import Hints
    from qbf._formula import sources
    from qbf._formula.formula import Formula
    from qbf._options import options
    from qbf._results import clamping, shrinking
else:
    drawing = later("qbf._display.drawing")
    tables = later("qbf._display.tables")
    expression = later("qbf._expressions.expression")
    wiring = later("qbf._formats.exports.wiring")
    options = later("qbf._options.options")
    shrinking = later("qbf._results.shrinking")
    sources = later("qbf._formula.sources")
    clamping = later("qbf._results.clamping")
    nodes = later("qbf._expressions.nodes")
    sorts = later("qbf._expressions.sorts")
    words = later("qbf._expressions.words")

PICKLE_VERSION = 2
SHRINK_SECONDS = 10.0


class Certificate:
    """Skolem functions that show a formula true, or Herbrand functions that show it false.

    `inputs` are the opponent's variables and `outputs` the winner's. `value` is the truth value that it claims, or
    None if it comes from a file that does not say. They list a word's bits, and the methods take the word.

    To make one, give `gates` as in AIGER, two edges for each, and `outputs` as a mapping from variables to edges.

    >>> opposite = qbf.Certificate(True, inputs=[1], gates=[], outputs={2: 3})
    >>> opposite.evaluate({1: True})
    {2: False}
    """

    __module__ = "qbf"

    signals: Certificate | None = None
    patch: Certificate | None = None
    _expressions: tuple[tuple[Any, ...], dict[Any, Expression]] | None = None  # the inputs, and the functions of them
    _hints: dict[int, Hints] | None = None  # by the version of their meaning
    _words: Words = MappingProxyType({})
    _idle: frozenset[Any] = frozenset()  # the true ones among the bits that have no function

    def __init__(
        self, value: bool | None, inputs: Iterable[Any], gates: Iterable[int], outputs: Mapping[Any, int]
    ) -> None:
        # Edges are numbered as in AIGER: the constant, the inputs, then the gates, each with two earlier edges.
        self.value, self.inputs = value, tuple(map(key_of, inputs))
        self._edges = {key_of(variable): edge for variable, edge in dict(outputs).items()}
        try:
            self._gates = array("i", gates)
        except (OverflowError, TypeError) as error:
            raise FormulaError(f"the gates are edges as in AIGER, two for each: {error}") from None

    @property
    def outputs(self) -> tuple[Any, ...]:
        """The winner's variables, each of which has a function."""
        return tuple(self._edges)

    @property
    def kind(self) -> str:
        """Either "skolem" or "herbrand", or "unknown" without a `value`."""
        return "unknown" if self.value is None else "skolem" if self.value else "herbrand"

    @property
    def size(self) -> int:
        """The number of and-gates."""
        return len(self._gates) // 2

    def evaluate(self, moves: Mapping[Any, Any]) -> dict[Any, Any]:
        """The winner's answers to the opponent's moves.

        In the middle of a game, give the moves so far: the answers that they do not settle yet are left out. A move of
        the winner's own among them must be the strategy's.
        """
        sound_functions(self)
        idle, given = self._idle_bits, {key_of(variable): value for variable, value in nodes.pairs(moves)}
        truths = {name: sorts.truth_of(value, name) for name, value in sorts.in_bits(given, self._words).items()}
        if strangers := set(truths).difference(self.inputs, self._edges, idle):
            raise FormulaError(f"{strangers.pop()!r} is not a variable of this certificate")
        values = settled_values(map(truths.get, self.inputs), self._gates, self._edges.values())
        settled = {variable: value for variable, value in zip(self._edges, values, strict=True) if value is not None}
        answers = sorts.in_words(settled | {bit: truths.get(bit, value) for bit, value in idle.items()}, self._words)
        for variable in (variable for variable, value in settled.items() if truths.get(variable, value) != value):
            name = variable if variable in given else sorts.owners_of(self._words)[variable]
            answer = (
                f"gives it {(settled | answers)[name]!r}" if name in settled | answers else "gives it another value"
            )
            raise FormulaError(
                f"{name!r} is the winner's own, and the strategy {answer} here, not {given[name]!r}: "
                "give only the opponent's moves"
            )
        named: dict[Any, Any] = by_variable(answers)
        return named

    def function(self, variable: Any) -> Any:
        """The winner's choice for a variable, a name or a number, as an expression over the opponent's variables.

        Numbered variables are those of `variables([1, 2])`. For a word it is a word. The functions of one
        certificate share their parts.
        """
        name = key_of(variable)
        if not _is_name(name):
            raise FormulaError(f"expected a variable, its name or its number, not {variable!r:.80}")
        sort, bits = self._words.get(name, ((), ()))
        idle = self._idle_bits
        if bits and (bits[0] in self._edges or bits[0] in idle):
            code = [expression.as_expression(idle[bit]) if bit in idle else self.function(bit) for bit in bits]
            return words.word_with_code(sort, code)
        if name not in self._edges:
            raise FormulaError(self._why_no_function(name))
        if self._expressions is None or self._expressions[0] is not self.inputs:
            self._expressions = self.inputs, expressions_of(sound_functions(self), self._words)
        return self._expressions[1][name]

    @cached_property
    def _idle_bits(self) -> dict[Any, bool]:
        """Those of free words that no gate reads have no function, and any value will do."""
        known = {*self.inputs, *self._edges} if self._words else set()
        bits = (bit for _, own in self._words.values() for bit in own if bit not in known and self.value)
        return {bit: bit in self._idle for bit in bits}

    def _why_no_function(self, name: Any) -> str:
        if name in self.inputs or name in self._words:
            return f"{name!r} is a variable of the opponent, so it is an input of this strategy and has no function"
        listed = ", ".join(map(repr, self.outputs[:8])) + ", ..." * (len(self._edges) > 8)
        return f"{name!r} is not a variable of this certificate, which has functions for {listed or 'none'}"

    def shrink(self, formula: object, timeout: SupportsFloat | None = SHRINK_SECONDS) -> Certificate:
        """A certificate with no more gates that wins every play of the formula that this one wins.

        It is the smallest found within `timeout` seconds. With None, the search goes on for as long as it gains.

        Where fewer gates do on top of the formula's own, the result also has `signals`, which gives some of those from
        the opponent's move, and a `patch` that reads them.
        """
        budget = Budget(Limits(options.Options(timeout=timeout).timeout))
        functions = sound_functions(self)
        try:
            source = sources.as_formula(formula, budget)
        except (Stopped, MemoryError):
            return copy(self)
        functions = with_names_of(functions, source)
        parts = shrinking.patched(self.value, source, budget) if self.size else None
        starts = [functions] if parts is None else [functions, shrinking.composed(*parts)]
        candidates = shrinking.shrunk(min(starts, key=lambda each: len(each.gates)), source, budget), functions
        # A clamp may cost the smaller one its lead.
        best = min((in_words(certificate_of(each), source, self._idle) for each in candidates), key=attrgetter("size"))
        if parts is not None and len(parts[1].gates) < len(best._gates):
            best.signals, best.patch = map(certificate_of, parts)
            for part in (best.signals, best.patch):
                own = {*part.inputs, *part.outputs}
                part._words = {name: word for name, word in best._words.items() if word[1][0] in own}
        return best

    def write(self, destination: Destination, binary: bool | None = None, *, format: str | None = None) -> None:
        """Write to a path, whole or not at all, or to an open file.

        `format` is "aag", "aig", "verilog", "blif", "smtlib" or "dot". By default the path's ending says which, and
        failing that it is ASCII AIGER. `binary` asks for AIGER of that kind, whatever the ending.
        """
        functions = sound_functions(self)
        functions.words = {name: bits for name, (_, bits) in self._words.items()}
        write_strategy(functions, destination, format, binary)

    def __repr__(self) -> str:
        counts = f"{len(self.inputs)} inputs, {len(self._edges)} outputs, {self.size} gates"
        if self.patch is not None:
            counts += f", or a patch of {self.patch.size} on {len(self.patch.inputs)} of the formula's signals"
        return f"<qbf.Certificate {self.kind.title()}: {counts}>"

    def _repr_svg_(self) -> str | None:
        functions = functions_of(self)
        return None if flaw_of(functions) else drawing.strategy_svg(functions)

    def _repr_html_(self) -> str | None:
        """A notebook prefers HTML, so there is none where there is a picture."""
        functions = functions_of(self)
        return None if flaw_of(functions) or drawing.strategy_svg(functions) else tables.strategy_html(functions)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in self.__dict__.items() if name not in ("_expressions", "_idle_bits")}
        return {**state, "version": PICKLE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, PICKLE_VERSION)
        self.__dict__.update((name, value) for name, value in state.items() if name != "version")
        if "version" not in state and self._words:
            later("qbf._migrations").clamp_words(self, self._words)


def expressions_of(functions: Functions, known: Words) -> dict[Any, Expression]:
    names = [as_integer(name) or name for name in functions.inputs]
    leaves = [expression.FALSE, *words.booleans_named(names, known)]
    schematic = wiring.schematic_of(functions)
    terms = zip(functions.outputs, schematic.outputs, schematic.terms(leaves, expression.Expression), strict=True)
    return {name: expression.TRUE if edge == 1 else term for name, edge, term in terms}


def _is_name(name: object) -> bool:
    return (isinstance(name, (int, str)) or as_integer(name) is not None) and as_boolean(name) is None


def read_certificate(source: Source) -> Certificate:
    """Read a strategy from a `source`: the path of an AIGER file, or an open one. ASCII or binary, compressed or not.

    If the file does not say whose strategy it is, its `value` is None, and `check` finds that out.

    >>> qbf.Certificate(True, inputs=[1], gates=[], outputs={2: 3}).write("strategy.aag")
    >>> qbf.read_certificate("strategy.aag").evaluate({1: True})
    {2: False}
    """
    return certificate_of(read_data(source, Budget(), "certificate")[0])


def certificate_of(functions: Functions, names: Mapping[int, Any] | None = None) -> Certificate:
    """With `names`, only the variables that have one, under that name."""
    if names is not None and all(map(names.__contains__, [*functions.inputs, *functions.outputs])):
        outputs = {names[variable]: edge for variable, edge in functions.outputs.items()}
        inputs = [names[variable] for variable in functions.inputs]
        functions = Functions(functions.claim, inputs, functions.gates, outputs, functions.hints)
    elif names is not None:
        functions = renamed(functions, names)
    certificate = Certificate(functions.claim, functions.inputs, functions.gates, functions.outputs)
    if functions.hints is not None:
        certificate._hints = {HINTS_VERSION: functions.hints}
    return certificate


def in_words(certificate: Certificate, formula: Formula, true: Iterable[Any] = ()) -> Certificate:
    """One that takes and gives the formula's words. Of their bits that no gate reads, these are true."""
    naming = naming_of(formula)
    if naming is None or not naming.words:
        return certificate
    spoken = certificate_of(clamping.clamped(functions_of(certificate), naming.words, naming.inner_words))
    spoken._words, spoken._idle = dict(naming.words), frozenset(true)
    return spoken


def with_names_of(functions: Functions, formula: Formula) -> Functions:
    """Where they have been through Verilog or BLIF, which spell some names differently."""
    naming = naming_of(formula)
    return functions if naming is None else respelt(functions, naming.numbers)


def functions_of(certificate: Certificate) -> Functions:
    hints = (certificate._hints or {}).get(HINTS_VERSION)
    return Functions(certificate.value, certificate.inputs, certificate._gates, certificate._edges, hints)


def sound_functions(certificate: Certificate) -> Functions:
    functions = functions_of(certificate)
    if flaw := flaw_of(functions):
        raise FormulaError(f"the certificate is malformed: {flaw}")
    return functions


def flaw_of(functions: Functions) -> str | None:
    """Why they are no circuit at all. A certificate's parts may come from anywhere, and may have been changed since."""
    gates, names = functions.gates, [*functions.inputs, *functions.outputs]
    first = 2 * len(functions.inputs) + 2
    if functions.claim is not None and as_truth(functions.claim) is None:
        return f"its value is {functions.claim!r}, not True or False"
    for name in names:
        if not _is_name(name):
            return f"{name!r} is neither a number nor a name"
    if len(set(names)) < len(names):
        return f"variable {Counter(names).most_common(1)[0][0]} comes twice among its inputs and outputs"
    if len(gates) % 2:
        return "its last gate has only one operand"
    if own := first_unordered_gate(len(functions.inputs), array("i", gates)):
        return f"gate {own} reads something that is no input and no earlier gate"
    for variable, edge in functions.outputs.items():
        if not hasattr(edge, "__index__") or not 0 <= edge < first + len(gates):
            return f"the function of variable {variable} is {edge!r}, which is no input and no gate"
    return None
