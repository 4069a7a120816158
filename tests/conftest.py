"""Random tests are quick by default. QBF_TEST_SCALE=100 runs a hundred times as many formulas."""

import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# An editable install is not on the path, so the folders of tests that have the packages' names would be taken for it.
sys.path.extend(str(Path(__file__).parents[1] / folder) for folder in ("python", "src"))

from qbf._cli import main
from reference import SCALE

os.environ["PYSMT_CYTHON"] = "0"  # else it compiles its parser when that is first used

settings.register_profile(
    "qbf", max_examples=100 * SCALE, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)
settings.load_profile("qbf")


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes as a file, and gives its path."""

    def save(content, name="formula.qdimacs"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def run(capsys):
    """Runs a command in this process, and gives its status, its output and its complaints."""

    def call(*arguments, stand_in=None):
        try:
            status = main([str(argument) for argument in arguments], stand_in)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return call
