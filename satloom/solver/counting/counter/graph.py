# cython: infer_types=True, cdivision=True
"""The graph of which variables share a clause, orders in which to eliminate its nodes, and the tree that each gives.

A long clause is a node of its own, after the variables, and not a clique.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import (
        Ints,
        Long,
        Vec,
        Vecs,
        c_int,
        c_long,
        ints_of,
        push,
        push2,
        refit,
        release,
        sort_pairs,
        to_array,
    )

    LONG = 40
    HIGH_DEGREE = 60  # above this, fill is not worth working out

    BUILD = 0
    BY_FILL = 1
    BY_LAYERS = 2
    BY_NUMBER = 3
    TREE = 4


class EliminationTree(NamedTuple):
    """A node's bag is its neighbours when it is eliminated, and its parent the first of those to follow it."""

    order: array  # type: ignore[type-arg]
    parent: array  # type: ignore[type-arg]
    bags: array  # type: ignore[type-arg]
    bag_at: array  # type: ignore[type-arg]
    bag_size: array  # type: ignore[type-arg]


@cython.cclass
class PrimalGraph:
    nodes: int  # from 1
    variables: int
    edges: Vecs
    filled: Vecs  # scratch, by node
    stamps: Ints
    stamp: int
    keys: Ints
    heap: Vec
    order: Vec
    bags: Vec
    ticks: Long

    def __init__(self, flat: array[int], variables: int) -> None:
        self.variables = variables
        self._do(BUILD, flat, len(flat))

    def __dealloc__(self) -> None:
        for node in range(self.nodes + 1 if self.edges else 0):
            release(self.edges + node)
        for node in range(self.nodes + 1 if self.filled else 0):
            release(self.filled + node)
        refit(cython.address(self.edges), 0, 0, 1)
        refit(cython.address(self.filled), 0, 0, 1)
        refit(cython.address(self.stamps), 0, 0, 1)
        refit(cython.address(self.keys), 0, 0, 1)
        release(self.heap)
        release(self.order)
        release(self.bags)

    def _do(self, request: int, numbers: array[int], amount: int) -> bool:
        return serve(self, c_int(request), ints_of(numbers), c_long(amount)) > 0

    def order_by_fill(self, effort: int) -> None:
        self._do(BY_FILL, zeros(1), effort)

    def order_by_layers(self) -> None:
        self._do(BY_LAYERS, zeros(1), 0)

    def order_by_number(self, leaders: array[int]) -> None:
        """A sweep through these variables, with each other node beside the last of its neighbours."""
        self._do(BY_NUMBER, leaders, len(leaders))

    def last_order(self) -> array[int]:
        return to_array(self.order)

    def tree(self, effort: int) -> EliminationTree | None:
        """Of the last order; None if its bags hold more than `effort` in all."""
        size = self.nodes + 1
        fields = zeros(3 * size)
        if not self._do(TREE, fields, effort):
            return None
        return EliminationTree(
            to_array(self.order), fields[:size], to_array(self.bags), fields[size : 2 * size], fields[2 * size :]
        )


def _mark_all(g: PrimalGraph, nodes: Vec) -> None:
    g.stamp += 1
    for i in range(nodes.size):
        g.stamps[nodes.data[i]] = g.stamp
    g.ticks += 1 + (nodes.size >> 2)


def _tidy(g: PrimalGraph, nodes: Vec, own: int) -> None:
    g.stamp += 1
    g.stamps[own] = g.stamp
    kept = 0
    for i in range(nodes.size):
        if g.stamps[nodes.data[i]] != g.stamp:
            g.stamps[nodes.data[i]] = g.stamp
            nodes.data[kept] = nodes.data[i]
            kept += 1
    g.ticks += 1 + (nodes.size >> 2)
    nodes.size = kept


def _join(g: PrimalGraph, node: int, other: int) -> None:
    edges = g.edges + node
    if edges.size > 2 * edges.split + 64:
        _tidy(g, edges, node)
        edges.split = edges.size
    push(edges, other)


def _build(g: PrimalGraph, flat: Ints, length: Long) -> None:
    hub: int = g.variables
    g.nodes = hub
    start = 0
    for end in range(length):
        if not flat[end]:
            g.nodes += end - start > LONG
            start = end + 1
    refit(cython.address(g.edges), 0, g.nodes + 1, cython.sizeof(g.heap))
    refit(cython.address(g.filled), 0, g.nodes + 1, cython.sizeof(g.heap))
    refit(cython.address(g.stamps), 0, g.nodes + 1, 4)
    refit(cython.address(g.keys), 0, g.nodes + 1, 4)
    start = 0
    for end in range(length):
        if not flat[end]:
            hub += end - start > LONG
            for i in range(start, end):
                for j in range(start, i if end - start <= LONG else start + 1):
                    other: int = abs(flat[j]) if end - start <= LONG else hub
                    _join(g, abs(flat[i]), other)
                    _join(g, other, abs(flat[i]))
            start = end + 1
    for node in range(1, g.nodes + 1):
        _tidy(g, g.edges + node, node)


def _fill(g: PrimalGraph, node: int) -> int:
    """How many edges its elimination would add, with its degree to break ties."""
    near = g.filled + node
    degree = c_long(near.size)
    missing: Long = degree * (degree - 1)
    if degree <= HIGH_DEGREE:
        _mark_all(g, near)
        for i in range(near.size):
            far = g.filled + near.data[i]
            for j in range(far.size if far.size < 20 * HIGH_DEGREE else 0):
                missing -= g.stamps[far.data[j]] == g.stamp
            g.ticks += 1 + (min(far.size, 20 * HIGH_DEGREE) >> 3)
    return min(4 * missing + degree, 2_000_000_000)


