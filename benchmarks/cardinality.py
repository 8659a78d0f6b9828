"""Sizes and times of the cardinality encodings, from which the default is chosen."""

import random
import time

from satloom import Model, Queens, TimeLimit, at_most
from satloom.encoders.cardinality import AT_MOST_ONE_ONLY, ENCODINGS

from harness import table

GENERAL = [name for name in ENCODINGS[1:] if name not in AT_MOST_ONE_ONLY]


def seconds(job, *arguments, **keywords):
    started = time.perf_counter()
    try:
        job(*arguments, timeout=20, **keywords)
    except TimeLimit:
        return "over 20"
    return time.perf_counter() - started


def clauses(n, k, encoding):
    model = Model()
    model.add(at_most(k, model.bools("x", n), encoding=encoding))
    return len(model.to_cnf())


def cover(n, k, encoding, timeout):
    """Choose at most k of n so that each of many random triples, all hit by a planted choice, is hit."""
    for seed in range(3):
        rng, model = random.Random(seed), Model()
        x = model.bools("x", n)
        planted = rng.sample(x, k)
        for _ in range(2 * k):
            model.add(rng.choice(planted) | rng.choice(x) | rng.choice(x))
        model.add(at_most(k, x, encoding=encoding))
        assert model.solve(timeout=timeout / 3) is not None


table(
    ("at most one, s", *ENCODINGS),
    [
        ("count 11 queens", *(seconds(Queens(11, encoding=name).count) for name in ENCODINGS)),
        *(
            (f"solve {n} queens", *(seconds(Queens(n, encoding=name).solve) for name in ENCODINGS))
            for n in (30, 60, 150)
        ),
    ],
)
sizes = [(50, 3), (200, 10), (200, 50), (1000, 10), (1000, 100), (1000, 400)]
table(
    ("n, k", *(f"{name}: {unit}" for unit in ("clauses", "s") for name in GENERAL)),
    (
        (f"{n}, {k}", *(clauses(n, k, e) for e in GENERAL), *(seconds(cover, n, k, e) for e in GENERAL))
        for n, k in sizes
    ),
)
