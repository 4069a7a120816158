"""Paths that stand for a file which this process already has open."""

from __future__ import annotations

import os

MOST_LINKS = 40


def descriptor_named(path: str) -> int | None:
    """The descriptor behind /dev/stdout, /dev/fd/3 and their like, also through links."""
    for _ in range(MOST_LINKS):
        folder, name = os.path.split(os.path.abspath(path))
        if name.isdecimal() and os.path.realpath(folder) in ("/dev/fd", f"/proc/{os.getpid()}/fd"):
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def output_descriptor(path: str) -> int | None:
    """Also standard output and standard error, where the shell has sent them to that very file."""
    named = descriptor_named(path)
    for descriptor in (1, 2) if named is None else ():
        try:
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
        except OSError:
            continue
    return named
