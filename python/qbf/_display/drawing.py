"""A small strategy as an SVG picture, from the inputs on the left to the outputs on the right."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from typing import NamedTuple
from unicodedata import east_asian_width

from qbf._display.layout import Layout
from qbf._display.tables import counted, shortened
from qbf._formats.exports.wiring import CAPTIONS, FILLS, INK, schematic_of
from qbf._formats.forms import Functions

MOST_GATES, MOST_PORTS, MOST_COLUMNS = 32, 32, 12  # past these, a picture is no help
MOST_AND_GATES = 3 * MOST_GATES  # a xor or a choice is three
LONGEST_NAME = 24
LETTER_WIDTH, ROW, WIRING, MARGIN, BUBBLE = 7.3, 14, 30, 12, 3.5  # in pixels
CHOICE = ("if", "then", "else")


class Box(NamedTuple):
    role: str  # "input", "gate" or "output"
    labels: tuple[str, ...]
    reads: list[tuple[int, int]]  # a box, and 1 if it is negated

    @property
    def width(self) -> float:
        letters = max(sum(1 + (east_asian_width(letter) in "WF") for letter in label) for label in self.labels)
        return max(letters, 3) * LETTER_WIDTH + 14

    @property
    def height(self) -> float:
        return ROW * max(len(self.reads), 1) + (4 if self.role == "gate" else 8)


def strategy_svg(functions: Functions) -> str | None:
    """None if it is too large, or has no outputs."""
    boxes = _boxes(functions)
    if boxes is None:
        return None
    reads = [[source for source, _ in box.reads] for box in boxes]
    layout = Layout(reads, [box.height for box in boxes], len(boxes) - len(functions.outputs))
    if len(layout.columns) > MOST_COLUMNS:
        return None
    notes = [f"{CAPTIONS[functions.claim]}."]
    if any(sign for box in boxes for _, sign in box.reads):
        notes[0] += " A circle negates."
    if unread := len(functions.inputs) - sum(box.role == "input" for box in boxes):
        notes.append(f"Not shown: {counted(unread, 'input')} that nothing reads.")
    return _Picture(boxes, layout).svg(notes)


def _boxes(functions: Functions) -> list[Box] | None:
    if not 0 < len(functions.outputs) <= MOST_PORTS or len(functions.gates) // 2 > MOST_AND_GATES:
        return None
    schematic, first_gate = schematic_of(functions), len(functions.inputs) + 1
    gates = schematic.gates()
    edges = [*schematic.outputs, *(edge for _, operands in gates for edge in operands)]
    inputs = sorted({edge // 2 for edge in edges if 0 < edge // 2 < first_gate})
    if len(gates) > MOST_GATES or len(inputs) > MOST_PORTS:
        return None
    box_of = {node: at for at, node in enumerate([*inputs, *range(first_gate, first_gate + len(gates))])}
    boxes = [Box("input", (shortened(functions.inputs[node - 1], LONGEST_NAME),), []) for node in inputs]
    for kind, operands in gates:
        boxes.append(Box("gate", CHOICE if kind == "ite" else (kind,), [(box_of[x // 2], x % 2) for x in operands]))
    for name, edge in zip(functions.outputs, schematic.outputs, strict=True):
        label, (node, sign) = shortened(name, LONGEST_NAME), divmod(edge, 2)
        boxes.append(
            Box("output", (label,), [(box_of[node], sign)]) if node else Box("output", (f"{label} = {bool(sign)}",), [])
        )
    return boxes


class _Picture:
    def __init__(self, boxes: list[Box], layout: Layout) -> None:
        self._boxes, self._layout = boxes, layout
        self._left, self._right = list[float](), list[float]()
        for at, column in enumerate(layout.columns):
            self._left.append(self._right[-1] + WIRING + layout.steepest(at) / 2 if at else 0)
            widths = (boxes[slot[0]].width for slot in column if layout.is_box(slot))
            self._right.append(self._left[-1] + max(widths, default=0))

    def svg(self, notes: list[str]) -> str:
        width = max(self._right[-1], 5.8 * max(map(len, notes))) + 2 * MARGIN
        height = self._layout.height + 8 + ROW * len(notes) + 2 * MARGIN
        captions = (
            f'<text y="{self._layout.height + 8 + ROW * at:.1f}">{note}</text>' for at, note in enumerate(notes, 1)
        )
        boxes = range(len(self._boxes))
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
            f'viewBox="{-MARGIN} {-MARGIN} {width:.0f} {height:.0f}">'
            f'<rect x="{-MARGIN}" y="{-MARGIN}" width="100%" height="100%" rx="6" fill="white"/>'
            f'<g fill="none" stroke="{INK}" stroke-width="1.1">{"".join(self._tracks())}'
            f"{''.join(part for box in boxes for part in self._shape(box))}</g>"
            '<g font-family="monospace" font-size="12" text-anchor="middle" fill="#1f2328">'
            f"{''.join(part for box in boxes for part in self._labels(box))}</g>"
            f'<g font-family="Helvetica, Arial, sans-serif" font-size="11" fill="{INK}">{"".join(captions)}</g></svg>'
        )

    def _tracks(self) -> Iterator[str]:
        for slot, y in self._layout.y.items():
            if not self._layout.is_box(slot):
                yield self._wire(*slot, y, self._right[slot[1]])

    def _wire(self, source: int, column: int, y: float, end: float) -> str:
        """From the column before, and then level up to `end`."""
        start, first_y = self._right[column - 1], self._layout.y[source, column - 1]
        level = self._left[column] - 2 * BUBBLE
        bend = (start + level) / 2
        curve = f"C{bend:.1f} {first_y:.1f} {bend:.1f} {y:.1f} {level:.1f} {y:.1f}"
        return f'<path d="M{start:.1f} {first_y:.1f} {curve} H{end:.1f}"/>'

    def _shape(self, at: int) -> Iterator[str]:
        box, column = self._boxes[at], self._layout.column[at]
        x, y, reads = self._left[column], self._layout.y[at, column], box.reads
        if box.labels != CHOICE:
            reads = sorted(reads, key=lambda read: self._layout.y[read[0], column - 1])
        for (source, sign), pin in zip(reads, _rows(y, len(reads)), strict=True):
            yield self._wire(source, column, pin, x)
            if sign:
                yield f'<circle cx="{x - BUBBLE:.1f}" cy="{pin:.1f}" r="{BUBBLE}" fill="white"/>'
        size = f'width="{self._right[column] - x:.1f}" height="{box.height}" rx="{8 if box.role == "gate" else 2}"'
        yield f'<rect x="{x:.1f}" y="{y - box.height / 2:.1f}" {size} fill="{FILLS[box.role]}"/>'

    def _labels(self, at: int) -> Iterator[str]:
        labels, column = self._boxes[at].labels, self._layout.column[at]
        x = (self._left[column] + self._right[column]) / 2
        for label, y in zip(labels, _rows(self._layout.y[at, column], len(labels)), strict=True):
            yield f'<text x="{x:.1f}" y="{y + 4:.1f}">{escape(label)}</text>'


def _rows(centre: float, count: int) -> list[float]:
    return [centre + ROW * (at - (count - 1) / 2) for at in range(count)]
