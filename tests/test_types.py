"""What a user's type checker sees."""

import subprocess
import sys
from pathlib import Path

EXAMPLES = sorted((Path(__file__).parent.parent / "examples").glob("*.py"))
RIGHT = [
    "import qbf",
    'f = qbf.Formula().forall([1, 2]).exists(3); x, y = qbf.variables("x y")',
    'value: bool = qbf.solve(qbf.exists([x], x == y), timeout=3, engine="bdd", pruning=qbf.Pruning.satz())[x]',
    "qbf.Solver(f, seed=1).solve({1: False}, certificate=True); qbf.at_most(3, {x: 2, y: 5})",
    'n = qbf.integer("n", 0, 5); e: qbf.Expression = 3 * x + qbf.ite(y, n, 2) <= n // 2; moves: int = qbf.count(e)',
    'c = qbf.solve(qbf.System(True, [("e", [y])], {x: y}).always(x), certificate=True).certificate; c and c.play([])',
]
WRONG = [
    "qbf.solve(f, timout=3)",
    'qbf.solve(f, timeout="3")',
    "qbf.solutions(f, timout=3)",
    "qbf.solve_many([], timout=3)",
    "qbf.Solver(f, timout=3)",
    "qbf.Solver().solve(timout=3)",
    "qbf.Options(timout=3)",
    "qbf.Options().replace(timout=3)",
    "qbf.Pruning.satz().replace(sampels=3)",
    "qbf.sovle(f)",
    "qbf.minimize(e, n, timout=3)",
    "qbf.count(e, timout=3)",
    "qbf.eliminate(e, timout=3)",
]


def test_the_examples_pass_and_misspelt_keywords_do_not(tmp_path):
    (tmp_path / "user.py").write_text("\n".join([*RIGHT, *WRONG]))
    command = [sys.executable, "-m", "mypy", "--strict", "--no-error-summary", "user.py", *EXAMPLES]
    out = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    places = [*dict.fromkeys(line.split(": ")[0] for line in out.splitlines() if ": error: " in line)]
    assert places == [f"user.py:{line}" for line in range(len(RIGHT) + 1, len(RIGHT) + len(WRONG) + 1)], out
