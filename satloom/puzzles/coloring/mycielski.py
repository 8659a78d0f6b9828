"""Hébrard and Katsirelos's lower bound: grow a clique by Mycielski's step, which needs one more colour each time.

Given a subgraph H, find for each node a twin (maybe itself) next to all its neighbours in H, and an apex next to all
the twins. Sets of nodes are the bits of an integer, and nodes of high degree come first.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import islice
from operator import and_

from satloom.puzzles.coloring.graph import Neighbors, subgraph

MOST_NODES = 10_000
WORK = 400_000
APEXES = 8

Subgraph = dict[int, set[int]]


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


class _Search:
    def __init__(self, graph: Neighbors, enough: int) -> None:
        self.rows = [sum(1 << other for other in others) for others in graph]
        self.enough = enough
        self.best = self.work = 0

    def steps(self, inner: Subgraph) -> Iterator[Subgraph]:
        twins = {}
        apexes = -1
        for node, others in inner.items():
            twins[node] = reduce(and_, map(self.rows.__getitem__, others))
            reach = 0
            for twin in _members(twins[node]):
                reach |= self.rows[twin]
            self.work += len(others) + twins[node].bit_count()
            apexes &= reach
            if not apexes:
                return
        for apex in islice(_members(apexes), APEXES):
            grown = {node: set(others) for node, others in inner.items()}
            for node, others in inner.items():
                twin = next(_members(twins[node] & self.rows[apex]))
                self.work += len(others)
                for other in (*others, apex):
                    grown.setdefault(twin, set()).add(other)
                    grown.setdefault(other, set()).add(twin)
            yield grown

    def grow(self, inner: Subgraph, colors: int, limit: int) -> None:
        if colors > self.best:  # progress earns more work, as each step doubles the subgraph
            self.best, self.work = colors, self.work - min(4 * len(inner) ** 2, 10 * WORK)
        for grown in self.steps(inner) if self.best < self.enough else ():
            self.grow(grown, colors + 1, limit)
            if self.work > limit or self.best >= self.enough:
                return

    def clique_from(self, node: int) -> list[int]:
        clique, candidates = [node], self.rows[node]
        while candidates:
            clique.append(next(_members(candidates)))
            candidates &= self.rows[clique[-1]]
        return clique


def mycielski_bound(graph: Neighbors, clique: list[int], enough: int) -> int:
    """At least this many colours are needed."""
    if len(graph) > MOST_NODES:
        return len(clique)
    order = sorted(range(len(graph)), key=lambda node: -len(graph[node]))
    search = _Search(subgraph(graph, order), enough)
    starts = [list(map(order.index, clique)), *map(search.clique_from, range(min(len(graph), 200)))]
    for start in dict.fromkeys(map(frozenset, starts)):
        if len(start) > 1 and search.work < WORK:
            search.grow({node: set(start) - {node} for node in start}, len(start), search.work + WORK // 8)
    return max(search.best, len(clique))
