# cython: infer_types=True, cdivision=True
"""Unit propagation that remembers why, breadth first, so that the reasons are short.

It also propagates that the true nodes of a graph are in one piece: what they cannot reach is false, and a cut vertex or
a bridge between two of them is true (Tarjan's low points).

A literal is twice its variable, plus 1 if it is negative. The variable 0 is true.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import cython

from satloom.cnf.flat import zeros
from satloom.encoders.bulk import ALWAYS

if not cython.compiled:
    from satloom.native import Ints, Long, ints_of

    CUT_WEIGHT = 4

NONE = -1  # as a reason. Below it, -2 less a node stands for a cut between that node and its graph's root


class Graph(NamedTuple):
    """Its selector, nodes and edges are literals."""

    selector: int
    nodes: Sequence[int]
    edges: Sequence[int]
    pairs: Iterable[tuple[int, int]]


def coded(literal: int) -> int:
    return int(literal < 0) if abs(literal) == ALWAYS else 2 * abs(literal) + (literal < 0)


@cython.cclass
class Implications:
    buffers: list[array[int]]
    truths: array[int]  # by literal
    trail: array[int]
    places: array[int]  # by variable: where it is in the trail
    size: int  # of the trail
    done: int
    ticks: Long
    marks: Ints  # by literal: the number of the last probe that needed it, or minus that of a call that implied it
    probes: int
    is_true: Ints
    order: Ints
    place: Ints
    reasons: Ints  # by variable: where its clause starts
    roots: Ints  # by variable: the node on the other side of its cut
    flat: Ints  # the clauses, each ending in 0
    starts: Ints  # by literal: where the clauses that its truth shortens are listed
    uses: Ints
    graphs: int
    firsts: Ints  # by graph: its first node
    selectors: Ints  # by node
    nodes: Ints
    arcs: Ints  # by node: where its pairs of a neighbour and an edge start
    ends: Ints
    numbers: Ints  # by node, in a search: 1 + how many came before it
    lows: Ints
    below: Ints  # a true node in its subtree, or NONE
    next_arc: Ints
    stack: Ints
    root: int  # of the last graph that was searched
    has_cut: int  # whether a graph's cut has been among the clauses given out

    def __init__(self, flat: array[int], variables: int, graphs: Sequence[Graph]) -> None:
        self.buffers = []
        self.truths, self.trail, self.places = zeros(2 * variables + 2), zeros(variables + 1), zeros(variables + 1)
        self.is_true, self.order, self.place = ints_of(self.truths), ints_of(self.trail), ints_of(self.places)
        self.reasons, self.roots = ints_of(self._kept([NONE] * (variables + 1))), ints_of(self._room(variables + 1))
        self.flat, self.uses = ints_of(self._kept(flat)), ints_of(self._room(len(flat)))
        self.starts = ints_of(self._room(2 * variables + 4))
        self.marks = ints_of(self._room(2 * variables + 2))
        self.is_true[0], self.size, self.done = 1, 1, 1
        _index(self, len(flat), 2 * variables + 2)
        self._add_graphs(graphs)

    def _kept(self, items: Iterable[int]) -> array[int]:
        self.buffers.append(array("i", items))
        self.buffers[-1].append(0)
        return self.buffers[-1]

    def _room(self, size: int) -> array[int]:
        return self._kept(zeros(size))

    def _add_graphs(self, graphs: Sequence[Graph]) -> None:
        firsts = [0, *accumulate([len(graph.nodes) for graph in graphs])]
        around: list[list[int]] = [[] for _ in range(firsts[-1])]
        for first, graph in zip(firsts, graphs, strict=False):
            for edge, (u, v) in zip(graph.edges, graph.pairs, strict=True):
                around[first + u] += first + v, edge
                around[first + v] += first + u, edge
        self.graphs, self.firsts = len(graphs), ints_of(self._kept(firsts))
        self.selectors = ints_of(self._kept([graph.selector for graph in graphs for _ in graph.nodes]))
        self.nodes = ints_of(self._kept([node for graph in graphs for node in graph.nodes]))
        self.arcs = ints_of(self._kept([0, *accumulate(map(len, around))]))
        self.ends = ints_of(self._kept(chain.from_iterable(around)))
        self.numbers, self.lows = ints_of(self._room(len(around))), ints_of(self._room(len(around)))
        self.below, self.next_arc = ints_of(self._room(len(around))), ints_of(self._room(len(around)))
        self.stack = ints_of(self._room(len(around)))

    def assign(self, literal: int) -> None:
        _assign(self, literal, NONE)

    def undo(self, size: int) -> None:
        _undo(self, size)

    def propagate(self, most: int, with_graphs: bool) -> list[int] | None:
        """A false clause; or None, at a fixed point or once the trail is this long."""
        conflict = _propagate(self, most, with_graphs)
        return None if conflict == NONE else self._clause(conflict, self.root, self.size, NONE)

    def probe(self, literals: list[int], weights: array[int], most: int, skips_implied: bool) -> array[int]:
        """For each: the weight of all that follows; or if it fails, minus that of the literals which led there.

        One that an earlier one has implied cannot fail. If those are skipped, they get 0.
        """
        found = array("i", literals)
        _probe(self, ints_of(found), len(found), ints_of(weights), most, skips_implied)
        return found

    def reason(self, variable: int) -> list[int]:
        """The other literals of the clause that gave it its value."""
        own = self.order[self.place[variable]]
        clause = self._clause(self.reasons[variable], self.roots[variable], self.place[variable], own)
        return [literal for literal in clause if literal != own]

    def _clause(self, reason: int, root: int, before: int, own: int) -> list[int]:
        found = []
        if reason < NONE:
            node, self.has_cut = -2 - reason, 1
            cut = min(self._cut(node, before, own), self._cut(root, before, own), key=len)
            return [self.selectors[node] ^ 1, self.nodes[root] ^ 1, self.nodes[node] ^ 1, *cut]
        while reason >= 0 and self.flat[reason]:
            found.append(self.flat[reason])
            reason += 1
        return found

    def _cut(self, start: int, before: int, own: int) -> list[int]:
        """What bounds the piece around a node: `own`, and literals that were false before a place in the trail."""
        found, reached, cut = [start], {start}, []
        for node in found:
            for arc in range(self.arcs[node], self.arcs[node + 1], 2):
                other = self.ends[arc]
                if other not in reached:
                    for literal in self.ends[arc + 1], self.nodes[other]:
                        if literal == own or (self.is_true[literal ^ 1] and self.place[literal >> 1] < before):
                            cut.append((other, literal))
                            break
                    else:
                        reached.add(other)
                        found.append(other)
        return [pair[1] for pair in cut if pair[0] not in reached]


def _assign(s: Implications, literal: int, reason: int) -> None:
    if not s.is_true[literal] and not s.is_true[literal ^ 1]:
        s.is_true[literal] = 1
        s.reasons[literal >> 1] = reason
        s.place[literal >> 1] = s.size
        s.order[s.size] = literal
        s.size += 1


def _undo(s: Implications, size: int) -> None:
    while s.size > size:
        s.size -= 1
        s.is_true[s.order[s.size]] = 0
    s.done = size


def _index(s: Implications, length: int, literals: int) -> None:
    for at in range(length):
        if s.flat[at]:
            s.flat[at] = 2 * s.flat[at] if s.flat[at] > 0 else 1 - 2 * s.flat[at]
            s.starts[(s.flat[at] ^ 1) + 2] += 1
    for literal in range(literals):
        s.starts[literal + 2] += s.starts[literal + 1]
    clause: int = 0
    for at in range(length):
        if s.flat[at]:
            s.uses[s.starts[(s.flat[at] ^ 1) + 1]] = clause
            s.starts[(s.flat[at] ^ 1) + 1] += 1
        else:
            if at == clause + 1:
                _assign(s, s.flat[clause], clause)
            clause = at + 1


def _by_clauses(s: Implications, most: int) -> int:
    while s.done < s.size < most:
        for use in range(s.starts[s.order[s.done]], s.starts[s.order[s.done] + 1]):
            at: int = s.uses[use]
            last: int = 0
            while s.flat[at]:
                if not s.is_true[s.flat[at] ^ 1]:
                    if last or s.is_true[s.flat[at]]:
                        break
                    last = s.flat[at]
                at += 1
            if not s.flat[at]:
                if not last:
                    return s.uses[use]
                _assign(s, last, s.uses[use])
        s.ticks += 1 + s.starts[s.order[s.done] + 1] - s.starts[s.order[s.done]]
        s.done += 1
    return -1


def _force(s: Implications, literal: int, node: int) -> None:
    if not s.is_true[literal] and not s.is_true[literal ^ 1]:
        s.roots[literal >> 1] = s.root
        _assign(s, literal, -2 - node)


def _enter(s: Implications, node: int, number: int) -> None:
    s.numbers[node] = s.lows[node] = number
    s.below[node] = node if s.is_true[s.nodes[node]] else -1
    s.next_arc[node] = s.arcs[node]


def _search(s: Implications) -> None:
    """Depth first from the root."""
    depth: int = 0
    count: int = 1
    s.stack[0] = s.root
    _enter(s, s.root, 1)
    while True:
        node: int = s.stack[depth]
        arc: int = s.next_arc[node]
        if arc < s.arcs[node + 1]:
            s.next_arc[node] += 2
            other: int = s.ends[arc]
            if s.is_true[s.ends[arc + 1] ^ 1] or s.is_true[s.nodes[other] ^ 1]:
                continue
            if not s.numbers[other]:
                count += 1
                depth += 1
                s.stack[depth] = other
                _enter(s, other, count)
            elif not depth or other != s.stack[depth - 1] or s.ends[arc + 1] != s.ends[s.next_arc[other] - 1]:
                s.lows[node] = min(s.lows[node], s.numbers[other])
        elif depth:
            depth -= 1
            parent: int = s.stack[depth]
            s.lows[parent] = min(s.lows[parent], s.lows[node])
            if s.below[node] >= 0:
                s.below[parent] = s.below[node]
                if s.lows[node] >= s.numbers[parent]:
                    _force(s, s.nodes[parent], s.below[node])
                if s.lows[node] > s.numbers[parent]:
                    _force(s, s.ends[s.next_arc[parent] - 1], s.below[node])
        else:
            return


def _by_graph(s: Implications, first: int, last: int) -> int:
    s.root = -1
    s.ticks += 2 * (last - first)
    for node in range(first, last):
        s.numbers[node] = 0
        if s.root < 0 and s.is_true[s.nodes[node]]:
            s.root = node
    if s.root >= 0:
        _search(s)
        for node in range(first, last):
            if not s.numbers[node]:
                if s.is_true[s.nodes[node]]:
                    return -2 - node
                _force(s, s.nodes[node] ^ 1, node)
    return -1


def _propagate(s: Implications, most: int, with_graphs: int) -> int:
    conflict: int = _by_clauses(s, most)
    graph: int = 0
    quiet: int = 0
    while with_graphs and conflict == -1 and quiet < s.graphs and s.size < most:
        conflict = _by_graph(s, s.firsts[graph], s.firsts[graph + 1])
        quiet = quiet + 1 if s.done == s.size else 0
        graph = (graph + 1) % s.graphs
        if conflict == -1:
            conflict = _by_clauses(s, most)
    return conflict


def _weight_behind(s: Implications, clause: int, start: int, weights: Ints) -> int:
    """Of the literals from `start` on that made a clause false. A graph's cut counts as a few, and ends the way."""
    total: int = 1
    at: int = s.size
    s.probes += 1
    while True:
        total += CUT_WEIGHT * (clause < -1)
        while clause >= 0 and s.flat[clause]:
            s.marks[s.flat[clause] ^ 1] = s.probes
            clause += 1
        at -= 1
        while at > start and s.marks[s.order[at]] != s.probes:
            at -= 1
        if at <= start:
            return total
        total += weights[s.order[at]]
        clause = s.reasons[s.order[at] >> 1]


def _probe(s: Implications, literals: Ints, count: int, weights: Ints, most: int, skips_implied: int) -> None:
    start: int = s.size
    s.probes += 1
    implied: int = -s.probes
    for i in range(count):
        literal, literals[i] = literals[i], 0
        if skips_implied and s.marks[literal] == implied:
            continue
        _assign(s, literal, -1)
        conflict: int = _propagate(s, start + most, 1)
        if conflict != -1:
            literals[i] = -_weight_behind(s, conflict, start, weights)
        for at in range(start, s.size if conflict == -1 else 0):
            literals[i] += weights[s.order[at]]
            s.marks[s.order[at]] = implied
        _undo(s, start)
