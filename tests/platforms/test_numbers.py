"""What depends on the compiler and the processor: wide numbers, bytes past 127, vectors, and failed allocations."""

import itertools
import math
import random

import pytest

from satloom import CNF, Model, Pigeonhole, Queens, maximum, no_overlap
from satloom.native import limit_blocks, limit_vectors
from satloom.solver import CDCL

from support import brute_force, pigeon_clauses, random_clauses


@pytest.mark.parametrize("bits", [30, 31, 32, 33, 45, 62, 70])
def test_sums_past_32_and_64_bits(bits):
    rng, m = random.Random(bits), Model()
    weights, profits = ([rng.choice((1, 1, -1)) * rng.getrandbits(bits) for _ in range(6)] for _ in range(2))
    xs, room = m.ints(0, 2, 6), sum(weights)
    m.add(sum(w * x for w, x in zip(weights, xs, strict=True)) <= room)

    def total(numbers, values):
        return sum(n * value for n, value in zip(numbers, values, strict=True))

    fitting = [values for values in itertools.product(range(3), repeat=6) if total(weights, values) <= room]
    assert m.count() == len(fitting)
    assert total(profits, m.maximize(total(profits, xs))[xs]) == max(total(profits, values) for values in fitting)


@pytest.mark.parametrize("base", [2**31 - 3, 2**32 - 3, -(2**31) - 3, 2**40])
def test_domains_across_a_boundary_of_32_bits(base):
    m, near = Model(), range(base, base + 7)
    x, y, z = m.int("x", base, base + 6), m.int("y", base, base + 6), m.int("z", -3, 3)
    m.add(x * z + y > maximum([x, y]), x % 3 != y // 2 % 3)
    expected = {
        (a, b, c) for a in near for b in near for c in range(-3, 4) if a * c + b > max(a, b) and a % 3 != b // 2 % 3
    }
    assert {tuple(solution[[x, y, z]]) for solution in m.solutions()} == expected


def test_counts_past_64_and_128_bits():
    assert CNF([[v, v + 1] for v in range(1, 200, 2)], 230).count() == 3**100 << 30
    assert Pigeonhole(13, 13).count() == math.factorial(13)


def test_random_formulas_and_their_proofs():
    for seed in range(30):
        clauses = random_clauses(random.Random(seed), 10, 30 + seed, (3,))
        cnf, models = CNF(clauses, 10), brute_force(clauses, 10)
        assert cnf.count() == len(models) and (cnf.solve(certify=True) is None) == (not models)


def test_the_portable_vectors_search_as_the_widest_do():
    clauses, searches = random_clauses(random.Random(2), 50, 1250, (5,)), []
    try:
        for bits in 128, 512:
            assert 128 <= limit_vectors(bits) <= bits
            solver = CDCL(clauses, interval=200)
            searches.append((solver.solve(), solver._engine.counters()))
    finally:
        limit_vectors(512)
    assert searches[0] == searches[1] and searches[0][1]["waves"] > 1000
    assert searches[0][0] is (CNF(clauses).solve(backend="minisat") is not None)


def shortest_schedule():
    m = Model()
    starts, end = m.ints("start", 0, 500, 9), m.int(0, 500)
    m.add(no_overlap(starts, range(1, 10)), (start + length <= end for length, start in enumerate(starts, 1)))
    return m.minimize(end).objective


@pytest.mark.parametrize(
    ("work", "expected"),
    [
        (lambda: CNF(pigeon_clauses(6)).solve(certify=True), None),
        (lambda: CNF([[v, v + 1] for v in range(1, 400, 2)]).count(), 3**200),
        (lambda: Queens(7).count(jobs=2), 40),
        (lambda: shortest_schedule(), 45),
        (lambda: CNF([[v, v + 1] for v in range(1, 28)]).count(), 832_040),
    ],
    ids=["proof", "count", "threads", "propagators", "chain"],
)
def test_a_failed_allocation_at_any_depth_is_a_memory_error(work, expected):
    failures = 0
    try:
        for power in range(4, 34):
            limit_blocks(1 << power)
            try:
                assert work() == expected
                break
            except MemoryError:
                failures += 1
    finally:
        limit_blocks()
    assert 5 < failures < 30


def test_an_engine_that_ran_out_of_memory_stays_out_of_use():
    solver = CDCL(pigeon_clauses(7))
    try:
        limit_blocks(64)
        with pytest.raises(MemoryError):
            solver.solve()
    finally:
        limit_blocks()
    with pytest.raises(MemoryError):
        solver.solve()
