"""A strategy as one module of Verilog, which is SystemVerilog too. With latches it has a clock and a reset.

Ports and wires are declared in statements of their own, since ABC reads no other style.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from qbf._formats.exports.wiring import CAPTIONS, Operand, Wiring, renamings
from qbf._formats.forms import Functions
from qbf._formats.names import port_names

# An escaped identifier is printable ASCII. Preprocessors find strings, macros and comments even inside one. ABC ends
# one at a comma or a semicolon, counts its brackets, and takes `wire` for the keyword even when it is escaped.
UNFIT = r'[^!-~]|["`\\,;()]|/(?=[/*])|(?<=^wire)$'
PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
RESERVED = """
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
    binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
    constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
    else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
    endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
    export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global
    highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input
    inside instance int integer interconnect interface intersect join join_any join_none large let liblist library local
    localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
    noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
    property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
    randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0
    rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled
    signed small soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1
    sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri
    tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var
    vectored virtual void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor
"""
KEYWORDS = frozenset(RESERVED.split())
OPERATIONS = {"and": "{} & {}", "or": "{} | {}", "xor": "{} ^ {}", "ite": "{} ? {} : {}"}


def chunks(functions: Functions, title: str) -> Iterator[bytes]:
    controls, kept = ["clock", "reset"] * bool(functions.latches), len(functions.latches)
    names = port_names([*controls, *functions.inputs, *functions.outputs], UNFIT)[len(controls) :]
    wiring = Wiring(functions, names, _identifier)
    comments = "".join(f"// {line}\n" for line in [CAPTIONS[functions.claim], *renamings(functions, names)])
    (inputs, registers), (outputs, nexts) = (_split(group, kept) for group in (wiring.inputs, wiring.outputs))
    ports = ",".join(f"\n  {name}" for name in (*controls, *inputs, *outputs))
    yield f"{comments}module {_identifier(title)} ({ports}\n);\n".encode()
    for kind, group in (("input", controls + inputs), ("output", outputs), ("reg", registers), ("wire", nexts)):
        yield "".join(f"  {kind} {name};\n" for name in group).encode()
    yield from wiring.gates(_gate)
    lines = [f"  assign {output} = {_value(driver)};\n" for output, driver in wiring.drivers()]
    for register, value, first in zip(registers, nexts, functions.latches, strict=True):
        lines.append(f"  always @(posedge clock) {register} <= reset ? {_value(first)} : {value};\n")
    yield "".join([*lines, "endmodule\n"]).encode()


def _split(names: list[str], last: int) -> tuple[list[str], list[str]]:
    return names[: len(names) - last], names[len(names) - last :]


def _identifier(name: str) -> str:
    return name if PLAIN.fullmatch(name) and name not in KEYWORDS else f"\\{name} "


def _gate(name: str, kind: str, operands: list[Operand]) -> str:
    return f"  wire {name}; assign {name} = {OPERATIONS[kind].format(*map(_value, operands))};\n"


def _value(operand: Operand | bool) -> str:
    return f"1'b{operand:d}" if isinstance(operand, bool) else "~" * operand[1] + operand[0]
