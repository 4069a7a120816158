"""What keeping the engines saves: `minimize` against bisection, and a growing plan against solving each length afresh.

    python bench/questions.py

Each figure is processor seconds on one thread, the least of three runs, for writing the problem down and solving it.
"""

from __future__ import annotations

import itertools
import random
import time
from functools import partial

import qbf
import word_problems


def by_bisection(problem, size):
    formula, cost = problem(size)
    low, high = cost.low, cost.high
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if qbf.solve(formula & (cost <= middle), threads=1) else (middle + 1, high)
    return low


def by_minimize(problem, size):
    return qbf.minimize(*problem(size), threads=1).objective


def booleans(name, count):
    return qbf.variables(f"{name}_{at}" for at in range(count))


def ring_of_rooms(rooms):
    """Close all windows, from any room. A problem gives the first state, what is known of it, a step and the goal."""

    def step(state, turn):
        (forward, closes), here, is_open = booleans(f"act{turn}", 2), state[:rooms], state[rooms:]
        moved = [qbf.ite(forward, here[at - 1], here[(at + 1) % rooms]) for at in range(rooms)]
        return [qbf.ite(closes, a, b) for a, b in zip(here, moved, strict=True)] + [
            window & ~(closes & room) for window, room in zip(is_open, here, strict=True)
        ], True

    start = booleans("start", 2 * rooms)
    return start, qbf.exactly(1, start[:rooms]), step, lambda state: ~qbf.any_of(state[rooms:])


def sorting_network(wires):
    def step(state, turn):
        pairs = list(itertools.combinations(range(wires), 2))
        joins = dict(zip(pairs, booleans(f"act{turn}", len(pairs)), strict=True))
        after = list(state)
        for (a, b), is_joined in joins.items():
            after[a], after[b] = (
                qbf.ite(is_joined, *values)
                for values in ((state[a] & state[b], after[a]), (state[a] | state[b], after[b]))
            )
        return after, qbf.all_of(qbf.at_most(1, [joins[pair] for pair in pairs if at in pair]) for at in range(wires))

    return booleans("start", wires), True, step, lambda state: qbf.all_of(map(qbf.implies, state, state[1:]))


def blind_maze(side):
    rng = random.Random(side)
    cells = [cell for cell in itertools.product(range(side), repeat=2) if rng.random() >= 0.12 or cell == (0, 0)]

    def step(state, turn):
        (a, b), into = booleans(f"act{turn}", 2), {cell: [] for cell in cells}
        for (x, y), is_here in zip(cells, state, strict=True):
            for move, cell in zip(
                (a & b, a & ~b, ~a & b, ~a & ~b), ((x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)), strict=True
            ):
                into.get(cell, into[x, y]).append(move & is_here)
        return [qbf.any_of(ways) for ways in into.values()], True

    start = booleans("start", len(cells))
    return start, qbf.exactly(1, start), step, lambda state: state[0]


def lengths(problem, size):
    """For each length of the plan, the rule of its last step, and that it works from every start."""
    start, is_possible, step, goal = problem(size)
    state = start
    for turn in itertools.count():
        state, rule = step(state, turn)
        yield rule, qbf.forall(start, qbf.implies(is_possible, goal(state)))


def grown(problem, size):
    solver = qbf.Solver(threads=1)
    for length, (rule, works) in enumerate(lengths(problem, size), 1):
        solver.add(rule)
        solver.push()
        solver.add(works)
        if solver.solve():
            return length
        solver.pop()


def afresh(problem, size):
    rules = []
    for length, (rule, works) in enumerate(lengths(problem, size), 1):
        rules.append(rule)
        if qbf.solve(qbf.all_of(rules, works), threads=1):
            return length


def timed(work):
    seconds = []
    for _ in range(3):
        began, answer = time.process_time(), work()
        seconds.append(time.process_time() - began)
    return answer, min(seconds)


def compare(title, kept, afresh, *arguments):
    (answer, ours), (same, theirs) = (timed(partial(work, *arguments)) for work in (kept, afresh))
    assert answer == same
    print(f"{title}: {answer}\t{ours:.3f} s against {theirs:.3f} s\t{theirs / ours:.1f} times", flush=True)


def main():
    for problem, size in [(ring_of_rooms, 8), (ring_of_rooms, 9), (sorting_network, 6), (blind_maze, 6)]:
        compare(f"the shortest plan for {problem.__name__}({size})", grown, afresh, problem, size)
    compare("the cheapest network on 8 nodes", by_minimize, by_bisection, word_problems.robust_network, 8)
    compare("the cheapest stock of 20 items", by_minimize, by_bisection, word_problems.robust_stock, 20)


if __name__ == "__main__":
    main()
