"""The least of a graph that `Coloring` needs, so that plain files do not wait for networkx to load."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from satloom import limits


class EdgeList:
    def __init__(self, nodes: Iterable[Hashable] = ()) -> None:
        self.nodes = dict.fromkeys(nodes)
        self._edges: list[tuple[Hashable, Hashable]] = []

    def add_node(self, node: Hashable) -> None:
        self.nodes[node] = None

    def add_edge(self, u: Hashable, v: Hashable) -> None:
        self.nodes[u] = self.nodes[v] = None
        self._edges.append((u, v))
        if len(self._edges) > 2 * limits.EDGES:  # files may list an edge both ways
            limits.check_size("edges", len(self._edges), limits.EDGES)

    def edges(self) -> list[tuple[Hashable, Hashable]]:
        return self._edges
