# cython: infer_types=True, cdivision=True
"""Lowers the weighted violations and the weighted cost. A row that no move helps gets more weight.

A move may go on to repair what it has broken, which gives swaps and longer chains (Davies, Didier and Perron).
"""

from __future__ import annotations

from array import array
from typing import Any

import cython

if not cython.compiled:
    from satloom.native import Doubles, Ints, Long, Longs, doubles_of, ints_of, longs_of
    from satloom.solver.local.moves import suggest
    from satloom.solver.local.packing import schedule, shelve
    from satloom.solver.local.state import (
        DUPLICATES,
        FREE,
        OVERLOAD,
        SHARED_AREA,
        Assignment,
        args_of,
        below,
        count_of,
        nearest,
        violation,
    )
    from satloom.solver.local.trial import computed, end_trial, move, shift

    CHAIN = 6  # moves
    SAMPLES = 12  # chains for one step
    TENURE = 3  # steps for which a node that has moved mostly stays


@cython.cclass
class LocalSearch:
    a: Assignment
    weights: Doubles
    violated: Ints
    violated_count: int
    places: Ints  # of the rows in `violated`, plus 1
    cost: Long  # before the trial
    ceiling: Long  # only a cost below it is of interest
    has_best: bool
    best: Longs
    best_array: Any
    strayed: Ints  # the nodes that have changed since the best
    strayed_count: int
    has_strayed: Ints
    moved_at: Longs  # by node: the step
    step: Long
    chain: Longs  # nodes and values in turn: of the trial, and then of the best trial
    length: int  # of the best
    gain: float
    bumps: Long
    fading: float

    def __init__(self, arrays: dict[str, Any], seed: int) -> None:
        self.a = Assignment(arrays, seed)
        zeros, nodes, rows = self.a.zeros, self.a.nodes, self.a.constraints
        self.weights, self.best_array = doubles_of(zeros("d", rows)), zeros("q", nodes)
        self.violated, self.places = ints_of(zeros("i", rows)), ints_of(zeros("i", rows))
        self.strayed, self.has_strayed = ints_of(zeros("i", nodes)), ints_of(zeros("i", nodes))
        self.best, self.moved_at = longs_of(self.best_array), longs_of(zeros("q", nodes))
        self.chain, self.ceiling, self.step = longs_of(zeros("q", 4 * CHAIN)), 1 << 62, 100

    def start_from(self, values: array[int], fading: float, is_guess: bool = False) -> None:
        """Each free node takes its nearest value; but from a guess, tasks are moved apart first.

        `fading` is what is left of a weight each time that it fades.
        """
        self.fading = fading
        _start(self, longs_of(values), len(values), is_guess)

    def least(self) -> int:
        """The cost of its best solution, without the constant."""
        return self.ceiling

    def run(self, ticks: int) -> tuple[int, array[int] | None]:
        """The ticks that it took, and the values of the best solution if it has found a better one."""
        before, end = self.a.ticks, cython.cast(cython.longlong, self.a.ticks + 2 * ticks)
        self.has_best = False
        with cython.nogil:
            while self.a.ticks < end and not (self.has_best and not self.a.row_starts[1]):
                _step(self)
        return (self.a.ticks - before) // 2, self.best_array if self.has_best else None

    def faults(self) -> int:
        """How many rows are violated. A global constraint counts by how far it is."""
        total: Long = 0
        for at in range(self.violated_count):
            row = self.violated[at]
            total += max(self.a.activities[row], 1) if _first_kind(self, row) >= DUPLICATES else 1
        return total


def _note_violation(g: LocalSearch, row: int) -> None:
    g.a.violations[row] = violation(g.a, row)
    if g.a.violations[row] > 0 and not g.places[row]:
        g.violated[g.violated_count] = row
        g.violated_count += 1
        g.places[row] = g.violated_count
    elif g.a.violations[row] == 0 and g.places[row]:
        g.violated_count -= 1
        last = g.violated[g.violated_count]
        g.violated[g.places[row] - 1], g.places[last] = last, g.places[row]
        g.places[row] = 0


def _note_change(g: LocalSearch, node: int) -> None:
    if not g.has_strayed[node]:
        g.has_strayed[node], g.strayed[g.strayed_count] = 1, node
        g.strayed_count += 1


def _keep_if_best(g: LocalSearch) -> None:
    g.cost = g.a.activities[0]
    if not g.violated_count and g.cost < g.ceiling:
        for at in range(g.strayed_count):
            g.best[g.strayed[at]], g.has_strayed[g.strayed[at]] = g.a.values[g.strayed[at]], 0
        g.ceiling, g.has_best, g.strayed_count = g.cost, True, 0


