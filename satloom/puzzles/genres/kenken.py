"""Fill a Latin square so that each cage's numbers give its target by its operation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import product
from math import prod
from random import Random
from typing import Any, NamedTuple, Self

from satloom import limits
from satloom.errors import InputError, quote, several
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.connectives import any_of
from satloom.model.constraints.table import Table
from satloom.model.expressions.nodes import Formula, Int, is_collection
from satloom.puzzles.base import needs_solution
from satloom.puzzles.genres.kenken_files import OPERATIONS, RECOGNISERS
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.geometry import Cell, Grid, Rows, place
from satloom.puzzles.grids.layers import aligned
from satloom.puzzles.grids.lines import add_latin_square, check_latin_square, is_latin_square
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.reading import Recognisers
from satloom.puzzles.orders import Thinning
from satloom.puzzles.sudoku.variants import read_cells

CAGE_SIZES = (2, 2, 2, 2, 2, 3, 3, 3, 4)  # in a new puzzle
MOST_LISTED = 10_000  # ways to fill a cage, of which steps list those that make its target


def _results(numbers: Iterable[int]) -> dict[str, int]:
    *rest, largest = sorted(numbers)
    results = {"+": largest + sum(rest), "*": largest * prod(rest), "-": largest - sum(rest)}
    return results | ({} if largest % prod(rest) else {"/": largest // prod(rest)})


def _makes(numbers: Iterable[int], target: int, operation: str) -> bool:
    return any(operation in (sign, "?") and n == target for sign, n in _results(numbers).items())


@cache
def _fillings(size: int, cells: int, target: int, operation: str) -> dict[tuple[int, ...], None]:
    return {way: None for way in product(range(1, size + 1), repeat=cells) if _makes(way, target, operation)}


class KenKenCage(NamedTuple):
    """To subtract or divide, one number stands against all the others. With "?", any operation will do."""

    target: int
    operation: str
    cells: tuple[Cell, ...]

    @property
    def clue(self) -> str:
        return f"{self.target}{self.operation * (len(self.cells) > 1)}"

    def formula(self, rows: Any) -> Formula:
        xs, ways = [rows[r][c] for r, c in self.cells], self.operation.replace("?", "+-*/")
        splits = [(x, xs[:at] + xs[at + 1 :]) for at, x in enumerate(xs)]
        options = [sum(xs) == self.target] * ("+" in ways) + ([prod(xs) == self.target] if "*" in ways else [])
        options += [x - sum(rest) == self.target for x, rest in splits if "-" in ways]
        options += [x == self.target * prod(rest) for x, rest in splits if "/" in ways]
        return any_of(options)

    def table(self, rows: Any) -> Formula:
        """The same as `formula`. People list the ways to fill a cage, and so see more than its bounds show."""
        xs = tuple(rows[r][c] for r, c in self.cells)
        return Table(xs, _fillings(len(rows), len(xs), self.target, self.operation))


def _cage(item: Any) -> KenKenCage:
    if not is_collection(item) or len(parts := tuple(item)) != 3:
        raise InputError(f"a cage is written as (12, '+', 'r1c1 r1c2'), not {quote(item)}")
    cells = item.cells if isinstance(item, KenKenCage) else tuple(sorted(read_cells(parts[2])))
    if not cells:
        raise InputError(f"the cage {quote(item)} has no cells")
    if len(cells) > 1 and not (isinstance(parts[1], str) and parts[1] in OPERATIONS):
        raise InputError(f"the cage at {place(cells[0])} needs one of + - * /, or ? for any, not {quote(parts[1])}")
    operation = OPERATIONS[parts[1]] if len(cells) > 1 else "+"
    return KenKenCage(limits.whole_number(f"the target at {place(cells[0])}", parts[0], 0), operation, cells)


def _random_shapes(
    grid: Grid, area: Iterable[Cell], image: Callable[[Cell], Cell], random: Random
) -> Iterator[tuple[Cell, ...]]:
    """Each comes with its image, unless it is its own."""
    free = dict.fromkeys(area)

    def beside(cells: list[Cell]) -> list[Cell]:
        return [at for cell in cells for at in grid.neighbors(cell) if at in free]

    def take(cell: Cell) -> Cell:
        free.pop(cell)
        free.pop(image(cell), None)
        return cell

    while free:
        cells = [take(min(free, key=lambda cell: len(beside([cell]))))]  # or it would soon be left alone
        for _ in range(random.choice(CAGE_SIZES) - 1):
            if options := beside(cells):
                cells.append(take(random.choice(options)))
        images = [*map(image, cells)]
        is_one = not set(cells).isdisjoint(images) or (len(cells) == 1 and images[0] in grid.neighbors(cells[0]))
        yield from [tuple(sorted({*cells, *images}))] if is_one else (tuple(sorted(cells)), tuple(sorted(images)))


@spell_checked
class KenKen(GridPuzzle):
    """Fill a square so that no row or column repeats a number, and each cage's numbers make its target.

    The numbers run from 1 to `size`, and a solution is a list of rows of numbers. A cage is a group of cells with a
    target and an operation, which is `"+"`, `"-"`, `"*"` or `"/"`, or `"?"` if any of the four will do. To subtract or
    divide, start from the cage's largest number, and subtract or divide by all the others. A cage of one cell is a
    given. A number may repeat within a cage. A cell need not be in any cage, and a picture shades such a cell.

    `str(puzzle)` is a map of the cages, which `KenKen.parse` reads. In a subclass, `encode` returns rows of integer
    variables.

    Args:
        size: The number of rows, and of columns.
        cages: The cages, each as a target, an operation and its cells, such as `(12, "+", "r1c1 r1c2")`. The cell
            `r1c2` is in row 1 and column 2, counting from 1, and `r1c1-r1c3` is a straight line of cells.

    Attributes:
        size: The number of rows, and of columns.

    Raises:
        InputError: The size is below 1 or too large, a cage is malformed, or a cell is outside the grid or is named
            twice.

    Example:
        >>> from satloom import KenKen
        >>> KenKen(2, [(2, "/", "r1c1 r1c2"), (2, "+", "r2c1")]).solve()
        [[1, 2], [2, 1]]
        >>> KenKen(4).generate(seed=1).count()
        1
    """

    _rules = (
        "KenKen: Fill the square with the numbers from 1 to its size, so that no row or column repeats one. The "
        "numbers of each cage make its target by its operation."
    )
    _lengths = 1, 3, 7
    _kind = "kenken"
    _thinning = Thinning(keeps_all=True)

    def __init__(self, size: int, cages: Iterable[tuple[int, str, Any]] = ()) -> None:
        self.size = limits.whole_number("the size of a KenKen", size, 1)
        limits.check_size("rows in a KenKen", self.size, limits.LATIN_SIZE)
        self.grid, self.clues, self.margin = Grid(self.size, self.size), {}, {}
        if not is_collection(cages):
            raise InputError(f"a KenKen's cages are a list, not {quote(cages)}")
        self._cages = sorted(map(_cage, cages), key=lambda cage: cage.cells)
        seen = set[Cell]()
        for cell in (cell for cage in self._cages for cell in cage.cells):
            if cell in seen or cell not in self.grid:
                raise InputError(f"{place(cell)} is {'named twice' if cell in seen else 'outside the grid'}")
            seen.add(cell)

    @classmethod
    def _blank(cls, grid: Grid) -> Self:
        check_latin_square("a KenKen", grid, {})
        return cls(grid.width)

    @classmethod
    def _recognisers(cls) -> Recognisers:
        return RECOGNISERS

    @property
    def cages(self) -> list[tuple[int, str, str]]:
        """The cages, each as a target, an operation and its cells, in the form that `KenKen` takes.

        They are in the order of their first cells, row by row. A cage of one cell has the operation `"+"`.

        Example:
            >>> from satloom import KenKen
            >>> KenKen(3, [(6, "*", "r2c1-r2c3"), (1, "-", "r1c1 r1c2")]).cages
            [(1, '-', 'r1c1 r1c2'), (6, '*', 'r2c1 r2c2 r2c3')]
        """
        return [(target, sign, " ".join(place(cell) for cell in cells)) for target, sign, cells in self._cages]

    def encode(self, model: Model) -> list[list[Int]]:
        rows = self.grid.to_rows(add_latin_square(model, self.grid))
        for cage in self._cages:
            model.add(cage.formula(rows), name=(name := f"the cage {cage.clue} at {place(cage.cells[0])}"))
            if self.size ** len(cage.cells) <= MOST_LISTED:
                model.statement.implied[name] = partial(cage.table, rows), None
        return rows

    def verify(self, solution: Rows) -> bool:
        return is_latin_square(solution, self.size) and all(
            _makes([solution[r][c] for r, c in cage.cells], cage.target, cage.operation) for cage in self._cages
        )

    def _random_cages(self, solution: Rows, area: Iterable[Cell], random: Random) -> Iterator[KenKenCage]:
        for cells in _random_shapes(self.grid, area, self._image, random):
            results = _results(solution[r][c] for r, c in cells)
            sign = random.choice([sign for sign in ("//--+*" if len(cells) == 2 else "+*") if sign in results])
            yield KenKenCage(results[sign], sign, cells)

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        # Cages are cut anew for each solution.
        cages = self._random_cages(solution, self.grid.cells, Random(str(solution)))
        return {cage: cage.formula(variables) for cage in cages}

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        """Its cage and one beside it are cut anew."""
        pair = [cell, random.choice(self.grid.neighbors(cell) or [cell])]
        kept = [cage for cage in self._cages if {*pair, *map(self._image, pair)}.isdisjoint(cage.cells)]
        area = sorted({*self.grid.cells}.difference(*(cage.cells for cage in kept)))
        cages = [*kept, *self._random_cages(solution, random.sample(area, len(area)), random)]
        givens = [sum(len(cage.cells) == 1 for cage in some) for some in (cages, self._cages)]
        return self.with_clues(cages) if givens[0] <= max(givens[1], self.size) else None

    def with_clues(self, clues: Iterable[Any] | Mapping[Any, Any]) -> Self:
        """Make a KenKen of the same size that has only the given cages.

        Args:
            clues: The cages, in the form that `KenKen` takes.

        Returns:
            The new puzzle.
        """
        return type(self)(self.size, clues)

    def _facts(self) -> list[str]:
        return [f"{self.size}x{self.size}", several(len(self._cages), "cage")]

    def __str__(self) -> str:
        """As `parse` reads it: a map of the cages, and their clues."""
        letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
        supply = [*letters, *map("".join, product(letters, letters + "0123456789abcdefg"))]
        names = supply[: len(self._cages)]
        labels = {cell: name for name, cage in zip(names, self._cages, strict=True) for cell in cage.cells}
        room, side = max(map(len, ["", *names])), range(self.size)
        rows = [" ".join(labels.get((r, c), ".").ljust(room) for c in side).rstrip() for r in side]
        return "\n".join([*rows, "", *(f"{name} {cage.clue}" for name, cage in zip(names, self._cages, strict=True))])

    @needs_solution
    def show(self, solution: Rows, *, brief: bool = False) -> str:
        """Format a solution as rows of numbers.

        Args:
            solution: The rows of numbers.
            brief: Whether to put the solution on one line, with `/` between its rows.

        Returns:
            The text, with no line break at its end.

        Example:
            >>> from satloom import KenKen
            >>> print(KenKen(2).show([[1, 2], [2, 1]]))
            1 2
            2 1
        """
        return super().show(solution, brief=True) if brief else aligned([[*map(str, row)] for row in solution])

    def drawing(self, solution: Rows | None = None) -> Drawing:
        drawing = super().drawing(solution).borders([self.grid.cells, *(cage.cells for cage in self._cages)])
        drawing.shade({*self.grid.cells}.difference(*(cage.cells for cage in self._cages)), "light")
        return drawing.notes({cage.cells[0]: cage.clue.translate(str.maketrans("*/-", "×÷−")) for cage in self._cages})
