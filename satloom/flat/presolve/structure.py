# cython: language_level=3
"""Global constraints and encodings that a model has spelled out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from satloom.encoders.bulk import ALWAYS
from satloom.flat.model import BOOLEAN, INTEGER
from satloom.flat.presolve.problem import Problem
from satloom.flat.presolve.rows import AT_MOST, EQUAL, UNEQUAL, Row
from satloom.flat.registry import KINDS, Affine, FlatConstraint
from satloom.tuning import CLIQUE_PAIRS, ORDERED_TASKS


def _constraint(name: str, literals: Any = (), args: Any = (), parameters: Any = ()) -> FlatConstraint:
    return FlatConstraint(KINDS[name], ALWAYS, True, literals, args, parameters)


def _cliques(neighbours: Mapping[int, Mapping[int, Any]], fewest: int) -> Iterator[list[int]]:
    """Greedily, each from an edge that none before it has."""
    uncovered, work = {node: set(others) for node, others in neighbours.items()}, 20 * CLIQUE_PAIRS
    for first, others in uncovered.items():
        while others and work > 0:
            clique = [first, second := min(others)]
            candidates = neighbours[first].keys() & neighbours[second].keys()
            work -= len(others) + len(neighbours[first])
            while candidates:
                clique.append(min(candidates & others or candidates))
                candidates &= neighbours[clique[-1]].keys()
                work -= len(candidates) + 1
            for node in clique:
                uncovered[node].difference_update(clique)
            if len(clique) >= fewest:
                yield clique


def find_lists(problem: Problem) -> None:
    """A clause whose literals each give the same integer a value, as `isin` writes it, leaves it only those."""
    equations = {row.enforcement: row.expression for row in problem.rows() if row.relation == EQUAL}
    for item in problem.items:
        if type(item) is FlatConstraint and item.kind.name == "reified" and item.parameters[0] == EQUAL:
            if item.enforcement == ALWAYS and item.positive:
                equations[item.literals[0]] = item.args[0]
    equations.pop(ALWAYS, None)
    for item in problem.items if equations else ():
        if type(item) is list and item and all(map(equations.__contains__, item)):
            terms, cases = equations[item[0]][0], [equations[literal] for literal in item]
            x = next(iter(terms)) if len(terms) == 1 else 0
            if x and problem.types[x] == INTEGER and all(case[0] == terms for case in cases):
                values = {-constant // terms[x] for _, constant in cases if not constant % terms[x]}
                problem.keep(x, sorted([value for value in values if problem.has(x, value)]))


def find_exactly_ones(problem: Problem) -> list[list[int]]:
    """A clause whose literals exclude each other in pairs becomes one constraint. Returns all that there are."""
    items, groups = problem.items, []
    pairs = {(min(item), max(item)): at for at, item in enumerate(items) if type(item) is list and len(item) == 2}
    for at, item in enumerate(items):
        if type(item) is list and len(item) > 2 and (min(-item[0], -item[1]), max(-item[0], -item[1])) in pairs:
            ordered = sorted([-literal for literal in item])
            if all(pair in pairs for pair in combinations(ordered, 2)):
                for pair in combinations(ordered, 2):
                    items[pairs[pair]] = None
                items[at] = item = _constraint("cardinality", item, (), [1, 1, -1])
        if type(item) is Row and item.enforcement == ALWAYS and item.relation == EQUAL and abs(item.expression[1]) == 1:
            terms, constant = item.expression
            if {(weight, problem.types[x]) for x, weight in terms.items()} == {(-constant, BOOLEAN)}:
                groups.append([*terms])
        elif type(item) is FlatConstraint and item.kind.name == "cardinality" and item.positive:
            if item.enforcement == ALWAYS and item.parameters[0] == item.parameters[1] == 1:
                groups.append([*item.literals])
    return [group for group in groups if len({*map(abs, group)} - {ALWAYS}) == len(group)]


class _Encodings:
    """A weighted sum of Booleans of which just one is true is an integer, whose bounds are far tighter."""

    def __init__(self, problem: Problem, groups: list[list[int]]) -> None:
        self._problem, self._groups = problem, groups
        self._group_of = {abs(literal): number for number, group in enumerate(groups) for literal in group}
        self._integers: dict[Any, int] = {}
        self.links: list[Any] = []

    def _integer(self, group: list[int], values: list[int]) -> int:
        problem, key, distinct = self._problem, (*group, *values), sorted(set(values))
        if key not in self._integers:
            self._integers[key] = x = problem.new_variable(INTEGER, distinct[0], distinct[-1], distinct)
            terms, constant = {x: -1}, 0
            for literal, value in zip(group, values, strict=True):
                if value:
                    terms[abs(literal)], constant = value if literal > 0 else -value, constant + value * (literal < 0)
            self.links.append(Row(ALWAYS, (terms, constant), EQUAL))
            for value in distinct:
                equal = problem.new_variable(BOOLEAN, 0, 1)
                ways = [literal for literal, own in zip(group, values, strict=True) if own == value]
                self.links += [_constraint("reified", [equal], [({x: 1}, -value)], [EQUAL]), [-equal, *ways]]
                self.links += [[-literal, equal] for literal in ways]
        return self._integers[key]

    def rewritten(self, expression: Affine) -> Affine:
        """Where integers are mixed with such sums."""
        terms, constant = expression
        integers = sum([self._problem.types[x] != BOOLEAN for x in terms]) if 2 < len(terms) < 200 else 0
        numbers = [self._group_of[x] for x in terms if x in self._group_of] if integers else []
        if len(set(numbers)) > 2:
            return expression
        for group in [self._groups[number] for number in set(numbers) if numbers.count(number) > 1]:
            values = [terms.get(abs(literal), 0) * (1 if literal > 0 else -1) for literal in group]
            constant += sum([terms.get(-literal, 0) for literal in group if literal < 0])
            terms = {x: weight for x, weight in terms.items() if x not in group and -x not in group}
            sign = -1 if max(values) <= 0 else 1
            if len(set(values)) > 1:
                terms[self._integer(group, [sign * value for value in values])] = sign
            else:
                constant += values[0]
        return terms, constant


def find_encodings(problem: Problem, groups: list[list[int]]) -> None:
    encodings, items = _Encodings(problem, groups), problem.items
    for at, item in enumerate(items if groups else ()):
        if type(item) is Row and item.relation == AT_MOST:
            item.expression, item.time = encodings.rewritten(item.expression), -1
        elif type(item) is FlatConstraint and item.kind.name in ("maximum", "minimum", "no_overlap", "cumulative"):
            items[at] = item._replace(args=[*map(encodings.rewritten, item.args)])
            problem.seen.pop(at, None)
    items += encodings.links


def _difference(problem: Problem, row: Any) -> tuple[int, int] | None:
    """The x and y of a row over x - y."""
    if type(row) is Row and len(row.expression[0]) == 2:
        (x, a), (y, b) = row.expression[0].items()
        if a == -b and abs(a) == 1 and problem.types[x] == problem.types[y] == INTEGER:
            return (x, y) if a > 0 else (y, x)
    return None


def find_all_different(problem: Problem) -> None:
    """Integers that differ in pairs, and have no value to spare, are a permutation."""
    places: dict[int, dict[int, int]] = {}
    for at, item in enumerate(problem.items):
        if type(item) is Row and item.relation == UNEQUAL and item.enforcement == ALWAYS and not item.expression[1]:
            if pair := _difference(problem, item):
                places.setdefault(pair[0], {})[pair[1]] = places.setdefault(pair[1], {})[pair[0]] = at
    for clique in _cliques(places, 4):
        if max([problem.high[x] for x in clique]) - min([problem.low[x] for x in clique]) < len(clique):
            for x, y in combinations(clique, 2):
                problem.items[places[x][y]] = None
            problem.items.append(_constraint("all_different", (), [({x: 1}, 0) for x in clique]))


def find_no_overlap(problem: Problem) -> None:
    """Tasks of which each two must come one after the other share a machine.

    The literals that order them serve the new constraint too. The model lists them by the two starts and durations.
    """
    precedences = {}
    for item in problem.items:
        if type(item) is Row and item.enforcement != ALWAYS and item.relation == AT_MOST and item.expression[1] > 0:
            if pair := _difference(problem, item):
                precedences[item.enforcement] = *pair, item.expression[1]
    gaps: dict[int, dict[int, int]] = {}
    literals = {}
    for item in problem.items if precedences else ():
        if type(item) is list and len(item) == 2 and item[0] in precedences and item[1] in precedences:
            (x, y, gap), other = precedences[item[0]], precedences[item[1]]
            if other[:2] == (y, x):
                gaps.setdefault(x, {})[y], gaps.setdefault(y, {})[x] = gap, other[2]
                literals[x, y], literals[y, x] = (item[0], item[1]), (item[1], item[0])
    for clique in _cliques(gaps, 4):
        durations = [min([gaps[x][y] for y in clique if y != x]) for x in clique]
        is_exact = durations == [max([gaps[x][y] for y in clique if y != x]) for x in clique]
        if is_exact and len(clique) <= ORDERED_TASKS:
            args = [*[({x: 1}, 0) for x in clique], *[({}, length) for length in durations]]
            problem.items.append(_constraint("no_overlap", (), args))
            problem.model.orders |= {(x, y, gaps[x][y], gaps[y][x]): literals[x, y] for x, y in combinations(clique, 2)}
