"""`qbf maximize`."""

from __future__ import annotations

import argparse

from qbf._cli.optimizing import configure as configure
from qbf._cli.optimizing import optimize


def execute(arguments: argparse.Namespace) -> int:
    return optimize(arguments, maximizes=True)
