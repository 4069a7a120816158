"""The cheapest network between eight towns that stays connected when any two links fail.

The opponent splits the towns in two and cuts two links, and some link between the halves must remain. With a path as
its argument, this also draws the network there as SVG.
"""

import itertools
import math
import sys
from collections.abc import Iterator
from pathlib import Path

import qbf

TOWNS = {
    "A": (4, 9),
    "B": (21, 4),
    "C": (40, 7),
    "D": (56, 14),
    "E": (50, 31),
    "F": (31, 20),
    "G": (22, 33),
    "H": (6, 27),
}
FAILURES = 2

links = list(itertools.combinations(TOWNS, 2))
built, failed = qbf.boolean("built", shape=len(links)), qbf.boolean("failed", shape=len(links))
side = {town: qbf.boolean(town) for town in TOWNS}

is_attack = (failed.sum() <= FAILURES) & qbf.any_of(side.values()) & ~qbf.all_of(side.values())
holds = qbf.any_of(built & ~failed & [side[a] != side[b] for a, b in links])
survives = qbf.forall([*side.values(), failed], qbf.implies(is_attack, holds))

best = qbf.minimize(survives, [round(math.dist(TOWNS[a], TOWNS[b])) for a, b in links] @ built)
chosen = list(itertools.compress(links, best[built]))
print(f"cost {best.objective}, {'optimal' if best.optimal else 'not proved'}:", *map("".join, chosen))


def picture() -> Iterator[str]:
    yield '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 37" width="480" height="296" font-family="Arial">'
    yield '<rect width="60" height="37" fill="white"/>'
    for a, b in sorted(links, key=chosen.__contains__):
        style = 'stroke="#1f5fa8" stroke-width="0.45"' if (a, b) in chosen else 'stroke="#ddd" stroke-width="0.12"'
        yield '<path d="M{} {} L{} {}" {}/>'.format(*TOWNS[a], *TOWNS[b], style)
    for town, (x, y) in TOWNS.items():
        yield f'<circle cx="{x}" cy="{y}" r="2" fill="#1f5fa8"/>'
        yield f'<text x="{x}" y="{y + 0.8}" font-size="2.3" text-anchor="middle" fill="white">{town}</text>'
    yield "</svg>\n"


if len(sys.argv) > 1:
    Path(sys.argv[1]).write_text("\n".join(picture()))
