"""A batch on several processes or a cluster."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, islice, starmap
from typing import Any

from satloom.puzzles.sudoku.answer import Task
from satloom.puzzles.sudoku.boards import Boards
from satloom.puzzles.sudoku.grid import SudokuGrid
from satloom.solver.backends.catalogue import CDCL
from satloom.solver.budget import Budget
from satloom.solver.parallel.pool import Job, Pool
from satloom.solver.settings import Settings

MOST_ANSWERS = 20_000  # from one task; a chunk with more solutions is streamed by the main process
QUICK_PUZZLES = 2000  # small ones, which are solved here sooner than workers start

Chunk = list[tuple[Any, ...]]  # plain tuples travel faster than grids


class _BatchJob(Job):
    def __init__(self, task: Task, encoding: str | None, settings: Settings) -> None:
        super().__init__(settings)
        self.task, self.encoding = task, encoding

    def answer(self, budget: Budget, chunk: Chunk) -> tuple[list[Any], Chunk]:
        """The answers; or the chunk back, if they are too many to hold."""
        if not hasattr(self.local, "boards"):
            self.local.boards = Boards(self.encoding, self.settings, budget)
        with closing(self.local.boards.answers(self.task, [list(starmap(SudokuGrid, chunk))])) as stream:
            answers = list(islice(stream, MOST_ANSWERS))
        return (answers, []) if len(answers) < MOST_ANSWERS else ([], chunk)


def _chunks(groups: Iterator[list[SudokuGrid]], workers: int) -> Iterator[Chunk]:
    """Small at first, so that a short file of hard puzzles is spread too."""
    seen = 0
    for grids in map(iter, groups):
        while chunk := list(map(tuple, islice(grids, 1 + seen // (8 * workers)))):
            seen += len(chunk)
            yield chunk


def _are_quick(grids: list[SudokuGrid], settings: Settings) -> bool:
    is_ours = settings.backend == CDCL and not settings.cross_check
    return is_ours and all(grid.size <= 9 and grid.is_plain for grid in grids)


def answers_in_parallel(
    task: Task, groups: Iterator[list[SudokuGrid]], encoding: str | None, settings: Settings, budget: Budget
) -> Generator[Any]:
    with closing(Boards(encoding, settings, budget)) as boards:
        left, grids = QUICK_PUZZLES * (task.goal == "solve" and settings.executor is None), next(groups, None)
        while grids is not None and len(grids) <= left and _are_quick(grids, settings):
            yield from boards.answers(task, [grids])
            left, grids = left - len(grids), next(groups, None)
        if grids is None:
            return
        with Pool(_BatchJob(task, encoding, settings), settings, budget, processes=True) as pool:
            for done, returned in pool.in_order("answer", _chunks(chain([grids], groups), pool.size)):
                yield from done
                yield from boards.answers(task, [list(starmap(SudokuGrid, returned))])
