from qbfcore.formula.clause_store import ClauseStore

class ScanError(Exception): ...

class DimacsScanner:
    store: ClauseStore
    prefix: list[tuple[str, list[int]]]
    directives: list[list[bytes]]
    declared_shown: int
    declared_variables: int
    declared_clauses: int
    header_line: int
    line: int
    largest_quantified: int
    def __init__(self, expected_bytes: int = 0) -> None: ...
    def feed(self, chunk: bytes) -> None: ...
    def finish(self) -> bool: ...
