"""The relaxation of steps, cases and piecewise linear terms, beside brute force."""

import random

import numpy as np
import pytest

from satloom import Model, element, maximum, minimum
from satloom.solver.optimize import portfolio, relaxation


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    monkeypatch.setattr(portfolio, "_schedule", lambda *_: [])
    monkeypatch.setattr(portfolio, "Descent", relaxation.Relaxation)


def term(rng, xs, bs, larger, smaller, pick):
    """Alike for variables and for arrays of values."""
    (x, y), (a, b), k = rng.sample(xs, 2), rng.sample(bs, 2), rng.randint(-10, 50)
    return (
        rng.randint(-9, 9)
        * rng.choice(
            [
                lambda: abs(x - k),
                lambda: abs(2 * x - y + k),
                lambda: larger(x, k),
                lambda: smaller(x - 3, y + k),
                lambda: (x + k) // rng.choice([7, -5, 40]) * 9,
                lambda: 20 * (x >= k) + 30 * (x >= k + 9) - 10 * (x <= k + 20),
                lambda: (-7 * a) * (3 - 3 * b),
                lambda: 25 * pick([a, b] * 6, x % 12),
            ]
        )()
    )


def cases(rng, xs, bs):
    """Pairs of a condition and what it implies."""
    for _ in range(2):
        (x, y), k = rng.sample(xs, 2), rng.randint(0, 40)
        switch, total = rng.choice([rng.choice(bs) == 1, y >= k]), rng.choice([x, x - y, 2 * x + y])
        for condition in switch, ~switch:
            k = rng.randint(-5, 60)
            yield condition, rng.choice([total <= k, total >= k, total == k, total == 0])


@pytest.mark.parametrize("seed", range(150))
def test_the_optimum_is_that_of_brute_force(seed):
    m, ends = Model(), [(-8, 70), (0, 66), (0, 1), (0, 1)]
    m.statement.presolves = seed % 2 == 0
    xs, bs, rng = [m.int(*pair) for pair in ends[:2]], m.bools(2), random.Random(seed)
    cost = sum(term(rng, xs, bs, maximum, minimum, element) for _ in range(5)) + xs[0]
    m.add(condition.implies(rule) for condition, rule in cases(rng, xs, bs))
    values, rng = np.meshgrid(*(range(low, high + 1) for low, high in ends)), random.Random(seed)
    xs, bs = [*values[:2]], [*values[2:]]
    plain = np.maximum, np.minimum, lambda items, at: np.choose(at, items)
    costs = sum(term(rng, xs, bs, *plain) for _ in range(5)) + xs[0]
    costs = costs[np.all([~condition | rule for condition, rule in cases(rng, xs, bs)], axis=0)]
    best = m.minimize(cost, timeout=60)
    assert (best and best.objective) == (costs.min() if costs.size else None)
