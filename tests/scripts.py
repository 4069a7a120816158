"""Random SMT-LIB terms as text, and Z3's opinion of them."""

import itertools
import random

import z3

BINARY = "bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor bvshl bvlshr bvashr bvudiv bvurem bvsdiv bvsrem bvsmod"
RELATIONS = "= = = distinct bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge"
OVERFLOWS = "bvuaddo bvsaddo bvumulo bvsmulo bvusubo bvssubo bvsdivo"


def sort_of(width):
    return f"(_ BitVec {width})" if width else "Bool"


class Scribbler:
    """A scope has the width of each symbol, or 0. Bound names hide others."""

    def __init__(self, seed, widths=(1, 2, 3, 4)):
        self.rng, self.widths, self.functions, self.numbers = random.Random(seed), widths, {}, itertools.count()

    def scope(self, count, stem="c"):
        return {f"{stem}{at}": self.rng.choice([0, *self.widths, *self.widths]) for at in range(count)}

    def declarations(self, scope):
        return "".join(f"(declare-const {name} {sort_of(width)})\n" for name, width in scope.items())

    def definition(self, scope):
        name, own, width = (
            f"f{next(self.numbers)}",
            self.scope(self.rng.randint(0, 2), "v"),
            self.rng.choice([0, *self.widths]),
        )
        body = self.term(scope | own, width, 2)
        self.functions[name] = [*own.values()], width
        parameters = " ".join(f"({each} {sort_of(size)})" for each, size in own.items())
        return f"(define-fun {name} ({parameters}) {sort_of(width)} {body})\n"

    def term(self, scope, width, depth):
        rng = self.rng
        names = [name for name in scope if scope[name] == width]
        calls = [name for name, (_, result) in self.functions.items() if result == width]
        if depth <= 0 or rng.random() < 0.1:
            if names and rng.random() < 0.85:
                return rng.choice(names)
            value = rng.choice([0, 1, -1, rng.getrandbits(width or 1)]) % 2**width
            return rng.choice([f"(_ bv{value} {width})", f"#b{value:0{width}b}"] if width else ["true", "false"])
        if calls and rng.random() < 0.25:
            name = rng.choice(calls)
            arguments = [self.term(scope, each, depth - 1) for each in self.functions[name][0]]
            return f"({name} {' '.join(arguments)})" if arguments else name
        if rng.random() < 0.1:
            own = self.scope(rng.randint(1, 2), rng.choice("cv"))
            bindings = " ".join(f"({name} {self.term(scope, size, depth - 1)})" for name, size in own.items())
            return f"(let ({bindings}) {self.term(scope | own, width, depth - 1)})"
        form, *sorts = rng.choice(self.word_forms(width) if width else self.boolean_forms())
        if form in ("forall", "exists"):
            own = self.scope(rng.randint(1, 2), rng.choice("cvw"))
            bound = " ".join(f"({name} {sort_of(size)})" for name, size in own.items())
            return f"({form} ({bound}) {self.term(scope | own, 0, depth)})"
        return f"({form} {' '.join(self.term(scope, each, depth - 1) for each in sorts)})"

    def boolean_forms(self):
        rng, width = self.rng, self.rng.choice(self.widths)
        return [
            (rng.choice(["and", "or", "=>", "xor", "=", "distinct"]), *[0] * rng.randint(2, 3)),
            (rng.choice(["and", "or"]), 0, 0),
            rng.choice([("not", 0), ("ite", 0, 0, 0), ("bvnego", width), ("=", width, width, width)]),
            *[(rng.choice(RELATIONS.split()), width, width)] * 3,
            (rng.choice([*OVERFLOWS.split(), "distinct"]), width, width),
            (rng.choice(["forall", "exists"]),),
        ]

    def word_forms(self, width):
        rng, other = self.rng, self.rng.choice(self.widths)
        low, cut = rng.randint(0, max(other - width, 0)), rng.randint(1, width)
        return [
            *[(rng.choice(BINARY.split()), width, width)] * 5,
            (rng.choice(["bvadd", "bvmul", "bvxor"]), width, width, width),
            (rng.choice(["bvnot", "bvneg", f"(_ rotate_left {other})", f"(_ rotate_right {other})"]), width),
            ("ite", 0, width, width),
            (f"(_ extract {low + width - 1} {low})", max(other, width)),
            (f"(_ {rng.choice(['zero', 'sign'])}_extend {width - cut})", cut),
            ("concat", cut, width - cut) if cut < width else (f"(_ repeat {width})", 1),
            *[("bvcomp", other, other)] * (width == 1),
        ]


def random_script(seed, widths=(1, 2, 3, 4)):
    scribbler = Scribbler(seed, widths)
    scope = scribbler.scope(4)
    definitions = "".join(scribbler.definition(scope) for _ in range(seed % 4))
    assertions = "".join(f"(assert {scribbler.term(scope, 0, 3)})\n" for _ in range(1 + seed % 3))
    return scribbler.declarations(scope) + definitions + assertions


def by_z3(text):
    """None where it gives up."""
    solver = z3.Solver()
    solver.set("rlimit", 3_000_000)
    solver.from_string(text)
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def fixing(model):
    """Assertions that give the constants these values, each beside its width."""
    texts = (
        f"(= {name} {f'(_ bv{value} {width})' if width else str(value).lower()})"
        for name, (value, width) in model.items()
    )
    return "".join(f"(assert {text})" for text in texts)
