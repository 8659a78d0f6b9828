"""Formulas over many arguments: all_of, any_of, cardinalities, all_different, tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from satloom.encoders.cardinality import AT_MOST_ONE_ONLY, check_encoding
from satloom.encoders.expressions import Condition, Expression, Formula, Operand, as_expression, as_formula
from satloom.errors import InputError
from satloom.limits import whole_number


class Cardinality(Formula):
    """`op` is at_most, at_least or exactly."""

    __slots__ = ("encoding", "k")

    def __init__(self, op: str, k: int, formulas: Iterable[Condition], encoding: str | None) -> None:
        super().__init__(op, _formulas(formulas))
        self.k = whole_number(f"the bound of {op}", k)
        self.encoding = check_encoding(encoding)
        if encoding in AT_MOST_ONE_ONLY and 1 < self.k < len(self.args):
            raise InputError(
                f"the {encoding} encoding does at-most-one only; for {k}, use sequential, totalizer or network"
            )

    def bounds(self) -> tuple[int, int]:
        return 0 if self.op == "at_most" else self.k, len(self.args) if self.op == "at_least" else self.k


class Table(Formula):
    __slots__ = ("rows",)

    def __init__(self, terms: tuple[Expression, ...], rows: dict[tuple[int, ...], None]) -> None:
        super().__init__("table", terms)
        self.rows = rows


def _formulas(items: Iterable[Condition]) -> tuple[Formula, ...]:
    return tuple([item if isinstance(item, Formula) else as_formula(item) for item in items])


def all_of(formulas: Iterable[Condition]) -> Formula:
    """True when every one is, and so when there is none."""
    return Formula("and", _formulas(formulas))


def any_of(formulas: Iterable[Condition]) -> Formula:
    """True when at least one is."""
    return Formula("or", _formulas(formulas))


def if_then_else(condition: Condition, then: Condition, otherwise: Condition) -> Formula:
    return Formula("ite", _formulas((condition, then, otherwise)))


def at_most(k: int, formulas: Iterable[Condition], *, encoding: str | None = None) -> Formula:
    """At most `k` of the formulas are true. One that is listed twice counts twice."""
    return Cardinality("at_most", k, formulas, encoding)


def at_least(k: int, formulas: Iterable[Condition], *, encoding: str | None = None) -> Formula:
    return Cardinality("at_least", k, formulas, encoding)


def exactly(k: int, formulas: Iterable[Condition], *, encoding: str | None = None) -> Formula:
    return Cardinality("exactly", k, formulas, encoding)


def all_different(terms: Iterable[Operand]) -> Formula:
    """No two of the variables, constants or linear expressions are equal."""
    return Formula("all_different", tuple(map(as_expression, terms)))


def table(terms: Iterable[Operand], rows: Iterable[Sequence[int]]) -> Formula:
    """The terms take, in order, the values of one of the rows."""
    columns = tuple(map(as_expression, terms))
    allowed = {
        tuple(whole_number("a table entry", int(v) if v is True or v is False else v) for v in row): None
        for row in rows
    }
    for row in allowed:
        if len(row) != len(columns):
            raise InputError(f"the table row {row} has {len(row)} values for {len(columns)} terms")
    return Table(columns, allowed)
