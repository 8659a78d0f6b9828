import json
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product
from math import comb, factorial, prod

import pytest

from satloom import CNF, CheckFailed, InputError, Model, Queens, TimeLimit, all_different, exactly
from satloom.errors import InputWarning
from satloom.solver.budget import Budget
from satloom.solver.counting import recount
from satloom.solver.counting.counter import run as counting
from satloom.solver.enumeration.backtracking import Backtracker
from satloom.solver.parallel import conquer, counted
from satloom.testing import counts

from support import BACKENDS, brute_force, random_clauses, shared

TILINGS = {4: 36, 6: 6728, 8: 12_988_816, 10: 258_584_046_368}  # OEIS A004003
HARD_SQUARES = {7: 1_280_128_950, 9: 770_548_397_261_707}  # OEIS A006506


def grid_edges(n):
    return [
        (a, b)
        for a, b in product(product(range(n), repeat=2), repeat=2)
        if (b[0] - a[0], b[1] - a[1]) in ((0, 1), (1, 0))
    ]


def dominoes(n):
    model = Model()
    laid = {edge: model.bool() for edge in grid_edges(n)}
    model.add(exactly(1, [one for edge, one in laid.items() if cell in edge]) for cell in product(range(n), repeat=2))
    return model


def hard_squares(n):
    return CNF([-(a[0] * n + a[1] + 1), -(b[0] * n + b[1] + 1)] for a, b in grid_edges(n))


def blocks(rng):
    """Loosely joined, and some near the threshold, so that conflicts come while other parts wait."""
    clauses, hubs, at = [], [1, 2, 3], 4
    for _ in range(rng.randint(2, 4)):
        own = range(at, at := at + rng.randint(4, 9))
        for _ in range(int(len(own) * rng.choice((2.5, 4, 5)))):
            clauses.append([var * rng.choice((1, -1)) for var in {*rng.choices([*own, *own, *hubs], k=4)}])
    return CNF(clauses, at - 1)


def test_against_brute_force_in_every_way():
    for seed in range(250):
        rng = random.Random(seed)
        cnf = CNF(random_clauses(rng, 8, rng.randint(0, 16), (2, 3, 3, 4)), 8)
        cnf.projection = rng.choice((None, rng.sample(range(1, 9), rng.randint(0, 7))))
        shown = {frozenset(lit for lit in m if cnf.roles()[abs(lit)]) for m in brute_force(list(cnf), 8)}
        weights = {var: (rng.randint(-3, 3), rng.choice((0, 2, 2**64 - 1))) for var in (2, 5, 7) if cnf.roles()[var]}
        expected = sum(prod(weights.get(abs(lit), (1, 1))[lit < 0] for lit in one) for one in shown)
        assert counts.by_counter(cnf, weights, rng, Budget()) == expected, seed
        assert counts.by_diagram(cnf, weights) == expected, seed


def test_learning_stays_sound_with_the_cache():
    for seed in range(150):
        rng = random.Random(seed)
        cnf = blocks(rng)
        cnf.projection = rng.choice((None, rng.sample(range(1, cnf.variables + 1), 9)))
        assert counts.by_counter(cnf, {}, rng, Budget()) == counts.by_diagram(cnf, {}), seed


def test_published_counts_far_past_any_walk():
    assert {n: dominoes(n).count() for n in TILINGS} == TILINGS
    assert {n: hard_squares(n).count() for n in HARD_SQUARES} == HARD_SQUARES
    model = Model()
    model.add(all_different(model.ints("place", 0, 11, 12)))
    model.add(exactly(30, model.bools("chosen", 60)))
    model.add(sum(model.ints("die", 1, 6, 12)) == 17)
    model.add(sum(weight * item for weight, item in zip(range(1, 25), model.bools("item", 24), strict=True)) <= 24)
    distinct_parts = [
        1,
        1,
        1,
        2,
        2,
        3,
        4,
        5,
        6,
        8,
        10,
        12,
        15,
        18,
        22,
        27,
        32,
        38,
        46,
        54,
        64,
        76,
        89,
        104,
        122,
    ]  # A000009
    assert model.count(timeout=30) == factorial(12) * comb(60, 30) * comb(16, 5) * sum(distinct_parts)


