"""Small circuits for functions of four variables, by the cheapest decomposition into functions of fewer."""

cimport cython

from qbfcore.aig.aig cimport ZERO, differ
from qbfcore.aig.two_level_rules cimport conjoin_simply
from qbfcore.util.literal cimport negated, negated_if

cdef enum Step:
    UNKNOWN, CONSTANT, LEAF, AND, NAND, PARITY, CHOICE, RISING, FALLING


@cython.final
cdef class RewriteLibrary:
    def __init__(self):
        cdef int variable
        self.recipes.resize(ALL_ROWS // 2 + 1)
        self.recipes[0].step = CONSTANT
        for variable in range(4):
            self.recipes[column(variable) // 2] = Recipe(0, 0, LEAF, variable, 0)

    cdef int cost(self, unsigned function) noexcept nogil:
        """In gates."""
        function = normal(function)
        if self.recipes[function // 2].step == UNKNOWN:
            self.recipes[function // 2] = cheapest(self, function)
        return self.recipes[function // 2].gates

    cdef Edge build(self, Aig aig, unsigned function, const Edge* leaves) except -1 nogil:
        """`cost` must have seen the function."""
        cdef Recipe recipe = self.recipes[normal(function) // 2]
        cdef Edge first, second, edge = ZERO if recipe.step == CONSTANT else leaves[recipe.variable]
        if recipe.step > LEAF:
            first, second = self.build(aig, recipe.first, leaves), self.build(aig, recipe.second, leaves)
            if recipe.step == PARITY:
                edge = differ(aig, first, second)
            elif recipe.step == CHOICE:
                edge = aig.choose(edge, first, second)
            elif recipe.step >= RISING:
                edge = conjoin_simply(aig, negated_if(edge, recipe.step == FALLING), first)
                edge = negated(conjoin_simply(aig, negated(edge), negated(second)))
            else:
                edge = negated_if(conjoin_simply(aig, first, second), recipe.step == NAND)
        return negated_if(edge, function != normal(function))


cdef inline unsigned normal(unsigned function) noexcept nogil:
    return function ^ ALL_ROWS if function & 1 else function


cdef inline unsigned support_of(unsigned function) noexcept nogil:
    cdef unsigned support = 0
    cdef int variable
    for variable in range(4):
        support |= (cofactor(function, variable, False) != cofactor(function, variable, True)) << variable
    return support


cdef inline unsigned projected(unsigned function, unsigned variables, bint at_zero) noexcept nogil:
    """Without these variables: with each false, or with either value."""
    cdef int variable
    for variable in range(4):
        if variables >> variable & 1:
            function = cofactor(function, variable, False) | (0 if at_zero else cofactor(function, variable, True))
    return function


cdef inline void offer(RewriteLibrary recipes, Recipe* best, Recipe recipe) noexcept nogil:
    """Its `gates` are those of its own step so far."""
    recipe.gates += recipes.cost(recipe.first) + recipes.cost(recipe.second)
    if best.step == UNKNOWN or recipe.gates < best.gates:
        best[0] = recipe


cdef Recipe cheapest(RewriteLibrary recipes, unsigned function) noexcept nogil:
    cdef Recipe best = Recipe(0, 0, UNKNOWN, 0, 0)
    cdef unsigned left, right, first, second, target, support = support_of(function)
    cdef int variable, sign
    for left in range(1, 16):
        for right in range(left + 1, 16):
            if left & right or (left | right) & ~support:
                continue
            for sign in range(2):
                target = function ^ ALL_ROWS if sign else function
                first, second = projected(target, left, False), projected(target, right, False)
                if first & second == target:
                    offer(recipes, &best, Recipe(first, second, NAND if sign else AND, 0, 1))
            first = projected(function, left, True)
            if left | right == support and not support_of(first ^ function) & right:
                offer(recipes, &best, Recipe(first, first ^ function, PARITY, 0, 3))
    for variable in range(4):
        if support >> variable & 1:
            first, second = cofactor(function, variable, True), cofactor(function, variable, False)
            if not second & ~first:
                offer(recipes, &best, Recipe(first, second, RISING, variable, 2))
            elif not first & ~second:
                offer(recipes, &best, Recipe(second, first, FALLING, variable, 2))
            else:
                offer(recipes, &best, Recipe(first, second, CHOICE, variable, 3))
    return best
