"""What a file calls a variable, and what we call it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from qbf._formats.forms import MAX_VARIABLE

Name = int | str


def name_of(word: str) -> Name:
    """A number if the word spells one that can be a variable, else the word."""
    is_number = word.isascii() and word.isdigit() and word[0] != "0" and len(word) < 11
    return int(word) if is_number and int(word) <= MAX_VARIABLE else word


def split_names(text: str) -> list[str]:
    """At blanks and commas. Those within brackets stay, so `g[0,1]` is one name."""
    names, start, depth = [], 0, 0
    for found in re.finditer(r"[][(){}\s,]", text):
        if found[0] in "[({":
            depth += 1
        elif found[0] in "])}":
            depth = max(depth - 1, 0)
        elif not depth:
            names.append(text[start : found.start()])
            start = found.end()
    return [name for name in [*names, text[start:]] if name]


def names_of(words: Sequence[bytes]) -> list[Name]:
    """In UTF-8 or, unless all of them are that, in Latin-1. Either way different words give different names."""
    try:
        return [name_of(word.decode()) for word in words]
    except UnicodeDecodeError:
        return [name_of(word.decode("latin-1")) for word in words]


def printable(name: object) -> str:
    """For a person to read: what cannot be shown is spelt as Python would."""
    text = str(name)
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def port_names(variables: Iterable[object], unfit: str) -> list[str]:
    """All different, with a substitute for each character that `unfit` matches.

    A name that needs no change keeps its spelling. Any other gets a number if its new spelling is taken.
    """
    given, pattern = [str(name) for name in variables], re.compile(unfit)
    ports = [pattern.sub(_substitute, name) or "_" for name in given]
    reserved = {name for name, port in zip(given, ports, strict=True) if name == port}
    taken, copies = set[str](), dict[str, int]()
    for at, (name, port) in enumerate(zip(given, ports, strict=True)):
        while ports[at] in taken or (ports[at] != name and ports[at] in reserved):
            copies[port] = copies.get(port, 1) + 1
            ports[at] = f"{port}_{copies[port]}"
        taken.add(ports[at])
    return ports


def _substitute(found: re.Match[str]) -> str:
    return f"_u{ord(found[0]):04x}" if found[0].strip() else "_"
