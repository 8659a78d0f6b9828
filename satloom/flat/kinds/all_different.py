"""No two arguments are equal, unless their value is one of the parameters."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, combinations
from typing import Any

from satloom.cnf import cp_model
from satloom.cnf.cp_model import Term
from satloom.encoders.bulk import concatenated, transposed
from satloom.encoders.cp import CpEncoder
from satloom.encoders.integers import View
from satloom.encoders.writer import ALWAYS
from satloom.flat.encoder import Encoder
from satloom.flat.registry import KINDS, FlatConstraint, Kind, Range
from satloom.tuning import (
    ALL_DIFFERENT_BY_PAIRS,
    ALL_DIFFERENT_IN_BULK,
    ALL_DIFFERENT_LITERALS,
    DIRECT_VALUES,
    LONG_ALL_DIFFERENT,
    MATCHED_TERMS,
)


def _matching(sizes: Iterable[int], values: array[int], count: int) -> array[int]:
    """The numbers of the record, from how many values each term has, and which among so many."""
    starts = array("q", accumulate(sizes, initial=0))
    return array("q", (len(starts) - 1, count)) + starts + values + array("q", [-1]) * (len(starts) - 1)


def _by_value(encoder: Encoder, enforcement: int, columns: list[dict[Any, int]], ignored: Sequence[int]) -> None:
    sums, out = encoder.linear, encoder.out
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
    if encoder.engine and MATCHED_TERMS < len(columns) <= len(takers):
        number = dict(zip(takers, range(len(takers)), strict=True))
        values = array("q", map(number.__getitem__, chain(*columns)))
        numbers = _matching(map(len, columns), values, len(takers))
        encoder.engine.put(cp_model.MATCHING, enforcement, array("q", chain(*map(dict.values, columns))), (), numbers)


def _match_lists(encoder: Encoder, enforcement: int, views: list[View]) -> None:
    """Among wide terms, those with lists of values get the clauses, and so do the narrowest of the rest."""
    lists = [view for view in views if not isinstance(view.integer.domain, range) and view.size <= DIRECT_VALUES]
    if len(lists) > MATCHED_TERMS:
        lists += [view for view in views if isinstance(view.integer.domain, range) and view.size <= MATCHED_TERMS]
        _by_value(encoder, enforcement, [view.by_value() for view in lists], ())


def _are_long_runs(views: list[View]) -> bool:
    """Whether they are many distinct integers, each with a run of values, that lie close together."""
    if len(views) < ALL_DIFFERENT_IN_BULK or len({view.integer for view in views}) < len(views):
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
    values = concatenated([range(view.low - low, view.high + 1 - low) for view in views])
    numbers = _matching((view.size for view in views), values, max(view.high for view in views) + 1 - low)
    literals = concatenated([view.integer.direct() for view in views])
    cp_model.put(engine.out.cnf.cp_model, cp_model.MATCHING, 0, literals, (), numbers)


def _least_sum(lows: Iterable[int]) -> int:
    """Of different numbers with these lower bounds."""
    return sum(accumulate(sorted(lows), lambda last, low: max(last + 1, low)))


def _is_crowded(views: list[View]) -> bool:
    """Whether the values are scarce enough to be worth a literal each."""
    sizes = [view.size for view in views]
    most = max(3 * (len(sizes) - sizes.count(1)), min(3 * len(sizes), 300), 64)
    new = sum(view.size for view in views if isinstance(view.integer.domain, range) and not view.integer.has_values)
    return max(sizes) <= min(most, DIRECT_VALUES) and new <= ALL_DIFFERENT_LITERALS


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
            _by_value(encoder, c.enforcement, [view.by_value() for view in views], c.parameters)
            return
        encoder.cnf.expect(10 * len(views) ** 2)
        for x, y in combinations(_set_apart(encoder, views, c.parameters), 2):
            encoder.require(c.enforcement, "!=", x, -y)

    def propagator(self, encoder: Encoder, c: FlatConstraint) -> None:
        engine, views = encoder.engine, encoder.views(c.args)
        assert engine
        is_crowded = _is_crowded(views)
        if is_crowded and c.enforcement == ALWAYS and not c.parameters and _are_long_runs(views):
            _by_runs(engine, views)
        elif is_crowded:
            self.clauses(encoder, c)
        elif not c.parameters:  # bounds do not show the gaps in a list of values
            _match_lists(encoder, c.enforcement, views)
        if not is_crowded or (engine.has_views(views) and not c.parameters):
            terms = [*map(engine.term, _set_apart(encoder, views, c.parameters))]
            engine.put(cp_model.ALL_DIFFERENT, c.enforcement, (), terms)
            if len(terms) > LONG_ALL_DIFFERENT and not is_crowded:
                engine.put_tasks(c.enforcement, (), terms)

    def negation(self, encoder: Encoder, c: FlatConstraint) -> None:
        views = _set_apart(encoder, encoder.views(c.args), c.parameters)
        if len(views) <= ALL_DIFFERENT_BY_PAIRS:
            encoder.out.clause(-c.enforcement, *[encoder.implying("==", x, -y) for x, y in combinations(views, 2)])
            return
        i, j = (encoder.results.fresh(0, len(views) - 1) for _ in range(2))
        first, second = (KINDS["element"].of(encoder, *views, index) for index in (i, j))
        encoder.require(c.enforcement, "<", i, -j)
        encoder.require(c.enforcement, "==", first, -second)

    def rows(self, lp: Any, literals: Sequence[int], terms: Sequence[Term]) -> None:
        """The bounds on the sum of them all."""
        lows, highs = ([lp.ends(term)[side] for term in terms] for side in range(2))
        shift = sum(constant for _, constant in terms)
        lp.at_most([(view, -1) for view, _ in terms], shift - _least_sum(lows))
        lp.at_most([(view, 1) for view, _ in terms], -shift - _least_sum(-high for high in highs))

    def refutes(self, truths: Sequence[bool | None], ranges: Sequence[Range], numbers: Sequence[int]) -> bool:
        return any(
            sum(start <= low and high <= end for low, high in ranges) > end - start + 1
            for start, _ in ranges
            for _, end in ranges
            if start <= end
        )
