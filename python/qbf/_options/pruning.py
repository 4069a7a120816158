"""The settings of the look-ahead engine, and the presets of the papers."""

from __future__ import annotations

from qbf._options.settings import SWITCH, Kind, Settings, one_of, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, ClassVar, SupportsIndex, TypedDict

    from qbf._hints import Unpack

    class PruningKeywords(TypedDict, total=False):
        inversion: bool
        inversion_valuations: SupportsIndex
        sampling: bool
        samples: SupportsIndex
        sample_size: SupportsIndex
        failed_literals: bool
        components: bool
        pure_literals: bool
        trivial_truth: bool
        branching: str | int
        min_examined: SupportsIndex
        resolvents: bool
        universal_reduction: bool
        bit_parallel: bool
        adaptive: bool


PREDICATES = ("a", "0", "10", "20", "30", "40", "21", "31", "41", "42", "3141", "z")
BRANCHING = (*PREDICATES, "weighted")


class Pruning(Settings):
    """What the look-ahead engine does at each node. Immutable; every argument is a keyword.

    {fields}

    >>> qbf.solve([[1, 2], [-1]], pruning=qbf.Pruning(sampling=False)).engine
    'lookahead'
    """

    __module__ = "qbf"

    inversion: bool
    inversion_valuations: int
    sampling: bool
    samples: int
    sample_size: int
    failed_literals: bool
    components: bool
    pure_literals: bool
    trivial_truth: bool
    branching: str
    min_examined: int
    resolvents: bool
    universal_reduction: bool
    bit_parallel: bool
    adaptive: bool

    if TYPE_CHECKING:

        def __init__(self, **values: Unpack[PruningKeywords]) -> None: ...
        def replace(self, **changes: Unpack[PruningKeywords]) -> Pruning: ...  # type: ignore[override]

    _FIELDS: ClassVar[dict[str, tuple[Any, Kind, str]]] = {
        "inversion": (True, SWITCH, "quantifier inversion before the search"),
        "inversion_valuations": (100, whole(0), "universal valuations that inversion tries"),
        "sampling": (True, SWITCH, "test outer choices against universal valuations at each node"),
        "samples": (10, whole(0), "valuations for each literal, unless bit-parallel"),
        "sample_size": (16, whole(0), "universals in each valuation, unless bit-parallel"),
        "failed_literals": (True, SWITCH, "probe the variables of inner blocks"),
        "components": (True, SWITCH, "solve independent clause sets one by one"),
        "pure_literals": (True, SWITCH, "set variables that occur with one sign"),
        "trivial_truth": (False, SWITCH, "look for a model without the universal literals at each node"),
        "branching": ("weighted", one_of(BRANCHING), "which variables to examine: " + " ".join(BRANCHING)),
        "min_examined": (10, whole(1), "the least number of variables that z and weighted examine"),
        "resolvents": (True, SWITCH, "add short resolvents first, and count resolvents in the weights of z"),
        "universal_reduction": (True, SWITCH, "find unit clauses by universal reduction"),
        "bit_parallel": (True, SWITCH, "invert and sample with 64 valuations at once"),
        "adaptive": (True, SWITCH, "pause techniques while they find nothing"),
    }

    @classmethod
    def none(cls) -> Pruning:
        """The plain search: unit propagation, and branching by occurrences."""
        switches: Any = {name: False for name, field in cls._FIELDS.items() if field[1] is SWITCH}
        return cls(**switches, branching="a")

    @classmethod
    def rintanen(cls) -> Pruning:
        """The program of Rintanen 1999: his four techniques on top of Sat0."""
        return cls.none().replace(inversion=True, sampling=True, failed_literals=True, components=True, branching="0")

    @classmethod
    def satz(cls, improved: bool = False) -> Pruning:
        """Satz as in Table 2 of Li and Anbulagan 1997 or, improved by resolvents, as in Table 4."""
        # Section 4.4 restricts the examined variables once their number is larger than T = 10.
        return cls.none().replace(branching="z", min_examined=11, pure_literals=True, resolvents=improved)
