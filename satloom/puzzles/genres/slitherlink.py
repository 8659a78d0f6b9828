"""Slitherlink, or Loopy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, ClassVar

from satloom.errors import InputError
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.cardinality import exactly
from satloom.model.expressions.nodes import FALSE, TRUE, Bool, Formula, Variable
from satloom.model.query import Query
from satloom.puzzles.base import Posed
from satloom.puzzles.grids import links
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.entries import drawn_sides
from satloom.puzzles.grids.geometry import DIRECTIONS, Cell, Rows, place
from satloom.puzzles.grids.links import LinkReader
from satloom.puzzles.grids.loops import SIDES, add_outline, is_one_loop, outline
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.text import game_rows, game_size, whole


@spell_checked
class Slitherlink(GridPuzzle):
    """Draw one loop along the lines of a grid, so that each clue counts the sides of its cell that are on the loop.

    The loop may not cross or touch itself, and it may not be empty. A solution is a list of rows, with 1 for a cell
    inside the loop and 0 for a cell outside it.

    Steps speak of the sides of cells, such as `r1c2.top`, as drawn or not drawn. The rule that they cite as "the loop's
    two sides" says that a line runs exactly where the inside meets the outside.

    `str(puzzle)` is a grid of the clues, which `Slitherlink.parse` reads. In a subclass, `encode` returns rows of
    Booleans, which are true for the cells inside the loop.

    Args:
        rows: The rows of the grid, in which each cell is a clue from 0 to 4, or `None` for a blank.

    Attributes:
        height: The number of rows.
        width: The number of columns.
        clues: A dict from `(row, column)`, counting from 0, to the clue in that cell.

    Raises:
        InputError: The grid is empty or too large, its rows differ in length, or a clue is not from 0 to 4.

    Example:
        >>> from satloom import Slitherlink
        >>> Slitherlink([[3, None, 1], [None, 2, None]]).solve()
        [[1, 0, 0], [1, 1, 1]]
        >>> Slitherlink([[None] * 5] * 4).generate(seed=1).count()
        1
    """

    _rules = (
        "Slitherlink: Draw one loop along the lines of the grid, which does not cross or touch itself. A clue counts "
        "the sides of its cell that are on the loop."
    )
    _lengths = 3, 6, 20
    numbers, truths = range(5), ("not drawn", "drawn")
    _aliases: ClassVar = dict.fromkeys("*?x")
    _game, _link_names = "Loopy", ("slither", "slitherlink")

    def __init__(self, rows: Sequence[Sequence[int | None]]) -> None:
        super().__init__(rows)
        self.height, self.width = self.grid.height, self.grid.width

    def encode(self, model: Model) -> list[list[Bool]]:
        inside, drawn = add_outline(model, self.grid)
        for cell, clue in self.clues.items():
            model.add(
                exactly(clue, [drawn[side] for side in self.grid.sides(cell)]), name=f"the {clue} at {place(cell)}"
            )
        return self.grid.to_rows(inside)

    def _is_lattice(self, partial: Any) -> bool:
        return isinstance(partial, str) and "+" in partial

    def _entered(self, posed: Posed[Rows], partial: Any) -> dict[Cell, Formula]:
        """Steps are about the sides, so cells that are said to be inside or outside give theirs too."""
        found: dict[Cell, Formula] = {}
        if self._is_lattice(partial):
            sides = drawn_sides(partial, self.grid)
        else:
            found, sides = super()._entered(posed, partial), {}
            inside = {cell: formula.is_variable for cell, formula in found.items()}
            for (r, c), (side, (down, across)) in product(inside, SIDES.items()):
                if (beside := (r + down, c + across)) not in self.grid or (beside in inside and down + across > 0):
                    sides[(r, c), side] = inside[r, c] != inside.get(beside, False)
        for (cell, side), is_drawn in sides.items():
            line = posed.model[f"{place(cell)}.{side}"]
            found[cell] = found.get(cell, TRUE) & (line if is_drawn else ~line)
        return found

    def _counts(self, solution: Rows) -> dict[Cell, int]:
        loop = outline(self.grid, self.grid.filled(solution))
        return {cell: len(loop.intersection(self.grid.sides(cell))) for cell in self.grid.cells}

    def verify(self, solution: Rows) -> bool:
        return (
            self.grid.fits(solution, (0, 1))
            and is_one_loop(outline(self.grid, self.grid.filled(solution)))
            and self.clues.items() <= self._counts(solution).items()
        )

    def _stepped(self, query: Query) -> list[Variable]:
        return [variable for variable in query.statement.declared() if "." in variable.name]

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        inside, clues = {(r, c): variables[r][c] for r, c in self.grid.cells}, {}
        for (r, c), count in self._counts(solution).items():
            beside = [inside.get((r + down, c + across), FALSE) for down, across in DIRECTIONS.values()]
            clues[(r, c), count] = exactly(count, [inside[r, c] ^ other for other in beside])
        return clues

    def drawing(self, solution: Rows | None = None) -> Drawing:
        inside = self.grid.filled(solution or ())
        return Drawing(self.grid, "dots").shade(inside, "light").borders([inside], answer=True).clues(self.clues)

    @staticmethod
    def _from_game(parameters: str, description: str) -> tuple[Any, ...]:
        height, width, shape = game_size("Loopy", parameters, r"(?:t(\d+))?(?:d\w)?", "2x2t0:3b3")
        if whole(shape[3] or "0"):
            raise InputError(f"this game id is for the tiling t{shape[3]}, and satloom reads only squares, t0")
        return (game_rows(height, width, description, "[0-9]", int),)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        return (link.rows(link.small_numbers()),)

    def _to_link(self, cells: list[Any]) -> str:
        return links.small_numbers(cells)
