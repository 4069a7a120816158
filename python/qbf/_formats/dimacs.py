"""DIMACS, QDIMACS and DQDIMACS: what the scanner's findings mean, and how a formula is written."""

from __future__ import annotations

from qbf._formats.forms import MAX_VARIABLE, ClauseForm, HeaderFault
from qbf._lazy import later
from qbfcore.io.dimacs import DimacsScanner, ScanError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from qbf._formats import directives
    from qbf._formats.forms import Doubt
    from qbfcore.util.budget import Budget
else:
    directives = later("qbf._formats.directives")

HUGE_COUNT = 1 << 59  # the scanner does not tell larger numbers apart


def read(text: Iterable[bytes], size: int, budget: Budget) -> tuple[ClauseForm, list[Doubt]]:
    scanner = DimacsScanner(size)
    doubts: list[Doubt] = []
    for number, chunk in enumerate(text):
        scanner.feed(_without_title(chunk, doubts) if number == 0 else chunk)
    doubts += _check_counts(scanner, scanner.finish())
    blocks, reads = [], {}
    shared: dict[tuple[int, ...], tuple[int, ...]] = {}
    for letter, variables in scanner.prefix:
        if letter == "d":
            universals = tuple(sorted(set(variables[1:])))
            reads[variables[0]] = shared.setdefault(universals, universals)
        blocks.append(("e", variables[:1]) if letter == "d" else (letter, variables))
    declared = scanner.declared_variables if scanner.declared_variables <= MAX_VARIABLE else 0
    form = ClauseForm(blocks, scanner.store, reads, declared)
    if scanner.directives:
        form.directives = directives.directives_among(scanner.directives)
    return form, doubts + _check_projection(scanner, form)


def _without_title(head: bytes, doubts: list[Doubt]) -> bytes:
    """Turn lines of prose above the header into comments."""
    lines, title = head.splitlines(keepends=True), []
    for at, line in enumerate(lines):
        words = line.lower().split()
        if words[:2] == [b"p", b"cnf"]:
            break
        if words and not words[0].startswith(b"c"):
            if b"\0" in line or (words[-1] == b"0" and all(word.lstrip(b"-").isdigit() for word in words[1:])):
                return head
            title.append(at)
    else:
        return head
    if not title:
        return head
    shown = lines[title[0]].strip()[:40].decode("utf-8", "replace")
    doubts.append((f"the text {shown!r} above the header is not marked as a comment", title[0] + 1))
    for at in title:
        lines[at] = b"c " + lines[at]
    return b"".join(lines)


def _check_counts(scanner: DimacsScanner, unfinished: bool) -> list[Doubt]:
    found, declared, header = scanner.store.count, scanner.declared_clauses, scanner.header_line
    largest = max(scanner.store.largest_variable, scanner.largest_quantified)
    doubts: list[Doubt] = []
    if not header and not found and not scanner.prefix:
        raise ScanError("the file looks cut off: it is empty, or holds only comments", None, None)
    doubts += _header_faults(scanner, unfinished)
    if not header:
        doubts.append(("the header 'p cnf VARIABLES CLAUSES' is missing", None))
    if scanner.declared_variables > MAX_VARIABLE:
        doubts.append((f"the header's count of variables is past the limit of {MAX_VARIABLE}", header))
    if header and found > declared:
        doubts.append((f"the header declares {declared} clauses, but the file has {found}", header))
    if header and largest > scanner.declared_variables:
        doubts.append((f"the header declares {scanner.declared_variables} variables, but {largest} is used", header))
    if unfinished:
        doubts.append(("the last clause does not end with 0", None))
    return doubts


def _header_faults(scanner: DimacsScanner, unfinished: bool) -> Iterator[Doubt]:
    found, declared, header = scanner.store.count, scanner.declared_clauses, scanner.header_line
    if found < declared and unfinished:
        total = f" of {declared}" if declared < HUGE_COUNT else ""
        yield HeaderFault((f"the file looks cut off: it ends inside clause {found}{total}", scanner.line))
    elif found < declared:
        count = f"{declared} clauses" if declared < HUGE_COUNT else "a count of clauses past any limit"
        yield HeaderFault((f"the file looks cut off: the header declares {count}, but the file has {found}", header))
    if (not header or found != declared) and (empty := scanner.store.first_empty_clause()) is not None:
        which = "the last 0" if empty == found - 1 else f"the 0 after clause {empty}" if empty else "the first 0"
        cause = "stands alone and no header counts it, so it is an empty clause and makes the formula false"
        yield HeaderFault((f"{which} {cause}", None))
    if not header and not scanner.prefix and found and scanner.store.may_have_weights():
        cause = "there is no header, and each clause begins with a positive number, as with the weights of WCNF"
        yield HeaderFault((f"{cause}: clauses cannot have weights here", None))


def _check_projection(scanner: DimacsScanner, form: ClauseForm) -> list[Doubt]:
    """A header's third count is that of the variables to project on. Without those it could be WCNF's top weight."""
    if scanner.declared_shown < 0:
        return []
    shown = directives.shown_variables(form)
    if shown is None:
        message = "the header has a third count, but no line such as 'c p show 1 3 0' lists the variables to project on"
        raise ScanError(message, scanner.header_line, None)
    message = f"the header declares {scanner.declared_shown} variables to project on, but the file lists {len(shown)}"
    return [] if len(shown) == scanner.declared_shown else [(message, scanner.header_line)]


def chunks(form: ClauseForm) -> Iterator[bytes]:
    yield from (f"c {comment}\n".encode() for comment in form.comments)
    yield f"p cnf {form.variable_count()} {form.store.count}\n".encode()
    yield from (f"c {directive}\n".encode() for directive in form.directives)
    for kind, variables in form.blocks:
        run: list[int] = []
        for variable in variables:
            if variable in form.reads:
                yield _line(kind, run) + _line("d", [variable, *form.reads[variable]])
                run = []
            else:
                run.append(variable)
        yield _line(kind, run)
    text, position = form.store.text(0)
    while text:
        yield text
        text, position = form.store.text(position)


def _line(letter: str, variables: list[int]) -> bytes:
    return f"{letter} {' '.join(map(str, variables))} 0\n".encode() if variables else b""
