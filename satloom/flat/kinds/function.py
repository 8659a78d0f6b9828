"""What the functions share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

from satloom.encoders.integers import View
from satloom.encoders.results import Form
from satloom.flat.encoder import Encoder
from satloom.flat.model import DEFINED
from satloom.flat.registry import FlatConstraint, Kind, Range
from satloom.tuning import TABLE_LINEAR


class FunctionKind(Kind):
    """The first argument is a function of the others. Where the function has no value, it may be anything."""

    is_definition = True
    is_tabular: ClassVar[bool] = False  # on few values, a table does better than `define`

    def prefers_table(self, encoder: Encoder, forms: list[Form]) -> bool | None:
        """None where even a function of one integer does better without: a table would swell the relaxation."""
        is_wide = encoder.engine and any(x.size > TABLE_LINEAR for terms, _ in forms for x in terms)
        return None if is_wide and self.is_piecewise_linear(forms) else self.is_tabular

    def is_piecewise_linear(self, forms: list[Form]) -> bool:
        return False

    def apply(self, args: Sequence[Any], parameters: Sequence[int]) -> Any:
        """Its value, or None."""
        raise NotImplementedError

    def bounds(self, ranges: Sequence[Any], parameters: Sequence[int]) -> Range:
        """From the `low` and `high` of each argument."""
        raise NotImplementedError

    def define(self, encoder: Encoder, views: list[View], parameters: Sequence[int]) -> View:
        """Write what ties a result to these arguments. It must leave them free, even where it has no value."""
        raise NotImplementedError

    def evaluate(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> bool | None:
        result = self.apply(values[1:], parameters)
        return None if result is None else bool(result == values[0])

    def result(self, encoder: Encoder, forms: list[Form], parameters: Sequence[int] = ()) -> View:
        def make() -> View:
            return encoder.results.of(
                lambda args: self.apply(args, parameters),
                self.prefers_table(encoder, forms),
                forms,
                lambda views: self.define(encoder, views, parameters),
            )

        key = self.name, tuple(parameters), *((frozenset(weights.items()), constant) for weights, constant in forms)
        view: View = encoder.results.shared(key, make)
        return view

    def of(self, encoder: Encoder, *views: View) -> View:
        """For other kinds' clauses."""
        forms = [({view.integer: view.weight}, view.offset) if view.size > 1 else ({}, view.low) for view in views]
        return self.result(encoder, forms)

    def clauses(self, encoder: Encoder, c: FlatConstraint) -> None:
        result, target = self.result(encoder, encoder.forms(c.args[1:]), c.parameters), next(iter(c.args[0][0]), 0)
        if encoder.model.types[target] == DEFINED and target not in encoder.definitions:
            encoder.definitions[target] = result
        else:
            encoder.require(c.enforcement, "==" if c.positive else "!=", result, -encoder.views(c.args[:1])[0])

    negation = propagator = clauses
