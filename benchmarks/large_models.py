"""Large models of one global constraint each. `python large_models.py NAME SIZE SECONDS` solves or optimises one.

With `--engine` after that, a plain solve gets no help from local search or the LP.
"""

import random
import sys
from contextlib import suppress
from itertools import pairwise, product
from math import isqrt

import satloom as s
from satloom.model import solver


def precedences(m, n, rng):
    m.add(a + 3 <= b for a, b in pairwise(m.ints("x", 0, 5 * n, n)))


def all_different(m, n, rng):
    m.add(s.all_different(m.ints("x", 0, n - 1, n)))


def lists(m, n, rng):
    """Each has a few values to choose from, and all values must be taken."""
    m.add(s.all_different([m.int(values={own, *rng.sample(range(n), 4)}) for own in rng.sample(range(n), n)]))


def wrong_sum(m, n, rng):
    xs = m.ints("x", 0, n - 1, n)
    m.add(s.all_different(xs), sum(xs) == sum(range(n)) + 1)


def slots(m, n, rng):
    """Each would like a slot of its own, from a time on."""
    xs = [m.int(rng.randrange(n // 2), n + n // 10) for _ in range(n)]
    m.add(s.all_different(xs))
    return sum(rng.randint(1, 9) * x for x in xs)


def _tasks(m, n, rng, horizon):
    lengths, firsts = [rng.randint(1, 19) for _ in range(n)], [rng.randrange(horizon * 9 // 10) for _ in range(n)]
    return [m.int(max(first - horizon // 5, 0), min(first + horizon // 5, horizon)) for first in firsts], lengths


def no_overlap(m, n, rng):
    m.add(s.no_overlap(*_tasks(m, n, rng, 12 * n)))


def overload(m, n, rng):
    m.add(s.no_overlap(*_tasks(m, n, rng, 9 * n)))


def cumulative(m, n, rng):
    m.add(s.cumulative(*_tasks(m, n, rng, 2 * n), [rng.randint(1, 5) for _ in range(n)], 18))


def appointments(m, n, rng):
    """As near to the times that were asked for as the staff allow."""
    starts, lengths = _tasks(m, n, rng, 2 * n)
    m.add(s.cumulative(starts, lengths, [rng.randint(1, 5) for _ in range(n)], 18))
    return sum(rng.randint(1, 5) * abs(x - rng.randint(x.low, x.high)) for x in starts)


def orders(m, n, rng):
    """The most valuable of more jobs than one machine can do."""
    (starts, lengths), taken = _tasks(m, n, rng, 5 * n), m.bools("taken", n)
    m.add(s.no_overlap(starts, lengths, taken))
    return sum(-rng.randint(1, 50) * one for one in taken)


def rectangles(m, n, rng):
    side, (widths, heights) = isqrt(38 * n), ([rng.randint(1, 10) for _ in range(n)] for _ in range(2))
    xs, ys = ([m.int(0, side - size) for size in sizes] for sizes in (widths, heights))
    m.add(s.no_overlap_2d(xs, ys, widths, heights))


def reserve(m, n, rng):
    """The most valuable land in one piece, within a budget."""
    cells = {cell: m.bool() for cell in product(range(isqrt(n)), repeat=2)}
    graph = {(r, c): [other for other in ((r + 1, c), (r, c + 1)) if other in cells] for r, c in cells}
    m.add(s.connected(graph, cells), sum(rng.randint(1, 9) * x for x in cells.values()) <= n)
    return sum(-(rng.randint(0, 6) ** 2) * x for x in cells.values())


if __name__ == "__main__":
    model, seconds, found = s.Model(), float(sys.argv[3]), "none"
    cost = globals()[sys.argv[1]](model, int(sys.argv[2]), random.Random(1))
    if "--engine" in sys.argv:
        solver.in_background = lambda *arguments: None
    with suppress(s.TimeLimit):
        if cost is None:
            found = "solved" if model.solve(timeout=seconds) else "no solution"
        else:
            model.minimize(cost, timeout=seconds, on_solution=lambda one: globals().update(found=one.objective))
    print(found)
