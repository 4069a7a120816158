"""Random formulas over words, each beside a Python function that gives its value by the definition."""

import itertools
import operator
import random

import qbf

RELATIONS = [operator.eq, operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge]


def values_of(variable):
    if isinstance(variable, qbf.Integer):
        return range(variable.low, variable.high + 1)
    if isinstance(variable, qbf.BitVector):
        low = -(2 ** (variable.width - 1)) * variable.signed
        return range(low, low + 2**variable.width)
    return variable.values if isinstance(variable, qbf.Choice) else (False, True)


def moves_of(variables):
    for values in itertools.product(*map(values_of, variables)):
        yield {variable.name: value for variable, value in zip(variables, values, strict=True)}


def fixed(variables, move):
    return qbf.all_of(variable == move[variable.name] for variable in variables)


class Dice:
    """Makes pairs of a term and a function from the variables' values to the term's."""

    def __init__(self, seed):
        self.rng, self.made, self.count = random.Random(seed), [], itertools.count()

    def variable(self):
        rng, name = self.rng, f"v{next(self.count)}"
        low = rng.randint(-4, 3)
        return rng.choice(
            [
                qbf.integer(name, low, low + rng.randint(0, 5)),
                qbf.integer(name, low, low + rng.randint(1, 4)),
                qbf.bitvec(name, 2, signed=rng.random() < 0.4),
                qbf.choice(name, rng.sample([-2, 0, 1, 4, 9], rng.randint(1, 3))),
                *qbf.variables([name]),
            ]
        )

    def number(self, scope, depth):
        rng = self.rng
        known = [pair for names, pair in self.made if names <= {each.name for each in scope}]
        if known and rng.random() < 0.2:
            return rng.choice(known)
        if depth <= 0 or rng.random() < 0.2:
            variable = rng.choice(scope)
            term = variable.to_integer() if isinstance(variable, qbf.BitVector) else +variable
            return term, lambda values: int(values[variable.name])
        pair = self._compound(scope, depth - 1)
        self.made.append(({each.name for each in scope}, pair))
        return pair

    def _compound(self, scope, depth):
        rng = self.rng
        (a, f), (b, g), k = self.number(scope, depth), self.number(scope, depth), rng.choice([-3, -1, 2, 3, 4])
        kind = rng.randrange(10)
        if kind < 4:
            op = [operator.add, operator.add, operator.sub, operator.mul][kind]
            return op(a, b), lambda values: op(f(values), g(values))
        if kind == 4:
            op = rng.choice([operator.add, operator.mul, operator.floordiv, operator.mod])
            return op(a, k), lambda values: op(f(values), k)
        if kind == 5:
            op, sign = rng.choice([operator.floordiv, operator.mod]), rng.choice([1, -1])
            return op(a, sign * (abs(b) + 1)), lambda values: op(f(values), sign * (abs(g(values)) + 1))
        if kind == 6:
            op = rng.choice([operator.add, operator.sub, operator.mul, operator.xor])
            wrapped = op(qbf.to_bitvec(a, 3, signed=k > 2), qbf.to_bitvec(b, 3, signed=k > 2)).to_integer()
            return wrapped, lambda values: (op(f(values), g(values)) + 4 * (k > 2)) % 8 - 4 * (k > 2)
        condition, h = self.truth(scope, depth)
        if kind == 7:
            return a + k * condition, lambda values: f(values) + k * h(values)
        return qbf.ite(condition, a, b), lambda values: f(values) if h(values) else g(values)

    def truth(self, scope, depth, quantifiers=0):
        rng = self.rng
        if quantifiers and rng.random() < 0.6:
            return self.quantified(scope, depth, quantifiers)
        if depth > 0 and rng.random() < 0.5:
            (a, f), (b, g) = self.truth(scope, depth - 1, quantifiers), self.truth(scope, depth - 1)
            op, sign = rng.choice([operator.and_, operator.and_, operator.or_, operator.xor]), rng.random() < 0.3
            return op(a, b) ^ sign, lambda values: op(f(values), g(values)) ^ sign
        (a, f), (b, g), op = self.number(scope, depth), self.number(scope, depth - 1), rng.choice(RELATIONS)
        return op(a, b), lambda values: op(f(values), g(values))

    def quantified(self, scope, depth, quantifiers):
        """Often with an equation that defines its variable."""
        rng, variable = self.rng, self.variable()
        body, f = self.truth([*scope, variable], depth, quantifiers - 1)
        is_universal, holds = rng.random() < 0.5, f
        if isinstance(variable, qbf.Integer) and rng.random() < 0.5:
            term, g = self.number([*scope, variable], 1)
            body = qbf.implies(variable == term, body) if is_universal else (term == variable) & body

            def holds(values):
                return f(values) if values[variable.name] == g(values) else is_universal

        quantify, fold = (qbf.forall, all) if is_universal else (qbf.exists, any)
        return quantify(variable, body), lambda values: fold(holds(values | move) for move in moves_of([variable]))


def random_game(seed):
    """The outer variables, a formula in which they are free, and its value as a function of a move."""
    dice = Dice(seed)
    outer = [dice.variable() for _ in range(dice.rng.randint(1, 3))]
    body, holds = dice.truth(outer, 2, quantifiers=dice.rng.randint(0, 3))
    return dice, outer, body, holds
