"""The integers that stand for sums and functions, where a constraint needs one term."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import product
from math import gcd, prod
from typing import Any

from satloom.encoders.integers import Bit, Flag, Integer, View, packed
from satloom.encoders.linear import LinearConstraint, LinearEncoder, extremes, normalise
from satloom.encoders.tables import write_mapping, write_table
from satloom.encoders.writer import ALWAYS, PROPAGATORS
from satloom.tuning import NARROW, TABLE_ALONE, TABLE_PAIRS

Form = tuple[dict[Integer, int], int]  # weights and a constant


class Results:
    def __init__(self, linear: LinearEncoder, defer: Callable[[Callable[[], None]], None]) -> None:
        self._linear, self._out, self.defer = linear, linear.out, defer
        self._zero = Integer(self._out, "", range(1))
        self._bits: dict[int, Bit] = {}
        self._shared: dict[Hashable, Any] = {}

    def shared(self, key: Hashable, make: Callable[[], Any]) -> Any:
        if key not in self._shared:
            self._shared[key] = make()
        return self._shared[key]

    def constant(self, value: int) -> View:
        return View(self._zero, 1, value)

    def fresh(self, low: int, high: int) -> View:
        return View(self._linear.integer("", range(low, high + 1)))

    def bit(self, literal: int) -> View:
        if abs(literal) == ALWAYS:
            return self.constant(int(literal > 0))
        bit = self._bits.get(abs(literal)) or self._bits.setdefault(abs(literal), Bit(self._out, abs(literal)))
        return View(bit) if literal > 0 else View(bit, -1, 1)

    def form(self, terms: Mapping[Integer | Flag, Any], constant: Any) -> Form:
        """With whole numbers, and integers alone."""
        weights: dict[Integer, int] = {}
        for term, weight in terms.items():
            view = self.bit(term.variable) if isinstance(term, Flag) else View(term)
            constant += weight * view.offset
            weights[view.integer] = weights.get(view.integer, 0) + int(weight) * view.weight
        return {x: weight for x, weight in weights.items() if weight and x is not self._zero}, int(constant)

    def view(self, form: Form) -> View:
        weights, constant = form
        if not weights:
            return self.constant(constant)
        first, weight = next(iter(weights.items()))
        if len(weights) == 1:
            return View(first, weight, constant)
        scale = gcd(*weights.values()) * (1 if weight > 0 else -1)
        reduced = {x: weight // scale for x, weight in weights.items()}
        return View(self.shared(frozenset(reduced.items()), lambda: self._sum(reduced)), scale, constant)

    def compared(self, relation: str, parts: Iterable[View | int]) -> LinearConstraint:
        """Their sum against 0; for !=, the equation."""
        weights: dict[Any, Any] = {}
        constant = 0
        for part in parts:
            if isinstance(part, int) or part.size == 1:
                constant += part if isinstance(part, int) else part.low
            else:
                constant += part.offset
                weights[part.integer] = weights.get(part.integer, 0) + part.weight
        return normalise({x: w for x, w in weights.items() if w}, -constant, relation.replace("!", "="))

    def equate(self, terms: Mapping[Any, Any], constant: int) -> None:
        """The weighted terms add up to the constant."""
        self._linear.require(ALWAYS, normalise({x: w for x, w in terms.items() if w}, constant, "=="), True)

    def _sum(self, weights: dict[Integer, int]) -> Integer:
        low, high = extremes(weights)
        if len(weights) == 2 and prod(x.size for x in weights) <= min(TABLE_PAIRS, (high - low) // 2):
            return self._tabulated(list(weights), self._values(list(weights), [(weights, 0)], sum)).integer
        total = self.fresh(low, high)
        self.equate({**weights, total.integer: -1}, 0)
        self._offer_table(total, list(weights), [(weights, 0)], sum)
        return total.integer

    def of(
        self,
        apply: Callable[[Any], Any],
        is_tabular: bool | None,
        forms: list[Form],
        define: Callable[[list[View]], View],
    ) -> View:
        """What stands for a function of these arguments. Where it has no value, it may be anything.

        With None for `is_tabular`, not even a function of one integer is only a table.
        """
        inputs = list({x: None for weights, _ in forms for x in weights})
        size = prod(x.size for x in inputs[:3])
        most = TABLE_PAIRS if is_tabular and self._out.target != PROPAGATORS else TABLE_ALONE
        most *= is_tabular is not None
        if len(inputs) < 2 and size <= most or len(inputs) == 2 and size <= most and is_tabular:
            return self._tabulated(inputs, self._values(inputs, forms, apply))
        views = [self.view(form) for form in forms]
        sums = list({view.integer: None for view in views if view.size > 1})
        if is_tabular and len(sums) == 1 and sums[0].size <= TABLE_ALONE:  # such as the square of a count
            parts = [({view.integer: view.weight}, view.offset) if view.size > 1 else ({}, view.low) for view in views]
            return self._tabulated(sums, self._values(sums, parts, apply))
        result = define(views)
        self._offer_table(result, inputs, forms, apply)
        return result

    def _values(self, inputs: list[Integer], forms: list[Form], apply: Callable[[Any], Any]) -> list[Any]:
        columns = []
        for weights, constant in forms:
            parts = [[weights.get(x, 0) * value for value in x.domain] for x in inputs]
            columns.append(map(sum, product(*parts, [constant])))
        return [*map(apply, zip(*columns, strict=True))]

    def _tabulated(self, inputs: list[Integer], values: list[Any]) -> View:
        lowest = min((value for value in values if value is not None), default=0)
        values = [lowest if value is None else value for value in values]
        if len(inputs) < 2:
            return self.mapped(inputs[0].direct() if inputs else [ALWAYS], values)
        result = self._linear.integer("", packed(sorted(set(values))))
        write_table(self._out, inputs, values, result)
        return View(result)

    def mapped(self, selectors: Sequence[int], values: Sequence[int]) -> View:
        """The value in the place of the one selector that is true."""
        result = self._linear.integer("", packed(sorted(set(values))))
        if result.size > 1:
            write_mapping(self._out, selectors, values, result)
            result.selected_by(selectors, values)
        return View(result)

    def _offer_table(self, result: View, inputs: list[Integer], forms: list[Form], apply: Callable[[Any], Any]) -> None:
        """Bounds say nothing of the values between them."""
        integer = result.integer

        def write() -> None:
            values = (result.low if value is None else value for value in self._values(inputs, forms, apply))
            write_table(self._out, inputs, [(value - result.offset) // result.weight for value in values], integer)

        is_new = not (integer in inputs or integer.has_values or integer.on_values or integer.size == 1)
        if is_new and len(inputs) <= 2 and prod(x.size for x in inputs) <= TABLE_PAIRS and integer.size <= NARROW:
            integer.on_values = lambda: self.defer(write)
