import random
from functools import cache

import pytest

import qbf
from circuits import assert_solves, random_circuit
from medium import assert_agrees
from qbf._solving import circuit_plan, evidence, qbf_plan
from qbf._solving.engine_tasks import Entry
from reference import assert_correct, assert_wins, mixed_formula, seeds

GAME = {"engine": "game"}


def spells(bits, number):
    return qbf.all_of(bit if number >> at & 1 else ~bit for at, bit in enumerate(bits))


def maker_wins(cells, lines, plies):
    """By minimax. The players take free cells in turn, and the first wants to have a whole line at the end."""

    @cache
    def wins(own, other):
        played = len(own) + len(other)
        if played == plies:
            return any(line <= own for line in lines)
        free = [cell for cell in range(cells) if cell not in own | other]
        if played % 2:
            return all(wins(own, other | {cell}) for cell in free)
        return any(wins(own | {cell}, other) for cell in free)

    return wins


def quantified(blocks, body):
    for at, block in reversed(list(enumerate(blocks))):
        body = (qbf.forall if at % 2 else qbf.exists)(block, body)
    return body


def grounded(cells, lines, moves):
    """The board is a function of the moves. Who names no free cell loses."""
    own, taken, legal = [False] * cells, [False] * cells, []
    for ply, move in enumerate(moves):
        chosen = [spells(move, cell) for cell in range(cells)]
        legal.append(qbf.any_of(here & ~qbf.any_of(full) for here, full in zip(chosen, taken, strict=True)))
        taken = [here | full for here, full in zip(chosen, taken, strict=True)]
        own = own if ply % 2 else [here | mine for here, mine in zip(chosen, own, strict=True)]
    body = qbf.any_of(qbf.all_of(own[cell] for cell in line) for line in lines)
    for ply in reversed(range(len(moves))):
        body = ~legal[ply] | body if ply % 2 else legal[ply] & body
    return quantified(moves, body)


def lifted(cells, lines, moves):
    """One universal index stands for all cells. Claims, that a move is illegal or a line complete, are tested at it."""
    index, claims = qbf.variables("s0 s1 s2"), qbf.variables(f"line{at}" for at in range(len(lines)))
    own, taken = (qbf.variables(f"{name}{ply}" for ply in range(len(moves) + 1)) for name in ("own", "taken"))
    fouls = qbf.variables(f"foul{ply}" for ply in range(len(moves)))
    body = qbf.any_of(claims) & qbf.all_of(
        qbf.implies(claim & spells(index, cell), own[-1])
        for claim, line in zip(claims, lines, strict=True)
        for cell in line
    )
    for ply, move in reversed(list(enumerate(moves))):
        here = qbf.all_of(a == b for a, b in zip(move, index, strict=True))
        on_board = qbf.any_of(spells(move, cell) for cell in range(cells))
        body &= (taken[ply + 1] == (taken[ply] | here)) & (own[ply + 1] == (own[ply] | (here & (ply % 2 == 0))))
        if ply % 2:
            body = ~on_board | qbf.ite(fouls[ply], qbf.implies(here, taken[ply]), body)
        else:
            body &= on_board & qbf.implies(here, ~taken[ply])
    blocks = [[*move, *fouls[ply - 1 : ply]] if ply % 2 == 0 else move for ply, move in enumerate(moves)]
    blocks[-1] += claims
    return quantified([*blocks, index, [*own, *taken]], body & ~own[0] & ~taken[0])


