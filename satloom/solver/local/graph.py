# cython: language_level=3
"""A flat model as local search takes it: rows that may be violated, over nodes that are free or functions of others.

The first nodes are the model's variables. A variable that a constraint settles becomes a function, so that one move
changes all that follows from it (the invariants of Michel and Van Hentenryck).
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

from satloom.encoders.bulk import ALWAYS
from satloom.flat.kinds.boolean import split
from satloom.flat.model import BOOLEAN, DEFINED, INTEGER, FlatModel
from satloom.flat.presolve.problem import Span
from satloom.flat.registry import Affine, FlatConstraint
from satloom.solver.local.globals import VIOLATIONS
from satloom.solver.local.nodes import (
    ABS,
    ELEMENT,
    FAILS,
    FAR,
    HOLDS,
    LOOKUP,
    MAXIMUM,
    MINIMUM,
    OVERLOAD,
    PRODUCT,
    QUOTIENT,
    REMAINDER,
    SLACK,
    Nodes,
)

FUNCTIONS = {"maximum": MAXIMUM, "minimum": MINIMUM, "abs": ABS, "product": PRODUCT, "quotient": QUOTIENT}
FUNCTIONS |= {"remainder": REMAINDER, "element": ELEMENT, "lookup": LOOKUP}


class Graph(Nodes):
    def __init__(self, model: FlatModel, check_time: Callable[[], None], facts: Sequence[int] = ()) -> None:
        """The facts are literals that must be true too."""
        super().__init__(model)
        self.is_complete = True  # it has every constraint
        for count, (_, c) in enumerate(model.constraints()):
            self._take(c)
            if not count & 4095:
                check_time()
        for literal in facts:
            self.count([literal], 1, FAR, ALWAYS)
        self.cost: Affine = model.objective or ({}, 0)
        self._find_gates()
        self._find_slacks()
        check_time()
        self.order = self._sorted()
        for places, others in self.settled.values():
            for at in places:
                self.rows[at] = None
            self.rows += others
        self.rows = [row for row in self.rows if row is not None]

    def _take(self, c: FlatConstraint) -> None:
        name, enforcement = c.kind.name, c.enforcement
        if name == "clause":
            self.count(c.literals, int(c.positive), FAR if c.positive else 0, enforcement)
        elif name == "linear" or name == "reified":
            (terms, constant), relation = c.args[0], c.parameters[0]
            row = terms, -constant if relation == 2 else -FAR, -constant - (relation == 1), enforcement
            x = abs(c.literals[0]) if name == "reified" else 0
            if not x:
                self.require(row, c.positive)
            elif x not in self.definitions and x != ALWAYS and x not in terms and enforcement == ALWAYS:
                self.definitions[x] = HOLDS if (c.literals[0] > 0) == c.positive else FAILS, row, ()
                self.settled[x] = [], []
            else:
                truth = self.new(0, 1, HOLDS if c.positive else FAILS, row)
                self.count([truth, -c.literals[0]], 1, 1, enforcement)
        elif name == "cardinality" and c.parameters[0] <= c.parameters[1]:
            self.count(c.literals, c.parameters[0], c.parameters[1], enforcement)
            if not c.positive and enforcement != -ALWAYS:
                self.require(self.rows.pop(), False)
        elif name in ("clauses", "exactly_ones") and c.positive:
            sizes = c.parameters if name == "clauses" else [*c.parameters] * (len(c.literals) // c.parameters[0])
            for literals in split(c.literals, sizes):
                self.count(literals, 1, FAR if name == "clauses" else 1, enforcement)
        elif name in FUNCTIONS and self.model.types[max(c.args[0][0], default=0)] == DEFINED:
            x, nodes = max(c.args[0][0]), [*map(self.node, c.args[1:])]
            self.definitions[x] = FUNCTIONS[name], nodes, c.parameters
            self.low[x], self.high[x] = self._bounds(c, nodes)  # rows say if presolve has found tighter ones
        elif name in FUNCTIONS:
            self._equate(c)
        elif name in VIOLATIONS:
            self._take_global(c)
        else:
            self.is_complete = False

    def _bounds(self, c: FlatConstraint, nodes: list[int]) -> Any:
        return c.kind.bounds([Span(self.low[x], self.high[x]) for x in nodes], c.parameters)

    def _equate(self, c: FlatConstraint) -> None:
        """For a function whose result is a variable of its own."""
        (terms, constant), nodes = c.args[0], [*map(self.node, c.args[1:])]
        ends = self._bounds(c, nodes)
        result, x = self.new(ends[0], ends[1], FUNCTIONS[c.kind.name], nodes, c.parameters), max(terms, default=0)
        is_stated = c.positive and c.enforcement == ALWAYS
        if is_stated and len(terms) == 1 and self.model.types[x] == BOOLEAN and x not in self.definitions:
            value = terms[x] + constant
            self.definitions[x], self.settled[x] = (HOLDS, ({result: 1}, value, value, ALWAYS), ()), ([], [])
        self.require(({**terms, result: -1}, -constant, -constant, c.enforcement), c.positive)

    def _take_global(self, c: FlatConstraint) -> None:
        if c.args or c.literals:
            sums = VIOLATIONS[c.kind.name](self, c, [*map(self.node, c.args)])
        else:
            sums = [{self.node(({}, int(not c.kind.evaluate((), (), c.parameters)))): 1}]
        for terms in sums if c.positive else [dict.fromkeys(chain.from_iterable(sums), 1)]:
            self.require((terms, -FAR, 0, c.enforcement), c.positive)

    def _find_gates(self) -> None:
        """An auxiliary Boolean is true just where all that it implies holds."""
        implied: dict[int, list[int]] = {}
        for at, row in enumerate(self.rows):
            if row[3] != ALWAYS:
                implied.setdefault(row[3], []).append(at)
        for literal, places in implied.items():
            x = abs(literal)
            if x in self.definitions or self.model.names[x] or len(implied.get(-literal, places)) < len(places):
                continue
            row = self.rows[places[0]]
            if len(places) > 1:
                row = (
                    dict.fromkeys([self.new(0, 1, HOLDS, self.rows[at]) for at in places], 1),
                    len(places),
                    FAR,
                    ALWAYS,
                )
            self.definitions[x], self.settled[x] = (HOLDS if literal > 0 else FAILS, row, ()), (places, [])

    def _find_slacks(self) -> None:
        """An integer that is in one row alone does what that row needs, as does one integer of each equation."""
        uses = Counter(chain.from_iterable([row[0] for row in self.rows]))
        for kind, source, _ in self.definitions.values():
            uses.update(source if kind >= SLACK else source[0].keys())
        types, names, costs = self.model.types, self.model.names, self.cost[0]
        for at, (terms, low, high, enforcement) in enumerate(self.rows):
            free = [x for x in terms if x < self.size and types[x] == INTEGER and x not in self.definitions]
            if enforcement != ALWAYS or not free or low > high or len(terms) < 2:
                continue
            rests = {x: self.high[x] if costs.get(x, 0) < 0 else self.low[x] for x in free if uses[x] == 1}
            slacks = {(terms[x] > 0) == (rests[x] == self.low[x]): x for x in rests}  # by whether it raises the row
            slacks = {raises: x for raises, x in slacks.items() if (low > -FAR if raises else high < FAR)}
            units = [x for x in free if abs(terms[x]) == 1] if low == high and len(slacks) < 2 else []
            if units:
                x = max(units, key=lambda x: (not names[x], uses[x] == 1, x in costs, self.high[x] - self.low[x], x))
                slacks, rests = {True: x}, {x: 0}
            if slacks:
                self._settle(at, slacks, rests)

    def _settle(self, at: int, slacks: dict[bool, int], rests: dict[int, int]) -> None:
        terms, low, high, _ = self.rows[at]
        chosen = [*slacks.values()]
        total = self.node(({x: weight for x, weight in terms.items() if x not in chosen}, 0))
        for raises, x in slacks.items():
            others = sum([terms[y] * rests[y] for y in chosen if y != x])
            self.definitions[x] = SLACK, [total], [terms[x], (low if raises else high) - others, int(raises)]
            self.settled[x] = [], []
        self.settled[chosen[0]] = [at], [({total: 1, **{x: terms[x] for x in chosen}}, low, high, ALWAYS)]

    def inputs(self, x: int) -> Any:
        kind, source, _ = self.definitions[x]
        return source if kind >= SLACK else source[0]

    def _sorted(self) -> list[int]:
        """The functions, each after its inputs. On a cycle, one variable is set free again."""
        order, states, definitions = [], bytearray(len(self.low)), self.definitions  # 1 on the path, 2 done
        for root in [*definitions]:
            path = [(root, iter(self.inputs(root)))] if root in definitions and not states[root] else []
            while path:
                x, rest = path[-1]
                states[x] = 1
                for y in rest:
                    if states[y] == 1:
                        self._break_cycle(path, states)
                        break
                    if not states[y] and y in definitions:
                        path.append((y, iter(self.inputs(y))))
                        break
                else:
                    states[x] = 2
                    order.append(path.pop()[0])
        return order if len(order) == len(definitions) else self._sorted()

    def _break_cycle(self, path: list[Any], states: bytearray) -> None:
        x = path.pop()[0]
        while x not in self.settled:
            states[x], x = 0, path.pop()[0]
        kind, source, numbers = self.definitions.pop(x)
        if not self.settled.pop(x)[0] and kind != SLACK:  # no row says what it stood for
            self.rows.append(({x: 1, self.new(self.low[x], self.high[x], kind, source, numbers): -1}, 0, 0, ALWAYS))
            states.append(0)
        states[x] = 2

    def first_values(self) -> array[int]:
        """Each variable at its cheap end, or near 0 if it costs nothing; unless a row allows it only one value."""
        values = array("q", bytes(8 * self.size))
        for x, weight in self.cost[0].items():
            values[x] = self.low[x] if weight > 0 else self.high[x]
        for terms, low, high, enforcement in self.rows:
            if len(terms) == 1 and enforcement == ALWAYS and (x := max(terms)) < self.size and abs(terms[x]) == 1:
                values[x] = low * terms[x] if low == high else 1 if low == terms[x] == self.high[x] == 1 else values[x]
        return values

    def is_small(self) -> bool:
        """Whether every number that can come up fits in 62 bits."""
        rows = [*self.rows, *[source for kind, source, _ in self.definitions.values() if kind < SLACK], (self.cost[0],)]
        sizes = [high for x, high in enumerate(self.high) if self.definitions.get(x, (0,))[0] < OVERLOAD]
        largest = max(max(sizes), -min(self.low), 1)
        heaviest = max([sum(map(abs, row[0].values())) for row in rows])
        has_products = PRODUCT in {kind for kind, _, _ in self.definitions.values()}
        return type(self.model.data) is not list and largest * max(heaviest, largest * has_products) < FAR // 8