def _offer(g: PrimalGraph, node: int) -> None:
    key = _fill(g, node)
    g.keys[node] = key
    at = g.heap.size
    push2(g.heap, 0, 0)
    while at and g.heap.data[(at - 2) >> 2 << 1] > key:
        above = (at - 2) >> 2 << 1
        g.heap.data[at] = g.heap.data[above]
        g.heap.data[at + 1] = g.heap.data[above + 1]
        at = above
    g.heap.data[at] = key
    g.heap.data[at + 1] = node


def _cheapest(g: PrimalGraph) -> int:
    """Or 0, if the heap's first entry is out of date."""
    heap = g.heap.data
    node = heap[1] if g.keys[heap[1]] == heap[0] else 0
    g.heap.size -= 2
    at = 0
    while 2 * at + 2 < g.heap.size:
        below: int = 2 * at + 2
        below += 2 * (below + 2 < g.heap.size and heap[below + 2] < heap[below])
        if heap[below] >= heap[g.heap.size]:
            break
        heap[at] = heap[below]
        heap[at + 1] = heap[below + 1]
        at = below
    heap[at] = heap[g.heap.size]
    heap[at + 1] = heap[g.heap.size + 1]
    return node


def _append(g: PrimalGraph, nodes: Vec, more: Vec) -> None:
    for i in range(more.size):
        push(nodes, more.data[i])


def _by_fill(g: PrimalGraph, limit: Long) -> None:
    for node in range(1, g.nodes + 1):
        (g.filled + node).size = 0
        _append(g, g.filled + node, g.edges + node)
    for node in range(1, g.nodes + 1):
        _offer(g, node)
    while g.heap.size:
        node = _cheapest(g)
        if node:
            g.keys[node] = -1
            push(g.order, node)
            near = g.filled + node
            for i in range(near.size if g.ticks < limit else 0):
                far = g.filled + near.data[i]
                at = 0
                while far.data[at] != node:
                    at += 1
                far.data[at] = near.data[i]
                _append(g, far, near)
                _tidy(g, far, near.data[i])
            for i in range(near.size if g.ticks < limit else 0):
                _offer(g, near.data[i])


def _spread(g: PrimalGraph, start: int) -> None:
    """Breadth first, adding to `order`."""
    done = g.order.size
    g.stamp += 1
    g.stamps[start] = g.stamp
    push(g.order, start)
    while done < g.order.size:
        near = g.edges + g.order.data[done]
        done += 1
        for i in range(near.size):
            if g.stamps[near.data[i]] != g.stamp:
                g.stamps[near.data[i]] = g.stamp
                push(g.order, near.data[i])
        g.ticks += 1 + (near.size >> 2)


def _by_layers(g: PrimalGraph) -> None:
    """From a node on the rim."""
    before = g.stamp
    for node in range(1, g.nodes + 1):
        first = g.order.size
        for _ in range(3 if g.stamps[node] <= before else 0):
            start = g.order.data[g.order.size - 1] if g.order.size > first else node
            g.order.size = first
            _spread(g, start)


def _by_number(g: PrimalGraph, leaders: Ints, count: int) -> None:
    for node in range(g.nodes + 1):
        g.keys[node] = 0
    for i in range(count - 1, -1, -1):
        g.keys[leaders[i]] = i + 1
        push(g.order, leaders[i])
    done = 0
    while done < g.order.size:
        near = g.edges + g.order.data[done]
        for i in range(near.size):
            if not g.keys[near.data[i]]:
                g.keys[near.data[i]] = g.keys[g.order.data[done]]
                push(g.order, near.data[i])
        done += 1
    for node in range(1, g.nodes + 1):
        push2(g.heap, -g.keys[node], node)
    sort_pairs(g.heap)
    g.order.size = 0
    for i in range(1, g.heap.size, 2):
        push(g.order, g.heap.data[i])
    g.heap.size = 0


def _grow(g: PrimalGraph, parent: Ints, most: Long) -> bool:
    bag_at = parent + (g.nodes + 1)
    bag_size = bag_at + (g.nodes + 1)
    g.bags.size = 0
    for i in range(g.nodes):
        g.keys[g.order.data[i]] = i
        (g.filled + (i + 1)).size = 0
    for i in range(g.nodes):
        node = g.order.data[i]
        near = g.filled + node
        _append(g, near, g.edges + node)
        _tidy(g, near, node)
        bag_at[node] = g.bags.size
        for j in range(near.size):
            if g.keys[near.data[j]] > i:
                push(g.bags, near.data[j])
                if not parent[node] or g.keys[near.data[j]] < g.keys[parent[node]]:
                    parent[node] = near.data[j]
        release(near)
        bag_size[node] = g.bags.size - bag_at[node]
        for j in range(bag_at[node], g.bags.size):
            push(g.filled + parent[node], g.bags.data[j])
        if g.bags.size > most:
            return False
    return True


def serve(g: PrimalGraph, request: int, numbers: Ints, amount: Long) -> int:
    if request == TREE:
        return _grow(g, numbers, amount)
    g.order.size = 0
    if request == BUILD:
        _build(g, numbers, amount)
    elif request == BY_FILL:
        _by_fill(g, g.ticks + amount)
    elif request == BY_LAYERS:
        _by_layers(g)
    else:
        _by_number(g, numbers, amount)
    return 1