def test_a_long_chain_has_a_count_of_thousands_of_digits():
    before, now = 1, 2
    for _ in range(19_999):
        before, now = now, before + now
    assert CNF([-var, -var - 1] for var in range(1, 20_000)).count() == now


def test_public_files():
    rows = [line.split("\t") for line in shared("counting/answers.tsv").read_text("utf-8").splitlines()[1:]]
    known = {row[0]: int(row[1]) for row in rows if row[-1].isdigit() and len(row) == 2}
    assert len(known) > 10 and {name: CNF.read(shared(f"counting/{name}")).count() for name in known} == known


def test_a_cache_that_overflows(monkeypatch):
    monkeypatch.setattr(counting, "CACHE_BYTES", 20_000)
    stats = {}
    assert hard_squares(9).count(stats=stats) == HARD_SQUARES[9] and stats["counter evictions"] > 3


def test_a_limit_and_a_time_limit():
    assert hard_squares(9).count(limit=10**9) == 10**9
    for ask in (hard_squares(40).count, lambda **options: hard_squares(40).sample(1, **options)):
        with pytest.raises(TimeLimit):
            ask(timeout=0.3)


@pytest.fixture
def no_head_start(monkeypatch):
    for name in ("FIRST_LOOK", "HEAD_START"):
        monkeypatch.setattr(counted, name, 250_000)
    monkeypatch.setattr(counting, "SLICE", 2000)


def test_in_cubes_that_are_cut_short(no_head_start, monkeypatch):
    monkeypatch.setattr(conquer, "CUBE_SECONDS", 0.0005)
    monkeypatch.setattr(conquer, "SHORT_CUBE_SECONDS", 0.0005)
    stats = {}
    assert dominoes(10).count(jobs=2, stats=stats) == TILINGS[10] and stats["cubes"] > 4
    with ThreadPoolExecutor(2) as executor:
        assert hard_squares(9).count(executor=executor) == HARD_SQUARES[9]


@pytest.mark.parametrize("first", ["native", "blocking"])
def test_a_checkpoint_goes_on_with_the_counter_whoever_began_it(no_head_start, monkeypatch, tmp_path, first):
    def stop(unit, done, total):
        if done > 2:
            raise KeyboardInterrupt

    monkeypatch.setattr(counted.CounterJob, "count_whole", lambda *_: None)  # it would end before any cube
    path, cnf = tmp_path / "state", hard_squares(9)
    with pytest.raises((KeyboardInterrupt, TimeLimit)):
        cnf.count(checkpoint=path, jobs=2, enumerate=first, progress=stop, timeout=0.4 if first == "blocking" else None)
    assert [len(part["pending"]) > 1 for part in json.loads(path.read_text("utf-8"))["parts"].values()] == [True]
    assert cnf.count(checkpoint=path) == HARD_SQUARES[9] == cnf.count(checkpoint=path)
    with pytest.raises(InputError, match="another problem"):
        cnf.count(checkpoint=path, weights={1: 2})


def test_the_cross_check_catches_a_wrong_counter_and_says_when_it_cannot(monkeypatch):
    with pytest.warns(InputWarning, match="too many solutions to list"):
        assert hard_squares(7).count(cross_check=True) == HARD_SQUARES[7]
    monkeypatch.setattr(recount.CountingRun, "finish", lambda self: 91)
    with pytest.raises(CheckFailed, match="counter and the list of solutions disagree: 91 and 92"):
        Queens(8).count(cross_check=True)


@pytest.mark.parametrize(
    "options",
    [*({"backend": name} for name in BACKENDS), {"jobs": 2}, {"cross_check": True}, {"jobs": 2, "backend": "minisat"}],
)
def test_weights_by_literal(options):
    for seed in range(25):
        rng = random.Random(seed)
        clauses = random_clauses(rng, 7, rng.randint(0, 9))
        weights = {
            lit: Fraction(rng.randint(-2, 4), rng.randint(1, 4)) for lit in rng.sample([*range(-7, 0), *range(1, 8)], 9)
        }
        expected = sum(prod(weights.get(lit, 1) for lit in m) for m in brute_force(clauses, 7))
        assert CNF(clauses, 7).count(weights=weights, **options) == expected, seed