def _compute_all(g: LocalSearch) -> None:
    for rank in range(g.a.functions):
        shift(g.a, g.a.order[rank], computed(g.a, g.a.order[rank]))


def _set_apart(g: LocalSearch) -> None:
    """Moves alone would leave gaps that are too short for any task or rectangle."""
    for node in range(g.a.nodes):
        kind = g.a.kinds[node]
        if (kind == OVERLOAD or kind == SHARED_AREA) and g.a.values[node]:
            count: int = count_of(g.a, node) // (4 if kind == OVERLOAD else 5)
            if kind == OVERLOAD:
                schedule(g.a, node)
            else:
                shelve(g.a, node)
            places = args_of(g.a, node) + count
            for at in range(count if kind == OVERLOAD else 2 * count):
                if g.a.kinds[places[at]] == FREE:
                    shift(g.a, places[at], g.a.olds[places[at]])
    _compute_all(g)


def _start(g: LocalSearch, values: Longs, count: int, is_guess: bool) -> None:
    for node in range(1, g.a.nodes):
        if g.a.kinds[node] == FREE:
            shift(g.a, node, nearest(g.a, node, values[node] if node < count else 0, True))
        _note_change(g, node)
    _compute_all(g)
    if is_guess:
        _set_apart(g)
    for row in range(1, g.a.constraints):
        g.weights[row] = 1.0
        _note_violation(g, row)
    g.cost = g.a.activities[0]
    g.weights[0] = 0.3 if not g.violated_count else 0.01
    g.a.ticks += g.a.nodes + g.a.row_starts[g.a.rows]


def _first_kind(g: LocalSearch, row: int) -> int:
    return g.a.kinds[g.a.row_nodes[g.a.row_starts[row]]]


def _try_chain(g: LocalSearch, row: int, most: int) -> None:
    """Keeps its best beginning, if that beats the best so far."""
    value: Long = 0
    for length in range(1, most + 1):
        node = suggest(g.a, row, cython.address(value))
        if not node or (g.step - g.moved_at[node] < TENURE and below(g.a, 8)):
            break
        move(g.a, node, value)
        g.chain[2 * length - 2], g.chain[2 * length - 1] = node, value
        gain = g.weights[0] * abs(g.a.scales[0]) * (g.cost - g.a.activities[0])
        if _first_kind(g, row) <= DUPLICATES or violation(g.a, row) != g.a.violations[row]:
            row = 0  # otherwise a global constraint's violation has just moved to another place
        worst: float = 0.0
        for at in range(g.a.touched_count):
            other = g.a.touched[at]
            if other:
                loss = g.weights[other] * (violation(g.a, other) - g.a.violations[other])
                gain -= loss
                if loss > worst:
                    row, worst = other, loss
        g.a.ticks += 4 + g.a.touched_count
        if gain > g.gain:
            g.gain, g.length = gain, length
            for at in range(2 * length):
                g.chain[2 * CHAIN + at] = g.chain[at]
        if not row:
            break
    end_trial(g.a, True)


def _commit(g: LocalSearch) -> None:
    for at in range(g.length):
        node: int = g.chain[2 * CHAIN + 2 * at]
        move(g.a, node, g.chain[2 * CHAIN + 2 * at + 1])
        g.moved_at[node] = g.step
    for at in range(g.a.changed_count):
        _note_change(g, g.a.changed[at])
    for at in range(g.a.touched_count):
        if g.a.touched[at]:
            _note_violation(g, g.a.touched[at])
    end_trial(g.a, False)


def _bump(g: LocalSearch, row: int) -> None:
    """Now and then all weights fade, so that old trouble is forgotten."""
    if row:
        g.weights[row] += 1 + 0.05 * g.weights[row]
        g.weights[0] *= 1 - 0.01 / (10 + g.violated_count)
    else:
        g.weights[0] = min(g.weights[0] * (1 + 0.008) + 1e-4, 1e6)
    g.bumps += 1
    if g.bumps * 10 > g.a.constraints + 200 or g.weights[row] > 1e9:
        g.bumps = 0
        g.a.ticks += g.a.constraints >> 3
        for other in range(1, g.a.constraints):
            g.weights[other] = 1 + (g.weights[other] - 1) * g.fading


def _step(g: LocalSearch) -> None:
    _keep_if_best(g)
    g.step += 1
    g.a.ticks += 5
    row: int = g.violated[below(g.a, g.violated_count)] if g.violated_count else 0
    g.gain, g.length = -1e-9, 0
    for sample in range(SAMPLES):
        _try_chain(g, row, 1 + below(g.a, CHAIN))
        if g.gain > 1e-9 and sample >= 2:
            break
    if g.length:
        _commit(g)
    if g.gain <= 1e-9:
        _bump(g, row)
