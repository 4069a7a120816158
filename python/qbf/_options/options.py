"""The options of a solve."""

from __future__ import annotations

from qbf._errors import OptionError
from qbf._options.engine_table import ENGINE_NAMES
from qbf._options.pruning import Pruning
from qbf._options.settings import SWITCH, Kind, Settings, amount, one_of, optional, require, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any, ClassVar

    from qbf._hints import Unpack
    from qbf._options.keywords import Overrides


class Options(Settings):
    """How to solve. Immutable; every argument is a keyword.

    {fields}

    >>> qbf.Options(timeout=60).replace(threads=1)
    Options(timeout=60.0, threads=1)
    """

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
        "engine": ("auto", one_of(ENGINE_NAMES), "one of " + " ".join(ENGINE_NAMES)),
        "timeout": (None, optional(amount("a number of seconds from 0 up", 0)), "give up after this many seconds"),
        "memory_mb": (None, optional(amount("a number of MB from 1 up", 1)), "give up beyond this many megabytes"),
        "threads": (None, optional(whole(1)), "use at most this many cores (default: all)"),
        "seed": (0, whole(0, 2**64 - 1), "the seed of all random choices"),
        "preprocess": (None, optional(SWITCH), "simplify first (default: only for the engine auto)"),
        "certificate": (False, SWITCH, "also find the winner's strategy"),
        "pruning": (
            Pruning(),
            Kind("a qbf.Pruning", lambda value: require(isinstance(value, Pruning), value)),
            "what the look-ahead engine does",
        ),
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
