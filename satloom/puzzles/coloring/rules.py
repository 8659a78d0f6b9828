"""Colouring as constraints on one integer a node."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import pairwise

from satloom import limits
from satloom.encoders.expressions import FALSE, Int
from satloom.model import Model
from satloom.puzzles.coloring.graph import Neighbors, edges_of


def state_rules(model: Model, graph: Neighbors, k: int, names: Sequence[str] | None = None) -> list[Int]:
    limits.check_size("clauses", sum(map(len, graph)) // 2 * min(k, 1024), limits.CLAUSES)
    colors = [model.int(name, 0, max(k - 1, 0)) for name in names or map(str, range(len(graph)))]
    model.add(k > 0 or not graph)
    for u, v in edges_of(graph):
        model.add(colors[u] != colors[v])
    return colors


def take_in_turn(model: Model, colors: Sequence[Int], interchangeable: Sequence[int]) -> None:
    """Of these colours, none is used before the one ahead of it has been."""
    for ahead, color in pairwise(interchangeable[: len(colors) + 1]):
        used = FALSE
        for node in colors:
            model.add((node == color).implies(used))
            used = used | (node == ahead)


def _outward_from(graph: Neighbors, clique: list[int]) -> list[int]:
    """The other nodes, each next the one with the most neighbours among those before it."""
    links = [0] * len(graph)
    for node in clique:
        links[node] = len(graph)
    heap = sorted((-links[node], -len(others), node) for node, others in enumerate(graph))
    order: dict[int, None] = {}
    while heap:
        node = heappop(heap)[2]
        if node not in order:
            order[node] = None
            for other in (other for other in graph[node] if other not in order):
                links[other] += 1
                heappush(heap, (-links[other], -len(graph[other]), other))
    return list(order)[len(clique) :]


def break_symmetry(model: Model, graph: Neighbors, colors: list[Int], clique: list[int], k: int) -> None:
    """The clique takes the first colours, and the rest come into use in order."""
    for color, node in enumerate(clique[:k]):
        model.add(colors[node] == color)
    if k - len(clique) > 1:
        take_in_turn(model, [colors[node] for node in _outward_from(graph, clique)], range(len(clique), k))
