"""`qbf info`: the size and shape of a formula."""

from __future__ import annotations

import argparse
import json

from qbf._cli.common import add_input, read_input
from qbf._formula.formula import form_of
from qbf._queries.classify import class_name


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(arguments: argparse.Namespace) -> int:
    formula = read_input(arguments)
    blocks = formula.prefix
    facts = {
        "class": class_name(formula),
        "variables": formula.num_variables,
        "existential": sum(len(block) for kind, block in blocks if kind == "e"),
        "universal": sum(len(block) for kind, block in blocks if kind == "a"),
        "free": len(formula.free),
        "blocks": len(blocks),
        "prefix": " ".join(f"{kind}{len(block)}" for kind, block in blocks),
        "clauses": len(formula.clauses),
        "literals": form_of(formula).store.literal_count,
    }
    print(json.dumps(facts) if arguments.json else "\n".join(f"{name:<12}{fact}" for name, fact in facts.items()))
    return 0
