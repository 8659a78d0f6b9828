"""Two terms compared."""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable
from typing import Any

from satloom.encoders.linear import Constraint, normalise
from satloom.model.encoder import Encoder
from satloom.model.expressions import COMPARISON, SUM, Expression, Formula
from satloom.model.terms import Linear
from satloom.model.walks import Piece, linear_form, separated

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
OPPOSITES = {">": "<=", ">=": "<", "!=": "=="}


class Comparison(Formula):
    __slots__ = ("relation",)
    op, strength = "compare", COMPARISON

    def __init__(self, left: Expression, relation: str, right: Expression) -> None:
        self.args, self.relation = (left, right), relation

    def value(self, args: list[Any]) -> Any:
        return args[0] is not None and args[1] is not None and RELATIONS[self.relation](*args)

    def pieces(self) -> list[Piece]:
        return separated(self.args, f" {self.relation} ", SUM)

    def details(self) -> Hashable:
        return self.relation

    def leanings(self) -> Iterable[int]:
        left = (">" in self.relation) - ("<" in self.relation)
        return left, -left

    def _read(self, encoder: Encoder) -> tuple[int | tuple[int, int] | Constraint, list[Formula]]:
        """A literal, the conjunction of two, or an integer constraint; for one of OPPOSITES, that of its negation.

        With it, what must hold for both sides to have values.
        """
        numbers = encoder.numbers
        if self not in numbers.readings:
            relation = OPPOSITES.get(self.relation, self.relation)
            weighted, constant = linear_form(Linear(self.args, (1, -1)))
            conditions = [node.defined for node, _ in weighted if node.defined is not None]
            terms, reals, constant = numbers.gather(weighted, constant)
            if reals:
                numbers.readings[self] = numbers.over_reals(terms, reals, -constant, relation), conditions
            else:
                constraint = normalise(terms, -constant, relation)
                numbers.readings[self] = numbers.linear.literal(constraint) or constraint, conditions
        return numbers.readings[self]

    def literal(self, encoder: Encoder) -> int | None:
        meaning, conditions = self._read(encoder)
        if conditions or not isinstance(meaning, int):
            return None
        return -meaning if self.relation in OPPOSITES else meaning

    def encode(self, encoder: Encoder, guard: int, positive: bool) -> None:
        (meaning, conditions), holds = self._read(encoder), positive != (self.relation in OPPOSITES)
        if conditions:
            guard = encoder.where_defined(conditions, guard, positive)
        if isinstance(meaning, Constraint):
            encoder.numbers.linear.require(guard, meaning, holds)
        else:
            encoder.out.conjunction(guard, [meaning] if isinstance(meaning, int) else meaning, holds)
