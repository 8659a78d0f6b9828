"""Products, quotients and remainders, as Python has them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from satloom.cnf import cp_model
from satloom.cnf.cp_model import Term
from satloom.encoders.adders import both
from satloom.encoders.integers import Bit, Integer, View
from satloom.encoders.results import Form
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.kinds.function import FunctionKind
from satloom.flat.registry import KINDS, Range


def _by_bits(encoder: Encoder, x: View, y: View, result: View) -> None:
    """Long multiplication. Each factor is its weighted bits plus a base."""
    out, xs, ys = encoder.out, x.integer.bits(), y.integer.bits()
    out.cnf.expect(25 * len(xs) * len(ys))
    x_base, y_base = (view.weight * view.integer.low + view.offset for view in (x, y))
    terms: dict[Integer, int] = {result.integer: -1}
    for i, first in enumerate(xs):
        for j, second in enumerate(ys):
            terms[Bit(out, both(out, first, second))] = x.weight * y.weight << i + j
    for bits, weight in (xs, x.weight * y_base), (ys, y.weight * x_base):
        terms.update((Bit(out, bit), weight << place) for place, bit in enumerate(bits))
    encoder.results.equate(terms, -x_base * y_base)


def _by_signs(encoder: Encoder, x: View, y: View, result: View) -> None:
    """The propagator takes no negative factor."""
    size = KINDS["product"].of(encoder, *(KINDS["abs"].of(encoder, view) for view in (x, y)))
    alike, a, b = encoder.out.fresh(), x.at_least(0), y.at_least(0)
    encoder.out.each([(-a, -b, alike), (a, b, alike), (a, -b, -alike), (-a, b, -alike)])
    for literal, signed in (alike, result), (-alike, -result):
        encoder.require(literal, "==", signed, -size)
        encoder.require(ALWAYS, "<=", signed, -size)


def _of_switches(encoder: Encoder, x: View, y: View) -> View:
    """Each factor is 0 or one other number, so their product is a conjunction."""
    a, b = (view.at_least(view.high) * (1 if view.high else -1) for view in (x, y))
    gate = encoder.out.fresh()  # not `both`, whose clauses the relaxation does not see
    encoder.out.conjunction(gate, [a, b], True)
    encoder.out.conjunction(-gate, [a, b], False)
    return View(encoder.results.bit(gate).integer, (x.low + x.high) * (y.low + y.high))


class ProductKind(FunctionKind):
    name, record = "product", cp_model.PRODUCT

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return args[0] * args[1]

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        x, y = ranges
        corners = x.low * y.low, x.low * y.high, x.high * y.low, x.high * y.high
        return max(min(corners), 0) if x is y else min(corners), max(corners)

    def prefers_table(self, encoder: Encoder, forms: list[Form]) -> bool | None:
        """A Boolean only switches the other factor on or off, and a constant only scales it."""
        if encoder.engine and any(not terms and constant for terms, constant in forms):
            return None
        return not (encoder.engine and any(len(terms) == 1 and next(iter(terms)).size == 2 for terms, _ in forms))

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        x, y = sorted(views, key=lambda view: view.size)
        if x.size == 1:
            return View(y.integer, y.weight * x.low, y.offset * x.low) if x.low else x
        if y.size == 2 and not (x.low * x.high or y.low * y.high):
            return _of_switches(encoder, x, y)
        result = encoder.results.fresh(*self.bounds((x, x if x.key() == y.key() else y), ()))
        if x.size == 2 and encoder.engine and x.low == 0 <= y.low:  # bounds alone, as its values are seldom wanted
            is_on, scaled = x.at_least(x.high), View(y.integer, y.weight * x.high, y.offset * x.high)
            encoder.engine.views_at_most(ALWAYS, (result, -scaled), 0)
            encoder.engine.views_at_most(is_on, (scaled, -result), 0)
            encoder.engine.views_at_most(-is_on, (result,), 0)
        elif x.size == 2:
            encoder.require(x.at_least(x.high), "==", result, y * -x.high)
            encoder.require(-x.at_least(x.high), "==", result, y * -x.low)
            if x.low == 0 <= y.low:
                encoder.require(ALWAYS, "<=", result, y * -x.high)
        elif not encoder.engine:
            _by_bits(encoder, x, y, result)
        elif x.low < 0 < x.high or y.low < 0 < y.high:
            _by_signs(encoder, x, y, result)
        else:
            signed = [-result if (x.low < 0) != (y.low < 0) else result, *(-v if v.low < 0 else v for v in (x, y))]
            encoder.engine.put(cp_model.PRODUCT, ALWAYS, (), [*map(encoder.engine.term, signed)])
        return result

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        z, x, y = ranges
        return x[0] * y[0] > z[1] or x[1] * y[1] < z[0]

    def rows(self, lp: Any, literals: Sequence[int], terms: Sequence[Term]) -> None:
        """McCormick: (x - a)(y - b) has a known sign at each corner."""
        z, x, y = terms
        for i, a in enumerate(lp.ends(x)):
            for j, b in enumerate(lp.ends(y)):
                sign = -1 if i == j else 1
                lp.at_most(
                    [(z[0], sign), (x[0], -sign * b), (y[0], -sign * a)], sign * (b * x[1] + a * y[1] - z[1] - a * b)
                )


def _quotient_bounds(a: Any, b: Any) -> tuple[int, int]:
    divisors = [d for d in (b.low, -1, 1, b.high) if d and b.low <= d <= b.high]
    corners = [n // d for n in (a.low, a.high) for d in divisors]
    return min(corners, default=0), max(corners, default=0)


def _remainder_bounds(a: Any, b: Any) -> tuple[int, int]:
    low, high = min(b.low + 1, 0), max(b.high - 1, 0)
    return max(low, a.low) if a.high <= 0 else low, min(high, a.high) if a.low >= 0 else high


def _divide(encoder: Encoder, x: View, y: View) -> tuple[View, View]:
    def make() -> tuple[View, View]:
        quotient, remainder = (encoder.results.fresh(*ends(x, y)) for ends in (_quotient_bounds, _remainder_bounds))
        multiple = KINDS["product"].of(encoder, y, quotient)
        for divisor, rest in (y, remainder), (-y, -remainder):
            if (is_positive := -encoder.implying("<=", divisor)) != -ALWAYS:
                encoder.require(is_positive, "<=", -rest)
                encoder.require(is_positive, "<", rest, -divisor)
                encoder.require(is_positive, "==", x, -multiple, -remainder)
        return quotient, remainder

    parts: tuple[View, View] = encoder.results.shared(("divide", x.key(), y.key()), make)
    return parts


class QuotientKind(FunctionKind):
    name, is_tabular = "quotient", True

    def is_piecewise_linear(self, forms: list[Form]) -> bool:
        return not forms[1][0] and forms[1][1] != 0

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return args[0] // args[1] if args[1] else None

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        return _quotient_bounds(*ranges)

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        return _divide(encoder, *views)[0]


class RemainderKind(FunctionKind):
    name, is_tabular = "remainder", True

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        return args[0] % args[1] if args[1] else None

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        return _remainder_bounds(*ranges)

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        return _divide(encoder, *views)[1]
