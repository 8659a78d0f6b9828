"""solve sudoku, on a file of several puzzles: a line each, in order, streamed."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress

from satloom.commands.console import json_line
from satloom.commands.context import Context
from satloom.commands.table import NO_SOLUTION, SOLVED
from satloom.errors import InputError
from satloom.files.reading import byte_chunks
from satloom.puzzles.sudoku.batch import Batch
from satloom.puzzles.sudoku.grid import Grid
from satloom.puzzles.sudoku.printing import as_boxes, as_line
from satloom.solver.settings import Settings

Reply = tuple[int, str, str | None]  # the puzzle's line, the text to print, and a note if it has no solution


class Replies:
    """What to print for each puzzle. It holds no console, so that it can go to a worker."""

    def __init__(self, context: Context) -> None:
        options = context.options
        self.counts, self.lists, self.limit, self.is_json = (
            context.counts,
            context.lists,
            context.limit,
            context.is_json,
        )
        self.as_grid, self.is_colored = options.format == "grid", context.console.is_colored
        self.certify, self.encoding = options.certify, options.encoding

    def _solution(self, grid: Grid, cells: bytes) -> str:
        if self.is_json:
            return json_line({"status": "sat", "solution": grid.rows(cells), "line": grid.line})
        return as_boxes(grid, cells, self.is_colored) + "\n" if self.as_grid else as_line(grid, cells)

    def _count(self, grid: Grid, count: int) -> str:
        return (
            json_line({"status": "sat" if count else "unsat", "count": count, "line": grid.line})
            if self.is_json
            else str(count)
        )

    def _none(self, batch: Batch, grid: Grid) -> Reply:
        if self.certify:
            batch.certify(grid)
        text = json_line({"status": "unsat", "line": grid.line}) if self.is_json else "no solution"
        return grid.line, self._count(grid, 0) if self.counts else text, grid.clash() or ""

    def to(self, batch: Batch, groups: Iterable[list[Grid]]) -> Generator[Reply]:
        for grids in groups:
            if self.counts or self.lists:
                for grid in grids:
                    yield from self._enumerated(batch, grid)
            else:
                for grid, cells in zip(grids, batch.solve(grids), strict=True):
                    yield (grid.line, self._solution(grid, cells), None) if cells else self._none(batch, grid)

    def _enumerated(self, batch: Batch, grid: Grid) -> Iterator[Reply]:
        found = batch.count(grid, self.limit) if self.counts else 0
        if found:
            yield grid.line, self._count(grid, found), None
        elif self.lists:
            with closing(batch.solutions(grid, self.limit)) as solutions:
                for cells in solutions:
                    found += 1
                    yield grid.line, self._solution(grid, cells), None
        if not found:
            yield self._none(batch, grid)


def _lines_in(source: str) -> int | None:
    with suppress(InputError):
        if os.path.isfile(source):
            return sum(chunk.count(b"\n") for chunk in byte_chunks(source))
    return None


def run_batch(context: Context, groups: Iterator[list[Grid]], name: str, settings: Settings) -> int:
    context.refuse(["dimacs", "proof", "draw", "explain", "checkpoint"], f"takes one puzzle, but {name} holds several")
    console, replies = context.console, Replies(context)
    total = _lines_in(context.options.source) if console.shows_progress else None
    if settings.is_parallel:
        from satloom.commands.sudoku_workers import replies_in_parallel

        stream = replies_in_parallel(replies, groups, settings)
    else:
        stream = replies.to(context.stack.enter_context(closing(Batch(replies.encoding, settings))), groups)
    code = SOLVED
    with closing(stream):
        for line, text, note in stream:
            console.print(text)
            if note is None:
                context.listed += 1
            else:
                code = NO_SOLUTION
                if note:
                    console.note(f"{name}: line {line}: {note}")
            if console.shows_progress:
                console.progress("lines", line, total)
    return code
