"""The linear relaxation beside a plain search that goes on for long.

It sees at once that 30 people cannot fill 31 shifts, where clauses would have to try every way.
"""

from __future__ import annotations

from contextlib import suppress

from satloom.encoders.writer import WHOLE
from satloom.errors import OnlyClauses
from satloom.model.expressions import as_expression
from satloom.model.optimize.board import Board
from satloom.model.optimize.objectives import ModelSearch, Objective
from satloom.model.optimize.relaxation import Relaxation
from satloom.model.solution import Solution
from satloom.model.twin import Asked

TURN = 400_000  # ticks, as in a slice of the search


class Sideline:
    def __init__(self, asked: Asked) -> None:
        statement, formulas, strays, settings, budget = asked
        self._search = ModelSearch(statement.snapshot(), Objective(as_expression(0), 1), settings, budget.unheard())
        self._search.required, self._search.strays = formulas, strays
        self._board, self._credit = Board(0, 1), 0
        self._worker: Relaxation | None = None
        with suppress(OnlyClauses):
            self._worker = Relaxation(self._search.goal(WHOLE).seal(), self._board, settings, budget.unheard())

    def take_turn(self) -> bool:
        """After a slice of the search. Whether the question is settled. Past its root, it gets a tenth of the time."""
        self._credit += TURN if self._worker and self._worker.is_new else TURN // 10
        if self._worker and not self._worker.is_done and self._credit >= TURN:
            spent = self._worker.take_turn(TURN)
            self._credit -= spent
            self._board.effort += spent
        return self._board.is_closed

    def solution(self) -> Solution | None:
        solution = self._board.best and self._search.checked(self._board.best)[0]
        if solution:
            solution.objective = None
        return solution
