from qbfcore.base.engine import Engine

class Cdcl(Engine):
    walks: bool
