# cython: language_level=3
"""Each global constraint as sums that are 0 where it holds, and above 0 elsewhere. Each gets a weight of its own."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, chain
from math import prod
from typing import Any

from satloom.encoders.bulk import ALWAYS
from satloom.flat.registry import Affine, FlatConstraint
from satloom.solver.local.nodes import (
    DENSE,
    DETACHMENT,
    DISTANCE,
    DUPLICATES,
    ELEMENT,
    FAILS,
    FAR,
    FAULTS,
    HOLDS,
    LATENESS,
    OVERLOAD,
    SHARED_AREA,
    SUBTOURS,
    SUM,
    Nodes,
)
from satloom.tuning import DENSE_TABLE

Sums = list[dict[int, int]]
WORST = 1 << 32  # of a violation
CIRCUIT, SUBCIRCUIT, ROUTES = range(3)  # as networks.py has them


def _weighted(literals: Iterable[tuple[int, int]]) -> Affine:
    terms, constant = defaultdict[int, int](int), 0
    for literal, weight in literals:
        constant += weight * (literal == ALWAYS or -ALWAYS < literal < 0)
        terms[abs(literal)] += weight if literal > 0 else -weight
    return {x: weight for x, weight in terms.items() if weight and x != ALWAYS}, constant


def _truths(g: Nodes, literals: Iterable[int]) -> list[int]:
    return [g.node(_weighted([(literal, 1)])) for literal in literals]


def _outside(g: Nodes, expression: Affine, low: int, high: int) -> dict[int, int]:
    terms, constant = expression
    return {g.new(0, 1, FAILS, (terms, low - constant, high - constant, ALWAYS)): 1}


def _measure(g: Nodes, kind: int, args: list[int], numbers: Sequence[int]) -> dict[int, int]:
    return {g.new(0, WORST, kind, args, numbers): 1}


def _overload(g: Nodes, present: list[int], nodes: list[int]) -> dict[int, int]:
    """The nodes are the starts, the durations, the demands and the capacity."""
    count = len(nodes) // 3
    return _measure(g, OVERLOAD, [*(present or _truths(g, [ALWAYS]) * count), *nodes], [0] * count)


def _cumulative(g: Nodes, c: FlatConstraint, nodes: list[int]) -> Sums:
    return [_overload(g, _truths(g, c.literals), nodes)]


def _no_overlap(g: Nodes, c: FlatConstraint, nodes: list[int]) -> Sums:
    count, one = len(nodes) // 2, _truths(g, [ALWAYS])
    present = _truths(g, c.literals) or one * count
    found = [_overload(g, present, nodes + one * (count + 1))]
    return [*found, _measure(g, LATENESS, present + nodes, [*c.parameters, *[0] * count])] if c.parameters else found


def _no_overlap_2d(g: Nodes, c: FlatConstraint, nodes: list[int]) -> Sums:
    return [_measure(g, SHARED_AREA, _truths(g, c.literals) + nodes, [0] * (1 + 5 * len(c.literals)))]


def _duplicates(g: Nodes, nodes: list[int], ignored: Sequence[int]) -> dict[int, int]:
    """Each value has a count, unless they lie too far apart. The terms are then tasks on one machine."""
    low, high, count = min([g.low[x] for x in nodes]), max([g.high[x] for x in nodes]), len(nodes)
    if high - low > 20 * count + 1000:
        hits = [{g.new(0, 1, HOLDS, ({x: 1}, value, value, ALWAYS)): 1 for value in ignored} for x in nodes]
        present = [g.new(0, 1, HOLDS, (one, -FAR, 0, ALWAYS)) for one in hits if ignored]
        return _overload(g, present, nodes + _truths(g, [ALWAYS]) * (2 * count + 1))
    if len(set(nodes)) < count:  # a change is counted once for each node
        nodes = [g.new(g.low[x], g.high[x], SUM, ({x: 1}, 0, 0, ALWAYS)) for x in nodes]
    takers = [0] * (high - low + 1)
    for value, many in {0: count, **dict.fromkeys(ignored, -WORST)}.items():  # all nodes begin at 0
        if low <= value <= high:
            takers[value - low] = many
    return {g.new(0, count, DUPLICATES, nodes, [low, high, max(max(takers) - 1, 0), *takers]): 1}


def _tour(g: Nodes, c: FlatConstraint, nodes: list[int]) -> Sums:
    count, kind = len(nodes), CIRCUIT if c.kind.name == "circuit" else SUBCIRCUIT
    strays = [_outside(g, ({x: 1}, 0), 0, count - 1) for x in nodes if g.low[x] < 0 or g.high[x] >= count]
    return [_duplicates(g, nodes, ()), _measure(g, SUBTOURS, nodes, [kind, count]), *strays]


def _routes(g: Nodes, c: FlatConstraint, nodes: list[int]) -> Sums:
    """Where one arc leaves a node, its successor is the sum of their heads."""
    count = c.parameters[0]
    leaving, entering = ([list[tuple[int, int]]() for _ in range(count)] for _ in range(2))
    for arc, tail, head in zip(c.literals, c.parameters[1::2], c.parameters[2::2], strict=True):
        leaving[tail].append((arc, head))
        entering[head].append((arc, tail))
    found = [_outside(g, _weighted([(arc, 1) for arc, _ in arcs]), 1, 1) for arcs in leaving[1:] + entering[1:]]
    for loop in [arc for arc, head in leaving[0] if not head]:
        found += [_outside(g, _weighted([(loop, 1), (arc, 1)]), 0, 1) for arc, head in leaving[0] if head]
    successors = [g.node(_weighted(arcs)) for arcs in ([], *leaving[1:])]
    return [*found, _measure(g, SUBTOURS, successors + nodes, [ROUTES, count])]


def _connected(g: Nodes, c: FlatConstraint, nodes: list[int]) -> Sums:
    count = len(c.literals) - len(c.parameters) // 2
    around: list[list[int]] = [[] for _ in range(count)]
    for place, (u, v) in enumerate(zip(c.parameters[::2], c.parameters[1::2], strict=True), count):
        around[u] += v, place
        around[v] += u, place
    numbers = [count, *accumulate(map(len, around), initial=count + 2), *chain.from_iterable(around)]
    return [_measure(g, DETACHMENT, _truths(g, c.literals), numbers)]


def _inverse(g: Nodes, c: FlatConstraint, nodes: list[int]) -> Sums:
    low, high = min([g.low[x] for x in nodes]), max([g.high[x] for x in nodes])
    half, found = len(nodes) // 2, dict[int, int]()
    for at, x in enumerate(nodes[:half]):
        found |= _outside(g, ({g.new(low, high, ELEMENT, [*nodes[half:], x]): 1}, 0), at, at)
        if g.low[x] < 0 or g.high[x] >= half:
            found |= _outside(g, ({x: 1}, 0), 0, half - 1)
    return [found]


def _dense(g: Nodes, nodes: list[int], entries: dict[Any, int], default: int) -> tuple[int, list[int], list[int]]:
    """The definition of a function that is listed for every choice of values."""
    sizes = [g.high[x] - g.low[x] + 1 for x in nodes]
    table = [default] * prod(sizes)
    for values, result in entries.items():
        place = 0
        for x, size, value in zip(nodes, sizes, values, strict=True):
            if not g.low[x] <= value <= g.high[x]:
                break
            place = place * size + value - g.low[x]
        else:
            table[place] = result
    return DENSE, nodes, table


def _table(g: Nodes, c: FlatConstraint, nodes: list[int]) -> dict[int, int]:
    """A column that the others settle, such as a cost, becomes their function."""
    rows = [*zip(*[c.parameters[1 + at :: len(nodes)] for at in range(len(nodes))], strict=True)]
    sizes = [g.high[x] - g.low[x] + 1 for x in nodes]
    for at in (len(nodes) - 1, 0) if c.enforcement == ALWAYS and c.positive and len(nodes) > 1 else ():
        x, others = nodes[at], nodes[:at] + nodes[at + 1 :]
        if x not in g.definitions and x not in others and prod(sizes) <= DENSE_TABLE * sizes[at]:
            results = {row[:at] + row[at + 1 :]: row[at] for row in rows if g.low[x] <= row[at] <= g.high[x]}
            if len(results) == len(rows):
                g.definitions[x] = _dense(g, others, results, g.high[x])
                g.settled[x] = [], []
                return {g.new(0, 1, *_dense(g, others, dict.fromkeys(results, 0), 1)): 1}
    if prod(sizes) <= min(DENSE_TABLE, 50 * len(rows)):
        return {g.new(0, 1, *_dense(g, nodes, dict.fromkeys(rows, 0), 1)): 1}
    return {g.new(0, len(nodes), DISTANCE, nodes, c.parameters[1:]): 1}


def _automaton(g: Nodes, nodes: list[int], numbers: Sequence[int]) -> dict[int, int]:
    """Where it has no transition, it counts a fault and stays."""
    finals, steps = numbers[1 : 1 + numbers[0]], numbers[1 + numbers[0] :]
    moves = dict(zip(zip(steps[::3], steps[1::3], strict=True), steps[2::3], strict=True))
    last, state, faults = max(chain([0], steps[::3], steps[2::3], finals)), g.node(({}, 0)), {}
    if 3 * len(moves) < len(steps) or (last + 1) * sum([g.high[x] - g.low[x] + 1 for x in nodes]) > DENSE_TABLE:
        return _measure(g, FAULTS, nodes, [last + 1, *numbers])
    for x in nodes:
        stays = {(one, value): one for one in range(last + 1) for value in range(g.low[x], g.high[x] + 1)}
        faults[g.new(0, 1, *_dense(g, [state, x], dict.fromkeys(moves, 0), 1))] = 1
        state = g.new(0, last, *_dense(g, [state, x], stays | moves, 0))
    return faults | {g.new(0, 1, *_dense(g, [state], {(one,): 0 for one in finals}, 1)): 1}


VIOLATIONS: dict[str, Callable[[Nodes, FlatConstraint, list[int]], Sums]] = {
    "all_different": lambda g, c, nodes: [_duplicates(g, nodes, c.parameters)],
    "table": lambda g, c, nodes: [_table(g, c, nodes)],
    "regular": lambda g, c, nodes: [_automaton(g, nodes, c.parameters)],
    "inverse": _inverse,
    "cumulative": _cumulative,
    "no_overlap": _no_overlap,
    "no_overlap_2d": _no_overlap_2d,
    "circuit": _tour,
    "subcircuit": _tour,
    "routes": _routes,
    "connected": _connected,
}
