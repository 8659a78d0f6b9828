# cython: infer_types=True, cdivision=True
"""Lets a linear relaxation steer the search: before each decision it is solved, gives a lemma, and picks the branch.

Floating point only suggests multipliers. They are rounded to whole numbers, and the rows are added up exactly; so the
lemma follows from the rows whatever they were.
"""

from __future__ import annotations

from array import array
from typing import Any

import cython

if not cython.compiled:
    from satloom.native import (
        Doubles,
        Ints,
        Long,
        Longs,
        c_int,
        doubles_of,
        ints_of,
        longs_of,
        make_room,
    )
    from satloom.solver.cdcl.core.propagate import open_level
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cp.bounds import drop_lemmas, enqueue
    from satloom.solver.cp.kinds import SUM
    from satloom.solver.cp.order_encoding import literal_for


@cython.cclass
class LpPropagator:
    """`views` are the columns' in the engine, and last the objective's. Rows are given with `set_rows`."""

    s: State
    held: list[Any]  # the arrays behind the pointers
    size: int
    views: Ints
    costs: Longs
    offset: Long  # the objective is the weighted columns plus this
    lows: Longs
    highs: Longs
    values: Doubles
    weights: Longs  # of the last lemma, which says that the weighted views add up to at most `limit`
    limit: Long
    gains: Doubles  # by column, down and up: what the objective rose by for a unit, in all
    trials: Doubles
    all_gains: float
    all_trials: float
    told: Longs  # the bounds, in pairs, as the relaxation has them
    row_count: int
    starts: Ints
    columns: Ints
    factors: Longs
    lowers: Longs
    uppers: Longs
    reaches: Doubles  # the most that each row, with its bounds, can amount to
    divisors: Doubles
    multipliers: Doubles
    branch: int  # the place in `gains` of the last decision, or -1
    branch_depth: int
    branch_step: float
    branch_from: float

    def __init__(self, state: object, views: array[int], costs: array[int], offset: int, values: array[float]) -> None:
        self.s, self.size = cython.cast(State, state), len(costs)
        longs = [array("q", bytes(16 * len(views))) for _ in range(4)]
        doubles = [array("d", bytes(16 * len(views))) for _ in range(2)]
        self.held = [None, views, costs, values, longs, doubles]
        self.views, self.costs, self.values = ints_of(views), longs_of(costs), doubles_of(values)
        self.lows, self.highs, self.weights = longs_of(longs[0]), longs_of(longs[1]), longs_of(longs[2])
        self.gains, self.trials, self.told = doubles_of(doubles[0]), doubles_of(doubles[1]), longs_of(longs[3])
        self.branch, self.offset = -1, offset
        for j in range(self.size):
            self.told[2 * j + 1] = 1  # as a new column has it

    def set_rows(
        self,
        starts: array[int],
        columns: array[int],
        factors: array[int],
        bounds: list[array[int]],
        divisors: array[float],
    ) -> None:
        """A missing bound is one that the columns' own imply. The simplex method has each row over its divisor."""
        reaches, multipliers = array("d", bytes(8 * len(starts))), array("d", bytes(8 * len(starts)))
        self.held[0] = starts, columns, factors, bounds, reaches, divisors, multipliers
        self.divisors, self.multipliers = doubles_of(divisors), doubles_of(multipliers)
        self.row_count, self.starts, self.columns = len(starts) - 1, ints_of(starts), ints_of(columns)
        self.factors, self.lowers, self.uppers = longs_of(factors), longs_of(bounds[0]), longs_of(bounds[1])
        self.reaches = doubles_of(reaches)
        _measure(self)

    def depth(self) -> int:
        return self.s.trail.depth

    def ceiling(self) -> int:
        """The most that the objective may be."""
        return -self.s.store.low[self.views[self.size] ^ 1]

    def spend(self, ticks: int) -> None:
        self.s.ticks += ticks

    def sync(self) -> bool:
        """Take in the columns' bounds. Whether the last optimum may be one no longer."""
        return _sync(self)

    def tell(self, change: Any) -> None:
        """Of each column whose bounds have changed since it was last told of."""
        for j in range(self.size):
            if self.lows[j] != self.told[2 * j] or self.highs[j] != self.told[2 * j + 1]:
                self.told[2 * j], self.told[2 * j + 1] = self.lows[j], self.highs[j]
                self.s.ticks += 100
                change(j, self.lows[j], self.highs[j])

    def take(self, values: list[float]) -> list[int]:
        """The new optimum. Returns the columns that are not 0."""
        support = []
        for j in range(self.size):
            self.values[j] = values[j]
            if self.values[j] > 1e-6 or self.values[j] < -1e-6:
                support.append(j)
        return support

    def derive(self, multipliers: list[float], scale: float, has_objective: bool) -> bool:
        """Add up the rows, and give the lemma to the engine for as long as this level lasts. False if it is void."""
        for i in range(self.row_count):
            self.multipliers[i] = multipliers[i]
            self.multipliers[i] *= scale / self.divisors[i]
        if not _combine(self, has_objective):
            return False
        _add_lemma(self)
        return True

    def is_broken(self) -> bool:
        """Whether the last lemma cannot hold at this node."""
        return self.s.store.propagators[self.s.store.propagator_count - 1].slack < 0

    def proved(self) -> int:
        """What the last lemma, if it has the objective, makes that at least."""
        view, weight = self.views[self.size], -self.weights[self.size]
        slack = self.s.store.propagators[self.s.store.propagator_count - 1].slack
        return -self.s.store.low[view ^ 1] - slack // weight if weight > 0 else self.s.store.low[view]

    def pass_on(self) -> None:
        """Let the engine take the next decision."""
        self.s.store.is_advised = True

    def lemma(self) -> tuple[list[int], int]:
        return [self.weights[j] for j in range(self.size + 1)], self.limit

    def learn(self, objective: float) -> None:
        """What the last decision did to the objective (pseudo-costs: Bénichou and others)."""
        if self.branch >= 0 and self.s.trail.depth == self.branch_depth:
            _note_gain(self, self.branch, max(objective - self.branch_from, 0.0) / self.branch_step)
        self.branch = -1

    def fixed(self) -> int:
        """How many columns are."""
        low, count = self.s.store.low, c_int(0)
        for j in range(self.size):
            count += low[self.views[j]] + low[self.views[j] ^ 1] == 0
        return count

    def untried(self) -> list[int]:
        """The fractional columns with a view that has no record."""
        found = []
        for j in range(self.size):
            if _fraction(self, j) > 0 and min(self.trials[2 * j], self.trials[2 * j + 1]) < 1:
                found.append(j)
        return found

    def bounds(self, column: int) -> tuple[int, int]:
        return self.lows[c_int(column)], self.highs[c_int(column)]

    def note(self, column: int, is_up: bool, gain: float) -> None:
        _note_gain(self, 2 * column + is_up, gain)

    def decide(self, objective: float) -> None:
        """Branch on a fractional column, or else follow the optimum. With all fixed, the engine decides."""
        self.branch_from = objective
        _decide(self)