@pytest.mark.parametrize("encode", [grounded, lifted])
@pytest.mark.parametrize("options", [GAME, {**GAME, "preprocess": True}, {**GAME, "certificate": True}, {}])
def test_board_games_agree_with_minimax(encode, options):
    values, recalled = set(), 0
    for seed in seeds(30):
        rng = random.Random(seed)
        cells, plies = rng.choice([(6, 5), (7, 5), (7, 7), (8, 7)])
        lines = [frozenset(rng.sample(range(cells), 3)) for _ in range(rng.randint(4, 14))]
        moves = [qbf.variables(f"m{ply}_{bit}" for bit in range(3)) for ply in range(plies)]
        wins, game = maker_wins(cells, lines, plies), qbf.Circuit(encode(cells, lines, moves))
        result = qbf.solve(game, threads=1, **options)
        assert "certificate" not in options or qbf.check(game, result.certificate)
        assert result.value is wins(frozenset(), frozenset())
        if result.value:
            opening = sum(result[bit] << at for at, bit in enumerate(moves[0]))
            assert opening < cells
            assert wins(frozenset([opening]), frozenset())
        values.add(result.value)
        recalled += result.stats.recalled_positions
    assert values == {True, False}
    assert recalled > 100 or options != GAME


def test_circuits_agree_with_the_definition():
    for seed in seeds(600):
        expression, value_of = random_circuit(seed)
        assert_solves(expression, value_of, qbf.solve(expression, engine="game", certificate=bool(seed % 2)))


@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("first", "ea")
def test_layered_clauses_agree_with_abstraction(width, first):
    """Each clause reads nearby blocks only, so that many plays leave the same formula."""
    values, recalled = set(), 0
    for seed in seeds(150):
        rng, kinds = random.Random(seed), ("ea" * 8)[first == "a" : 15]
        blocks = [
            range(10 * at + 1, 10 * at + 1 + (width + 3 if kind == "e" else width)) for at, kind in enumerate(kinds)
        ]
        clauses = []
        for at in (at for at, kind in enumerate(kinds) if kind == "e"):
            near = [x for block in blocks[max(at - 2, 0) : at] + blocks[at + 1 : at + 3] for x in block]
            for _ in range(rng.randint(width + 5, 2 * width + 14)):
                chosen = [*rng.sample(blocks[at], 2), *rng.sample(near, rng.randint(1, 2))]
                clauses.append([rng.choice([x, -x]) for x in chosen])
        formula = qbf.Formula(zip(kinds, blocks, strict=True), clauses)
        result = qbf.solve(formula, engine="game")
        assert result.value is qbf.solve(formula, engine="abstraction").value
        assert qbf.check(formula, qbf.solve(formula, engine="game", certificate=True).certificate).value is result.value
        if result.assignment is not None:
            assert qbf.Solver(formula).solve(assumptions=result.assignment).value is result.value
        values.add(result.value)
        recalled += result.stats.recalled_positions
    assert values == {True, False}
    assert recalled > 100


def test_a_pile_of_matches_is_searched_once_for_each_size():
    """Thirty moves of one or two matches. The tree has 2³⁰ leaves, and there are 900 positions."""
    moves, pile = [qbf.variables(f"two{ply}") for ply in range(30)], [qbf.all_of()]
    for (two,) in moves:
        pile = [qbf.ite(two, less, same) for less, same in zip([False, *pile], [*pile, False], strict=True)]
    result = qbf.solve(quantified([[], *moves], pile[15]), engine="game")
    assert result.value is True
    assert result.stats.nodes < 2000


@pytest.fixture(params=[False, True], ids=["clauses", "gates"])
def always_foresees(monkeypatch, request):
    entry = Entry("game", share=1, gates=request.param, is_thrifty=False)
    monkeypatch.setattr(circuit_plan, "beside_clauses", lambda stage: [entry.task(stage)])
    monkeypatch.setattr(qbf_plan, "SMALL_LITERALS", 0)
    monkeypatch.setattr(evidence, "add_evidence", lambda *arguments: None)


@pytest.mark.parametrize("certificate", [False, True])
def test_wins_by_blocked_clauses_agree_with_the_definition(always_foresees, certificate):
    wins = 0
    for seed in seeds(800):
        formula = mixed_formula(seed)
        result = qbf.solve(formula, certificate=certificate)
        assert_correct(formula, result)
        if certificate:
            assert_wins(formula, result)
        wins += result.stats.blocked_cubes
    assert wins > 20


