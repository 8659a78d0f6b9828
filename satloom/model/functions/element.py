"""The item of a list that an index picks."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from satloom.cnf import whole
from satloom.cnf.flat import negated
from satloom.encoders.integers import View
from satloom.encoders.writer import ALWAYS
from satloom.errors import quote
from satloom.keywords import spell_checked
from satloom.model.expressions import Expression, Formula, Operand, as_expression, as_number, is_collection, members
from satloom.model.functions.base import Function, Measure, denominator_of, measure, scaled, times
from satloom.model.lists import by_index
from satloom.model.numbers import Numbers
from satloom.model.terms import Choice, Held
from satloom.model.walks import Piece, call

MOST_LINKS = 100_000  # values of all the items, for each to be tied to the result's


def _choices(numbers: Numbers, index: View, items: Sequence[Any], default: Any) -> tuple[list[int], list[Any]]:
    """Literals of which just one is true, and the item of each. The default is for an index out of range."""
    literals = index.among(len(items))
    selectors, chosen = [*literals.values()], [items[place] for place in literals]
    if len(literals) < index.size:
        outside = numbers.out.fresh()
        numbers.out.clause(outside, *selectors)
        numbers.out.rows(-outside, negated(selectors))
        return [*selectors, outside], [*chosen, default]
    return selectors, chosen


def _in_range(index: Expression, reach: Measure, count: int) -> list[Formula]:
    return [*([index >= 0] if reach.low < 0 else []), *([index < count] if reach.high >= count else [])]


def _within(items: Sequence[Any], index: Any) -> Sequence[Any]:
    return items[max(int(index.low), 0) : max(int(index.high) + 1, 0)]


class Lookup(Function):
    """In constants."""

    __slots__ = ("items",)
    op = "lookup"

    def __init__(self, items: tuple[int, ...], index: Expression) -> None:
        self.items = items
        super().__init__((index,))

    def apply(self, args: Sequence[Any]) -> Any:
        return self.items[int(args[0])] if 0 <= args[0] < len(self.items) else None

    def pieces(self) -> list[Piece]:
        return call("element", str(list(self.items)), self.args[0])

    def details(self) -> Hashable:
        return self.items

    def bounds(self, ranges: Sequence[Any]) -> tuple[int, int]:
        items = _within(self.items, ranges[0]) or [0]
        return min(items), max(items)

    def needs(self, measures: list[Measure]) -> list[Formula]:
        return _in_range(self.args[0], measures[0], len(self.items))

    def define(self, numbers: Numbers, views: list[View]) -> View:
        return numbers.results.mapped(*_choices(numbers, views[0], self.items, self.bounds(views)[0]))


class Element(Function):
    """In terms. The index is the last argument."""

    __slots__ = ()
    op = "element"

    def apply(self, args: Sequence[Any]) -> Any:
        return args[int(args[-1])] if 0 <= args[-1] < len(args) - 1 else None

    def pieces(self) -> list[Piece]:
        return call(self.op, self.args[:-1], self.args[-1])

    def bounds(self, ranges: Sequence[Any]) -> tuple[int, int]:
        items = _within(ranges[:-1], ranges[-1])
        return min((item.low for item in items), default=0), max((item.high for item in items), default=0)

    def needs(self, measures: list[Measure]) -> list[Formula]:
        return _in_range(self.args[-1], measures[-1], len(self.args) - 1)

    def define(self, numbers: Numbers, views: list[View]) -> View:
        out, result = numbers.out, numbers.results.fresh(*self.bounds(views))
        selectors, items = _choices(numbers, views[-1], views[:-1], numbers.results.constant(result.low))

        def link_values() -> None:
            for selector, item in zip(selectors, items, strict=True):
                out.rows(-selector, negated(item.integer.direct()), [*map(result.equals, item.values())])
                out.rows(-selector, negated(result.integer.direct()), [*map(item.equals, result.values())])

        if numbers.whole:
            numbers.whole.put(whole.ELEMENT, ALWAYS, selectors, [*map(numbers.whole.term, (result, *items))])
            if result.size * len(items) <= MOST_LINKS:
                result.integer.on_values = lambda: numbers.results.defer(link_values)
            return result
        out.cnf.expect(2 * len(items) * min(result.size, 200))
        for selector, item in zip(selectors, items, strict=True):
            numbers.state(Held(item) == Held(result), selector)
        return result


def _choice_among(items: Sequence[Expression], index: Expression) -> Expression:
    """For reals. The sum with a lookup has no value where the index is out of range."""
    chosen = items[0]
    for place, item in enumerate(items[1:], 1):
        chosen = Choice((index == place, item, chosen))
    return chosen + Lookup((0,) * len(items), index)


@spell_checked
def element(values: Iterable[Operand], index: Operand) -> Expression:
    """The term `values[index]`, from 0. An index out of range makes the nearest comparison false."""
    values = by_index("element", values)
    if not is_collection(values):
        raise TypeError(f"element takes the values first, and then the index; {quote(values)} is no list")
    items, place = [*members(values)], as_expression(index)
    if measure(place).denominator != 1:
        raise TypeError(f"an index must be a whole number, and {quote(place)} need not be")
    if items and is_collection(items[0]):
        raise TypeError("element takes a flat list; for rows[i][j], join the rows and use the index i * width + j")
    if not any(isinstance(item, Expression) or hasattr(item, "__formula__") for item in items):
        numbers = [*map(as_number, items)]
        scale = lcm(*[number.denominator for number in numbers])
        return times(Lookup(tuple(int(number * scale) for number in numbers), place), Fraction(1, scale))
    terms = [*map(as_expression, items)]
    scale = denominator_of(terms)
    return scaled(lambda whole: Element((*whole, place)), terms, scale) if scale else _choice_among(terms, place)