def _extent(g: LpPropagator, j: int) -> float:
    views = g.s.store.views + (g.views[j] & ~1)
    return max(abs(cython.cast(cython.double, views[0].root)), abs(cython.cast(cython.double, views[1].root)), 1.0)


def _measure(g: LpPropagator) -> None:
    for i in range(g.row_count):
        g.reaches[i] = max(abs(g.lowers[i]), abs(g.uppers[i]))
        for k in range(g.starts[i], g.starts[i + 1]):
            g.reaches[i] += abs(g.factors[k]) * _extent(g, g.columns[k])


def _sync(g: LpPropagator) -> bool:
    low = g.s.store.low
    falls = False
    for j in range(g.size):
        least, most = low[g.views[j]], -low[g.views[j] ^ 1]
        if least != g.lows[j] or most != g.highs[j]:
            if least < g.lows[j] or most > g.highs[j] or g.values[j] < least - 1e-6 or g.values[j] > most + 1e-6:
                falls = True
            g.lows[j], g.highs[j] = least, most
    g.s.ticks += 150 + (g.size >> 3)
    return falls


def _combine(g: LpPropagator, has_objective: bool) -> bool:
    """The scale keeps every partial sum below 2^61, rounding included."""
    total: float = _extent(g, g.size) + abs(g.offset) if has_objective else 0.0
    for j in range(g.size if has_objective else 0):
        total += abs(g.costs[j]) * _extent(g, j)
    for i in range(g.row_count):
        total += abs(g.multipliers[i]) * g.reaches[i]
    if not 0 < total < 5e17:  # nor is it a NaN
        return False
    scale: Long = cython.cast(cython.longlong, min(5e17 / total, 1e15))
    g.limit = -scale * g.offset if has_objective else 0
    g.weights[g.size] = -scale if has_objective else 0
    for j in range(g.size):
        g.weights[j] = scale * g.costs[j] if has_objective else 0
    for i in range(g.row_count):
        times = cython.cast(cython.longlong, g.multipliers[i] * scale)
        if times:
            g.limit -= times * (g.lowers[i] if times > 0 else g.uppers[i])
            for k in range(g.starts[i], g.starts[i + 1]):
                g.weights[g.columns[k]] -= times * g.factors[k]
    return True


