"""The flags that say how to solve."""

from __future__ import annotations

from qbf._lazy import later
from qbf._options.options import Options
from qbf._options.pruning import Pruning
from qbf._options.settings import Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    from collections.abc import Callable
    from typing import Any
else:
    argparse = later("argparse")

PRESETS: dict[str, Callable[[], Pruning]] = {
    "none": Pruning.none,
    "rintanen": Pruning.rintanen,
    "satz": Pruning.satz,
    "satz-improved": lambda: Pruning.satz(improved=True),
}


def add_options(parser: argparse.ArgumentParser, distributes: bool = True) -> None:
    _add_flags(parser, Options, skip=("certificate", "pruning"))
    if distributes:
        parser.add_argument("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")
    group = parser.add_argument_group("look-ahead engine", "Any of these chooses it, unless --engine names another.")
    group.add_argument("--pruning", choices=PRESETS, metavar="PRESET", help="start from " + ", ".join(PRESETS))
    _add_flags(group, Pruning)


def options_of(arguments: argparse.Namespace) -> Options:
    given, settings = _given(arguments, Options), _given(arguments, Pruning)
    if arguments.pruning or settings:
        given["pruning"] = PRESETS.get(arguments.pruning, Pruning)().replace(**settings)
        given.setdefault("engine", "lookahead")
    return Options(**given)


def _add_flags(parser: Any, settings: type[Settings], skip: tuple[str, ...] = ()) -> None:
    for name, (_, kind, summary) in settings._FIELDS.items():
        flag = "--" + name.removesuffix("_mb").replace("_", "-")
        if name in skip:
            continue
        if kind.from_text is None:
            parser.add_argument(flag, dest=name, action=argparse.BooleanOptionalAction, help=summary)
        else:
            metavar = "NAME" if kind.from_text is str else "N"
            parser.add_argument(flag, dest=name, type=kind.from_text, metavar=metavar, help=summary)


def _given(arguments: argparse.Namespace, settings: type[Settings]) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in settings._FIELDS and value is not None}
