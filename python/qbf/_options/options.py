"""Options and the pruning configuration. Each is declared once, for the checks, the flags and the help alike."""

from __future__ import annotations

from qbf._errors import OptionError
from qbf._options.engine_table import ENGINE_NAMES
from qbf._scalars import as_boolean

# The typing and dataclasses modules would double the start-up time of the command line.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any, ClassVar, SupportsFloat, SupportsIndex, TypedDict, TypeVar

    from typing_extensions import Unpack

    S = TypeVar("S", bound="Settings")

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

    class Overrides(TypedDict, total=False):
        engine: str
        timeout: SupportsFloat | None
        memory_mb: SupportsFloat | None
        threads: SupportsIndex | None
        seed: SupportsIndex
        preprocess: bool | None
        certificate: bool
        pruning: Pruning


PREDICATES = ("a", "0", "10", "20", "30", "40", "21", "31", "41", "42", "3141", "z")
BRANCHING = (*PREDICATES, "weighted")


class Kind:
    """The values that an option takes. `convert` returns the value to store, or raises ValueError or TypeError."""

    def __init__(self, allowed: str, convert: Callable[[Any], Any], from_text: Callable[[str], Any] | None = None):
        self.allowed, self.convert, self.from_text = allowed, convert, from_text


def _require(holds: bool, value: Any) -> Any:
    if not holds:
        raise ValueError
    return value


def _whole(least: int, most: float = float("inf")) -> Kind:
    def convert(value: Any) -> Any:
        return _require(hasattr(value, "__index__") and not isinstance(value, bool) and least <= value <= most, value)

    allowed = f"an integer from {least} " + ("up" if most == float("inf") else f"to {most}")
    return Kind(allowed, lambda value: int(convert(value)), int)


def _choice(names: tuple[str, ...]) -> Kind:
    return Kind("one of " + ", ".join(names), lambda value: _require(str(value) in names, str(value)), str)


def _amount(allowed: str, least: float) -> Kind:
    return Kind(allowed, lambda value: float(_require(not isinstance(value, bool) and value >= least, value)), float)


def _optional(kind: Kind) -> Kind:
    return Kind(kind.allowed, lambda value: None if value is None else kind.convert(value), kind.from_text)


SWITCH = Kind("True or False", lambda value: _require(as_boolean(value) is not None, as_boolean(value)))


class Settings:
    """An immutable record of checked keyword arguments."""

    _FIELDS: ClassVar[dict[str, tuple[Any, Kind, str]]] = {}  # name: default, kind, help

    def __init__(self, **values: Any) -> None:
        self.__dict__.update({name: field[0] for name, field in self._FIELDS.items()})
        self._set(values)

    def _set(self, values: Mapping[str, Any]) -> None:
        for name, value in values.items():
            if name not in self._FIELDS:
                raise OptionError(f"{type(self).__name__} has no option {name!r}; it has {', '.join(self._FIELDS)}")
            kind = self._FIELDS[name][1]
            try:
                self.__dict__[name] = kind.convert(value)
            except (ValueError, TypeError, OverflowError):
                raise OptionError(f"{name} must be {kind.allowed}, not {value!r}") from None

    def replace(self: S, **changes: Any) -> S:
        """A copy with some options changed."""
        changed = type(self)()
        changed.__dict__.update(self.__dict__)
        changed._set(changes)
        return changed

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable: use .replace({name}=...)")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other.__dict__ == self.__dict__

    def __hash__(self) -> int:
        return hash(tuple(self.__dict__.values()))

    def __repr__(self) -> str:
        changed = (f"{name}={value!r}" for name, value in self.__dict__.items() if value != self._FIELDS[name][0])
        return f"{type(self).__name__}({', '.join(changed)})"


class Pruning(Settings):
    """What the look-ahead engine does at each node. Immutable; every argument is a keyword."""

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
        "inversion_valuations": (100, _whole(0), "universal valuations that inversion tries"),
        "sampling": (True, SWITCH, "test outer choices against universal valuations at each node"),
        "samples": (10, _whole(0), "valuations for each literal, unless bit-parallel"),
        "sample_size": (16, _whole(0), "universals in each valuation, unless bit-parallel"),
        "failed_literals": (True, SWITCH, "probe the variables of inner blocks"),
        "components": (True, SWITCH, "solve independent clause sets one by one"),
        "pure_literals": (True, SWITCH, "set variables that occur with one sign"),
        "trivial_truth": (False, SWITCH, "look for a model without the universal literals at each node"),
        "branching": ("weighted", _choice(BRANCHING), "which variables to examine: " + " ".join(BRANCHING)),
        "min_examined": (10, _whole(1), "the least number of variables that z and weighted examine"),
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


class Options(Settings):
    """How to solve. Immutable; every argument is a keyword."""

    __module__ = "qbf"

    engine: str
    timeout: float | None
    memory_mb: float | None
    threads: int | None
    seed: int
    preprocess: bool | None
    certificate: bool
    pruning: Pruning

    if TYPE_CHECKING:

        def __init__(self, **values: Unpack[Overrides]) -> None: ...
        def replace(self, **changes: Unpack[Overrides]) -> Options: ...  # type: ignore[override]

    _FIELDS: ClassVar[dict[str, tuple[Any, Kind, str]]] = {
        "engine": ("auto", _choice(ENGINE_NAMES), "one of " + " ".join(ENGINE_NAMES)),
        "timeout": (None, _optional(_amount("a number of seconds from 0 up", 0)), "give up after this many seconds"),
        "memory_mb": (None, _optional(_amount("a number of MB from 1 up", 1)), "give up beyond this many megabytes"),
        "threads": (None, _optional(_whole(1)), "use at most this many cores (default: all)"),
        "seed": (0, _whole(0, 2**64 - 1), "the seed of all random choices"),
        "preprocess": (None, _optional(SWITCH), "simplify first (default: only for the engine auto)"),
        "certificate": (False, SWITCH, "also find the winner's strategy"),
        "pruning": (Pruning(), Kind("a qbf.Pruning", lambda value: _require(isinstance(value, Pruning), value)), ""),
    }

    def _set(self, values: Mapping[str, Any]) -> None:
        """Settings for the look-ahead engine choose that one, unless another is named."""
        super()._set(values)
        if "pruning" in values and "engine" not in values and self.engine == "auto" and self.pruning != Pruning():
            super()._set({"engine": "lookahead"})


DEFAULTS = Options()


def choose_options(options: Options | None, overrides: Mapping[str, Any]) -> Options:
    """With a call's keywords put in."""
    if options is not None and not isinstance(options, Options):
        raise OptionError(f"options must be a qbf.Options, not {type(options).__name__}")
    return (options or DEFAULTS).replace(**overrides) if overrides else options or DEFAULTS
