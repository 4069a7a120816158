"""The one way to put off an import. Start-up counts in every race, so a solve loads only what it uses.

A module that needs types from what it puts off imports that under `TYPE_CHECKING`, where the layers are checked too.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

NO_ROOM = ("failed to map segment", "cannot map zero-fill pages", "annot allocate memory")  # as the loader says it


class _Later:
    def __init__(self, module: str) -> None:
        self.__module = module

    def __getattr__(self, name: str) -> object:
        if name.startswith("__") and name != "__version__":  # a tool is looking around
            raise AttributeError(name)
        return getattr(_imported(self.__module), name)


def later(module: str) -> Any:
    """Stands for the module, which is imported when one of its attributes is first read."""
    return _Later(module)


def _imported(module: str) -> object:
    try:
        __import__(module)
    except ImportError as error:
        if any(words in str(error) for words in NO_ROOM):
            raise MemoryError(str(error)) from None
        raise
    return sys.modules[module]


class PublicNames:
    """A package's names, as its stub lists them."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace
        self._homes: dict[str, str] = {}

    def listed(self) -> list[str]:
        return sorted(self._read())

    def find(self, name: str) -> object:
        package = self._namespace["__name__"]
        if name == "__all__":
            return self.listed()
        home = self._read().get(name)
        if home is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        found = _imported(f"{package}.{name}") if home == package else getattr(_imported(home), name)
        return self._namespace.setdefault(name, found)

    def _read(self) -> dict[str, str]:
        if not self._homes:
            stub = self._namespace["__loader__"].get_data(self._namespace["__path__"][0] + "/__init__.pyi").decode()
            self._homes = {words[3]: words[1] for words in map(str.split, stub.splitlines()) if words[:1] == ["from"]}
        return self._homes
