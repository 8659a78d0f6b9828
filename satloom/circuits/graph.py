# cython: infer_types=True, cdivision=True
"""An and-inverter graph with structural hashing.

A *signal* is twice a node's number, plus 1 if it is inverted; 0 is false and 1 is true. A gate comes after its two
arguments, and the lesser is on the left. An input, like node 0, has none.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence

import cython

from satloom import limits

if not cython.compiled:
    from satloom.native import (
        Ints,
        Long,
        Vec,
        c_int,
        c_long,
        ints_of,
        pop,
        push,
        release,
        scramble,
        to_array,
    )

    UNMAPPED = -2


@cython.cclass
class Graph:
    left: Vec
    right: Vec
    uses: Vec  # how many gates read each node
    table: Vec
    stamp: Vec  # the last walk that met each node
    image: Vec
    stack: Vec
    order: Vec
    clock: int
    walked: Long  # nodes, in all walks so far

    def __init__(self) -> None:
        self.input()

    def __dealloc__(self) -> None:
        release(self.left)
        release(self.right)
        release(self.uses)
        release(self.table)
        release(self.stamp)
        release(self.image)
        release(self.stack)
        release(self.order)

    def __len__(self) -> int:
        return self.left.size

    def work(self) -> int:
        return self.walked

    def input(self) -> int:
        return _add(self, -1, -1)

    def inputs(self, count: int) -> list[int]:
        return [self.input() for _ in range(count)]

    def both(self, first: int, second: int) -> int:
        return conjoin(self, first, second)

    def either(self, first: int, second: int) -> int:
        return self.both(first ^ 1, second ^ 1) ^ 1

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        return self.either(self.both(condition, then), self.both(condition ^ 1, otherwise))

    def differ(self, first: int, second: int) -> int:
        return self.choose(first & ~1, second | 1, second & ~1) ^ ((first ^ second) & 1)

    def all_of(self, signals: Iterable[int]) -> int:
        """As a balanced tree."""
        layer = sorted(set(signals)) or [1]
        while len(layer) > 1:
            layer = [*map(self.both, layer[::2], layer[1::2]), *layer[len(layer) & ~1 :]]
        return layer[0]

    def any_of(self, signals: Iterable[int]) -> int:
        return self.all_of([signal ^ 1 for signal in signals]) ^ 1

    def arguments(self, signal: int) -> tuple[int, int]:
        """Of its node; -1 for an input's."""
        node = c_int(signal >> 1)
        return self.left.data[node], self.right.data[node]

    def cone(self, roots: Sequence[int]) -> tuple[list[int], list[int]]:
        """The inputs and the gates that these signals hang on, as plain signals in rising order."""
        signals = array("i", roots)
        collect(self, ints_of(signals), len(signals))
        found = sorted(to_array(self.order))
        return [s for s in found if self.left.data[c_int(s >> 1)] < 0], [
            s for s in found if self.left.data[c_int(s >> 1)] >= 0
        ]

    def size(self, roots: Sequence[int]) -> int:
        """In nodes."""
        signals = array("i", roots)
        collect(self, ints_of(signals), len(signals))
        return self.order.size

    def copy(self, roots: Sequence[int], inputs: Iterable[int], images: Iterable[int], target: object) -> list[int]:
        """The roots, built in the target graph with images in place of inputs. Others stay, if that is this graph."""
        into, signals = cython.cast(Graph, target), array("i", roots)
        old, new = array("i", inputs), array("i", images)
        _checked(
            rebuild(self, into, ints_of(signals), len(signals), ints_of(old), ints_of(new), min(len(old), len(new)))
        )
        limits.check_size("gates", into.left.size, limits.GATES)
        return signals.tolist()

    def compact(self, roots: Sequence[int], inputs: Sequence[int]) -> tuple[Graph, list[int]]:
        """A graph of just these roots, whose inputs are the signals 2, 4 and so on."""
        graph = self
        for _ in range(2):  # the first copy may leave gates that it came to do without
            source, graph = graph, Graph()
            images = graph.inputs(len(inputs))
            roots, inputs = source.copy(roots, inputs, images, graph), images
        return graph, list(roots)


def _checked(status: int) -> int:
    if status == UNMAPPED:
        raise KeyError("an input has no image")
    return status


