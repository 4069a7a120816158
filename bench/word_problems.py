"""Problems in numbers, each written for qbf and for Z3. A function gives a formula, or that and a cost to minimise."""

import itertools
import math
import random

import z3

import qbf


def divide_by_three(width):
    x, factor, shift = (qbf.bitvec(name, width) for name in ("x", "factor", "shift"))
    wide, by, places = (each.extend(2 * width) for each in (x, factor, shift))
    return qbf.exists([factor, shift], qbf.forall([x], wide * by >> places == wide // 3))


def divide_by_three_z3(width):
    x, factor, shift = z3.BitVecs("x factor shift", width)
    wide, by, places = (z3.ZeroExt(width, each) for each in (x, factor, shift))
    return z3.ForAll([x], z3.LShR(wide * by, places) == z3.UDiv(wide, 3))


def population_count(width):
    x = total = qbf.bitvec("x", width)
    for step, mask in enumerate(qbf.bitvec(f"mask{at}", width) for at in range(width.bit_length() - 1)):
        total = (total & mask) + (total >> 2**step & mask)
    return qbf.forall([x], total.to_integer() == sum(x))


def population_count_z3(width):
    x = total = z3.BitVec("x", width)
    for step, mask in enumerate(z3.BitVec(f"mask{at}", width) for at in range(width.bit_length() - 1)):
        total = (total & mask) + (z3.LShR(total, 2**step) & mask)
    return z3.ForAll([x], total == sum(z3.ZeroExt(width - 1, z3.Extract(at, at, x)) for at in range(width)))


def zero_byte(width):
    x, low, high = (qbf.bitvec(name, width) for name in ("x", "low", "high"))
    has_zero = qbf.any_of(x[at : at + 8] == 0 for at in range(0, width, 8))
    return qbf.forall([x], ((x - low) & ~x & high != 0) == has_zero)


def zero_byte_z3(width):
    x, low, high = z3.BitVecs("x low high", width)
    has_zero = z3.Or([z3.Extract(at + 7, at, x) == 0 for at in range(0, width, 8)])
    return z3.ForAll([x], ((x - low) & ~x & high != 0) == has_zero)


def de_bruijn(width):
    magic, i, j = (qbf.bitvec(name, width) for name in ("magic", "i", "j"))
    first, second = (magic << places >> width + 1 - width.bit_length() for places in (i, j))
    return qbf.forall([i, j], qbf.implies((i < j) & (j < width), first != second))


def de_bruijn_z3(width):
    magic, i, j = z3.BitVecs("magic i j", width)
    first, second = (z3.LShR(magic << places, width + 1 - width.bit_length()) for places in (i, j))
    return z3.ForAll([i, j], z3.Implies(z3.And(z3.ULT(i, j), z3.ULT(j, width)), first != second))


def inverse_hash(width):
    x, factor = qbf.bitvec("x", width), qbf.bitvec("factor", width)
    return qbf.forall([x], x * (0x9E3779B1 % 2**width) * factor == x)


def inverse_hash_z3(width):
    x, factor = z3.BitVecs("x factor", width)
    return z3.ForAll([x], x * (0x9E3779B1 % 2**width) * factor == x)


def branchless_abs(width):
    values = [qbf.bitvec("x", width, signed=True), qbf.bitvec("k", width, signed=True)]
    for line in range(3):
        a, b = (_picked(qbf.ite, qbf.integer(f"{side}{line}", 0, len(values) - 1), values) for side in "ab")
        values.append(_picked(qbf.ite, qbf.integer(f"op{line}", 0, 4), [a + b, a - b, a & b, a ^ b, a >> b]))
    return qbf.forall([values[0]], values[-1] == abs(values[0]))


def branchless_abs_z3(width):
    values = z3.BitVecs("x k", width)
    for line in range(3):
        a, b = (_picked(z3.If, z3.BitVec(f"{side}{line}", 2), values) for side in "ab")
        values.append(_picked(z3.If, z3.BitVec(f"op{line}", 3), [a + b, a - b, a & b, a ^ b, a >> b]))
    return z3.ForAll([values[0]], values[-1] == z3.If(values[0] < 0, -values[0], values[0]))


def _picked(ite, place, values, first=0):
    rest = values[first + 1 :]
    return ite(place == first, values[first], _picked(ite, place, values, first + 1)) if rest else values[first]


def invertible_product(width):
    x, s, t = (qbf.bitvec(name, width) for name in "xst")
    return qbf.forall([s, t], qbf.exists([x], x * s == t) == ((-s | s) & t == t))


def invertible_product_z3(width):
    x, s, t = z3.BitVecs("x s t", width)
    return z3.ForAll([s, t], z3.Exists([x], x * s == t) == ((-s | s) & t == t))


def invertible_shift(width):
    x, s, t = (qbf.bitvec(name, width) for name in "xst")
    return qbf.forall([s, t], qbf.exists([x], x >> s == t) == (t << s >> s == t))


def invertible_shift_z3(width):
    x, s, t = z3.BitVecs("x s t", width)
    return z3.ForAll([s, t], z3.Exists([x], z3.LShR(x, s) == t) == (z3.LShR(t << s, s) == t))


def take_away(pile, turn=0):
    take = qbf.integer(f"take{turn}", 1, 5)
    left = pile - take
    later = take_away(left, turn + 1) if left.high > 0 else False
    return qbf.exists([take], (left == 0) | ((left > 0) & ~later) if left.high > 0 else left == 0)


def take_away_z3(pile, turn=0, most=None):
    take, most = z3.Int(f"take{turn}"), (pile if most is None else most) - 1
    left = pile - take
    later = take_away_z3(left, turn + 1, most) if most > 0 else False
    return z3.Exists([take], z3.And(take >= 1, take <= 5, z3.Or(left == 0, z3.And(left > 0, z3.Not(later)))))


def largest_unpayable(coin):
    amount, counts = qbf.integer("amount", 0, coin**2), [qbf.integer(name, 0, coin) for name in "abc"]
    return qbf.forall(counts, amount != coin * counts[0] + (coin + 4) * counts[1] + (coin + 9) * counts[2]), -amount


def largest_unpayable_z3(coin):
    amount, counts = z3.Int("amount"), z3.Ints("a b c")
    paid = z3.And(
        *(n >= 0 for n in counts), amount == coin * counts[0] + (coin + 4) * counts[1] + (coin + 9) * counts[2]
    )
    return z3.And(amount >= 0, amount <= coin**2, z3.ForAll(counts, z3.Not(paid))), -amount


def link_costs(nodes):
    rng = random.Random(nodes)
    places = [(rng.uniform(0, 100), rng.uniform(0, 100)) for _ in range(nodes)]
    return {(a, b): round(math.dist(places[a], places[b])) for a, b in itertools.combinations(range(nodes), 2)}


def robust_network(nodes):
    costs, side = link_costs(nodes), qbf.variables(f"side{at}" for at in range(nodes))
    built, failed = ({link: qbf.variables([f"{name}{link[0]}_{link[1]}"])[0] for link in costs} for name in "bf")
    is_attack = (sum(failed.values()) <= 2) & side[0] & ~qbf.all_of(side)
    holds = qbf.any_of(built[a, b] & ~failed[a, b] & (side[a] != side[b]) for a, b in costs)
    return qbf.forall([*side, *failed.values()], qbf.implies(is_attack, holds)), sum(built[e] * costs[e] for e in costs)


def robust_network_z3(nodes):
    costs, side = link_costs(nodes), z3.BoolVector("side", nodes)
    built, failed = ({link: z3.Bool(f"{name}{link[0]}_{link[1]}") for link in costs} for name in "bf")
    is_attack = z3.And(z3.AtMost(*failed.values(), 2), side[0], z3.Not(z3.And(side)))
    holds = z3.Or([z3.And(built[a, b], z3.Not(failed[a, b]), side[a] != side[b]) for a, b in costs])
    return z3.ForAll([*side, *failed.values()], z3.Implies(is_attack, holds)), sum(built[e] * costs[e] for e in costs)


def stock_items(count):
    rng = random.Random(count)
    return [(rng.randint(5, 30), rng.randint(3, 20)) for _ in range(count)]


def robust_stock(count):
    items, bought, lost = stock_items(count), *(qbf.variables(f"{name}{at}" for at in range(count)) for name in "bl")
    left = sum(use * (b & ~gone) for (_, use), b, gone in zip(items, bought, lost, strict=True))
    cost = sum(price * b for (price, _), b in zip(items, bought, strict=True))
    return qbf.forall(lost, qbf.implies(sum(lost) <= 2, left >= 4 * count)), cost


def robust_stock_z3(count):
    items, bought, lost = stock_items(count), *(z3.BoolVector(name, count) for name in "bl")
    left = sum(use * z3.And(b, z3.Not(gone)) for (_, use), b, gone in zip(items, bought, lost, strict=True))
    cost = sum(price * b for (price, _), b in zip(items, bought, strict=True))
    return z3.ForAll(lost, z3.Implies(z3.AtMost(*lost, 2), left >= 4 * count)), cost


def blind_robot(side):
    start = x, y = qbf.integer("x", 0, side - 1), qbf.integer("y", 0, side - 1)
    for move in (qbf.integer(f"move{step}", 0, 3) for step in range(3 * side - 2)):
        x = qbf.ite((move == 0) & (x > 0), x - 1, qbf.ite((move == 1) & (x < side - 1), x + 1, x))
        y = qbf.ite((move == 2) & (y > 0), y - 1, qbf.ite((move == 3) & (y < side - 1), y + 1, y))
    return qbf.forall(start, (x == side // 2) & (y == side // 2))


def blind_robot_z3(side):
    start = x, y = z3.Ints("x y")
    for move in (z3.Int(f"move{step}") for step in range(3 * side - 2)):
        x = z3.If(z3.And(move == 0, x > 0), x - 1, z3.If(z3.And(move == 1, x < side - 1), x + 1, x))
        y = z3.If(z3.And(move == 2, y > 0), y - 1, z3.If(z3.And(move == 3, y < side - 1), y + 1, y))
    is_inside = z3.And([z3.And(each >= 0, each < side) for each in start])
    return z3.ForAll(start, z3.Implies(is_inside, z3.And(x == side // 2, y == side // 2)))


SYNTHESIS = {
    divide_by_three: (8, 12, 16),
    population_count: (8, 16, 32),
    zero_byte: (16, 32, 64),
    de_bruijn: (16, 32, 64),
    inverse_hash: (8, 16, 32),
    branchless_abs: (8, 16, 32),
}
ON_BIT_VECTORS = {**SYNTHESIS, invertible_product: (16, 32, 64), invertible_shift: (16, 32, 64)}
PROBLEMS = {
    **ON_BIT_VECTORS,
    take_away: (10, 20, 30),
    largest_unpayable: (11, 31, 101),
    robust_network: (8, 10, 12),
    robust_stock: (10, 15, 20),
    blind_robot: (4, 6, 8),
}
