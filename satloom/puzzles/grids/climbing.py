"""Brings a new puzzle to a difficulty by hill climbing: a small change stays unless it leads further away."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import TypeVar

from satloom.puzzles.orders import Cell, Graded, cells_named

P = TypeVar("P")
PATIENCE = 30  # changes in a row that bring nothing, and one more for each two cells


def _distance(graded: Graded, difficulty: str) -> tuple[int, float]:
    """A puzzle that is too hard is the nearer the further easier steps get in it. It may have several solutions."""
    return (1, len(graded.open)) if graded.excess(difficulty) > 0 else (0, -graded.effort)


def climbed(
    puzzle: P,
    difficulty: str,
    cells: list[Cell],
    grade: Callable[[P], Graded | None],
    vary: Callable[[P, Graded, Cell], P | None],
    random: Random,
) -> tuple[P | None, int]:
    """`grade` gives None for a puzzle that will not do. With the result comes how many were graded."""
    graded, tries, stale = grade(puzzle), 1, 0
    while graded and graded.excess(difficulty) and stale < PATIENCE + len(cells) // 2:
        other = vary(puzzle, graded, random.choice(cells_named(" ".join(graded.open)) or cells))
        theirs, tries, stale = None if other is None else grade(other), tries + (other is not None), stale + 1
        if other is not None and theirs is not None:
            old, new = _distance(graded, difficulty), _distance(theirs, difficulty)
            if new <= old:
                puzzle, graded, stale = other, theirs, stale * (new == old)
    return puzzle if graded and not graded.excess(difficulty) else None, tries
