"""The terms take the values of one row of a table."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from satloom.encoders.writer import ALWAYS
from satloom.errors import InputError
from satloom.keywords import spell_checked
from satloom.limits import whole_number
from satloom.model.constraints.base import Global
from satloom.model.constraints.connectives import all_of, any_of
from satloom.model.encoder import Encoder
from satloom.model.expressions import (
    Expression,
    Formula,
    Number,
    Operand,
    is_collection,
    is_truth_value,
    members,
    terms_in,
)
from satloom.model.walks import Piece, call


class Table(Global):
    __slots__ = ("rows",)
    op = "table"

    def __init__(self, terms: tuple[Expression, ...], rows: dict[tuple[int, ...], None]) -> None:
        self.args, self.rows = terms, rows

    def holds(self, args: list[Any]) -> bool:
        return tuple(args) in self.rows

    def pieces(self) -> list[Piece]:
        return call(self.op, self.args, str(list(self.rows)))

    def details(self) -> Hashable:
        return tuple(self.rows)

    def decomposed(self) -> Formula:
        return any_of(all_of(x == value for x, value in zip(self.args, row, strict=True)) for row in self.rows)

    def require(self, encoder: Encoder, guard: int) -> None:
        out, columns = encoder.out, encoder.numbers.by_value(self.args)
        if columns is None:
            super().require(encoder, guard)
            return
        supports: list[dict[Number, list[int]]] = [{value: [] for value in column} for column in columns]
        selectors = out.cnf.fresh(len(self.rows))
        out.clause(-guard, *selectors)
        for selector, row in zip(selectors, self.rows, strict=True):
            for column, support, entry in zip(columns, supports, row, strict=True):
                out.clause(-selector, column.get(entry, -ALWAYS))
                support.get(entry, []).append(selector)
        for column, support in zip(columns, supports, strict=True):
            for value, literal in column.items():  # a value that has lost all its rows goes (Bacchus)
                out.clause(-guard, -literal, *support[value])


@spell_checked
def table(terms: Iterable[Operand], rows: Iterable[Sequence[int]]) -> Formula:
    """The terms take, in order, the values of one of the rows."""
    columns = terms_in(terms)
    given = [*(rows if isinstance(rows, dict) and isinstance(next(iter(rows), 0), tuple) else members(rows))]
    if not all(map(is_collection, given)):
        raise TypeError("table takes rows, each a list of values; for the pairs of a dict, give its items()")
    allowed = {
        tuple(whole_number("a table entry", int(v) if is_truth_value(v) else v) for v in row): None for row in given
    }
    for row in allowed:
        if len(row) != len(columns):
            raise InputError(f"the table row {row} has {len(row)} values for {len(columns)} terms")
    return Table(columns, allowed)
