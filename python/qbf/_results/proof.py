"""Why a formula is false: valuations of its universals that no Skolem functions can all answer, or steps."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from qbf._errors import FormulaError, require_version
from qbf._formats.forms import Steps, Valuations
from qbf._formats.output import write_chunks
from qbf._formats.table import FORMATS, read_data
from qbf._formula.formula import iterate
from qbf._formula.moves import by_variable, key_of
from qbf._hints import Destination, Source
from qbf._scalars import as_integer, as_truth
from qbfcore.util.budget import Budget

OF_ROWS, OF_STEPS = 1, 2  # the versions of its pickle
LETTERS = bytes.maketrans(b"\0\1", b"01")


class Proof:
    """Valuations of `universals` for which the formula's expansion is unsatisfiable.

    Each of the `rows` is a string over 0, 1 and -, a sequence of truth values and None, or a mapping from some of the
    universals to truth values. A universal that is open in a row, or not listed at all, stands for both values. So
    `Proof([], [""])` is the full expansion.

    One that would need too many rows, as for a lost safety game, has none and has `steps` instead.

    >>> blind = qbf.Formula([("a", [1]), ("e", [2])], [[1, -2], [-1, 2]], dependencies={2: []})
    >>> qbf.check(blind, qbf.Proof([1], ["0", "1"])).value
    False
    """

    __module__ = "qbf"

    value = False
    _steps: Steps | None = None

    def __init__(self, universals: Iterable[Any], rows: Iterable[Any]) -> None:
        self._universals = tuple(map(_name, iterate(universals, "the universals")))
        if len(set(self._universals)) < len(self._universals):
            raise FormulaError(f"the universal {Counter(self._universals).most_common(1)[0][0]} is listed twice")
        if isinstance(rows, (str, bytes)):
            raise FormulaError(f"the rows are a list such as ['01', '1-'], not {rows!r}")
        self._rows = tuple(map(self._row, iterate(rows, "the rows")))

    @property
    def universals(self) -> tuple[Any, ...]:
        """The variables that its rows set, as numbers or names."""
        return self._universals

    @property
    def rows(self) -> tuple[str, ...]:
        """Each has a letter for each of the universals: 0, 1, or - for both values."""
        return self._rows

    @property
    def steps(self) -> int:
        """How many claims it proves, each from earlier ones. It is 0 for a proof by rows."""
        return 0 if self._steps is None else len(self._steps.steps)

    def valuations(self) -> Iterator[dict[Any, bool]]:
        """The rows as dictionaries, without the universals that are open."""
        for row in self._rows:
            pairs = zip(self._universals, row, strict=True)
            yield by_variable({universal: letter == "1" for universal, letter in pairs if letter != "-"})

    def write(self, destination: Destination) -> None:
        """Write it as text, whole or not at all."""
        write_chunks(destination, FORMATS["proof"].module.chunks(data_of(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Proof):
            return NotImplemented
        return self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((self._universals, self._rows))

    def __repr__(self) -> str:
        if self._steps is not None:
            return f"<qbf.Proof: {self.steps} steps, {len(self._steps.gates) // 2} gates>"
        return f"<qbf.Proof: {len(self._universals)} universals, {len(self._rows)} rows>"

    def __getstate__(self) -> dict[str, Any]:
        if (own := self._steps) is None:
            return {"version": OF_ROWS, "universals": self._universals, "rows": self._rows}
        return {"version": OF_STEPS, "variables": own.variables, "gates": own.gates, "steps": own.steps}

    def __setstate__(self, state: dict[str, Any]) -> None:
        require_version(state, OF_STEPS)
        Proof.__init__(self, state.get("universals", ()), state.get("rows", ()))
        if "steps" in state:
            self._steps = Steps(state["variables"], state["gates"], state["steps"])

    def _row(self, row: Any) -> str:
        if isinstance(row, Mapping):
            values = {key_of(variable): value for variable, value in row.items()}
            if strangers := set(values).difference(self._universals):
                raise FormulaError(f"a row sets {strangers.pop()!r}, which is not among the universals")
            row = [values.get(universal) for universal in self._universals]
        letters = row.encode("ascii", "replace") if isinstance(row, str) else _letters(row)
        if letters.translate(None, b"01-"):
            raise FormulaError(f"a row holds only 0, 1 and -, or False, True and None, not {row!r}")
        if len(letters) != len(self._universals):
            raise FormulaError(f"a row has {len(letters)} values for {len(self._universals)} universals")
        return letters.decode()


def read_proof(source: Source) -> Proof:
    """Read what `Proof.write` has written, from a `source` that is a path or an open file, compressed or not.

    >>> qbf.Proof([1, 2], ["00", "01"]).write("why.txt")
    >>> qbf.read_proof("why.txt").rows
    ('00', '01')
    """
    return proof_of(read_data(source, Budget(), "proof")[0])


def proof_of(data: Valuations | Steps) -> Proof:
    if isinstance(data, Valuations):
        return Proof(data.universals, data.rows)
    proof = Proof((), ())
    proof._steps = Steps(tuple(map(_name, data.variables)), array("i", data.gates), tuple(data.steps))
    return proof


def data_of(proof: Proof) -> Valuations | Steps:
    return proof._steps or Valuations(proof.universals, proof.rows)


def _name(variable: Any) -> int | str:
    name = key_of(variable)
    number = as_integer(name)
    if number is None and not isinstance(name, str):
        raise FormulaError(f"{variable!r} is neither a number nor a name")
    return str(name) if number is None else number


def _letters(row: Any) -> bytes:
    if isinstance(row, (bytes, bytearray)):
        return bytes(row).translate(LETTERS)
    values = list(iterate(row, "a row"))
    if set(map(type, values)) <= {bool, int} and set(values) <= {0, 1}:
        return bytes(values).translate(LETTERS)
    return b"".join(b"-" if x is None else {False: b"0", True: b"1", None: b"?"}[as_truth(x)] for x in values)
