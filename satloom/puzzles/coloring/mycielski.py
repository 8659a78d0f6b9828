"""Hébrard and Katsirelos's lower bound: grow a clique by Mycielski's step, which needs one more colour each time.

Given a subgraph H, find for each node a twin (maybe itself) next to all its neighbours in H, and an apex next to all
the twins. Sets of nodes are the bits of an integer.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import and_
from random import Random

from satloom.puzzles.coloring.graph import Neighbors

MOST_NODES = 10_000
WORK = 300_000


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


class _Search:
    def __init__(self, graph: Neighbors, seed: int) -> None:
        self.graph = graph
        self.rows = [sum(1 << other for other in others) for others in graph]
        self.random = Random(seed)
        self.work = 0

    def step(self, subgraph: dict[int, set[int]]) -> dict[int, set[int]] | None:
        twins = {}
        apexes = -1
        for node, others in subgraph.items():
            twins[node] = reduce(and_, map(self.rows.__getitem__, others))
            reach = 0
            for twin in _members(twins[node]):
                reach |= self.rows[twin]
                self.work += 1
            self.work += len(others)
            apexes &= reach
            if not apexes:
                return None
        choices = list(_members(apexes))
        apex = self.random.choice(choices[: self.random.choice((1, 2, len(choices)))])
        grown = {node: set(others) for node, others in subgraph.items()}
        for node, others in subgraph.items():
            twin = next(_members(twins[node] & self.rows[apex]))
            for other in (*others, apex):
                grown.setdefault(twin, set()).add(other)
                grown.setdefault(other, set()).add(twin)
        return grown

    def bound(self, clique: list[int]) -> int:
        subgraph: dict[int, set[int]] | None = {node: set(clique) - {node} for node in clique}
        colors = len(clique) - 1
        while subgraph and len(clique) > 1:
            colors += 1
            subgraph = self.step(subgraph)
        return colors

    def some_clique(self) -> list[int]:
        clique: list[int] = []
        candidates = set(range(len(self.graph)))
        self.work += len(candidates) // 8
        while candidates:
            clique.append(self.random.choice(list(candidates)))
            candidates &= self.graph[clique[-1]]
            self.work += 10 + len(candidates) // 8
        return clique


def mycielski_bound(graph: Neighbors, clique: list[int], enough: int, seed: int) -> int:
    """At least this many colours are needed."""
    if len(graph) > MOST_NODES:
        return len(clique)
    search = _Search(graph, seed)
    best = len(clique)
    for attempt in range(20 * len(graph)):
        if best >= enough or search.work > WORK:
            break
        best = max(best, search.bound(search.some_clique() if attempt % 8 else clique))
    return best
