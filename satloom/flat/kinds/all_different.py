"""No two arguments are equal, unless their value is one of the parameters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from satloom.cnf import cp_model
from satloom.encoders.bulk import transposed
from satloom.encoders.cp import CpEncoder
from satloom.encoders.integers import View
from satloom.encoders.linear import LinearEncoder
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.registry import KINDS, FlatConstraint, Kind, Range
from satloom.tuning import ALL_DIFFERENT_BY_PAIRS, ALL_DIFFERENT_IN_BULK, ALL_DIFFERENT_LITERALS, DIRECT_VALUES


def _by_value(sums: LinearEncoder, enforcement: int, columns: list[dict[Any, int]], ignored: Sequence[int]) -> None:
    out = sums.out
    takers: defaultdict[Any, list[int]] = defaultdict(list)
    for literals in columns:
        for value, literal in literals.items():
            takers[value].append(literal)
    if not takers.keys().isdisjoint(ignored):
        for value in takers.keys() - set(ignored):
            sums.at_most(enforcement, takers[value], 1)
        return
    if len(takers) < len(columns):
        out.clause(-enforcement)
    for lits in takers.values():
        sums.at_most(enforcement, lits, 1)
        if len(takers) == len(columns):  # a permutation: every value is taken
            out.clause(-enforcement, *lits)


def _are_long_runs(views: list[View]) -> bool:
    """Whether they are many distinct integers, each with a run of values, that lie close together."""
    if (
        len(views) < ALL_DIFFERENT_IN_BULK
        or len({view.integer for view in views}) < len(views)
        or not _is_crowded(views)
    ):
        return False
    is_close = max(view.high for view in views) - min(view.low for view in views) < 4 * len(views)
    return is_close and all(
        view.weight == 1 and isinstance(view.values(), range) and isinstance(view.integer.direct(), range)
        for view in views
    )


def _by_runs(engine: CpEncoder, views: list[View]) -> None:
    """As `_by_value`, with no Python object for each literal."""
    low = min(view.low for view in views)
    takers = transposed([(view.low - low, view.integer.direct()[0], view.size) for view in views])
    if len(takers) < len(views):
        engine.out.clause()
    for lits in takers:
        cp_model.put(engine.out.cnf.cp_model, cp_model.AT_MOST_ONE, 0, lits, (), [False])
        if len(takers) == len(views):
            engine.out.clause(*lits)


def _is_crowded(views: list[View]) -> bool:
    """Whether the values are scarce enough to be worth a literal each."""
    sizes = [view.size for view in views]
    most = max(3 * (len(sizes) - sizes.count(1)), min(3 * len(sizes), 300), 64)
    return max(sizes) <= min(most, DIRECT_VALUES) and sum(sizes) <= ALL_DIFFERENT_LITERALS


def _set_apart(encoder: Encoder, views: list[View], ignored: Sequence[int]) -> list[View]:
    """Each as it is; but where its value is ignored, it has one that is its alone."""
    top, result = max(view.high for view in views), []
    for own, view in enumerate(views, top + 1):
        values = [value for value in ignored if view.low <= value <= view.high]
        if values:
            is_ignored, plain, view = encoder.out.fresh(), view, encoder.results.fresh(view.low, own)
            encoder.out.clause(-is_ignored, *(encoder.implying("==", plain, -value) for value in values))
            encoder.require(is_ignored, "==", view, -own)
            encoder.require(-is_ignored, "==", view, -plain)
            for value in values:
                encoder.require(-is_ignored, "!=", plain, -value)
        result.append(view)
    return result


class AllDifferentKind(Kind):
    name, record = "all_different", cp_model.ALL_DIFFERENT

    def evaluate(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> bool:
        return not self.violation(truths, values, parameters)

    def violation(self, truths: Sequence[bool], values: Sequence[Any], parameters: Sequence[int]) -> int:
        values = [value for value in values if value not in parameters] if parameters else values
        return len(values) - len(set(values))

    def clauses(self, encoder: Encoder, c: FlatConstraint) -> None:
        views = encoder.views(c.args)
        if all(view.size <= DIRECT_VALUES for view in views):
            encoder.cnf.expect(4 * sum(view.size for view in views))
            _by_value(encoder.linear, c.enforcement, [view.by_value() for view in views], c.parameters)
            return
        encoder.cnf.expect(10 * len(views) ** 2)
        for x, y in combinations(_set_apart(encoder, views, c.parameters), 2):
            encoder.require(c.enforcement, "!=", x, -y)

    def propagator(self, encoder: Encoder, c: FlatConstraint) -> None:
        engine, views = encoder.engine, encoder.views(c.args)
        assert engine
        if c.enforcement == ALWAYS and not c.parameters and _are_long_runs(views):
            _by_runs(engine, views)
        elif _is_crowded(views):
            self.clauses(encoder, c)
        if not _is_crowded(views) or (engine.has_views(views) and not c.parameters):
            views = _set_apart(encoder, views, c.parameters)
            engine.put(cp_model.ALL_DIFFERENT, c.enforcement, (), [*map(engine.term, views)])

    def negation(self, encoder: Encoder, c: FlatConstraint) -> None:
        views = _set_apart(encoder, encoder.views(c.args), c.parameters)
        if len(views) <= ALL_DIFFERENT_BY_PAIRS:
            encoder.out.clause(-c.enforcement, *[encoder.implying("==", x, -y) for x, y in combinations(views, 2)])
            return
        i, j = (encoder.results.fresh(0, len(views) - 1) for _ in range(2))
        first, second = (KINDS["element"].of(encoder, *views, index) for index in (i, j))
        encoder.require(c.enforcement, "<", i, -j)
        encoder.require(c.enforcement, "==", first, -second)

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        return any(
            sum(start <= low and high <= end for low, high in ranges) > end - start + 1
            for start, _ in ranges
            for _, end in ranges
            if start <= end
        )
