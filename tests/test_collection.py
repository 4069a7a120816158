"""`pytest -n` runs nothing unless its workers find the same tests, in the same order."""

import os
import subprocess
import sys
from pathlib import Path

COLLECT = """
import sys, time, pytest
time.time = lambda now=time.time: now() + int(sys.argv[1])
sys.exit(pytest.main(["--collect-only", "-q", "-p", "no:cacheprovider"]))
"""


def names(*, seconds_ahead, hash_seed):
    command = [sys.executable, "-c", COLLECT, str(seconds_ahead)]
    environment = os.environ | {"PYTHONHASHSEED": str(hash_seed)}
    listed = subprocess.check_output(command, cwd=Path(__file__).parents[1], env=environment, text=True)
    return [line for line in listed.splitlines() if "::" in line]


def test_the_tests_names_depend_on_neither_the_clock_nor_the_order_of_a_set():
    first = names(seconds_ahead=0, hash_seed=1)
    assert any(Path(__file__).name in name for name in first)
    assert first == names(seconds_ahead=100_000, hash_seed=2)
