# cython: infer_types=True, cdivision=True
"""Quick colourings: smallest-last (Matula and Beck) and DSATUR (Brélaz)."""

from __future__ import annotations

from array import array

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import Bytes, Ints, bytes_of, c_long, ints_of


def _sort_by_core(starts: Ints, targets: Ints, n: int, order: Ints, degree: Ints, place: Ints, bins: Ints) -> None:
    """Batagelj and Zaveršnik's buckets."""
    for node in range(n):
        degree[node] = starts[node + 1] - starts[node]
        bins[degree[node] + 2] += 1
    for i in range(n + 1):
        bins[i + 1] += bins[i]
    for node in range(n):
        place[node] = bins[degree[node] + 1]
        order[place[node]] = node
        bins[degree[node] + 1] += 1
    for i in range(n):
        for at in range(starts[order[i]], starts[order[i] + 1]):
            other = targets[at]
            if place[other] > i:
                front: int = max(bins[degree[other]], i + 1)
                order[place[other]] = order[front]
                place[order[front]] = place[other]
                order[front] = other
                place[other] = front
                bins[degree[other]] = front + 1
                degree[other] -= 1


def smallest_last(starts: array[int], targets: array[int]) -> array[int]:
    """The nodes in an order in which each has few neighbours before it."""
    n = len(starts) - 1
    order, degree, place, bins = zeros(n), zeros(n), zeros(n), zeros(n + 3)
    _sort_by_core(ints_of(starts), ints_of(targets), n, ints_of(order), ints_of(degree), ints_of(place), ints_of(bins))
    return order[::-1]


def _give_first_free(starts: Ints, targets: Ints, node: int, colors: Ints, taken: Ints) -> None:
    for at in range(starts[node], starts[node + 1]):
        taken[colors[targets[at]] + 1] = node + 1
    colors[node] = 0
    while taken[colors[node] + 1] == node + 1:
        colors[node] += 1


def color_in_order(starts: array[int], targets: array[int], order: array[int]) -> list[int]:
    colors, taken = array("i", [-1]) * len(order), zeros(len(order) + 2)
    for node in order:
        _give_first_free(ints_of(starts), ints_of(targets), node, ints_of(colors), ints_of(taken))
    return colors.tolist()


def _saturate(starts: Ints, targets: Ints, n: int, colors: Ints, taken: Ints, score: Ints, sees: Bytes) -> None:
    for node in range(n):
        score[node] = starts[node + 1] - starts[node]
    for _ in range(n):
        best = 0
        for node in range(n):
            if score[node] > score[best]:
                best = node
        score[best] = -1
        _give_first_free(starts, targets, best, colors, taken)
        for at in range(starts[best], starts[best + 1]):
            other = targets[at]
            if score[other] >= 0:
                score[other] += (0 if sees[c_long(colors[best]) * n + other] else n) - 1
                sees[c_long(colors[best]) * n + other] = 1


def dsatur(starts: array[int], targets: array[int]) -> list[int]:
    """Takes time quadratic in the nodes, of which there may be up to 40,000."""
    n = len(starts) - 1
    colors, taken, score = array("i", [-1]) * n, zeros(n + 2), zeros(n)
    sees = bytearray(n * (1 + max([starts[i + 1] - starts[i] for i in range(n)], default=0)))
    _saturate(ints_of(starts), ints_of(targets), n, ints_of(colors), ints_of(taken), ints_of(score), bytes_of(sees))
    return colors.tolist()
