class Netlist:
    names: list[int | str]
    free: list[int | str]
    def place(self, name: int | str) -> tuple[int, int] | tuple[None, None]: ...
