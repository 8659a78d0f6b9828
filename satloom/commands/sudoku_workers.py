"""A Sudoku batch on several processes or a cluster."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice, starmap
from typing import Any

from satloom.commands.sudoku_batch import Replies, Reply
from satloom.puzzles.sudoku.batch import Batch
from satloom.puzzles.sudoku.grid import Grid
from satloom.solver.parallel.pool import Job, Pool
from satloom.solver.settings import Settings

MOST_REPLIES = 20_000  # from one task; a chunk with more solutions is streamed by the main process

Chunk = list[tuple[Any, ...]]  # plain tuples travel faster than grids


class _BatchJob(Job):
    def __init__(self, replies: Replies, settings: Settings) -> None:
        super().__init__(settings)
        self.replies = replies

    def answer(self, deadline: float, chunk: Chunk) -> tuple[list[Reply], Chunk]:
        """The replies; or the chunk back, if they are too many to hold."""
        if not hasattr(self.local, "batch"):
            self.local.batch = Batch(self.replies.encoding, self.settings)
        self.local.batch.set_deadline(deadline)
        with closing(self.replies.to(self.local.batch, [list(starmap(Grid, chunk))])) as stream:
            replies = list(islice(stream, MOST_REPLIES))
        return (replies, []) if len(replies) < MOST_REPLIES else ([], chunk)


def _chunks(groups: Iterator[list[Grid]], workers: int) -> Iterator[Chunk]:
    """Small at first, so that a short file of hard puzzles is spread too."""
    seen = 0
    for grids in map(iter, groups):
        while chunk := list(map(tuple, islice(grids, 1 + seen // (8 * workers)))):
            seen += len(chunk)
            yield chunk


def replies_in_parallel(replies: Replies, groups: Iterator[list[Grid]], settings: Settings) -> Generator[Reply]:
    with (
        Pool(_BatchJob(replies, settings), settings, processes=True) as pool,
        closing(Batch(replies.encoding, settings)) as batch,
    ):
        for done, returned in pool.in_order("answer", _chunks(groups, pool.size)):
            yield from done
            yield from replies.to(batch, [list(starmap(Grid, returned))])
