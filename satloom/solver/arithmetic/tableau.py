# cython: infer_types=False
"""The simplex tableau: sparse rows of whole numbers, and a value for each variable that satisfies them all.

A value is a pair (r, d), standing for r + d * delta with delta positive and as small as need be.
"""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from typing import Any

Value = tuple[Any, Any]  # ints where whole, which is much faster, and otherwise Fractions


def ratio(top: Any, bottom: Any) -> Any:
    if bottom == 1 or not top:
        return top
    if type(top) is int:
        return Fraction(top, bottom) if top % bottom else top // bottom
    return whole_if_so(top / bottom)


def whole_if_so(number: Any) -> Any:
    return number if type(number) is int or number.denominator != 1 else number.numerator


def _moved(value: Any, top: Any, bottom: Any) -> Any:
    """value + top / bottom. It makes one Fraction at most, since each takes far longer than the arithmetic."""
    if type(value) is int:
        return ratio(value * bottom + top, bottom)
    over, under = value.as_integer_ratio()
    return ratio(over * bottom + top * under, under * bottom)


class Tableau:
    """For each basic variable b: `scales[b] * b` is the sum over `rows[b]` of weight times nonbasic variable."""

    def __init__(self) -> None:
        self.values: list[Value] = []
        self.rows: dict[int, dict[int, int]] = {}
        self.scales: dict[int, int] = {}
        self.columns: list[set[int]] = []

    def add_variable(self) -> int:
        self.values.append((0, 0))
        self.columns.append(set())
        return len(self.values) - 1

    def define(self, basic: int, terms: dict[int, int]) -> None:
        scale = lcm(*[self.scales.get(var, 1) for var in terms])
        row: dict[int, int] = {}
        for var, weight in terms.items():
            for other, factor in self.rows.get(var, {var: 1}).items():
                row[other] = row.get(other, 0) + weight * factor * scale // self.scales.get(var, 1)
        self.rows[basic] = {var: weight for var, weight in row.items() if weight}
        self.scales[basic] = scale
        for var in self.rows[basic]:
            self.columns[var].add(basic)
        real, delta = [sum([weight * self.values[var][part] for var, weight in terms.items()]) for part in (0, 1)]
        self.values[basic] = real, delta

    def shift(self, nonbasic: int, real: Any, delta: Any) -> None:
        values, rows, scales = self.values, self.rows, self.scales
        old = values[nonbasic]
        values[nonbasic] = whole_if_so(old[0] + real), whole_if_so(old[1] + delta)
        (real, real_under), (delta, delta_under) = real.as_integer_ratio(), delta.as_integer_ratio()
        for basic in self.columns[nonbasic]:
            weight, scale = rows[basic][nonbasic], scales[basic]
            first, second = values[basic]
            if real:
                first = _moved(first, real * weight, real_under * scale)
            if delta:
                second = _moved(second, delta * weight, delta_under * scale)
            values[basic] = first, second

    def pivot(self, leaving: int, entering: int) -> None:
        rows, scales, columns = self.rows, self.scales, self.columns
        old = rows.pop(leaving)
        weight = old.pop(entering)
        old[leaving] = -scales.pop(leaving)
        solved = old if weight < 0 else {var: -factor for var, factor in old.items()}
        scale = abs(weight)
        for var in solved:
            columns[var].discard(leaving)
            columns[var].add(entering)
        others, columns[entering] = columns[entering], set()
        others.discard(leaving)
        for basic in others:
            row = rows[basic]
            common = gcd(row[entering], scale) if scale != 1 else 1
            factor, stretch = row.pop(entering) // common, scale // common
            if stretch != 1:
                for var, weight in row.items():
                    row[var] = weight * stretch
                scales[basic] *= stretch
            for var, addend in solved.items():
                before = row.get(var)
                if before is None:
                    row[var] = factor * addend
                    columns[var].add(basic)
                elif after := before + factor * addend:
                    row[var] = after
                else:
                    del row[var]
                    columns[var].remove(basic)
            if scales[basic] != 1 and (common := gcd(scales[basic], *row.values())) != 1:
                scales[basic] //= common
                for var, weight in row.items():
                    row[var] = weight // common
        rows[entering], scales[entering] = solved, scale
