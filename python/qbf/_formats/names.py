"""What a file calls a variable, and what we call it."""

from __future__ import annotations

import re
from collections.abc import Sequence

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
