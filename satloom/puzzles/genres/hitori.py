"""Hitori, or Singles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

from satloom.errors import InputError
from satloom.model import Model
from satloom.model.constraints.cardinality import at_most
from satloom.model.expressions.nodes import Bool, Formula
from satloom.puzzles.grids import links
from satloom.puzzles.grids.geometry import Cell, Rows
from satloom.puzzles.grids.lines import named_lines
from satloom.puzzles.grids.links import LinkReader
from satloom.puzzles.grids.loops import connected_cells
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.text import game_rows, game_size

if TYPE_CHECKING:
    from random import Random


class Hitori(GridPuzzle):
    """Shade cells so that no row or column shows a number twice. It is also called Singles.

    No two shaded cells share a side, and the other cells are in one piece. A solution is a list of rows, with 1 for a
    shaded cell.

    Args:
        rows: The rows of numbers. A cell that is `None` repeats no other.

    Example:
        >>> from satloom import Hitori
        >>> Hitori([[3, 3, 1, 4], [4, 3, 2, 2], [1, 3, 4, 2], [3, 4, 3, 2]]).solve()
        [[0, 1, 0, 0], [0, 0, 0, 1], [0, 1, 0, 0], [1, 0, 0, 1]]
    """

    _rules = (
        "Hitori: Shade cells so that no row or column shows a number twice. No two shaded cells share a side, and the "
        "other cells are in one piece."
    )
    _lengths = 2, 3, 4
    numbers, answer, truths = range(1000), "grey", ("clear", "shaded")
    _game, _link_names = "Singles", ("hitori",)

    def encode(self, model: Model) -> dict[Cell, Bool]:
        shaded = self.grid.bools(model)
        clear = {cell: ~x for cell, x in shaded.items()}
        for name, line in named_lines(self.grid).items():
            alike: dict[int | None, list[Formula]] = {}
            for cell in line:
                alike.setdefault(self.clues.get(cell), []).append(clear[cell])
            for number, cells in alike.items():
                if number is not None and cells[1:]:
                    model.add(at_most(1, cells), name=f"the {number}s in {name}")
        model.add([clear[a] | clear[b] for a, b in self.grid.edges], name="no shaded neighbours")
        model.add(connected_cells(clear), name="the clear cells in one piece")
        return shaded

    def verify(self, solution: Rows) -> bool:
        grid, shaded = self.grid, self.grid.filled(solution).keys()
        shown = [
            [self.clues[at] for at in line if at in self.clues and at not in shaded]
            for line in grid.rows + grid.columns
        ]
        return (
            grid.fits(solution, (0, 1))
            and all(len(set(line)) == len(line) for line in shown)
            and all(shaded.isdisjoint(grid.neighbors(cell)) for cell in shaded)
            and len(grid.components(grid.cells - shaded)) <= 1
        )

    def draft(self, random: Random) -> Self:
        grid, size, shaded = self.grid, max(self.grid.height, self.grid.width), set[Cell]()
        for cell in random.sample(grid.cells, len(grid.cells)):
            if shaded.isdisjoint(grid.neighbors(cell)) and len(grid.components({*grid.cells} - shaded - {cell})) == 1:
                shaded.add(cell)
        rows, columns, names = (random.sample(range(1, size + 1), size) for _ in range(3))
        numbers = {(r, c): names[(rows[r] + columns[c]) % size] for r, c in grid.cells}
        return self._repeating(numbers, sorted(shaded), shaded, random)

    def _repeating(self, numbers: dict[Cell, int], cells: list[Cell], shaded: set[Cell], random: Random) -> Self:
        """Each of these cells takes the number of a clear cell that it sees."""
        for cell in cells:
            numbers[cell] = numbers[random.choice([at for at in self.grid.sight(cell) if at not in shaded] or [cell])]
        return self.with_clues(numbers)

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        """It takes another number; if it is clear, one that no clear cell in its lines has."""
        shaded, size = self.grid.filled(solution).keys(), max(self.extent())
        if cell in shaded:
            return self._repeating(dict(self.clues), [cell], {*shaded}, random)
        taken = {self.clues[at] for at in [cell, *self.grid.sight(cell)] if at not in shaded}
        free = sorted({*range(1, size + 1)} - taken)
        return self.with_clues(self.clues | {cell: random.choice(free)}) if free else None

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        ours, theirs = self.grid.filled(solution).keys(), self.grid.filled(rival).keys()
        return self._repeating(dict(self.clues), sorted(ours - theirs or theirs - ours), ours | theirs, random)

    @staticmethod
    def _from_game(parameters: str, description: str) -> tuple[Any, ...]:
        height, width, _ = game_size("Singles", parameters, r"(?:d\w)?", "2x2:1112")
        return (game_rows(height, width, description, "[1-9a-zA-Z]", lambda word: int(word, 36) + 26 * word.isupper()),)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        if "%" in link.text:
            raise InputError("this link has a ? for a number, and satloom knows no such rule in Hitori")
        cells = link.take(
            r"-[0-9a-z]{2}|-?[0-9a-z]|\.",
            len(link.grid.cells),
            lambda word: [None if word == "." else abs(int(word, 36))],
        )
        return (link.rows(cells),)

    def _to_link(self, cells: list[Any]) -> str:
        digits = links.BASE_36
        return "".join(
            "." if n is None else digits[n] if n < 36 else f"-{digits[n // 36]}{digits[n % 36]}" for n in cells
        )
