"""What a new puzzle may be asked to be: its difficulty, and the symmetry of its clues."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from satloom.errors import InputError, quote

Cell = tuple[int, int]
DIFFICULTIES = "easy", "medium", "hard", "expert"
SYMMETRIES = "rotational", "mirror", "diagonal"


class Grade(NamedTuple):
    """How hard a puzzle is, as `Puzzle.grade` returns it.

    Attributes:
        difficulty: One of `"easy"`, `"medium"`, `"hard"` and `"expert"`.
        step: The hardest step that the puzzle needs, in words.

    Example:
        >>> from satloom import Sudoku
        >>> Sudoku.read("examples/grid.txt").grade().difficulty
        'hard'
    """

    difficulty: str
    step: str


class Graded(NamedTuple):
    """A grade, with what shows how near a puzzle is to another."""

    grade: Grade
    solution: Any
    effort: float = 0  # it grows with the length and the number of the chains
    open: Sequence[str] = ()  # where grading stopped short: the variable of each fact that is left

    def excess(self, difficulty: str) -> int:
        """Below 0 if it is easier, and above 0 if it is harder."""
        return DIFFICULTIES.index(self.grade.difficulty) - DIFFICULTIES.index(difficulty)


class Hint(NamedTuple):
    """Help with a partly filled puzzle, as `Puzzle.hint` returns it.

    Attributes:
        text: The next step, or what is wrong, in words.
        mistakes: The cells that are filled in wrongly, as `(row, column)` from 0. It is empty if none is.

    Example:
        >>> from satloom import Sudoku
        >>> Sudoku.parse("1....4..2.....3.").hint([[1, 3, 0, 0], [0, 4, 0, 0], [2, 0, 0, 0], [0, 0, 3, 0]])
        Hint(text='r1c2 is wrong', mistakes=[(0, 1)])
    """

    text: str
    mistakes: list[Cell]


class Thinning(NamedTuple):
    """How a new puzzle loses its clues."""

    goes_first: Callable[[Any, Any], bool] = lambda puzzle, clue: False
    patience: int | None = None  # ticks, after which a clue stays without proof that it is needed
    keeps_all: bool = False


def cells_named(text: str) -> list[Cell]:
    return [(int(r) - 1, int(c) - 1) for r, c in re.findall(r"\br([0-9]{1,4})c([0-9]{1,4})\b", text)]


def one_of(what: str, word: Any, words: Iterable[str]) -> Any:
    word = word.lower() if isinstance(word, str) else word
    if word is not None and word not in words:
        raise InputError(f"{what} is one of {', '.join(words)}, not {quote(word)}")
    return word


def image(symmetry: str | None, height: int, width: int, cell: Cell) -> Cell:
    """Where a half turn, a mirror between left and right, or one along the falling diagonal takes a cell."""
    r, c = cell
    if symmetry == "diagonal" and height != width:
        raise InputError("a diagonal symmetry needs a square grid")
    return {"rotational": (height - 1 - r, width - 1 - c), "mirror": (r, width - 1 - c), "diagonal": (c, r)}.get(
        symmetry or "", cell
    )
