"""Models in several spellings each. No spelling should cost more than three times the quickest, plus 0.3 s.

    python bench/spellings.py [NAME ...]

A figure is the processor seconds on one thread to write the model down and solve it. A dash is no answer in 10 s.
"""

from __future__ import annotations

import itertools
import random
import sys
import time

import numpy as np

import qbf

SETTINGS = {"threads": 1, "timeout": 10}


def decided(formula):
    return qbf.solve(formula, **SETTINGS).value


def least(formula, cost):
    best = qbf.minimize(formula, cost, **SETTINGS)
    return best.objective if best.optimal else None


def chosen(selector, values, way, name):
    """The value, the variables that stand for it, and their constraints."""
    if way == "lookup":
        return qbf.lookup(values, selector), [], []
    word = qbf.bitvec(name, values[0].width)
    if way == "equation":
        return word, [word], [word == qbf.lookup(values, selector)]
    return word, [word], [qbf.implies(selector == at, word == value) for at, value in enumerate(values)]


def program(way, size):
    x = state = qbf.bitvec("x", size)
    inner, rules = [], []
    for at in range(5):
        steps = [state + x, state << 2, state - 1, ~state, state ^ x]
        state, words, own = chosen(qbf.integer(f"op{at}", 0, 4), steps, way, f"state{at}")
        inner, rules = inner + words, rules + own
    return decided(qbf.forall(x, qbf.exists(inner, qbf.all_of(rules, state == ~((x * 5 - 1) << 2)))))


def thermostat(way, size):
    """Thresholds of a controller that keeps a level within bounds for some steps."""
    low, high = qbf.integer("low", 0, 60), qbf.integer("high", 0, 60)
    draws, level, inner, rules = qbf.integer("draw", 0, 5, shape=size), 30, [], [low <= high]
    for at, draw in enumerate(draws):
        if way == "ite":
            pump = qbf.ite(level < low, 8, qbf.ite(level < high, 3, 0))
        else:
            inner.append(pump := qbf.integer(f"pump{at}", 0, 8))
            guards = level < low, (level >= low) & (level < high), level >= high
            rules += [qbf.implies(guard, pump == value) for guard, value in zip(guards, (8, 3, 0), strict=True)]
        level = level + pump - draw
        rules.append((level >= 25) & (level <= 36))
    return decided(qbf.exists([low, high], qbf.forall(draws, qbf.exists(inner, qbf.all_of(rules)))))


def reason(way, size):
    """The fewest features of a point that settle a vote of small conjunctions."""
    rng, keep, x = random.Random(4), qbf.boolean("keep", shape=size), qbf.boolean("x", shape=size)
    point = [rng.random() < 0.5 for _ in range(size)]
    rules = [[(at, point[at] == (rng.random() < 0.9)) for at in rng.sample(range(size), 3)] for _ in range(size - 5)]

    def accepts(features):
        return sum(qbf.all_of(features[at] == sign for at, sign in rule) for rule in rules) >= size // 3

    if way == "ite":
        return least(qbf.forall(x, accepts(qbf.ite(keep, point, x))), keep)
    return least(qbf.forall(x, qbf.implies(qbf.all_of(qbf.implies(keep, x == point)), accepts(x))), keep)


