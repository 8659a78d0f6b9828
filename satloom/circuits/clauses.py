# cython: infer_types=True, cdivision=True
"""A graph's cones as clauses, each once. A tree of ands, and a choice or an exclusive or, take one variable."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

if not cython.compiled:
    from satloom.circuits.graph import Graph
    from satloom.native import Ints, Vec, bytes_of, c_int, ints_of, pop, push, push2, release, to_array

    LONGEST = 300  # literals of a required clause, past which shared parts get variables


@cython.cclass
class Tseitin:
    g: Graph
    variables: int
    numbers: Vec  # each node's variable, or 0
    required: Vec  # by node: a bit for each of its signals
    waiting: Vec  # nodes that have a variable, but no clauses yet
    leaves: Vec
    stack: Vec
    out: Vec

    def __init__(self, graph: object) -> None:
        self.g = cython.cast(Graph, graph)

    def __dealloc__(self) -> None:
        release(self.numbers)
        release(self.required)
        release(self.waiting)
        release(self.leaves)
        release(self.stack)
        release(self.out)

    def __len__(self) -> int:
        return self.variables

    def literals(self, signals: Sequence[int], are_required: bool = False) -> array[int]:
        found = array("i", signals)
        write(self, ints_of(found), len(found), are_required)
        return found

    def take(self) -> array[int]:
        """The clauses since the last call."""
        flat = to_array(self.out)
        self.out.size = 0
        return flat

    def values(self, assignment: bytes, inputs: array[int], unmet: int = 0) -> bytes:
        found = bytearray(len(inputs))
        out, signals, model, known = bytes_of(found), ints_of(inputs), bytes_of(assignment), c_int(len(assignment))
        other = c_int(unmet)
        for i in range(c_int(len(inputs))):
            var: int = self.numbers.data[signals[i] >> 1] if signals[i] >> 1 < self.numbers.size else 0
            out[i] = model[var] if 0 < var < known else other
        return bytes(found)


def _literal(t: Tseitin, signal: int) -> int:
    if not t.numbers.data[signal >> 1]:
        t.variables += 1
        t.numbers.data[signal >> 1] = t.variables
        push(t.waiting, signal >> 1)
    return -t.numbers.data[signal >> 1] if signal & 1 else t.numbers.data[signal >> 1]


def _condition(t: Tseitin, node: int) -> int:
    """If the node is ~(c & a) & ~(~c & b), then c; or else 0."""
    left, right = t.g.left.data, t.g.right.data
    first, second = left[node] >> 1, right[node] >> 1
    if not left[node] & right[node] & 1 or left[first] < 0 or left[second] < 0:
        return 0
    if left[first] == left[second] ^ 1 or left[first] == right[second] ^ 1:
        return left[first]
    return right[first] if right[first] == left[second] ^ 1 or right[first] == right[second] ^ 1 else 0


def _gather(t: Tseitin, node: int, room: int) -> None:
    """The signals that it is the conjunction of. Shared gates are opened only while there is room."""
    t.leaves.size = 0
    push2(t.leaves, t.g.left.data[node], t.g.right.data[node])
    at = 0
    while at < t.leaves.size:
        node = t.leaves.data[at] >> 1
        is_closed: bool = t.leaves.data[at] & 1 == 1 or t.g.left.data[node] < 0 or t.numbers.data[node] != 0
        if is_closed or (t.g.uses.data[node] > 1 and t.leaves.size >= room) or _condition(t, node):
            at += 1
        else:
            t.leaves.data[at] = t.g.left.data[node]
            push(t.leaves, t.g.right.data[node])


def _triple(t: Tseitin, first: int, second: int, third: int) -> None:
    push2(t.out, first, second)
    push2(t.out, third, 0)


def _define(t: Tseitin, node: int) -> None:
    own, left, right = t.numbers.data[node], t.g.left.data, t.g.right.data
    condition = _condition(t, node)
    if condition:
        c = _literal(t, condition)
        a = _literal(t, left[left[node] >> 1] ^ right[left[node] >> 1] ^ condition)
        b = _literal(t, left[right[node] >> 1] ^ right[right[node] >> 1] ^ condition ^ 1)
        _triple(t, -c, -a, -own)
        _triple(t, -c, a, own)
        _triple(t, c, -b, -own)
        _triple(t, c, b, own)
        if a != -b:
            _triple(t, a, b, own)
            _triple(t, -a, -b, -own)
        return
    _gather(t, node, 0)
    for i in range(t.leaves.size):
        push2(t.out, -own, _literal(t, t.leaves.data[i]))
        push(t.out, 0)
    for i in range(t.leaves.size):
        push(t.out, -_literal(t, t.leaves.data[i]))
    push2(t.out, own, 0)


def _require(t: Tseitin, root: int) -> None:
    push(t.stack, root)
    while t.stack.size:
        signal = pop(t.stack)
        node: int = signal >> 1
        if t.required.data[node] >> (signal & 1) & 1:
            continue
        t.required.data[node] |= 1 << (signal & 1)
        if t.g.left.data[node] < 0 or t.numbers.data[node] or _condition(t, node):
            push2(t.out, _literal(t, signal), 0)
        elif signal & 1:
            _gather(t, node, LONGEST)
            for i in range(t.leaves.size):
                push(t.out, -_literal(t, t.leaves.data[i]))
            push(t.out, 0)
        else:
            push2(t.stack, t.g.left.data[node], t.g.right.data[node])


def write(t: Tseitin, signals: Ints, count: int, are_required: bool) -> None:
    while t.numbers.size < t.g.left.size:
        push(t.numbers, 0)
        push(t.required, 0)
    for i in range(count):
        if are_required:
            _require(t, signals[i])
        else:
            signals[i] = _literal(t, signals[i])
    while t.waiting.size:
        node = pop(t.waiting)
        if not node:
            push2(t.out, -t.numbers.data[0], 0)
        elif t.g.left.data[node] >= 0:
            _define(t, node)
