"""Rectangles of which no two share area."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from satloom.cnf import cp_model
from satloom.encoders.integers import View
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.kinds.no_overlap import is_positive
from satloom.flat.registry import KINDS, FlatConstraint, Kind, Range
from satloom.tuning import ORDERED_TASKS


class Rectangle(NamedTuple):
    corner: tuple[View, View]
    sizes: tuple[View, View]
    conditions: list[int]  # it is in the way where they are all true


def _quarters(items: Sequence[Any]) -> list[Any]:
    n = len(items) // 4
    return [items[at * n : (at + 1) * n] for at in range(4)]


def _rectangles(encoder: Encoder, c: FlatConstraint) -> list[Rectangle]:
    return [
        Rectangle((x, y), (w, h), [present, is_positive(encoder, w), is_positive(encoder, h)])
        for x, y, w, h, present in zip(*_quarters(encoder.views(c.args)), c.literals, strict=True)
    ]


def _ways_apart(a: Rectangle, b: Rectangle) -> Iterator[tuple[View, View, View]]:
    """Each is three parts that add up to at most 0."""
    for axis, (one, other) in product(range(2), ((a, b), (b, a))):
        yield one.corner[axis], one.sizes[axis], -other.corner[axis]


def _end(encoder: Encoder, corner: View, size: View) -> View:
    weights: dict[Any, int] = {corner.integer: corner.weight}
    weights[size.integer] = weights.get(size.integer, 0) + size.weight
    return encoder.results.view(encoder.results.form(weights, corner.offset + size.offset))


def _limit_stacks(encoder: Encoder, c: FlatConstraint, rectangles: list[Rectangle], axis: int) -> None:
    """Those that a line across the axis meets are no wider together than all of them reach."""
    across = [(one.corner[1 - axis], one.sizes[1 - axis]) for one in rectangles]
    if any(size.low < 0 for _, size in across):
        return
    reach = KINDS["maximum"].of(encoder, *(_end(encoder, *side) for side in across))
    room = View(reach.integer, reach.weight, reach.offset - min(corner.low for corner, _ in across))
    tasks = [one.corner[axis] for one in rectangles] + [one.sizes[axis] for one in rectangles]
    present = () if set(c.literals) == {ALWAYS} else c.literals
    KINDS["cumulative"].propagate(encoder, c.enforcement, present, [*tasks, *(size for _, size in across), room])


def _solid(truths: Sequence[bool], values: Sequence[int]) -> list[tuple[int, int, int, int]]:
    """The left, right, bottom and top of each that is present and has area."""
    boxes = zip(*_quarters(values), truths, strict=True)
    return [(x, x + w, y, y + h) for x, y, w, h, present in boxes if present and min(w, h) > 0]


class NoOverlap2dKind(Kind):
    """The arguments are the xs, the ys, the widths and the heights. Each literal says whether one is present."""

    name, record = "no_overlap_2d", cp_model.NO_OVERLAP_2D

    def evaluate(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> bool:
        """Those that a line across the x axis meets lie apart along it, so a new one need only clear its neighbours."""
        solid = _solid(truths, values)
        edges = [(right, False, *span) for _, right, *span in solid] + [(x, True, *span) for x, _, *span in solid]
        met: list[int] = []  # their bottoms and tops, in order
        for _, is_left, bottom, top in sorted(edges):
            at = bisect_right(met, bottom)
            if not is_left:
                del met[at - 1 : at + 1]
            elif at % 2 or (at < len(met) and met[at] < top):
                return False
            else:
                met[at:at] = bottom, top
        return True

    def violation(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> int:
        """The area that pairs share."""
        solid = sorted(_solid(truths, values))
        return sum(
            (min(right, far) - x) * max(min(top, high) - max(bottom, y), 0)
            for at, (_, right, bottom, top) in enumerate(solid)
            for x, far, y, high in solid[at + 1 : bisect_left(solid, (right,))]
        )

    def clauses(self, encoder: Encoder, c: FlatConstraint) -> None:
        encoder.cnf.expect(20 * len(c.literals) ** 2)
        for a, b in combinations(_rectangles(encoder, c), 2):
            ways = [encoder.implying("<=", *way) for way in _ways_apart(a, b)]
            encoder.out.clause(-c.enforcement, *ways, *(-one for one in a.conditions + b.conditions))

    def propagator(self, encoder: Encoder, c: FlatConstraint) -> None:
        engine, out, rectangles = encoder.engine, encoder.out, _rectangles(encoder, c)
        if not engine or len(rectangles) < 2:
            return
        for axis in range(2):
            _limit_stacks(encoder, c, rectangles, axis)
        if len(rectangles) > ORDERED_TASKS:
            engine.put(cp_model.NO_OVERLAP_2D, c.enforcement, c.literals, [*map(engine.term, encoder.views(c.args))])
            return
        axis = max(range(2), key=lambda axis: sum(one.corner[axis].size for one in rectangles))
        for a, b in combinations(rectangles, 2):
            ways = [way for way in _ways_apart(a, b) if sum(part.low for part in way) <= 0]
            if all(sum(part.high for part in way) > 0 for way in ways):
                literals = out.cnf.fresh(len(ways))
                engine.one_way.update(literals)
                out.clause(-c.enforcement, *literals, *(-one for one in a.conditions + b.conditions))
                numbers = [engine.starts.get(one.corner[axis].integer, 0) for one in (a, b)]
                for literal, way in zip(literals, ways, strict=True):
                    engine.views_at_most(literal, way, 0)
                    engine.orders.append((literal, numbers[0], numbers[1]))

    def negation(self, encoder: Encoder, c: FlatConstraint) -> None:
        """Two of them cover one point."""
        rectangles = _rectangles(encoder, c)
        covering = encoder.out.cnf.fresh(len(rectangles))
        for axis in range(2 if rectangles else 0):
            corners = [one.corner[axis] for one in rectangles]
            point = encoder.results.fresh(min(x.low for x in corners), max(x.high for x in corners))
            for literal, one in zip(covering, rectangles, strict=True):
                encoder.require(literal, "<=", one.corner[axis], -point)
                encoder.require(literal, "<", point, -one.corner[axis], -one.sizes[axis])
        encoder.out.rows([-literal for literal in covering], [*c.literals])
        encoder.require(c.enforcement, "<=", 2, *(-encoder.results.bit(literal) for literal in covering))

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        boxes = [box for *box, present in zip(*_quarters(ranges), truths, strict=True) if present]
        return any(
            all(one[axis][0] + one[axis + 2][0] > other[axis][1] for one, other in ((a, b), (b, a)) for axis in (0, 1))
            for a, b in combinations([box for box in boxes if min(box[2][0], box[3][0]) > 0], 2)
        )