def diagnosis(way, size):
    """Is a part in some minimal hitting set of the conflicts?"""
    rng = random.Random(2)
    conflicts = [rng.sample(range(size), 3) for _ in range(size * 4 // 3)]
    conflicts += [[0, *conflicts[0]]]
    conflicts = [each for each in conflicts[:-1] if 0 not in each] + conflicts[-1:]
    ours, theirs = qbf.boolean("s", shape=size), qbf.boolean("t", shape=size)

    def hits(parts):
        return qbf.all_of(qbf.any_of(parts[each]) for each in conflicts)

    is_within = qbf.all_of(qbf.implies(theirs, ours))
    differs = qbf.any_of(ours & ~theirs) if way == "witness" else qbf.any_of(ours != theirs)
    if way == "sum":
        differs = theirs.sum() < ours.sum()
    return decided(hits(ours) & ours[0] & ~qbf.exists(theirs, hits(theirs) & is_within & differs))


def cover(way, size):
    rng, picks = random.Random(1), qbf.boolean("pick", shape=size)
    groups = [picks[rng.sample(range(size), 7)] for _ in range(size + 10)]
    write = {"at_least": lambda group: qbf.at_least(2, group), "sum": lambda group: sum(group) >= 2}
    write["pairs"] = lambda group: qbf.any_of(a & b for a, b in itertools.combinations(group, 2))
    return least(qbf.all_of(map(write[way], groups)), {picks: [rng.randint(1, 9) for _ in range(size)]})


def makespan(way, size):
    times, machine = np.array(random.Random(6).choices(range(8, 32), k=size)), qbf.integer("machine", 0, 2, shape=size)
    loads = [times @ (machine == at) for at in range(3)]
    if way == "max_of":
        return least(True, qbf.max_of(loads))
    bound = qbf.integer("bound", 0, int(times.sum()))
    return least(qbf.all_of(load <= bound for load in loads), bound)


def shop(way, size):
    stock, demand = qbf.integer("stock", 0, size + 20, shape=2), qbf.integer("demand", 10, size, shape=2)
    crates = qbf.integer("crates", 0, 4, shape=2)
    serves, later = qbf.all_of(stock + 6 * crates >= demand) & (crates.sum() <= 6), [5, 8] @ crates
    if way == "worst case":
        return least(qbf.forall(demand, qbf.exists(crates, serves)), stock.sum() + later)
    bound = qbf.integer("bound", 0, 60)
    return least(qbf.forall(demand, qbf.exists(crates, serves & (later <= bound))), stock.sum() + bound)


def tour(way, size):
    rng, order = random.Random(3), qbf.integer("at", 0, size - 1, shape=size)
    distances = [[rng.randint(1, 30) for _ in range(size)] for _ in range(size)]
    legs = list(zip(order, np.roll(order, 1), strict=True))
    if way == "lookup":
        cost = sum(qbf.lookup(distances, a, b) for a, b in legs)
    else:
        cells = list(itertools.product(range(size), repeat=2))
        cost = sum(distances[i][j] * ((a == i) & (b == j)) for a, b in legs for i, j in cells)
    return least(qbf.distinct(order) & (order[0] == 0), cost)


def latin_square(way, size):
    if way == "distinct":
        grid = qbf.integer("cell", 0, size - 1, shape=(size, size))
        return decided(qbf.all_of(map(qbf.distinct, [*grid, *grid.T, grid.diagonal()])))
    has = qbf.boolean("has", shape=(size,) * 3)
    return decided(qbf.all_of(*(has.sum(axis=axis) == 1 for axis in range(3)), has.diagonal().sum(axis=1) == 1))


def patch(way, size):
    """Can one cut wire of a multiplier be driven so that it is right again?"""
    a, b, wire = qbf.bitvec("a", size), qbf.bitvec("b", size), qbf.boolean("wire")

    def product(cut):
        rows = [qbf.ite(b[at], a << at, 0) for at in range(size)]
        rows[4] = rows[4] if cut is None else qbf.concat(rows[4][7:], cut, rows[4][:6])
        total = rows[0]
        for row in rows[1:]:
            total = (total + row) ^ (a & 0)
        return total

    if way == "exists":
        return decided(qbf.forall([a, b], qbf.exists(wire, product(wire) == product(None))))
    return decided(qbf.forall([a, b], (product(False) == product(None)) | (product(True) == product(None))))


def rotation(way, size):
    x, count = qbf.bitvec("x", size), qbf.integer("count", 0, size - 1, shape=2)

    def turned(word, places):
        if way == "rotate":
            return word.rotate(places)
        return qbf.lookup([word.rotate(at) for at in range(size)], places)

    return decided(qbf.forall(x, turned(x, count[0]) ^ turned(x, count[1]) == x.rotate(7) ^ x.rotate(18)))


def depots(way, size):
    """Open depots so that each customer has a near one, whichever depot fails."""
    rng, is_open = random.Random(5), qbf.boolean("open", shape=size)
    near = [rng.sample(range(size), 4) for _ in range(2 * size - 3)]
    prices = [rng.randint(10, 40) for _ in range(size)]

    def serves(down):
        return qbf.all_of(qbf.any_of(is_open[at] & (down != at) for at in each) for each in near)

    if way == "forall":
        down = qbf.integer("down", 0, size - 1)
        return least(qbf.forall(down, serves(down)), prices @ is_open)
    return least(qbf.all_of(map(serves, range(size))), prices @ is_open)


# The spellings and the sizes.
MODELS = {
    program: (("lookup", "equation", "cases"), (20, 32, 56)),
    thermostat: (("ite", "cases"), (5, 8, 11)),
    reason: (("ite", "premise"), (20, 27, 34)),
    diagnosis: (("witness", "unequal", "sum"), (120, 500, 1000)),
    cover: (("at_least", "sum", "pairs"), (45, 70, 100)),
    makespan: (("bound", "max_of"), (8, 14, 20)),
    shop: (("bound", "worst case"), (50, 500, 9000)),
    tour: (("lookup", "products"), (5, 7, 10)),
    latin_square: (("distinct", "one-hot"), (8, 11, 15)),
    patch: (("expanded", "exists"), (8, 12, 15)),
    rotation: (("rotate", "lookup"), (28, 64, 120)),
    depots: (("expanded", "forall"), (12, 25, 50)),
}


def race(model, ways, size):
    seconds, answers = {}, set()
    for way in ways:
        began, answer = time.process_time(), model(way, size)
        seconds[way] = float("inf") if answer is None else time.process_time() - began
        answers |= {answer} - {None}
    assert len(answers) <= 1, (model.__name__, size, answers)
    is_even = max(seconds.values()) <= 3 * min(seconds.values()) + 0.3
    figures = ", ".join(f"{way} {each:.2f}".replace("inf", "–") for way, each in seconds.items())
    print(model.__name__, size, *answers, figures, "" if is_even else "uneven", sep="\t", flush=True)


def main():
    decided(qbf.all_of(qbf.integer("warm", 0, 9, shape=2) > 3))
    for model, (ways, sizes) in MODELS.items():
        if not sys.argv[1:] or model.__name__ in sys.argv:
            for size in sizes:
                race(model, ways, size)


if __name__ == "__main__":
    main()
