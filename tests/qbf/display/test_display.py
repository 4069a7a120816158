"""What a notebook shows for results and strategies."""

import itertools
import random
import re
from xml.etree import ElementTree

import pytest

import qbf
from strategies import COPY, random_strategy

SVG = "{http://www.w3.org/2000/svg}"


def shown(thing):
    """Its text, and the cells of its table. The HTML must be well formed."""
    page = ElementTree.fromstring(thing._repr_html_())
    return "".join(page.itertext()), [["".join(cell.itertext()) for cell in row] for row in page.iter("tr")]


def test_a_result_shows_its_move_with_the_names_as_they_are():
    x, y = qbf.variables(["<script>&amp;", "y\0"])
    text, rows = shown(qbf.solve(x & ~y, certificate=True))
    assert rows == [["variable", "value"], ["<script>&amp;", "True"], ["y\\x00", "False"]]
    assert re.fullmatch("True, decided by .*existential player.*a strategy of 0 gates.", text)


def test_a_false_result_shows_the_universal_move():
    text, rows = shown(qbf.solve(qbf.Formula([("a", [1])], [[1]])))
    assert rows[1:] == [["1", "False"]]
    assert re.match("False, .*universal player", text)


def test_a_long_move_shows_its_ends_and_counts_the_rest():
    text, rows = shown(qbf.solve([[x if x % 4 else -x] for x in range(1, 1001)]))
    assert [row[0] for row in rows[1:]] == [*map(str, range(1, 11)), "… 985 more", *map(str, range(996, 1001))]
    assert "750 of 1,000 are true" in text


def test_a_result_without_a_move_says_what_there_is():
    unknown = qbf.Result(None, reason="timeout", stats=qbf.Stats(2, {}))
    assert shown(unknown) == ("Unknown: the time ran out after 2.000 s", [])
    assert shown(qbf.solve(COPY))[0].endswith("There is no winning first move to show.")
    lost = qbf.Solver([[1]]).solve([-1])
    lost.note = "a < b"
    assert shown(lost)[0].endswith("Core: -1Note: a < b")


def parts_of(certificate):
    picture = ElementTree.fromstring(certificate._repr_svg_())
    _, *rectangles = picture.iter(f"{SVG}rect")
    boxes = [[float(box.get(key)) for key in ("x", "y", "width", "height")] for box in rectangles]
    texts = [
        (float(text.get("x")), float(text.get("y")), text.text) for text in picture.iter(f"{SVG}text") if text.get("x")
    ]
    wires = [[float(word) for word in re.findall(r"-?[\d.]+", path.get("d"))] for path in picture.iter(f"{SVG}path")]
    circles = [(float(circle.get("cx")), float(circle.get("cy"))) for circle in picture.iter(f"{SVG}circle")]
    return boxes, texts, [((wire[0], wire[1]), (wire[-1], wire[-2])) for wire in wires], circles


@pytest.mark.parametrize("seed", range(30))
def test_the_picture_computes_the_strategy_and_no_boxes_overlap(seed):
    certificate = random_strategy(random.Random(seed), ["a", "<b>", 3], ["x", "y&", "z"], seed % 15)
    boxes, texts, wires, circles = parts_of(certificate)
    assert certificate._repr_html_() is None

    def holds(box, x, y):
        return box[0] - 0.2 <= x <= box[0] + box[2] + 0.2 and box[1] <= y <= box[1] + box[3]

    def label(box):
        return next(text for x, y, text in texts if holds(box, x, y))

    def signal(start, moves):
        box = next((box for box in boxes if holds(box, *start)), None)
        return value(box, moves) if box else signal(next(first for first, end in wires if end == start), moves)

    def value(box, moves):
        pins = sorted((end, start) for start, end in wires if holds(box, *end))
        read = [signal(start, moves) != any(0 < x - cx < 5 and y == cy for cx, cy in circles) for (x, y), start in pins]
        if len(read) == 3:
            return read[1] if read[0] else read[2]
        if len(read) == 2:
            return {"and": all(read), "or": any(read), "xor": sum(read) == 1}[label(box)]
        return read[0] if read else moves.get(label(box), label(box).endswith("True"))

    for one, other in itertools.combinations(boxes, 2):
        assert any(a[at] + a[at + 2] < b[at] for at in (0, 1) for a, b in ((one, other), (other, one)))
    for values in itertools.product([False, True], repeat=3):
        drawn = {label(box).split()[0]: value(box, dict(zip(["a", "<b>", "3"], values, strict=True))) for box in boxes}
        assert certificate.evaluate(dict(zip(certificate.inputs, values, strict=True))).items() <= drawn.items()


def test_inputs_that_nothing_reads_are_only_counted():
    picture = qbf.Certificate(True, range(1, 1001), [], {"y": 4})._repr_svg_()
    assert "999 inputs that nothing reads" in picture
    assert picture.count("<rect") == 3


def test_a_large_strategy_shows_a_summary():
    certificate = random_strategy(random.Random(0), ["<a>", *range(1, 100)], ["y"], 300)
    text, rows = shown(certificate)
    assert certificate._repr_svg_() is None
    assert rows == [["100 inputs", "<a>, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, …"], ["1 output", "y"]]
    assert f"{certificate.size} gates" in text


def test_a_strategy_without_outputs_shows_a_summary():
    assert shown(qbf.Certificate(True, [], [], {}))[1] == [["0 inputs", "none"], ["0 outputs", "none"]]
