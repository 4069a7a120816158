"""Linear costs in the worst case, written plainly for qbf and reformulated by hand for HiGHS.

    python bench/worst_cases.py

A figure is the processor seconds on one thread to write the model down and solve it. A dash is no answer in 10 s.
"""

from __future__ import annotations

import itertools
import time

import highspy
import numpy as np

import qbf

SETTINGS = {"threads": 1, "timeout": 10}


def optimum(best):
    return best.objective if best.optimal else None


def program():
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "time_limit": 10.0}.items():
        highs.setOptionValue(option, value)
    return highs


def value(highs):
    return round(highs.getObjectiveValue()) if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def depots(rng, customers):
    """Open some of seven depots. One fails, and then each customer is served by one that is left."""
    prices, distances = rng.integers(25, 70, 7), rng.integers(1, 40, (customers, 7))

    def ours():
        is_open, down, by = (
            qbf.boolean("open", shape=7),
            qbf.integer("down", 0, 6),
            qbf.integer("by", 0, 6, shape=customers),
        )
        serves = qbf.all_of(is_open[depot] & (depot != down) for depot in by)
        cost = prices @ is_open + sum(map(qbf.lookup, distances, by))
        return optimum(qbf.minimize(qbf.forall(down, qbf.exists(by, serves)), cost, **SETTINGS))

    def theirs():
        highs = program()
        is_open, worst = highs.addBinaries(7), highs.addVariable()
        for down in range(7):
            share = highs.addVariables(customers, 7, ub=1)
            highs.addConstrs(share.sum(axis=1) == 1)
            highs.addConstrs((share <= is_open * (np.arange(7) != down)).ravel())
            highs.addConstr((distances * share).sum() <= worst)
        highs.minimize((prices * is_open).sum() + worst)
        return value(highs)

    return ours, theirs


def makespan(rng, jobs):
    """Three machines, and any two jobs are late. For HiGHS the delays are dualised (Bertsimas and Sim 2004)."""
    times, delays = rng.integers(4, 40, jobs), rng.integers(1, 20, jobs)

    def ours():
        machine, late = qbf.integer("machine", 0, 2, shape=jobs), qbf.boolean("late", shape=jobs)
        end = qbf.integer("end", 0, int(sum(times + delays)))
        fits = qbf.all_of(qbf.ite(machine == at, times + delays * late, 0).sum() <= end for at in range(3))
        return optimum(qbf.minimize(qbf.forall(late, qbf.implies(late.sum() <= 2, fits)), end, **SETTINGS))

    def theirs():
        highs = program()
        runs, end = highs.addBinaries(3, jobs), highs.addIntegral()
        highs.addConstrs(runs.sum(axis=0) == 1)
        for own in runs:
            price, excess = highs.addVariable(), highs.addVariables(jobs)
            highs.addConstrs(excess + price >= delays * own)
            highs.addConstr((times * own + excess).sum() + 2 * price <= end)
        highs.minimize(end)
        return value(highs)

    return ours, theirs


def interdiction(rng, side):
    """Delay four arcs of a grid so that the shortest path is longest. For HiGHS that path is dualised."""
    nodes = list(itertools.product(range(side), repeat=2))
    arcs = [((x, y), end) for x, y in nodes for end in ((x + 1, y), (x, y + 1)) if max(end) < side]
    lengths, delays = rng.integers(1, 12, (2, len(arcs)))

    def ours():
        delayed, used = qbf.boolean("delayed", shape=len(arcs)), qbf.boolean("used", shape=len(arcs))
        least, balance = qbf.integer("least", 0, 50 * side), dict.fromkeys(nodes, 0)
        for (start, end), is_used in zip(arcs, used, strict=True):
            balance[start], balance[end] = balance[start] + is_used, balance[end] - is_used
        is_path = qbf.all_of(balance[node] == (node == nodes[0]) - (node == nodes[-1]) for node in nodes)
        is_long = qbf.forall(used, qbf.implies(is_path, lengths @ used + delays @ (used & delayed) >= least))
        return optimum(qbf.maximize((delayed.sum() <= 4) & is_long, least, **SETTINGS))

    def theirs():
        highs = program()
        delayed, distance = highs.addBinaries(len(arcs)), highs.addVariables(side, side)
        for at, (start, end) in enumerate(arcs):
            highs.addConstr(distance[end] - distance[start] - int(delays[at]) * delayed[at] <= int(lengths[at]))
        highs.addConstr(delayed.sum() <= 4)
        highs.maximize(distance[nodes[-1]] - distance[nodes[0]])
        return value(highs)

    return ours, theirs


def main():
    qbf.minimize(qbf.all_of(qbf.integer("warm", 0, 9, shape=2) > 3), 0)
    for model, sizes in {depots: (10, 25, 80), makespan: (11, 16, 22), interdiction: (6, 11, 18)}.items():
        for size in sizes:
            figures, answers = [], set()
            for solve in model(np.random.default_rng(size), size):
                began, answer = time.process_time(), solve()
                figures.append("–" if answer is None else f"{time.process_time() - began:.2f}")
                answers |= {answer} - {None}
            assert len(answers) <= 1, (model.__name__, size, answers)
            print(model.__name__, size, *figures, *answers, sep="\t", flush=True)


if __name__ == "__main__":
    main()