def _add_lemma(g: LpPropagator) -> None:
    """It runs once, and then only gives reasons; so nothing watches it."""
    store = cython.address(g.s.store)
    if not g.s.trail.depth:
        drop_lemmas(g.s, 0)
    number, first = store[0].propagator_count, store[0].term_count
    width = cython.sizeof(store[0].propagators[0])
    make_room(cython.address(store[0].propagators), cython.address(store[0].propagator_capacity), number + 1, width)
    width = cython.sizeof(store[0].terms[0])
    make_room(cython.address(store[0].terms), cython.address(store[0].term_capacity), first + g.size + 1, width)
    needed = store[0].number_count + g.size + 2
    make_room(cython.address(store[0].numbers), cython.address(store[0].number_capacity), needed, 8)
    p, terms, numbers = store[0].propagators + number, store[0].terms + first, store[0].numbers + store[0].number_count
    numbers[0], p[0].slack = g.limit, g.limit
    size: int = 0
    for j in range(g.size):
        if g.views[j] >> 1 == g.views[g.size] >> 1:  # the objective is a column itself
            g.weights[j] += g.weights[g.size] if g.views[j] == g.views[g.size] else -g.weights[g.size]
            g.weights[g.size] = 0
    for j in range(g.size + 1):
        view: int = g.views[j] ^ (1 if g.weights[j] < 0 else 0)
        weight = abs(g.weights[j])
        p[0].slack -= weight * store[0].low[view]
        if store[0].views[view].root + store[0].views[view ^ 1].root == 0:
            numbers[0] -= weight * store[0].low[view]
        elif weight:
            terms[size].view, terms[size].constant = view, weight
            size += 1
            numbers[size] = cython.cast(cython.longlong, 1) << 62
    p[0].kind, p[0].enforcement, p[0].next, p[0].size = SUM, store[0].true, 0, size
    p[0].priority = 0
    p[0].terms, p[0].numbers, p[0].lits = first, store[0].number_count, g.s.trail.size
    store[0].propagator_count += 1
    store[0].term_count += size
    store[0].number_count += size + 1
    store[0].lemmas += 1
    enqueue(g.s, number)


def _note_gain(g: LpPropagator, place: int, gain: float) -> None:
    g.gains[place] += gain
    g.trials[place] += 1
    g.all_gains += gain
    g.all_trials += 1


def _floor(g: LpPropagator, j: int) -> Long:
    whole = cython.cast(cython.longlong, g.values[j] + 1e-6)
    return max(g.lows[j], min(whole - (whole > g.values[j] + 1e-6), g.highs[j]))


def _fraction(g: LpPropagator, j: int) -> float:
    part = g.values[j] - _floor(g, j)
    return part if part > 1e-6 and _floor(g, j) < g.highs[j] else 0.0


def _estimate(g: LpPropagator, place: int) -> float:
    return (g.gains[place] + 0.1 * (g.all_gains + 1e-3) / (g.all_trials + 1)) / (g.trials[place] + 0.1)


def _decide(g: LpPropagator) -> None:
    best: int = -1
    top = -1e300
    for j in range(g.size):
        if g.lows[j] < g.highs[j]:
            part = _fraction(g, j)
            score = -1.0 if _floor(g, j) > g.lows[j] else -2.0
            if part > 0:
                score = max(_estimate(g, 2 * j) * part, 1e-6) * max(_estimate(g, 2 * j + 1) * (1 - part), 1e-6)
            if g.highs[j] - g.lows[j] > 1:  # most of these follow from the Booleans
                score = score * 1e-6 if part > 0 else score - 2
            if score > top:
                best, top = j, score
    g.s.ticks += g.size >> 2
    if best < 0:
        g.s.store.is_advised = True
        return
    value, part = _floor(g, best), _fraction(g, best)
    is_up: bool = part > 0.3 if part > 0 else value > g.lows[best]
    if part > 0:
        g.branch, g.branch_depth = 2 * best + (1 if is_up else 0), g.s.trail.depth + 1
        g.branch_step = 1 - part if is_up else part
        value += 1 if is_up else 0
    g.s.count.decisions += 1
    open_level(g.s, literal_for(g.s, g.views[best], value) if is_up else literal_for(g.s, g.views[best] ^ 1, -value))
