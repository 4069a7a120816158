"""Li and Anbulagan 1997: the twelve predicates on random 3-SAT, and Satz on the Beijing formulas."""

from __future__ import annotations

from itertools import product
from pathlib import Path
from statistics import fmean, stdev

from matplotlib import colormaps

import qbf
from papers.lab import Lab

PREDICATES = ["a", "0", "10", "20", "30", "40", "21", "31", "41", "42", "3141", "z"]
RATIOS = [4.0, 4.1, 4.2, 4.25, 4.3, 4.4, 4.5]
HARDEST = 4.25
PAPER_TREES = {300: 32_780, 350: 174_337, 400: 916_569}
PAPER_DEPTHS = {1: (298.24, 298.24), 4: (292.44, 292.21), 6: (285.36, 252.14), 8: (277.54, 125.13)}
PAPER_DEPTHS |= {10: (268.76, 40.65), 12: (260.53, 21.55), 16: (246.77, 19.28), 20: (234.82, 20.97)}


def _runs(predicate: str, variables: int, ratio: float, seeds: range) -> list[qbf.Stats]:
    pruning = qbf.Pruning.satz().replace(branching=predicate)
    formulas = (qbf.generate.random_ksat(variables, round(ratio * variables), seed=seed) for seed in seeds)
    return [qbf.solve(formula, engine="lookahead", pruning=pruning).stats for formula in formulas]


def _by_depth(runs: list[qbf.Stats], name: str, depth: int) -> float:
    reached = [run for run in runs if len(run.nodes_by_depth) > depth]
    total = sum(run.nodes_by_depth[depth] * getattr(run, name)[depth] for run in reached)
    return total / max(sum(run.nodes_by_depth[depth] for run in reached), 1)


def predicates(lab: Lab) -> None:
    sizes = range(140, 341 if lab.full else 201, 20)
    deep, swept = (300, 300) if lab.full else (200, 140)

    def case(predicate: str, size: int, ratio: float) -> tuple[str, int, float, range]:
        full_count = 1000 if size < 280 else {320: 300, 340: 100}.get(size, 500)
        return predicate, size, ratio, range(full_count if lab.full else 100)

    grid = [(size, ratio) for size, ratio in product(sizes, RATIOS) if lab.full or ratio == HARDEST or size == swept]
    measured = lab.measure(_runs, [case(predicate, *point) for point in grid for predicate in PREDICATES])

    def mean(name: str, *point: object) -> float:
        return fmean(getattr(run, name) for run in measured[case(*point)])

    figure, panels = lab.figure(2, 2)
    (trees, times), (examined, ratios) = panels
    for at, predicate in enumerate(PREDICATES):
        style = {"color": "black" if predicate == "z" else colormaps["tab10"](at % 10), "ls": "--" if at == 10 else "-"}
        trees.semilogy(sizes, [mean("nodes", predicate, n, HARDEST) for n in sizes], label=f"Sat{predicate}", **style)
        times.semilogy(sizes, [1000 * mean("seconds", predicate, n, HARDEST) for n in sizes], **style)
        ratios.semilogy(RATIOS, [mean("nodes", predicate, swept, ratio) for ratio in RATIOS], **style)
        runs = measured[case(predicate, deep, HARDEST)]
        examined.plot([_by_depth(runs, "examined_by_depth", depth) for depth in range(17)], **style)
    trees.set(title="Fig. 4: tree size", xlabel="variables", ylabel="mean nodes", xticks=sizes)
    times.set(title="Fig. 5: time", xlabel="variables", ylabel="mean time (ms)", xticks=sizes)
    examined.set(title=f"Fig. 6: {deep} variables", xlabel="depth", ylabel="variables examined at a node")
    ratios.set(title=f"Other ratios: {swept} variables", xlabel="clauses for each variable", ylabel="mean nodes")
    figure.legend(loc="outside right upper")
    lab.save(figure)
    rows = [
        ["mean nodes", *(f"{mean('nodes', predicate, sizes[-1], HARDEST):,.0f}" for predicate in PREDICATES)],
        ["mean ms", *(f"{1000 * mean('seconds', predicate, sizes[-1], HARDEST):.0f}" for predicate in PREDICATES)],
    ]
    lab.table("means", [f"{sizes[-1]} variables", *PREDICATES], rows)


def large_formulas(lab: Lab) -> None:
    counts = {300: 300, 350: 250, 400: 100} if lab.full else {300: 100}
    cases = [("z", size, HARDEST, range(seed, seed + 1)) for size, count in counts.items() for seed in range(count)]
    measured = lab.measure(_runs, cases)
    runs = {size: [stats for case, (stats,) in measured.items() if case[1] == size] for size in counts}
    rows = []
    for depth, paper in PAPER_DEPTHS.items():
        free, examined = (_by_depth(runs[300], name, depth) for name in ("free_by_depth", "examined_by_depth"))
        rows.append([depth, f"{free:.1f}", paper[0], f"{examined:.1f}", paper[1]])
    lab.table("1", ["depth", "free", "paper", "examined", "paper"], rows)
    rows = []
    for size, own in runs.items():
        nodes = [run.nodes for run in own]
        tree = f"{fmean(nodes):,.0f} ± {stdev(nodes) / len(nodes) ** 0.5:,.0f}"
        rows.append([size, len(own), tree, f"{PAPER_TREES[size]:,}", f"{fmean(run.seconds for run in own):.2f}"])
    lab.table("2", ["variables", "formulas", "mean tree", "paper", "mean seconds"], rows)


def _time(path: Path, pruning: qbf.Pruning, limit: float) -> str:
    result = qbf.solve(path, engine="lookahead", pruning=pruning, timeout=limit)
    return f"> {limit}" if result.value is None else f"{result.stats.seconds:.2f}"


def beijing(lab: Lab) -> None:
    if lab.corpus is None:
        return
    paths, limit = sorted(lab.corpus.glob("beijing/*")), 7200 if lab.full else 3
    columns = [qbf.Pruning.satz(improved=True), qbf.Pruning()]
    times = lab.measure(_time, product(paths, columns, [limit]))
    rows = [[path.stem, *(times[path, pruning, limit] for pruning in columns)] for path in paths]
    lab.table("4", ["seconds", "satz(improved=True)", "our default"], rows)
