"""The linear relaxation of an encoded problem: rows, in whole numbers, that all its solutions satisfy.

A column is known by its key: an integer's view, or minus a variable of the clauses.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice, pairwise
from typing import NamedTuple

from satloom.cnf import cp_model
from satloom.cnf.cp_model import Term
from satloom.encoders.cp import CpEncoder, CpInteger
from satloom.encoders.writer import ALWAYS
from satloom.errors import OnlyClauses
from satloom.flat.registry import KINDS
from satloom.solver.optimize.goal import Goal
from satloom.tuning import CLIQUE_PAIRS, FEW_THRESHOLDS, IMPLIED_LITERALS

LARGEST = 10**12  # of a row's activity; floating point is of no use past it

Weights = dict[int, int]


class Row(NamedTuple):
    weights: Weights
    lower: int | None
    upper: int | None


class Rows:
    def __init__(self, goal: Goal, engine: CpEncoder, check_time: Callable[[], None]) -> None:
        self._engine, self._check_time = engine, check_time
        self._keys = {view: -variable for variable, view in engine.bit_views.items()}
        self.bounds: dict[int, tuple[int, int]] = {}  # of the integers
        self.rivals: dict[int, set[int]] = {}  # literals that are never true together
        self.circuits, self.routes = engine.circuits, engine.routes
        self.costs: Weights = {}
        self.offset = 0  # the cost is the weighted columns plus this
        self._rows: dict[frozenset[tuple[int, int]], Row] = {}
        self._enforced: dict[frozenset[tuple[int, int]], dict[int, int]] = {}  # by a sum, the bound under each literal
        self._read_records(goal)
        self._closures: dict[int, set[int]] = {}
        self._read_counts()
        self._tie_integers()
        self._join_cases()
        self.rows = self._touching(self.costs) if self.costs else list(self._rows.values())
        self.entries = sum(len(row.weights) for row in self.rows)

    @cached_property
    def views(self) -> dict[int, int]:
        """The engine's, for each column. A Boolean gets one if need be."""
        keys = dict.fromkeys([*self.costs, *(key for row in self.rows for key in row.weights)])
        views = {key: key if key > 0 else self._engine.literal_term(-key)[0] for key in keys}
        self._engine.flush()
        return views

    def state_lemma(self, weights: dict[int, int], limit: int) -> None:
        """The weighted views add up to at most the limit."""
        parts = []
        for view, weight in weights.items():
            low, high = self.bounds.get(view & ~1, (0, 1))
            parts.append(((view, 0), weight, *((-high, -low) if view & 1 else (low, high))))
        with suppress(OnlyClauses):
            self._engine.sum_of(ALWAYS, parts, limit)

    def can_break(self, row: Row) -> bool:
        least, most = self.activity(row.weights)
        return (row.lower is not None and least < row.lower) or (row.upper is not None and most > row.upper)

    def activity(self, weights: Weights) -> tuple[int, int]:
        least = most = 0
        for key, weight in weights.items():
            low, high = self.bounds[key] if key > 0 else (0, 1)
            least += weight * (low if weight > 0 else high)
            most += weight * (high if weight > 0 else low)
        return least, most

    def _of_terms(self, terms: Iterable[Term]) -> Weights:
        weights: Weights = {}
        for view, weight in terms:
            if view > 1:
                key = self._keys.get(view & ~1, view & ~1)
                weights[key] = weights.get(key, 0) + (-weight if view & 1 else weight)
        return weights

    def _add(self, weights: Weights, upper: int, enforcement: int = ALWAYS, tightens: bool = False) -> None:
        self._check_time()
        least, most = self.activity(weights)
        if most <= upper or enforcement == -ALWAYS:
            return
        if max(-least, most) > LARGEST:
            weights, upper = self._scaled(weights, upper, -(-max(-least, most) // LARGEST))
            least, most = self.activity(weights)
            if most <= upper or max(-least, most) > 2 * LARGEST:
                return
        if enforcement != ALWAYS:
            weights = weights | {
                -abs(enforcement): weights.get(-abs(enforcement), 0) + (most - upper) * (1 if enforcement > 0 else -1)
            }
            upper = most if enforcement > 0 else upper
        elif tightens and max(map(abs, weights.values()), default=0) > most - upper:
            weights, upper = _tightened(weights, upper, most - upper)
        if 0 in weights.values():
            weights = {key: weight for key, weight in weights.items() if weight}
        if not weights:
            return
        is_turned = weights[min(weights)] < 0
        if is_turned:
            weights = {key: -weight for key, weight in weights.items()}
        key = frozenset(weights.items())
        _, low, high = self._rows.get(key) or (None, None, None)
        if (high is not None and high < -upper) if is_turned else (low is not None and upper < low):
            key, low, high = key | {(0, 0)}, None, None  # bounds that cross in one row would give no dual ray
        if is_turned:
            low = -upper if low is None else max(low, -upper)
        else:
            high = upper if high is None else min(high, upper)
        self._rows[key] = Row(weights, low, high)

    def _scaled(self, weights: Weights, upper: int, divisor: int) -> tuple[Weights, int]:
        """Each weight is rounded down, with its column measured from its least value, so the row stays valid."""
        lows = {key: self.bounds[key][0] if key > 0 else 0 for key in weights}
        room = (upper - sum(weight * lows[key] for key, weight in weights.items())) // divisor
        scaled = {key: weight // divisor for key, weight in weights.items()}
        return scaled, room + sum(weight * lows[key] for key, weight in scaled.items())

    def _equate(self, weights: Weights, total: int) -> None:
        self._add(weights, total)
        self._add({key: -weight for key, weight in weights.items()}, -total)

    def _add_count(self, literals: Iterable[int], k: int, enforcement: int = ALWAYS) -> None:
        self._add(*counted(((literal, 1) for literal in literals), k), enforcement)

    def _read_records(self, goal: Goal) -> None:
        orders = {literal for literal, _, _ in self._engine.orders}
        self.costs = self._of_terms([(goal.view, 1)])
        for kind, enforcement, literals, terms, numbers in cp_model.records(goal.cnf.cp_model):
            if kind == cp_model.INTEGER:
                self.bounds[2 * len(self.bounds) + 2] = numbers[0], numbers[1]
            elif kind == cp_model.BITS:
                first = 2 * len(self.bounds) + 2
                self.bounds.update(dict.fromkeys(range(first, first + 2 * len(literals), 2), (0, 1)))
            elif kind == cp_model.SUM and goal.is_total and (goal.view ^ 1, 1) in terms:
                self.costs = self._of_terms(term for term in terms if term[0] != goal.view ^ 1)
                self.offset = -numbers[0]
            elif kind == cp_model.SUM and abs(enforcement) not in orders:
                self._add(weights := self._of_terms(terms), numbers[0], enforcement or ALWAYS, True)
                if enforcement:
                    bounds = self._enforced.setdefault(frozenset(weights.items()), {})
                    bounds[enforcement] = min(bounds.get(enforcement, numbers[0]), numbers[0])
            elif kind == cp_model.AT_MOST_ONE:
                self._add_count(literals, 1)
            elif not enforcement and kind != cp_model.BOUND_LITERALS and (entry := KINDS.of_record(kind)):
                entry.rows(self, literals, terms)

    def ends(self, term: Term) -> list[int]:
        low, high = self.bounds.get(term[0] & ~1, (0, 0))
        return [term[1] - high, term[1] - low] if term[0] & 1 else [term[1] + low, term[1] + high]

    def at_most(self, terms: Iterable[Term], upper: int, literals: Iterable[tuple[int, int]] = ()) -> None:
        """Views and literals, each with its weight."""
        weights, upper = counted(literals, upper)
        self._add(_summed(weights, self._of_terms(terms).items()), upper)

    def _read_counts(self) -> None:
        pairs = []
        for enforcement, literals, k in self._engine.out.counts or ():
            if enforcement == ALWAYS and k == 1 and len(literals) == 2 and abs(literals[0]) != abs(literals[1]):
                pairs.append(literals)
            else:
                self._add_count(literals, k, enforcement)
        for a, b in pairs[:CLIQUE_PAIRS]:
            self.rivals.setdefault(a, set()).add(b)
            self.rivals.setdefault(b, set()).add(a)
        for clique in _covering_cliques(self.rivals):
            self._add_count(clique, 1)

    def _tie_integers(self) -> None:
        """To the literals of their values; and to those of their thresholds that are in some row."""
        used = {key for row in self._rows.values() for key in row.weights} | self.costs.keys()
        for integer in self._engine.integers:
            thresholds = [(literal, value) for literal, value in integer.thresholds() if -literal in used]
            for selectors, values in integer.selections:
                if integer.has_view:
                    self._equate(*self._less(integer, zip(selectors, values, strict=True)))
                for literal, threshold in thresholds:
                    above = ((one, 1) for one, value in zip(selectors, values, strict=True) if value >= threshold)
                    self._equate(*counted([*above, (literal, -1)], 0))
            if thresholds and integer.has_view and not integer.selections:
                self._add_staircase(integer, sorted(thresholds, key=lambda threshold: threshold[1]))

    def _add_staircase(self, integer: CpInteger, thresholds: list[tuple[int, int]]) -> None:
        """The convex hull of an integer with its thresholds, which is tighter than a large constant for each."""
        literals, values = zip(*thresholds, strict=True)
        for sign, ends in (1, [integer.low, *values]), (-1, [*(value - 1 for value in values), integer.high]):
            steps = (sign * (after - before) for before, after in pairwise(ends))
            weights, upper = counted(zip(literals, steps, strict=True), -sign * ends[0])
            self._add(weights | {integer.view(): -sign}, upper)
        for lower, higher in pairwise(literals):
            self._add_count([-lower, higher], 1)
        for at, literal in enumerate(literals):  # as where each value of a Boolean bounds the integer
            if any(-lower in self._implied(literal) for lower in literals[: at + 1][:FEW_THRESHOLDS]):
                self._add_count([literal], 0)

    def _implied(self, literal: int) -> set[int]:
        """Some of what follows by binary clauses, the nearest first."""
        if literal not in self._closures:
            found, reached = [literal], {literal}
            for one in islice(found, IMPLIED_LITERALS):
                new = [-rival for rival in islice(self.rivals.get(one, ()), IMPLIED_LITERALS) if -rival not in reached]
                found += new
                reached.update(new)
            self._closures[literal] = reached
        return self._closures[literal]

    def _join_cases(self) -> None:
        """Where a sum has one bound if a literal is true and another if it is false, one row states both."""
        for key, bounds in self._enforced.items():
            for literal, bound in bounds.items() if len(bounds) > 1 else ():
                if others := [bounds[other] for other in self._implied(-literal) if other in bounds]:
                    weights, upper = counted([(literal, min(others) - bound)], min(others))
                    self._add(_summed(weights, key), upper)

    def _less(self, integer: CpInteger, weighted: Iterable[tuple[int, int]]) -> tuple[Weights, int]:
        weights, total = counted(weighted, 0)
        return weights | {integer.view(): -1}, total

    def _touching(self, keys: Iterable[int]) -> list[Row]:
        """The rows that are linked to these columns."""
        rows = list(self._rows.values())
        around: dict[int, list[int]] = {}
        for number, row in enumerate(rows):
            for key in row.weights:
                around.setdefault(key, []).append(number)
        stack, reached = list(keys), set()
        while stack:
            for number in around.pop(stack.pop(), ()):
                if number not in reached:
                    reached.add(number)
                    stack += rows[number].weights
        return [rows[number] for number in sorted(reached)]


def counted(weighted: Iterable[tuple[int, int]], bound: int) -> tuple[Weights, int]:
    """Weighted literals against a bound, as columns against one."""
    weights: Weights = {}
    for literal, weight in weighted:
        if 0 < literal < ALWAYS:
            weights[-literal] = weights.get(-literal, 0) + weight
        elif literal != -ALWAYS:
            bound -= weight
            if literal != ALWAYS:
                weights[literal] = weights.get(literal, 0) - weight
    return weights, bound


def _summed(weights: Weights, more: Iterable[tuple[int, int]]) -> Weights:
    return weights | {key: weights.get(key, 0) + weight for key, weight in more}


def _tightened(weights: Weights, upper: int, excess: int) -> tuple[Weights, int]:
    """A Boolean needs no more weight than the row can be exceeded by."""
    heavy = {key: weight for key, weight in weights.items() if key < 0 and abs(weight) > excess}
    upper -= sum(weight - excess for weight in heavy.values() if weight > 0)
    return weights | {key: excess if weight > 0 else -excess for key, weight in heavy.items()}, upper


def _covering_cliques(rivals: dict[int, set[int]]) -> Iterator[list[int]]:
    uncovered = {literal: set(others) for literal, others in rivals.items()}
    for first, others in uncovered.items():
        while others:
            clique = [first, others.pop()]
            candidates = rivals[first] & rivals[clique[1]]
            while candidates:
                clique.append(min(candidates & others or candidates))
                candidates &= rivals[clique[-1]]
            for literal in clique:
                uncovered[literal].difference_update(clique)
            yield clique
