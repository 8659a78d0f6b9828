"""The chosen part of a graph is in one piece."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import accumulate
from typing import Any

from satloom.cnf import whole
from satloom.encoders.acyclic import Arcs, write_acyclic
from satloom.encoders.writer import ALWAYS, Writer
from satloom.errors import InputError, quote
from satloom.keywords import spell_checked
from satloom.model.constraints.connectives import And, Or
from satloom.model.encoder import Encoder
from satloom.model.expressions import FALSE, TRUE, Formula, as_formula
from satloom.model.walks import Piece

Pairs = tuple[tuple[int, int], ...]


def _write_tree(out: Writer, guard: int, nodes: list[int], edges: list[int], pairs: Pairs) -> None:
    """Each chosen node but the first has a parent, and no node is its own ancestor."""
    parents: Arcs = [{} for _ in nodes]
    for edge, (u, v) in zip(edges, pairs, strict=True):
        parents[u][v], parents[v][u] = out.cnf.fresh(2)
        out.rows([-parents[u][v], -parents[v][u]], edge)
    earlier = -ALWAYS
    for node, arcs in zip(nodes, parents, strict=True):
        out.clause(-guard, -node, -earlier, *arcs.values())
        before, earlier = earlier, out.fresh()
        out.rows([-before, -node], earlier)
        out.clause(-earlier, before, node)
    write_acyclic(out, guard, parents)


class Connected(Formula):
    """Its arguments are the nodes, and then the edges. An edge is true only with its ends, which are its pair."""

    __slots__ = ("pairs",)
    op = "connected"

    def __init__(self, nodes: list[Formula], edges: list[Formula], pairs: Pairs) -> None:
        self.args, self.pairs = (*nodes, *edges), pairs

    @property
    def _size(self) -> int:
        return len(self.args) - len(self.pairs)

    def value(self, args: list[Any]) -> bool:
        neighbors: dict[int, list[int]] = {node: [] for node in range(self._size) if args[node]}
        for is_chosen, (u, v) in zip(args[self._size :], self.pairs, strict=True):
            if is_chosen:
                neighbors[u].append(v)
                neighbors[v].append(u)
        stack = list(neighbors)[:1]
        while stack:
            stack += neighbors.pop(stack.pop(), ())
        return not neighbors

    def pieces(self) -> list[Piece]:
        return [f"connected(<graph of {self._size} nodes and {len(self.pairs)} edges>)"]

    def details(self) -> Hashable:
        return self.pairs

    def encode(self, encoder: Encoder, guard: int, positive: bool) -> None:
        out, size = encoder.out, self._size
        literals = [encoder.numbers.flag(arg).bits()[0] for arg in self.args]
        nodes, edges = literals[:size], literals[size:]
        if not positive:  # the chosen nodes fall in two sets, with no edge between them
            side, firsts, seconds = (out.cnf.fresh(size) for _ in range(3))
            for witnesses, sign in (firsts, 1), (seconds, -1):
                out.clause(-guard, *witnesses)
                out.rows([-one for one in witnesses], nodes)
                out.rows([-one for one in witnesses], [sign * one for one in side])
                for edge, (u, v) in zip(edges, self.pairs, strict=True):
                    out.clause(-guard, -edge, sign * side[u], -sign * side[v])
        elif encoder.numbers.whole:
            around: list[list[int]] = [[] for _ in nodes]
            for place, (u, v) in enumerate(self.pairs, size):
                around[u] += v, place
                around[v] += u, place
            firsts_of = accumulate((len(each) // 2 for each in around), initial=0)
            numbers = [size, *firsts_of, *(number for each in around for number in each)]
            encoder.numbers.whole.put(whole.CONNECTED, guard, literals, (), numbers)
        else:
            _write_tree(out, guard, nodes, edges, self.pairs)


def _node_formulas(places: dict[Any, int], nodes: Any) -> list[Formula]:
    if isinstance(nodes, Mapping):
        for stranger in nodes.keys() - places.keys():
            raise InputError(f"connected: {quote(stranger)} is not a node of the graph")
        return [as_formula(nodes.get(node, FALSE)) for node in places]
    try:
        return [as_formula(nodes(node) if callable(nodes) else nodes[node]) for node in places]
    except LookupError:
        raise InputError("connected: give the nodes as a dict from each node of the graph to a formula") from None


def _edge_formulas(graph: Any, edges: Any) -> list[tuple[Any, Any, Formula]]:
    if edges is None or callable(edges):
        return [(u, v, TRUE if edges is None else as_formula(edges((u, v)))) for u, v in graph.edges()]
    if not isinstance(edges, Mapping):
        raise InputError("connected: give the edges as a dict from pairs of nodes to formulas")
    for key in edges:
        is_pair = isinstance(key, tuple | frozenset) and 2 <= len(key) <= 2 + graph.is_multigraph()
        if not is_pair or not (graph.has_edge(*key) or graph.has_edge(*tuple(key)[1::-1])):
            raise InputError(f"connected: {quote(key)} is not an edge of the graph")
    return [(tuple(key)[0], tuple(key)[1], as_formula(formula)) for key, formula in edges.items()]


class _Neighbours:
    """A dict from each node to its neighbours, as far as `connected` asks of a graph."""

    def __init__(self, lists: Mapping[Any, Iterable[Any]]) -> None:
        self._pairs = dict.fromkeys((node, other) for node, others in lists.items() for other in others)
        self._nodes = dict.fromkeys([*lists, *(other for _, other in self._pairs)])

    def __iter__(self) -> Iterator[Any]:
        return iter(self._nodes)

    def edges(self) -> Iterable[tuple[Any, Any]]:
        return {frozenset(pair): pair for pair in reversed(self._pairs)}.values()

    def has_edge(self, *pair: Any) -> bool:
        return pair in self._pairs

    def is_multigraph(self) -> bool:
        return False


@spell_checked
def connected(graph: Any, nodes: Any = None, edges: Any = None) -> Formula:
    """The chosen part of a networkx graph is in one piece, or empty. `nodes` and `edges` map each to a formula.

    An edge counts only if both its ends are chosen. Without `edges`, all count; without `nodes`, those are chosen that
    a chosen edge touches. Directions are ignored.
    """
    graph = _Neighbours(graph) if isinstance(graph, dict) else graph
    if not hasattr(graph, "has_edge"):
        raise TypeError(f"connected takes a networkx graph or a dict of neighbours, not {quote(graph)}")
    places = {node: place for place, node in enumerate(graph)}
    between: dict[tuple[int, int], list[Formula]] = {}
    touching: list[list[Formula]] = [[] for _ in places]
    for u, v, formula in _edge_formulas(graph, edges):
        pair = min(places[u], places[v]), max(places[u], places[v])
        touching[pair[0]].append(formula)
        touching[pair[1]].append(formula)
        if u != v:
            between.setdefault(pair, []).append(formula)
    links = [formulas[0] if len(formulas) == 1 else Or(tuple(formulas)) for formulas in between.values()]
    if nodes is None:
        return Connected([TRUE if edges is None else Or(tuple(each)) for each in touching], links, tuple(between))
    chosen = _node_formulas(places, nodes)
    links = [And((link, chosen[u], chosen[v])) for link, (u, v) in zip(links, between, strict=True)]
    return Connected(chosen, links, tuple(between))
