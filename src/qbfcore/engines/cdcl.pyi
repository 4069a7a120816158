from qbfcore.engines.common.engine import Engine
from qbfcore.formula.flat import Flat
from qbfcore.sat.clause_exchange import Exchange
from qbfcore.util.budget import Budget

class Cdcl(Engine):
    def __init__(
        self,
        formula: Flat,
        budget: Budget,
        seed: int = 0,
        walks: bool = False,
        exchange: Exchange | None = None,
        variant: int = 0,
    ) -> None: ...
