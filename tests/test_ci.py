"""`.ci/run` on stand-ins for the tools, each of which can be made to fail."""

import os
import shutil
import subprocess
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
TOOL = """#!/bin/bash
call="$(basename "$0") $*"
echo "$call" >> "$CALLS"
[[ "$call" == *"$FAILS"* ]] && exit 1
if [ "$2" = venv ]; then
    mkdir -p "$3/bin"
    for name in python pip pytest ruff cython-lint mypy lint-imports; do cp "$0" "$3/bin/$name"; done
elif [ "$2" = build ]; then
    cp "$SDIST" "$5"
fi
"""


def run_ci(folder, fails):
    for name in ("python3", "berkeley-abc", "yosys", "dot", "depqbf"):
        (folder / name).write_text(TOOL)
        (folder / name).chmod(0o755)
    with tarfile.open(folder / "qbf-0.tar.gz", "w:gz") as sdist:
        sdist.add(ROOT / "README.md", "qbf-0/README.md")
    environment = {"PATH": f"{folder}:{os.environ['PATH']}", "FAILS": fails}
    environment |= {"CALLS": str(folder / "calls"), "SDIST": str(folder / "qbf-0.tar.gz")}
    status = subprocess.run([shutil.which("bash"), ROOT / ".ci/run"], env=environment).returncode
    return status, (folder / "calls").read_text().splitlines()


def test_it_ends_with_the_readmes_test_command(tmp_path):
    status, calls = run_ci(tmp_path, "no such step")
    assert (status, calls[-4:-1]) == (0, ["python3 -m venv .venv", "pip install .[test]", "pytest -n 2"])


@pytest.mark.parametrize(
    "step",
    ["install --quiet", "ruff check", "cython-lint src", "lint-imports", "--sdist", "venv .venv", ".[test]", "pytest"],
)
def test_it_stops_at_any_step_that_fails(tmp_path, step):
    status, calls = run_ci(tmp_path, step)
    assert status != 0
    assert step in calls[-1]
