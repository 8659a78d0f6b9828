"""The chosen part of a graph is in one piece."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from satloom.cnf import cp_model
from satloom.encoders.acyclic import Arcs, write_acyclic
from satloom.encoders.writer import ALWAYS, Writer
from satloom.flat.encoder import Encoder
from satloom.flat.kinds.circuit import reached, rows_of
from satloom.flat.registry import FlatConstraint, Kind, Range

Pairs = list[tuple[int, int]]


def _write_tree(out: Writer, enforcement: int, nodes: list[int], edges: list[int], pairs: Pairs) -> None:
    """Each chosen node but the first has a parent, and no node is its own ancestor."""
    parents: Arcs = [{} for _ in nodes]
    for edge, (u, v) in zip(edges, pairs, strict=True):
        parents[u][v], parents[v][u] = out.cnf.fresh(2)
        out.rows([-parents[u][v], -parents[v][u]], edge)
        out.rows([-parents[u][v], -parents[v][u]], [nodes[v], nodes[u]])
    earlier = -ALWAYS
    for node, arcs in zip(nodes, parents, strict=True):
        out.clause(-enforcement, -node, -earlier, *arcs.values())
        before, earlier = earlier, out.fresh()
        out.rows([-before, -node], earlier)
        out.clause(-earlier, before, node)
    write_acyclic(out, enforcement, parents)


def _graph(items: Sequence[Any], parameters: Sequence[int]) -> tuple[Any, Any, Pairs]:
    size = len(items) - len(parameters) // 2
    return items[:size], items[size:], [*zip(parameters[::2], parameters[1::2], strict=True)]


class ConnectedKind(Kind):
    """The literals are the nodes and then the edges, and the parameters the edges' ends.

    An edge counts only with both its ends.
    """

    name, record = "connected", cp_model.CONNECTED

    def evaluate(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> bool:
        nodes, edges, pairs = _graph(truths, parameters)
        neighbors: dict[int, list[int]] = {node: [] for node, is_chosen in enumerate(nodes) if is_chosen}
        for is_chosen, (u, v) in zip(edges, pairs, strict=True):
            if is_chosen and nodes[u] and nodes[v]:
                neighbors[u].append(v)
                neighbors[v].append(u)
        stack = list(neighbors)[:1]
        while stack:
            stack += neighbors.pop(stack.pop(), ())
        return not neighbors

    def clauses(self, encoder: Encoder, c: FlatConstraint) -> None:
        _write_tree(encoder.out, c.enforcement, *_graph(c.literals, c.parameters))

    def propagator(self, encoder: Encoder, c: FlatConstraint) -> None:
        assert encoder.engine
        nodes, _, pairs = _graph(c.literals, c.parameters)
        around: list[list[int]] = [[] for _ in nodes]
        for place, (u, v) in enumerate(pairs, len(nodes)):
            around[u] += v, place
            around[v] += u, place
        firsts = accumulate((len(each) // 2 for each in around), initial=0)
        numbers = [len(nodes), *firsts, *(number for each in around for number in each)]
        encoder.engine.put(cp_model.CONNECTED, c.enforcement, c.literals, (), numbers)

    def negation(self, encoder: Encoder, c: FlatConstraint) -> None:
        """The chosen nodes fall in two sets, with no edge between them."""
        out, (nodes, edges, pairs) = encoder.out, _graph(c.literals, c.parameters)
        half, firsts, seconds = (out.cnf.fresh(len(nodes)) for _ in range(3))
        for witnesses, sign in (firsts, 1), (seconds, -1):
            out.clause(-c.enforcement, *witnesses)
            out.rows([-one for one in witnesses], nodes)
            out.rows([-one for one in witnesses], [sign * one for one in half])
            for edge, (u, v) in zip(edges, pairs, strict=True):
                out.clause(-c.enforcement, -edge, -nodes[u], -nodes[v], sign * half[u], -sign * half[v])

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        n, pairs = numbers[0], numbers[numbers[0] + 2 :]
        arcs = [(node, pairs[2 * at]) for node, at in rows_of(numbers) if truths[pairs[2 * at + 1]] is not False]
        arcs = [arc for arc in arcs if truths[arc[1]] is not False]
        chosen = {node for node in range(n) if truths[node]}
        return bool(chosen) and not chosen <= reached(min(chosen), arcs)
