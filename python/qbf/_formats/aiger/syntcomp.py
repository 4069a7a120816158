"""The safety games of SYNTCOMP: AIGER in which the inputs called `controllable_...` are ours, and move second."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain

from qbf._formats.aiger.container import File
from qbf._formats.aiger.plain_aiger import MOST_UNNAMED
from qbf._formats.forms import GameForm
from qbf._formats.names import names_of, port_names
from qbfcore.io.dimacs import ScanError

OURS = b"controllable_"


def is_game(file: File) -> bool:
    return bool(file.resets or file.bad) or any(symbol.startswith(OURS) for symbol in file.symbols.values())


def game_of(file: File) -> GameForm:
    failures, leaves = file.bad or file.outputs, file.inputs + len(file.resets)
    if len(failures) != 1:
        raise ScanError(f"a game has one output or one bad state, not {len(failures)}", None, None)
    if file.inputs > MOST_UNNAMED + len(file.symbols):
        raise ScanError(f"the game is past the limit of {MOST_UNNAMED:,} inputs without a name", None, None)
    keys = [*(b"i%d" % at for at in range(file.inputs)), *(b"l%d" % at for at in range(len(file.resets)))]
    words = [b"_".join(file.symbols.get(key, key).split()) for key in keys]
    is_ours = [word.startswith(OURS) for word in words[: file.inputs]]
    blocks = [(side, [2 * at + 2 for at, own in enumerate(is_ours) if own == side]) for side in (False, True)]
    latches, gates, initial = range(2 * file.inputs + 2, 2 * leaves + 2, 2), array("i", file.gates), 1
    for latch, reset in zip(latches, file.resets, strict=True):
        if reset >= 0:
            gates.extend((initial, latch + 1 - reset))
            initial = 2 * leaves + len(gates)
    successors, edges = dict(zip(latches, file.successors, strict=True)), (initial, 1, 0, failures[0] ^ 1)
    game = GameForm(port_names(names_of(words), "(?!)"), gates, successors, blocks, edges, is_safety=True)
    game.file = file
    return game


def solution_chunks(game: GameForm, gates: Sequence[int], functions: Sequence[int]) -> Iterator[bytes]:
    """The file's own lines, with our inputs as gates. Their functions are numbered over the inputs of the game."""
    file, ((_, theirs), (_, ours)), leaves = game.file, game.blocks, len(game.names)
    spelt = [0, *(file.spelt or range(2, 2 * leaves + len(file.gates) + 2, 2))]
    added = range(max(spelt) + 2, max(spelt) + len(gates) + 2, 2)
    extended = [*spelt[: leaves + 1], *added]

    def old(edge: int) -> int:
        return spelt[edge >> 1] ^ edge & 1

    def new(edge: int) -> int:
        return extended[edge >> 1] ^ edge & 1

    counts = [max([*spelt, *added]) // 2, len(theirs), len(file.resets), len(file.outputs)]
    counts += [len(file.gates) // 2 + len(added) + len(ours), *[1] * len(file.bad)]
    lines = chain(
        [f"aag {' '.join(map(str, counts))}", *map(old, theirs)],
        (
            f"{old(latch)} {old(edge)}" + ("" if not reset else f" {reset if reset > 0 else old(latch)}")
            for (latch, edge), reset in zip(game.successors.items(), file.resets, strict=True)
        ),
        map(old, (*file.outputs, *file.bad)),
        map("{} {} {}".format, spelt[leaves + 1 :], map(old, file.gates[::2]), map(old, file.gates[1::2])),
        map("{} {} {}".format, added, map(new, gates[::2]), map(new, gates[1::2])),
        (f"{old(edge)} {new(function)} 1" for edge, function in zip(ours, functions, strict=True)),
    )
    yield "".join(f"{line}\n" for line in lines).encode()
    keys = {b"i%d" % (edge // 2 - 1): b"i%d" % at for at, edge in enumerate(theirs)}
    for key, symbol in file.symbols.items():
        if key in keys or not key.startswith(b"i"):
            yield b"%s %s\n" % (keys.get(key, key), symbol)