@pytest.mark.parametrize("certificate", [False, True])
def test_wins_by_blocked_clauses_agree_with_another_engine(always_foresees, certificate):
    """Clauses that begin alike share gates, which the test for blocked clauses spells out."""
    wins = 0
    for seed in seeds(200):
        rng = random.Random(seed)
        blocks = rng.choice([[4, 4, 4, 4, 8], [5, 5, 5, 9], [3, 3, 3, 3, 3, 3, 6]])
        drawn = qbf.generate.model_a(blocks, rng.randint(15, 40), k=rng.choice([4, 5]), seed=seed)
        alike = [[*sorted(clause, key=abs)[:3], rng.choice(drawn.prefix[-1][1])] for clause in list(drawn.clauses)[::3]]
        formula = qbf.Formula(drawn.prefix, [*drawn.clauses, *alike])
        result = qbf.solve(formula, certificate=certificate)
        assert_agrees(formula, result)
        assert not certificate or qbf.check(formula, result.certificate)
        wins += result.stats.blocked_cubes
    assert wins > 200


def test_a_position_whose_clauses_are_all_blocked_is_not_searched_to_its_end():
    """Forty switches say which neighbours in a chain must differ. No two of the 2⁴⁰ plays leave the same clauses."""
    switches, chain = qbf.variables(f"u{at}" for at in range(40)), qbf.variables(f"x{at}" for at in range(41))
    links = zip(switches, chain, chain[1:], strict=False)
    body = qbf.all_of((u | a | ~b) & (u | ~a | b) & (~u | a | b) & (~u | ~a | ~b) for u, a, b in links)
    game = qbf.Circuit(qbf.forall(switches, qbf.exists(chain, body)))
    result = qbf.solve(game, engine="game", certificate=True, timeout=60)
    assert qbf.check(game, result.certificate).value is result.value is True
    assert result.stats.nodes < 100_000


def fixed_word(item):
    """96 bits that anyone can work out for an item of a key. Its address has the lowest of them."""

    def mix(x):
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
        return x ^ x >> 31

    low = mix(item % 2**32 + 1)
    return low | mix(low) % 2**32 << 64


def subset_with_sum(words, target):
    """Their keys, by Gaussian elimination over exclusive or."""
    basis = []
    for word, keys in [*((word, {key}) for key, word in words.items()), (target, set())]:
        for other, its_keys in basis:
            if word ^ other < word:
                word, keys = word ^ other, keys ^ its_keys
        basis.append((word, keys))
    assert not word
    return keys


def colliding_positions(count=130):
    """False where u is true. Its two values close different clauses, whose fixed words cancel."""
    u, x, y = qbf.variables("u x y")
    pairs = [qbf.variables(f"a{at} b{at}") for at in range(count)]
    target = fixed_word(0) ^ fixed_word(1) ^ fixed_word(~0) ^ fixed_word(~1)
    chosen = subset_with_sum({at: fixed_word(~(at + 2)) for at in range(count)}, target)
    padding = [qbf.any_of(*[u] * (at in chosen), a, b) for at, (a, b) in enumerate(pairs)]
    equal = [clause for a, b in [*pairs, (x, y)] for clause in (a | ~b, ~a | b)]
    matrix = qbf.all_of(qbf.any_of(~u, x, y), qbf.any_of(~u, ~x, ~y), padding, equal)
    return qbf.forall([u], qbf.exists([*(each for pair in pairs for each in pair), x, y], matrix))


def test_a_formula_whose_fixed_words_cancel_is_not_taken_for_won(monkeypatch):
    formula = colliding_positions()
    assert qbf.solve(formula, **GAME).assignment == {"u": True}
    monkeypatch.setattr("qbfcore.engines.game.position.urandom", bytes)
    assert qbf.solve(formula, **GAME).value is True, "without the secret words, the formula must fool it"


def test_the_secret_words_change_no_counter():
    formulas = [qbf.generate.model_a([4, 8, 4, 8, 12], 40, k=4, seed=seed) for seed in range(30)]
    first, second = ([{**qbf.solve(each, **GAME).stats.as_dict(), "seconds": 0} for each in formulas] for _ in "12")
    assert first == second and any(counters["recalled_positions"] for counters in first)
