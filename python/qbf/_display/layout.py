"""Where the boxes of a small circuit go: in columns, with few crossings and with wires that are mostly level.

The steps are those of Sugiyama's method. All wires from one box share one track through each column that they pass.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, pairwise
from statistics import fmean

ORDERING_SWEEPS, PLACING_SWEEPS, LEVELLING_SWEEPS = 12, 20, 100
GAP = 12

Slot = tuple[int, int]  # a box and a column: the box itself, or further right its track


class Layout:
    """`reads` lists the boxes that each box reads, all earlier ones. Those from `first_output` on stand last."""

    def __init__(self, reads: Sequence[Sequence[int]], heights: Sequence[float], first_output: int) -> None:
        self.column = _columns(reads, first_output)
        self._left: dict[Slot, list[Slot]] = {}
        for box, sources in enumerate(reads):
            self._left[box, self.column[box]] = [(source, self.column[box] - 1) for source in sources]
            for source in sources:
                for column in range(self.column[source] + 1, self.column[box]):
                    self._left[source, column] = [(source, column - 1)]
        self._right: dict[Slot, list[Slot]] = {slot: [] for slot in self._left}
        for slot, neighbours in self._left.items():
            for neighbour in neighbours:
                self._right[neighbour].append(slot)
        self._height = {slot: heights[slot[0]] if self.is_box(slot) else 0 for slot in self._left}
        self.columns = [[slot for slot in self._left if slot[1] == at] for at in range(max(self.column) + 1)]
        self.y: dict[Slot, float] = {}
        self._order()
        self._place()
        top = min(y - self._height[slot] / 2 for slot, y in self.y.items())
        self.y = {slot: y - top for slot, y in self.y.items()}
        self.height = max(y + self._height[slot] / 2 for slot, y in self.y.items())

    def is_box(self, slot: Slot) -> bool:
        return self.column[slot[0]] == slot[1]

    def _order(self) -> None:
        """Sort each column by where its neighbours are, from either side in turn, and keep the best order.

        Boxes without a wire go to the bottom.
        """
        self._rank()
        best, fewest = [list(column) for column in self.columns], self._crossings()
        for sweep in range(ORDERING_SWEEPS):
            side = self._right if sweep % 2 else self._left
            for column in self.columns[:: -1 if sweep % 2 else 1]:
                column.sort(key={slot: self._wish(slot, side[slot]) for slot in column}.__getitem__)
                self._rank()
            if (crossings := self._crossings()) < fewest:
                best, fewest = [list(column) for column in self.columns], crossings
        self.columns = [sorted(x, key=lambda slot: not self._left[slot] + self._right[slot]) for x in best]
        self._rank()

    def _rank(self) -> None:
        self.y = {slot: (at + 0.5) / len(column) for column in self.columns for at, slot in enumerate(column)}

    def _crossings(self) -> int:
        count = 0
        for column in self.columns:
            wires = [(self.y[source], self.y[slot]) for slot in column for source in self._left[slot]]
            count += sum((a - c) * (b - d) < 0 for (a, b), (c, d) in combinations(wires, 2))
        return count

    def _wish(self, slot: Slot, neighbours: list[Slot]) -> float:
        return fmean(self.y[neighbour] for neighbour in neighbours or [slot])

    def _place(self) -> None:
        """First each slot is drawn to its neighbours. Then a box and its track are drawn to one level."""
        for sweep in range(PLACING_SWEEPS):
            for column in self.columns[:: 1 if sweep % 2 else -1]:
                self._move(column, [self._wish(slot, self._left[slot] + self._right[slot]) for slot in column])
        lines = {box: [slot for slot in self.y if slot[0] == box] for box in range(len(self.column))}
        for _ in range(LEVELLING_SWEEPS):
            levels = {box: fmean(self.y[slot] for slot in line) for box, line in lines.items()}
            for column in self.columns:
                self._move(column, [levels[box] for box, _ in column])
        self._move(self.columns[-1], [self._wish(slot, self._left[slot]) for slot in self.columns[-1]])

    def _move(self, column: list[Slot], wishes: list[float]) -> None:
        self.y.update(zip(column, _spread(wishes, [self._height[slot] for slot in column]), strict=True))

    def steepest(self, column: int) -> float:
        """The greatest rise or fall among the wires into a column."""
        wires = [(source, slot) for slot in self.columns[column] for source in self._left[slot]]
        return max((abs(self.y[slot] - self.y[source]) for source, slot in wires), default=0)


def _columns(reads: Sequence[Sequence[int]], first_output: int) -> list[int]:
    """As far left as it can be, unless moving a box towards its readers shortens its wires."""
    column: list[int] = []
    for sources in reads[:first_output]:
        column.append(max((column[source] + 1 for source in sources), default=0))
    column += [max(column, default=-1) + 1] * (len(reads) - first_output)
    for box in reversed(range(first_output)):
        readers = [[column[x] for x, sources in enumerate(reads) if y in sources] for y in (box, *reads[box])]
        if reads[box] and sum(max(others) < min(readers[0]) - 1 for others in readers[1:]) <= 1:
            column[box] = min(readers[0]) - 1
    return column


def _spread(wishes: list[float], heights: list[float]) -> list[float]:
    """The centres nearest to the wishes that keep their order and their distance: runs that collide move as one."""
    offsets, runs = [0.0], list[list[float]]()
    for upper, lower in pairwise(heights):
        offsets.append(offsets[-1] + (upper + lower) / 2 + GAP)
    for wish, offset in zip(wishes, offsets, strict=True):
        runs.append([wish - offset])
        while len(runs) > 1 and fmean(runs[-2]) > fmean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    starts = [fmean(run) for run in runs for _ in run]
    return [start + offset for start, offset in zip(starts, offsets, strict=True)]
