"""HiGHS, as far as we use it: a linear program whose bounds change, solved again from its last basis."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from importlib import import_module
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

INFINITY = float("inf")
OPTIMAL, TOO_DEAR, INFEASIBLE, UNFINISHED = range(4)
OPTIONS = {
    **{"output_flag": False, "threads": 1, "presolve": "off"},
    **{"solver": "simplex", "simplex_dual_edge_weight_strategy": 1},
}


def _serve(calls: SimpleQueue[Any], results: SimpleQueue[Any]) -> None:
    while call := calls.get():
        try:
            results.put(call())
        except Exception as error:
            results.put(error)


@cache
def _loaded() -> Any:
    """Late, since it loads numpy and many searches do without. On a thread, or Ctrl-C would become an ImportError."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(import_module, "highspy").result()


class HighsSimplex:
    """HiGHS runs on a thread of its own. It keeps a scheduler for each thread, so the user's is left alone; and a time
    limit or Ctrl-C is heard meanwhile."""

    def __init__(self, costs: Sequence[float]) -> None:
        highspy = _loaded()

        self._library: Any = highspy
        self._calls, self._results = SimpleQueue[Any](), SimpleQueue[Any]()
        Thread(target=_serve, args=(self._calls, self._results), daemon=True).start()
        weakref.finalize(self, self._calls.put, None).atexit = False
        self._highs = highs = self._library.Highs()
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        program = highs.getLp()
        program.num_col_, program.col_cost_ = len(costs), costs
        program.col_lower_, program.col_upper_ = [0.0] * len(costs), [1.0] * len(costs)
        program.a_matrix_.num_col_, program.a_matrix_.start_ = len(costs), [0] * (len(costs) + 1)
        highs.passModel(program)
        self.change_bounds = highs.changeColBounds
        self.iterations, self._limits, self._is_steepest = 0, (0, INFINITY), False
        named = self._library.HighsModelStatus
        self._statuses = {named.kOptimal: OPTIMAL, named.kObjectiveBound: TOO_DEAR, named.kInfeasible: INFEASIBLE}

    def _run(self, call: Callable[[], Any]) -> Any:
        try:
            self._calls.put(call)
            result = self
            while result is self:
                with suppress(Empty):
                    result = self._results.get(timeout=0.05)
        except BaseException:
            self._highs.setOptionValue("time_limit", 0.0)
            with suppress(Empty):  # it would crash if the process ended under it
                self._results.get(timeout=0.5)
            raise
        if isinstance(result, Exception):
            raise result
        return result

    def set_rows(self, matrix: Sequence[Sequence[Any]], bounds: Sequence[Sequence[float]], kept: Sequence[int]) -> None:
        """The starts, columns and factors; the lower and upper bounds. The first rows are the `kept` of the old."""
        highs, library = self._highs, self._library
        basis, program = highs.getBasis(), highs.getLp()
        program.num_row_, (program.row_lower_, program.row_upper_) = len(bounds[0]), bounds
        rows = program.a_matrix_
        rows.format_, rows.num_row_ = library.MatrixFormat.kRowwise, len(bounds[0])
        rows.start_, rows.index_, rows.value_ = matrix
        highs.passModel(program)
        if basis.valid:
            statuses, basic = basis.row_status, library.HighsBasisStatus.kBasic
            basis.row_status = [*(statuses[row] for row in kept), *[basic] * (len(bounds[0]) - len(kept))]
            highs.setBasis(basis)

    def use_steepest_edge(self, is_wanted: bool) -> None:
        """In place of Devex. It takes fewer iterations, but its weights are dear to set up."""
        if is_wanted != self._is_steepest:
            self._is_steepest = is_wanted
            self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 2 if is_wanted else 1)

    def solve(self, limit: int, ceiling: float) -> int:
        """Within so many iterations. It stops once the objective is sure to pass the ceiling."""
        highs = self._highs
        if (limit, ceiling) != self._limits:
            self._limits = limit, ceiling
            highs.setOptionValue("simplex_iteration_limit", limit)
            highs.setOptionValue("objective_bound", ceiling)
        self._run(highs.run)
        status, count = highs.getInfoValue("simplex_iteration_count")
        self.iterations = max(count, 0) if status == self._library.HighsStatus.kOk else 0  # or the count is unset
        return self._statuses.get(highs.getModelStatus(), UNFINISHED)

    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    def solution(self) -> tuple[list[float], list[float]]:
        """The columns' values, and the rows' multipliers."""
        solution = self._highs.getSolution()
        return solution.col_value, solution.row_dual

    def ray(self) -> list[float]:
        """Multipliers that show it infeasible; or none."""
        _, has_ray, ray = self._run(self._highs.getDualRay)
        return list(ray.tolist()) if has_ray else []

    def basic_columns(self) -> list[int]:
        """For each row of the tableau; a negative one stands for a slack."""
        return list(self._highs.getBasicVariables()[1].tolist())

    def tableau_row(self, row: int) -> list[float]:
        """The multipliers that make it."""
        return list(self._highs.getBasisInverseRow(row)[1].tolist())
