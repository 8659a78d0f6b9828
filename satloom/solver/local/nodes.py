# cython: language_level=3
"""The nodes and the rows of a graph, while it is built."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cython

from satloom.encoders.bulk import ALWAYS
from satloom.flat.model import FlatModel
from satloom.flat.registry import Affine

FAR = 1 << 62
# The kinds of node. The first three after FREE read a row, and the others have nodes as their arguments.
FREE, SUM, HOLDS, FAILS, SLACK, MAXIMUM, MINIMUM, ABS, PRODUCT, QUOTIENT, REMAINDER = range(11)
ELEMENT, LOOKUP, DENSE, DISTANCE, DUPLICATES = range(11, 16)
OVERLOAD, LATENESS, SHARED_AREA, SUBTOURS, DETACHMENT, FAULTS = range(16, 22)

# Its terms, its least and its greatest activity, and its enforcement literal. A least above the greatest is the one
# activity that it may not have.
Row = tuple[dict[int, int], int, int, int]


class Nodes:
    def __init__(self, model: FlatModel) -> None:
        self.model, self.size = model, len(model.types)
        self.low, self.high, self.values = list(model.bounds[::2]), list(model.bounds[1::2]), model.values
        self.definitions: dict[int, tuple[int, Any, Sequence[int]]] = {}  # a kind, its row or arguments, and numbers
        self.rows: list[Any] = []
        self._nodes: dict[Any, int] = {}
        self.settled: dict[int, tuple[list[int], list[Row]]] = {}  # which rows a definition replaces, and by which

    def span(self, terms: dict[int, int]) -> tuple[int, int]:
        low, high = cython.cast(list, self.low), cython.cast(list, self.high)
        least = most = 0
        for x, weight in cython.cast(dict, terms).items():
            least, most = (
                least + weight * (low if weight > 0 else high)[x],
                most + weight * (high if weight > 0 else low)[x],
            )
        return least, most

    def new(self, low: int, high: int, kind: int, source: Any, numbers: Sequence[int] = ()) -> int:
        self.low.append(low)
        self.high.append(high)
        self.definitions[len(self.low) - 1] = kind, source, numbers
        return len(self.low) - 1

    def node(self, expression: Affine) -> int:
        terms, constant = expression
        if not constant and [*terms.values()] == [1]:
            return next(iter(terms))
        key = constant, *terms.items()
        if key not in self._nodes:
            least, most = self.span(terms)
            self._nodes[key] = self.new(least + constant, most + constant, SUM, (terms, constant, 0, ALWAYS))
        return self._nodes[key]

    def count(self, literals: Sequence[int], low: int, high: int, enforcement: int) -> None:
        terms, shift = cython.cast(dict, {}), 0
        for literal in literals:
            shift += literal == ALWAYS or -ALWAYS < literal < 0
            if abs(literal) != ALWAYS and (total := terms.pop(abs(literal), 0) + (1 if literal > 0 else -1)):
                terms[abs(literal)] = total
        self.require(
            (terms, low - shift if low > 0 else -FAR, high - shift if high < len(literals) else FAR, enforcement), True
        )

    def require(self, row: Row, positive: bool) -> None:
        terms, low, high, enforcement = row
        if enforcement == -ALWAYS:
            return
        if not positive and low == -FAR and high == FAR:
            row = {}, 1, FAR, enforcement
        elif not positive and low == high:
            row = terms, low, low - 1, enforcement
        elif not positive and (low == -FAR or high == FAR):
            row = (terms, high + 1, FAR, enforcement) if low == -FAR else (terms, -FAR, low - 1, enforcement)
        elif not positive:
            row = {self.new(0, 1, FAILS, row): 1}, 1, FAR, enforcement
        self.rows.append(row)
