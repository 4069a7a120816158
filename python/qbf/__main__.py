"""`python -m qbf`."""

from qbf._cli import run

run()