def _slot(g: Graph, first: int, second: int) -> Ints:
    mask: int = g.table.size - 1
    at: int = (scramble(c_long(first) << 32 | second) >> 33) & mask
    while g.table.data[at] and (g.left.data[g.table.data[at]] != first or g.right.data[g.table.data[at]] != second):
        at = (at + 1) & mask
    return g.table.data + at


def _add(g: Graph, first: int, second: int) -> int:
    push(g.left, first)
    push(g.right, second)
    push(g.uses, 0)
    push(g.stamp, 0)
    push(g.image, 0)
    if 2 * g.left.size > g.table.size:
        size: int = max(2 * g.table.size, 64)
        g.table.size = 0
        for _ in range(size):
            push(g.table, 0)
        for node in range(g.left.size - 1):
            if g.left.data[node] >= 0:
                _slot(g, g.left.data[node], g.right.data[node])[0] = node
    if first >= 0:
        _slot(g, first, second)[0] = g.left.size - 1
        g.uses.data[first >> 1] += 1
        g.uses.data[second >> 1] += 1
    return 2 * (g.left.size - 1)


def _absorbed(g: Graph, gate: int, other: int) -> int:
    """Their conjunction, if a look at the gate's arguments settles it; or else -1 (Brummayer and Biere)."""
    a, b = g.left.data[gate >> 1], g.right.data[gate >> 1]
    if a < 0:
        return -1
    clashes: bool = other == a ^ 1 or other == b ^ 1
    if not other & 1 and g.left.data[other >> 1] >= 0:
        c, d = g.left.data[other >> 1] ^ 1, g.right.data[other >> 1] ^ 1
        clashes = clashes or a == c or a == d or b == c or b == d
    if clashes:
        return other if gate & 1 else 0
    if other != a and other != b:
        return -1
    return conjoin(g, other, a ^ b ^ other ^ 1) if gate & 1 else gate


def conjoin(g: Graph, first: int, second: int) -> int:
    if first > second:
        first, second = second, first
    if first == 0 or first == second ^ 1:
        return 0
    if first == 1 or first == second:
        return second
    known: int = _slot(g, first, second)[0]
    if known:
        return 2 * known
    known = _absorbed(g, second, first)
    if known < 0:
        known = _absorbed(g, first, second)
    return _add(g, first, second) if known < 0 else known


def _tick(g: Graph) -> None:
    g.clock += 1
    if g.clock == 2147483647:
        g.clock = 1
        for node in range(g.stamp.size):
            g.stamp.data[node] = 0
    g.stamp.data[0] = g.clock
    g.stack.size = 0


def collect(g: Graph, roots: Ints, count: int) -> None:
    _tick(g)
    g.order.size = 0
    for i in range(count):
        push(g.stack, roots[i] >> 1)
    while g.stack.size:
        node = pop(g.stack)
        if g.stamp.data[node] != g.clock:
            g.stamp.data[node] = g.clock
            push(g.order, 2 * node)
            if g.left.data[node] >= 0:
                push(g.stack, g.left.data[node] >> 1)
                push(g.stack, g.right.data[node] >> 1)
    g.walked += g.order.size


def _image(g: Graph, signal: int) -> int:
    """If it has none yet, -1, and its node is next."""
    if g.stamp.data[signal >> 1] == g.clock:
        return g.image.data[signal >> 1] ^ (signal & 1)
    push(g.stack, signal >> 1)
    return -1


def rebuild(g: Graph, target: Graph, roots: Ints, count: int, inputs: Ints, images: Ints, mapped: int) -> int:
    _tick(g)
    for i in range(mapped):
        g.stamp.data[inputs[i] >> 1] = g.clock
        g.image.data[inputs[i] >> 1] = images[i]
    for i in range(count):
        _image(g, roots[i])
        while g.stack.size:
            node: int = g.stack.data[g.stack.size - 1]
            made: int = 2 * node
            if g.left.data[node] >= 0:
                first: int = _image(g, g.left.data[node])
                second: int = _image(g, g.right.data[node]) if first > 0 else first
                if second < 0:
                    continue
                made = conjoin(target, first, second)
            elif target is not g:
                return UNMAPPED
            g.image.data[node] = made
            g.stamp.data[node] = g.clock
            g.stack.size -= 1
            g.walked += 1
        roots[i] = _image(g, roots[i])
    return 0
