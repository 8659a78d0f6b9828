"""Fill cells so that each row and column has the runs that its clue lists."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, Unpack

from satloom import limits
from satloom.errors import InputError, quote, several
from satloom.files.reading import Path
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.expressions.nodes import Bool, Formula, is_collection
from satloom.puzzles.base import needs_solution
from satloom.puzzles.genres.nonogram_files import RECOGNISERS, to_link
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.geometry import Cell, Grid, Rows
from satloom.puzzles.grids.lines import has_runs, runs
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.reading import Recognisers
from satloom.puzzles.orders import Thinning
from satloom.solver.budget import Budget
from satloom.solver.settings import Options, Settings

if TYPE_CHECKING:
    from random import Random


Clue = tuple[int, ...] | None


def _clues(name: str, lines: Any) -> list[Clue]:
    if not is_collection(lines) or not (lines := list(lines)):
        raise InputError(f"a nonogram's {name}s are a list of clues such as [2, 1], not {quote(lines)}")
    limits.check_size(f"{name}s in a nonogram", len(lines), limits.BOARD_SIDE)
    clues: list[Clue] = []
    for number, clue in enumerate(lines, 1):
        listed = () if clue is None else clue if is_collection(clue) else [clue]
        lengths = tuple(filter(None, (limits.whole_number(f"a run in {name} {number}", run, 0) for run in listed)))
        limits.check_size(f"runs in {name} {number}", len(lengths), limits.BOARD_SIDE)
        clues.append(None if clue is None else lengths)
    return clues


@spell_checked
class Nonogram(GridPuzzle):
    """Fill cells of a grid so that each row and column has the runs of filled cells that its clue lists.

    The clue `[2, 1]` asks for two filled cells in a row, then at least one empty cell, and then one filled cell. The
    clue `[]` or `[0]` is an empty line, and `None` is a line with no clue, which may hold anything. A solution is a
    list of rows, with 1 for a filled cell and 0 for an empty one.

    `str(puzzle)` is the text of a `.non` file, which `Nonogram.parse` reads. In a subclass, `encode` returns rows of
    Booleans, which are true for the filled cells.

    Args:
        rows: The clue of each row, from the top. A clue lists its runs from left to right.
        columns: The clue of each column, from the left. A clue lists its runs from top to bottom.

    Attributes:
        rows: The clue of each row, as a tuple of lengths or `None`.
        columns: The clue of each column, as a tuple of lengths or `None`.

    Raises:
        InputError: There are no rows or no columns, there are too many, or a length is negative or is not a whole
            number.

    Example:
        >>> from satloom import Nonogram
        >>> Nonogram(rows=[[1, 1], [3]], columns=[[2], [1], [2]]).solve()
        [[1, 0, 1], [1, 1, 1]]
        >>> Nonogram([None] * 4, [None] * 5).generate(seed=1).count()
        1
    """

    answer = "dark"
    _thinning = Thinning(keeps_all=True)
    _rules = (
        "Nonogram: Fill cells so that each row and column has the runs that its clue lists, in that order and with "
        "gaps between them."
    )
    _lengths = 0, 4, 6
    _kind, _link_names = "nonogram", ("nonogram",)

    def __init__(self, rows: Iterable[Iterable[int] | None], columns: Iterable[Iterable[int] | None]) -> None:
        self.rows, self.columns = _clues("row", rows), _clues("column", columns)
        self.grid, self.clues, self.margin = Grid(len(self.rows), len(self.columns)), {}, {}

    @classmethod
    def _blank(cls, grid: Grid) -> Self:
        return cls([None] * grid.height, [None] * grid.width)

    @classmethod
    def from_image(cls, image: Path | Any, height: int | None = None, width: int | None = None) -> Self:
        """Make the nonogram of a small picture, whose dark pixels are the filled cells.

        A pixel is dark if it is nearer to the darkest pixel than to the lightest, and a transparent one is white. The
        picture may not be the only one with its clues: `Nonogram.ambiguous` tells. Image files need the `plot` extra.

        Args:
            image: An image file, such as a PNG; or rows, in which a true value or `#` is a filled cell.
            height: The number of rows to scale a file's picture to. By default, each pixel is a cell.
            width: The number of columns. If only one of the two is given, the picture keeps its shape.

        Returns:
            The puzzle, with a clue for every line.

        Raises:
            InputError: The file is no image or is too large, or the rows differ in length.

        Example:
            >>> from satloom import Nonogram
            >>> puzzle = Nonogram.from_image(["#..", ".#.", "..."])
            >>> puzzle.rows, puzzle.ambiguous()
            ([(1,), (1,), ()], [(0, 0), (0, 1), (1, 0), (1, 1)])
        """
        from satloom.puzzles.genres.nonogram_images import filled_rows

        rows = filled_rows(image, height, width)
        return cls(map(runs, rows), map(runs, zip(*rows, strict=True)))

    def ambiguous(self, **options: Unpack[Options]) -> list[tuple[int, int]]:
        """List the cells that are filled in one solution and empty in another.

        Args:
            **options: How to solve: `backend`, `timeout` and the others that `Puzzle.possible` takes.

        Returns:
            The cells, as `(row, column)` from 0. The list is empty if the puzzle has at most one solution.

        Raises:
            TimeLimit: The time ran out before the answer was known.

        Example:
            >>> from satloom import Nonogram
            >>> Nonogram.read("examples/boat.non").ambiguous()
            []
        """
        places = self.possible(**options) or ()
        return [(r, c) for r, row in enumerate(places) for c, values in enumerate(row) if values[1:]]

    def _to_link(self, cells: list[Any]) -> str:
        return to_link(self.rows, self.columns)

    @classmethod
    def _recognisers(cls) -> Recognisers:
        return RECOGNISERS

    def _lines(self, cells: Sequence[Sequence[Any]]) -> Iterator[tuple[str, tuple[int, ...], list[Any]]]:
        for name, clues, lines in (("row", self.rows, cells), ("column", self.columns, zip(*cells, strict=True))):
            for number, (clue, line) in enumerate(zip(clues, lines, strict=True), 1):
                if clue is not None:
                    yield f"{name} {number} ({' '.join(map(str, clue)) or 0})", clue, list(line)

    def encode(self, model: Model) -> list[list[Bool]]:
        cells = self.grid.to_rows(self.grid.bools(model))
        for name, clue, line in self._lines(cells):
            model.add(has_runs(line, clue), name=name)
        return cells

    def verify(self, solution: Rows) -> bool:
        return self.grid.fits(solution, (0, 1)) and all(runs(line) == clue for _, clue, line in self._lines(solution))

    def obstacle(self) -> str | None:
        for name, clue, line in self._lines([self.columns] * len(self.rows)):
            if sum(clue) + len(clue) - 1 > len(line):
                return f"{name} needs {sum(clue) + len(clue) - 1} cells, and has {len(line)}"
        across, down = (sum(sum(clue or ()) for clue in clues) for clues in (self.rows, self.columns))
        if across != down and None not in self.rows + self.columns:
            return f"the rows fill {across} cells, and the columns {down}"
        return None

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        # A clue is a line's number, the rows first, and its runs.
        lines, pictured = ([*rows, *zip(*rows, strict=True)] for rows in (variables, solution))
        return {(at, clue): has_runs(list(lines[at]), clue) for at, clue in enumerate(map(runs, pictured))}

    def with_clues(self, clues: Iterable[Any] | Mapping[Any, Any]) -> Self:
        """Make a nonogram of the same size that has only the given clues.

        Args:
            clues: A dict from the numbers of lines to their runs, or a list of such pairs. The rows are numbered first,
                from 0, and then the columns.

        Returns:
            The new puzzle.
        """
        kept = list(map(dict(clues).get, range(len(self.rows) + len(self.columns))))
        return type(self)(kept[: len(self.rows)], kept[len(self.rows) :])

    def _generate(self, most: str, random: Random, settings: Settings, budget: Budget) -> Self | None:
        for _ in range(20):  # an empty picture is the last resort
            if (puzzle := super()._generate(most, random, settings, budget)) is None or any(puzzle.rows):
                break
        return puzzle

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        rows = [[x ^ ((r, c) == cell) for c, x in enumerate(row)] for r, row in enumerate(solution)]
        return self.with_clues(enumerate(map(runs, [*rows, *zip(*rows, strict=True)])))

    def _next_draw(self, values: list[Any], rival: list[Any], random: Random) -> list[Any] | None:
        """A large picture drawn by chance is seldom the only one with its clues, and a fuller one more often is."""
        gained = [at for at, (ours, theirs) in enumerate(zip(values, rival, strict=True)) if theirs > ours]
        chosen = set(random.sample(gained, 1 + len(gained) // 10))
        return [is_filled or at in chosen for at, is_filled in enumerate(values)]

    def _facts(self) -> list[str]:
        return [several(len(self.rows), "row"), several(len(self.columns), "column")]

    def __str__(self) -> str:
        """As a .non file."""
        lines = [f"width {len(self.columns)}", f"height {len(self.rows)}"]
        for name, clues in (("rows", self.rows), ("columns", self.columns)):
            lines += ["", name, *("?" if clue is None else ",".join(map(str, clue)) or "0" for clue in clues)]
        return "\n".join(lines)

    @needs_solution
    def show(self, solution: Rows, *, brief: bool = False) -> str:
        """Format a solution as a grid, with `#` for a filled cell and `.` for an empty one.

        Args:
            solution: The rows, with 1 for a filled cell.
            brief: Whether to put the solution on one line, with `/` between its rows.

        Returns:
            The text, with no line break at its end.

        Example:
            >>> from satloom import Nonogram
            >>> puzzle = Nonogram(rows=[[1, 1], [3]], columns=[[2], [1], [2]])
            >>> print(puzzle.show(puzzle.solve()))
            # . #
            # # #
        """
        return ("/" if brief else "\n").join(("" if brief else " ").join(".#"[x] for x in row) for row in solution)

    def drawing(self, solution: Rows | None = None) -> Drawing:
        drawing = super().drawing(solution).guides(5)
        for is_row, clues in (True, self.rows), (False, self.columns):
            for line, clue in enumerate(clues):
                words = ["?"] if clue is None else [*clue] or [0]
                for at, word in enumerate(words, -len(words)):
                    drawing.clues({(line, at) if is_row else (at, line): word})
        return drawing
