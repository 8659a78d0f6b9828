"""The largest or smallest of some terms, and the absolute value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from satloom.cnf import cp_model
from satloom.cnf.cp_model import Term
from satloom.encoders.integers import View
from satloom.encoders.results import Form
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.kinds.function import FunctionKind
from satloom.flat.registry import Range


def _largest(encoder: Encoder, views: list[View], floor: int | None = None) -> View:
    surest = max(views, key=lambda view: view.low)
    views = [view for view in views if view is surest or view.high > surest.low]
    if len(views) == 1:
        return surest
    result = encoder.results.fresh(surest.low if floor is None else floor, max(view.high for view in views))
    if encoder.engine:
        encoder.engine.put(cp_model.MAXIMUM, ALWAYS, (), [*map(encoder.engine.term, (result, *views))])
    elif all(view.integer.is_narrow for view in (result, *views)):
        values = result.values()[1:]
        reached = ([view.at_least(value) for value in values] for view in views)
        encoder.out.rows([-result.at_least(value) for value in values], *reached)
    else:
        encoder.out.clause(*[encoder.implying("<=", result, -view) for view in views])
    for view in reversed(views):
        encoder.require(ALWAYS, "<=", view, -result)
    return result


class _Extreme(FunctionKind):
    def is_piecewise_linear(self, forms: list[Form]) -> bool:
        return True


class MaximumKind(_Extreme):
    name, record = "maximum", cp_model.MAXIMUM

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return max(args)

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        return max(one.low for one in ranges), max(one.high for one in ranges)

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        return _largest(encoder, views)

    def rows(self, lp: Any, literals: Sequence[int], terms: Sequence[Term]) -> None:
        """Of two terms: the result lies under the chord, over the range of their difference."""
        if len(terms) == 3:
            z, x, y = terms
            low, high = lp.ends(x)[0] - lp.ends(y)[1], lp.ends(x)[1] - lp.ends(y)[0]
            weights = (z, high - low), (x, -high), (y, low)
            if low < 0 < high:
                upper = -high * low - sum(term[1] * weight for term, weight in weights)
                lp.at_most([(term[0], weight) for term, weight in weights], upper)

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        return ranges[0][0] > max(high for _, high in ranges[1:])


class MinimumKind(_Extreme):
    name = "minimum"

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return min(args)

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        return min(one.low for one in ranges), min(one.high for one in ranges)

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        return -_largest(encoder, [-view for view in views])


class AbsoluteKind(_Extreme):
    name = "abs"

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return abs(args[0])

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        return max(ranges[0].low, -ranges[0].high, 0), max(-ranges[0].low, ranges[0].high)

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        if encoder.engine:
            views[0].at_least(0)  # bounds tell little until the search has decided the sign
        return _largest(encoder, [views[0], -views[0]], 0)
