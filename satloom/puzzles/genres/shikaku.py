"""Shikaku, or Rectangles."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.expressions.nodes import Bool
from satloom.puzzles.grids.geometry import Cell, Rows
from satloom.puzzles.grids.links import UNKNOWN, LinkReader
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.regions import Shape, add_rectangles
from satloom.puzzles.grids.text import game_rows, game_size, whole

if TYPE_CHECKING:
    from random import Random

LARGEST_DRAFTED = 12  # cells in a rectangle


@spell_checked
class Shikaku(GridPuzzle):
    """Divide the grid into rectangles, so that each holds one number, which is its area. It is also called Rectangles.

    A solution is a list of rows that give the rectangle of each cell. The rectangles are numbered from 1, in the order
    in which their clues come, row by row.

    Args:
        rows: The rows, in which a cell is an area, `"?"` for a rectangle of any area, or `None`.

    Example:
        >>> from satloom import Shikaku
        >>> Shikaku([[2, None, None], [None, None, 4]]).solve()
        [[1, 2, 2], [1, 2, 2]]
    """

    _rules = "Shikaku: Divide the grid into rectangles, so that each holds one number, which is its area."
    _lengths = 0, 2, 3
    numbers, answer, truths = range(1, 90_001), "regions", ("ruled out", "a rectangle")
    symbols: ClassVar = {UNKNOWN: "text"}
    _game, _link_names = "Rectangles", ("shikaku",)

    def encode(self, model: Model) -> dict[Cell, dict[Shape, Bool]]:
        return add_rectangles(model, self.grid, {cell: None if n == UNKNOWN else n for cell, n in self.clues.items()})

    def verify(self, solution: Rows) -> bool:
        if not self.grid.fits(solution, range(1, len(self.clues) + 1)):
            return False
        regions = self.grid.regions(solution)
        for number, (cell, area) in enumerate(self.clues.items(), 1):
            if cell not in (cells := regions.get(number, [])) or area not in (UNKNOWN, len(cells)):
                return False
            (top, left), (bottom, right) = cells[0], cells[-1]
            if cells != [*product(range(top, bottom + 1), range(left, right + 1))]:
                return False
        return True

    def obstacle(self) -> str | None:
        total = 0 if UNKNOWN in self.clues.values() else sum(self.clues.values())
        if total not in (0, len(self.grid.cells)):
            return f"the areas add up to {total}, and the grid has {len(self.grid.cells)} cells"
        return None

    def draft(self, random: Random) -> Self:
        grid, taken, regions = self.grid, set[Cell](), []
        for top, left in (cell for cell in grid.cells if cell not in taken):
            room = 1 + len(grid.ray((top, left), "e", taken))
            sizes = [*product(range(1, min(grid.height - top, 6) + 1), range(1, min(room, 6) + 1))]
            # A strip that is one cell wide would be left for rectangles of area 1.
            weights = [
                (1 < h * w <= LARGEST_DRAFTED)
                * (1 + (h > 1 < w))
                * (1 if room - w != 1 != grid.height - top - h else 0.1)
                + 1e-9 / (h * w)
                for h, w in sizes
            ]
            ((height, width),) = random.choices(sizes, weights)
            taken.update(cells := [*product(range(top, top + height), range(left, left + width))])
            regions.append(cells)
        return self._clued(regions, random)

    def _clued(self, regions: list[list[Cell]], random: Random, kept: Iterable[Cell] = ()) -> Self:
        return self.with_clues(zip(self._one_in_each(regions, kept, random), map(len, regions), strict=True))

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        """Its rectangle's clue moves. Or that rectangle joins a neighbour with which it makes one, and may be cut."""
        regions, (r, c) = self.grid.regions(solution), random.choice(self.grid.neighbors(cell) or [cell])
        cells = regions.pop(solution[cell[0]][cell[1]])
        cells = sorted(cells + regions.pop(solution[r][c], [])) if random.random() < 0.5 else cells
        (top, left), (bottom, right), axis = cells[0], cells[-1], random.randrange(2)
        if cells != [*product(range(top, bottom + 1), range(left, right + 1))]:
            return None
        cut = random.choice(cells if random.random() < 0.4 else cells[-1:])[axis]
        parts = [*filter(None, ([at for at in cells if (at[axis] > cut) == side] for side in (False, True)))]
        if not all(1 < len(part) <= LARGEST_DRAFTED for part in parts):
            return None
        return self._clued([*regions.values(), *parts], random, self.clues.keys() - cells)

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        """A clue moves to a cell that the rival gives to another; at times its rectangle is cut in two."""
        clues, roots, regions = dict(self.clues), [*self.clues], self.grid.regions(solution)
        if self._clue_symmetry:
            return self._clued([*regions.values()], random) if random.random() < 0.7 else self.draft(random)
        for r, c in map(random.choice, self._differing(solution, rival)):
            if clues.pop(roots[solution[r][c] - 1], None):
                cells, axis, roots[solution[r][c] - 1] = regions[solution[r][c]], random.randrange(2), (-1, -1)
                others = [cell for cell in cells if cell[axis] > (r, c)[axis]]
                if random.random() < 0.3 and 1 < len(others) < len(cells) - 1:
                    clues[random.choice(others)] = len(others)
                    cells = [cell for cell in cells if cell not in others]
                clues[r, c] = len(cells)
        return self.with_clues(clues)

    @staticmethod
    def _from_game(parameters: str, description: str) -> tuple[Any, ...]:
        height, width, _ = game_size("Rectangles", parameters, r"(?:e[\d.]+)?a?", "3x2:2d4")
        return (game_rows(height, width, description, "[0-9]+", whole),)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        return (link.rows(link.numbers()),)
