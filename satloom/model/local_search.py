"""Local search on a model, with no engine: beside a long search, or before a very large model is encoded."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from satloom.limits import without_collection
from satloom.model.expressions.nodes import Bool, Variable
from satloom.model.lowering.encoding import Encoding
from satloom.model.solution import Solution
from satloom.solver.budget import Budget
from satloom.solver.local.graph import Graph
from satloom.solver.local.layout import laid_out
from satloom.solver.local.search import LocalSearch
from satloom.tuning import BACKGROUND_LP_TURN


class ModelLocalSearch:
    """It is promising while its violations or its cost fall fast. Its solutions have yet to be checked."""

    def __init__(self, encoding: Encoding, literals: Sequence[int], seed: int, budget: Budget) -> None:
        self._encoding, self._search, self._facts = encoding, None, encoding.encoder.flat_literals(literals)
        with without_collection(True):
            graph = Graph(encoding.flattener.model, budget.check, self._facts)
            if graph.is_complete and graph.is_small():
                self._search = LocalSearch(laid_out(graph), seed)
                self._search.start_from(graph.first_values(), 0.95, True)
        self._fewest, self._spent, self._end = inf, 0, 5 * len(encoding.flattener.model.data)
        self._cost: int | None = None
        self.values: array[int] | None = None  # of the best solution

    @property
    def is_promising(self) -> bool:
        return self._search is not None and self._spent < self._end

    def take_turn(self) -> None:
        if self._search is None:
            return
        spent, values = self._search.run(10 * BACKGROUND_LP_TURN if self.is_promising else BACKGROUND_LP_TURN // 20)
        self._spent, cost, self.values = self._spent + spent, self._search.least(), values or self.values
        if self._search.faults() < 0.8 * self._fewest:
            self._fewest, self._end = self._search.faults(), max(self._end, 2 * self._spent)
        if values and (self._cost is None or self._cost - cost > abs(cost) // 200):
            self._cost, self._end = cost, max(self._end, 3 * self._spent // 2)

    def solution(self, strays: Mapping[str, Variable]) -> Solution | None:
        values = self.values
        if not values or not all(values[x] in domain for x, domain in self._encoding.flattener.model.values.items()):
            self.values = None
            return None
        flattener, statement = self._encoding.flattener, self._encoding.statement

        def value_of(variable: Any) -> Any:
            if isinstance(variable, Bool):
                return bool(values[flattener.booleans.get(id(variable)) or flattener.strays.get(variable.name, 0)])
            return values[flattener.numbers[variable.name]] if variable.name in flattener.numbers else variable.low

        loose = {name: value_of(stray) for name, stray in strays.items() if name not in statement.variables.by_name}
        hidden = {name: value_of(auxiliary) for name, auxiliary in flattener.auxiliaries.items()}
        return Solution(statement.variables, [*map(value_of, statement.declared())], loose, None, hidden)
