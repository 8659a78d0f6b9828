"""Akari, or Light Up."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.cardinality import at_most, exactly
from satloom.model.constraints.connectives import any_of
from satloom.model.expressions.nodes import Bool, Formula
from satloom.puzzles.grids import links
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.geometry import Cell, Rows, place
from satloom.puzzles.grids.links import LinkReader
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.text import game_rows, game_size
from satloom.puzzles.orders import image

if TYPE_CHECKING:
    from random import Random


WALL = "x"


@spell_checked
class Akari(GridPuzzle):
    """Place lamps so that every white cell is lit and no lamp shines on another. It is also called Light Up.

    A lamp lights its row and its column as far as the nearest walls. A number is a wall that has so many lamps beside
    it. A solution is a list of rows, with 1 for a lamp.

    Args:
        rows: The rows, in which a cell is a number from 0 to 4, `"x"` for a plain wall, or `None` if it is white.

    Example:
        >>> from satloom import Akari
        >>> Akari([[None, None, None], [None, 4, None], [None, None, None]]).solve()
        [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    """

    _rules = (
        "Akari: Place lamps so that every white cell is lit. A lamp lights its row and its column as far as the "
        "nearest walls, and no lamp shines on another. A number counts the lamps that share a side with it."
    )
    _lengths = 2, 4, 7
    numbers, answer, truths = range(5), "lamp", ("empty", "a lamp")
    symbols: ClassVar = {WALL: "wall"}
    _aliases: ClassVar = dict.fromkeys("#*b?■█", WALL)
    _game, _link_names = "Light Up", ("akari", "lightup", "bijutsukan")

    def encode(self, model: Model) -> dict[Cell, Bool]:
        grid, walls = self.grid, self.clues
        lamp = grid.bools(model, [cell for cell in grid.cells if cell not in walls])
        for cell, clue in walls.items():
            if clue != WALL:
                model.add(self._counts(lamp, cell, clue), name=f"the {clue} at {place(cell)}")
        for cell, x in lamp.items():
            model.add(any_of([x, *(lamp[seen] for seen in grid.sight(cell, walls))]), name=f"lighting {place(cell)}")
        for line in grid.segments(walls):
            if line[1:]:
                model.add(
                    at_most(1, [lamp[cell] for cell in line]), name=f"the line {place(line[0])}-{place(line[-1])}"
                )
        return lamp

    def _counts(self, lamp: Mapping[Cell, Bool], wall: Cell, count: int) -> Formula:
        return exactly(count, [lamp[cell] for cell in self.grid.neighbors(wall) if cell in lamp])

    def verify(self, solution: Rows) -> bool:
        grid, walls = self.grid, self.clues
        lamps = grid.filled(solution).keys()
        lit = {cell for lamp in lamps for cell in grid.sight(lamp, walls)}
        return (
            grid.fits(solution, (0, 1))
            and lamps == set(grid.cells) - walls.keys() - lit
            and all(clue in (WALL, len(lamps & grid.neighbors(cell))) for cell, clue in walls.items())
        )

    def drawing(self, solution: Rows | None = None) -> Drawing:
        return super().drawing(solution).shade(self.clues)

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        counts = {wall: sum(solution[r][c] for r, c in self.grid.neighbors(wall)) for wall in self.clues}
        return {(wall, count): self._counts(variables, wall, count) for wall, count in counts.items()}

    def with_clues(self, clues: Iterable[Any] | Mapping[Any, Any]) -> Self:
        """Make a puzzle with the same walls, of which only the given ones have numbers.

        Args:
            clues: A dict from cells to their clues, or a list of such pairs. A new cell becomes a wall.

        Returns:
            The new puzzle.
        """
        return super().with_clues(dict.fromkeys(self.clues, WALL) | dict(clues))

    def draft(self, random: Random) -> Self:
        walls = random.sample(self.grid.cells, 1 + len(self.grid.cells) // random.choice((7, 8, 10)))
        return self._lit({*walls, *map(self._opposite, walls)}, [], random)

    def _opposite(self, cell: Cell) -> Cell:
        return image(self._clue_symmetry or "rotational", *self.extent(), cell)

    def _lit(self, walls: set[Cell], kept: list[Cell], random: Random) -> Self:
        lamps, taken = set(), set(walls)
        for cell in kept + random.sample(self.grid.cells, len(self.grid.cells)):
            if cell not in taken:
                lamps.add(cell)
                taken.update([cell], self.grid.sight(cell, walls))
        return super().with_clues({wall: len(lamps.intersection(self.grid.neighbors(wall))) for wall in walls})

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        lamps = self.grid.filled(solution)
        r, c = random.choice([cell for cell in self.grid.filled(rival) if cell not in lamps])
        return self._lit({*self.clues, (r, c), self._opposite((r, c))}, [*lamps], random)

    @staticmethod
    def _from_game(parameters: str, description: str) -> tuple[Any, ...]:
        height, width, _ = game_size("Light Up", parameters, r"(?:b\d+)?(?:s\d)?r?(?:d\d)?", "3x1:a2a")
        return (game_rows(height, width, description, "[0-4B]", str),)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        return (link.rows(link.small_numbers()),)

    def _to_link(self, cells: list[Any]) -> str:
        return links.small_numbers(cells)
