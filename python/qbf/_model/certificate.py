"""A winning strategy, as a circuit."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any

from qbf._errors import FormulaError
from qbf._formats.forms import Functions
from qbf._formats.strategies import write_strategy
from qbf._formats.table import read_data
from qbf._model.builder import renamed
from qbf._model.moves import by_variable, key_of
from qbf._model.scalars import as_boolean, as_integer, as_truth
from qbfcore.base.budget import Budget

if TYPE_CHECKING:
    from qbf._formats.output import Destination
    from qbf._formats.source import Source


class Certificate:
    """Skolem functions that show a formula true, or Herbrand functions that show it false.

    `inputs` are the opponent's variables and `outputs` the winner's. `value` is the truth value that it claims, or
    None if it comes from a file that does not say.
    """

    __module__ = "qbf"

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
        return tuple(self._edges)

    @property
    def kind(self) -> str:
        """Either "skolem" or "herbrand", or "unknown" without a `value`."""
        return "unknown" if self.value is None else "skolem" if self.value else "herbrand"

    @property
    def size(self) -> int:
        """The number of and-gates."""
        return len(self._gates) // 2

    def evaluate(self, moves: Mapping[Any, bool]) -> dict[Any, bool]:
        """The winner's answers to the opponent's moves.

        In the middle of a game, give the moves so far: the answers that they do not settle yet are left out.
        """
        functions = sound_functions(self)
        moves = {key_of(variable): value for variable, value in moves.items()}
        if strangers := set(moves).difference(self.inputs, self._edges):
            raise FormulaError(f"{strangers.pop()!r} is not a variable of this certificate")
        known = [False, True]  # by edge: it is certainly true
        for variable in self.inputs:
            known += [bool(moves[variable]), not moves[variable]] if variable in moves else [False, False]
        for left, right in functions.pairs():
            known += [known[left] and known[right], known[left ^ 1] or known[right ^ 1]]
        answers: dict[Any, bool] = by_variable(
            {variable: known[edge] for variable, edge in self._edges.items() if known[edge] or known[edge ^ 1]}
        )
        return answers

    def write(self, destination: Destination, binary: bool | None = None, *, format: str | None = None) -> None:
        """Write to a path, whole or not at all, or to an open file.

        `format` is "aag", "aig", "verilog", "blif" or "dot". By default the path's ending says which, and failing
        that it is ASCII AIGER. `binary` asks for AIGER of that kind, whatever the ending.
        """
        write_strategy(sound_functions(self), destination, format, binary)

    def __repr__(self) -> str:
        counts = f"{len(self.inputs)} inputs, {len(self._edges)} outputs, {self.size} gates"
        return f"<qbf.Certificate {self.kind.title()}: {counts}>"


def read_certificate(source: Source) -> Certificate:
    """Read a strategy from an AIGER file, ASCII or binary, compressed or not.

    If the file does not say whose strategy it is, its `value` is None, and `check` finds that out.
    """
    return certificate_of(read_data(source, Budget(), "certificate")[0])


def certificate_of(functions: Functions, names: Mapping[int, Any] | None = None) -> Certificate:
    """With `names`, only the variables that have one, under that name."""
    if names is not None and all(map(names.__contains__, [*functions.inputs, *functions.outputs])):
        outputs = {names[variable]: edge for variable, edge in functions.outputs.items()}
        functions = Functions(functions.claim, [names[x] for x in functions.inputs], functions.gates, outputs)
    elif names is not None:
        functions = renamed(functions, names)
    return Certificate(functions.claim, functions.inputs, functions.gates, functions.outputs)


def functions_of(certificate: Certificate) -> Functions:
    return Functions(certificate.value, certificate.inputs, certificate._gates, certificate._edges)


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
        if (not isinstance(name, (int, str)) and as_integer(name) is None) or as_boolean(name) is not None:
            return f"{name!r} is neither a number nor a name"
    if len(set(names)) < len(names):
        return f"variable {Counter(names).most_common(1)[0][0]} comes twice among its inputs and outputs"
    if len(gates) % 2:
        return "its last gate has only one operand"
    for own, (left, right) in zip(count(first, 2), functions.pairs()):
        if not (0 <= left < own and 0 <= right < own):
            return f"gate {own} reads something that is no input and no earlier gate"
    for variable, edge in functions.outputs.items():
        if not hasattr(edge, "__index__") or not 0 <= edge < first + len(gates):
            return f"the function of variable {variable} is {edge!r}, which is no input and no gate"
    return None
