"""The item of a list that an index picks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from satloom.cnf import cp_model
from satloom.cnf.cp_model import Term
from satloom.cnf.flat import negated
from satloom.encoders.integers import View
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.kinds.function import FunctionKind
from satloom.flat.registry import Range
from satloom.tuning import ELEMENT_LINKS, ELEMENT_ROWS


def _choices(encoder: Encoder, index: View, items: Sequence[Any], default: Any) -> tuple[list[int], list[Any]]:
    """Literals of which just one is true, and the item of each. The default is for an index out of range."""
    literals = index.among(len(items))
    selectors, chosen = [*literals.values()], [items[place] for place in literals]
    if len(literals) < index.size:
        outside = encoder.out.fresh()
        encoder.out.clause(outside, *selectors)
        encoder.out.rows(-outside, negated(selectors))
        return [*selectors, outside], [*chosen, default]
    return selectors, chosen


def _within(items: Sequence[Any], index: Any) -> Sequence[Any]:
    return items[max(int(index.low), 0) : max(int(index.high) + 1, 0)]


class LookupKind(FunctionKind):
    """The items are the parameters."""

    name = "lookup"

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return parameters[int(args[0])] if 0 <= args[0] < len(parameters) else None

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        items = _within(parameters, ranges[0]) or [0]
        return min(items), max(items)

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        return encoder.results.mapped(*_choices(encoder, views[0], parameters, self.bounds(views, parameters)[0]))


class ElementKind(FunctionKind):
    """The items are arguments, and the index is the last."""

    name, record = "element", cp_model.ELEMENT

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return args[int(args[-1])] if 0 <= args[-1] < len(args) - 1 else None

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        items = _within(ranges[:-1], ranges[-1])
        return min((item.low for item in items), default=0), max((item.high for item in items), default=0)

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        out, result = encoder.out, encoder.results.fresh(*self.bounds(views, ()))
        selectors, items = _choices(encoder, views[-1], views[:-1], encoder.results.constant(result.low))

        def link_values() -> None:
            for selector, item in zip(selectors, items, strict=True):
                out.rows(-selector, negated(item.integer.direct()), [*map(result.equals, item.values())])
                out.rows(-selector, negated(result.integer.direct()), [*map(item.equals, result.values())])

        if encoder.engine:
            encoder.engine.put(cp_model.ELEMENT, ALWAYS, selectors, [*map(encoder.engine.term, (result, *items))])
            if result.size * len(items) <= ELEMENT_LINKS:
                result.integer.on_values = lambda: encoder.results.defer(link_values)
            return result
        out.cnf.expect(2 * len(items) * min(result.size, 200))
        for selector, item in zip(selectors, items, strict=True):
            encoder.require(selector, "==", item, -result)
        return result

    def rows(self, lp: Any, literals: Sequence[int], terms: Sequence[Term]) -> None:
        """The result is within the chosen item's bounds. In a short list, or one of Booleans, it equals that item."""
        (result, shift), items = terms[0], terms[1:]
        is_tied = len(items) <= ELEMENT_ROWS or lp.ends(terms[0])[1] - lp.ends(terms[0])[0] <= 1
        for side, sign in enumerate((-1, 1)):
            ends = [sign * lp.ends(item)[side] for item in items]
            lp.at_most([(result, sign)], -sign * shift, zip(literals, [-end for end in ends], strict=True))
            for literal, item in zip(literals, items, strict=True) if is_tied else ():
                room = max(sign * (lp.ends(terms[0])[side] - lp.ends(item)[1 - side]), 0)
                lp.at_most([(result, sign), (item[0], -sign)], room + sign * (item[1] - shift), [(literal, room)])

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        (low, high), *items = ranges
        misses = [(truth, item[0] > high or item[1] < low) for truth, item in zip(truths, items, strict=True)]
        return (True, True) in misses or all(truth is False or missed for truth, missed in misses)