def test_weights_on_any_formula_of_a_model():
    model = Model()
    a, b, x, _ = model.bool("a"), model.bool("b"), model.int("x", 0, 5), model.int("unused", 1, 3)
    model.add(a | (x > 3))
    weights = {a: 0.1, ~a: "9/10", x == 4: 7, b & (x < 2): Fraction(1, 3), "b": 2}
    expected = sum(
        (Fraction(1, 10) if p else Fraction(9, 10)) * 7 ** (n == 4) * Fraction(1, 3) ** (q and n < 2) * 2**q
        for p, q, n in product((False, True), (False, True), range(6))
        if p or n > 3
    )
    assert model.count(weights=weights) == 3 * expected and model.count() == 3 * 16
    assert model.count([a], weights={a: Fraction(1, 4)}) == Fraction(5, 4)
    for words, keywords in [
        ("not counted", {"over": [a], "weights": {b: 2}}),
        ("finite number", {"weights": {a: float("nan")}}),
        ("no limit", {"weights": {a: 2}, "limit": 3}),
        ("must be a dict", {"weights": [1]}),
    ]:
        with pytest.raises(InputError, match=words):
            model.count(**keywords)


def test_probabilities_add_up_on_a_large_formula():
    cnf, third = hard_squares(7), Fraction(1, 3)
    weights = {lit: third if lit > 0 else 1 - third for var in range(1, 50) for lit in (var, -var)}
    halves = [CNF([*cnf, [lit]]).count(weights=weights) for lit in (25, -25)]
    assert 0 < halves[0] < halves[1] and sum(halves) == cnf.count(weights=weights)
    assert cnf.count(weights=dict.fromkeys(weights, third)) == Fraction(HARD_SQUARES[7], 3**49)


def test_plain_backtracking_and_the_cubes_that_it_leaves():
    for seed in range(200):
        rng = random.Random(seed)
        spread = {var: rng.choice((0, 60, 120)) + var for var in range(1, 10)}  # over several words
        clauses, facts = (
            random_clauses(rng, 9, rng.randint(0, 20), (2, 2, 2, 3, 5)),
            random_clauses(rng, 9, 1, (0, 1, 2))[0],
        )
        wide = [[spread[abs(lit)] * (1 if lit > 0 else -1) for lit in clause] for clause in [facts, *clauses]]
        fixed = [[-var] for var in range(1, 130) if var not in spread.values()]
        plain = Backtracker(CNF(wide[1:] + fixed, 129))
        plain.start(wide[0])
        plain.search(solutions=rng.randint(1, 30), ticks=rng.choice((None, 3000)))
        total = plain.solutions()
        for cube in plain.unexplored():
            plain.start(wide[0] + cube)
            assert plain.search(solutions=1000) is False
            total += plain.solutions()
        assert total == len(brute_force(clauses + [[lit] for lit in facts], 9)), seed


def test_autarkies_keep_the_counts_of_loose_projections():
    for seed in range(200):
        rng = random.Random(seed)
        cnf = CNF(random_clauses(rng, 18, rng.randint(25, 60), (2, 3, 3, 3, 4, 4)), 18)
        cnf.projection = rng.sample(range(1, 19), rng.randint(3, 9))
        weights = {var: (rng.randint(1, 3), 2) for var in cnf.projection[: seed % 3]}
        assert counts.by_counter(cnf, weights, rng, Budget()) == counts.by_diagram(cnf, weights), seed


def test_every_subgraph_of_a_graph_with_three_colours_has_three():
    rng, size = random.Random(1), 70
    colours = [range(size + 1 + 3 * node, size + 4 + 3 * node) for node in range(size)]
    edges = rng.sample([(u, v) for u in range(size) for v in range(u) if (u - v) % 3], 2 * size)
    clauses = [[-a, -b] for u, v in edges for a, b in zip(colours[u], colours[v], strict=True)]
    cnf = CNF([*clauses, *([-node, *own] for node, own in enumerate(colours, 1))])
    cnf.projection = range(1, size + 1)
    assert cnf.count(timeout=60) == 2**size
