"""Seeded generators of formulas. The same arguments give the same formula."""

from qbf.generate._blocks import BlocksWorld, blocks_world
from qbf.generate._random import dqhorn, model_a, random_ksat

__all__ = ["BlocksWorld", "blocks_world", "dqhorn", "model_a", "random_ksat"]
