"""Masyu, or Pearl."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satloom.errors import InputError
from satloom.model import Model
from satloom.model.constraints.connectives import all_of, any_of
from satloom.model.expressions.nodes import FALSE, Bool, Formula
from satloom.puzzles.grids import links
from satloom.puzzles.grids.geometry import DIRECTIONS, Cell, Edge, Rows, place
from satloom.puzzles.grids.links import LinkReader
from satloom.puzzles.grids.loops import add_loop, is_one_loop
from satloom.puzzles.grids.moving_loop import MovingLoop
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.text import game_rows, game_size
from satloom.puzzles.orders import Thinning

if TYPE_CHECKING:
    from random import Random


WHITE, BLACK = "w", "b"
STRAIGHT = "ns", "ew"
WORTHS = {WHITE: 1.0, BLACK: 1.6, None: 0.45}  # of a cell on a draft's loop
FLIPS = 25  # for each cell of a draft


def _pearl(exits: Mapping[Cell, str], cell: Cell) -> str | None:
    """The pearl that a loop with these exits would allow in a cell."""
    ways, (r, c) = exits.get(cell, ""), cell
    straights = [exits[r + DIRECTIONS[way][0], c + DIRECTIONS[way][1]] in STRAIGHT for way in ways]
    if ways in STRAIGHT:
        return None if all(straights) else WHITE
    return BLACK if ways and all(straights) else None


class Masyu(GridPuzzle):
    """Draw one loop through the centres of cells that passes through every pearl. It is also called Pearl.

    The loop goes straight through a white pearl, and turns in the cell before it or after it. It turns on a black
    pearl, and goes straight through the cells before it and after it. A solution is a list of rows of strings, such as
    `"ne"` where the loop leaves a cell to the north and to the east, and `""` for a cell that it misses.

    The rule that steps cite as "the loop's two sides" says that a line runs exactly where the inside meets the outside.

    Args:
        rows: The rows, in which a cell is `"w"` for a white pearl, `"b"` for a black one, or `None`.

    Example:
        >>> from satloom import Masyu
        >>> Masyu(["b..", "...", "..b"]).solve()
        [['se', 'ew', 'sw'], ['ns', '', 'ns'], ['ne', 'ew', 'nw']]
    """

    _rules = (
        "Masyu: Draw one loop through the centres of cells, across and down, that visits no cell twice and passes "
        "through every pearl. It goes straight through a white pearl, and turns in the cell before it or after it. It "
        "turns on a black pearl, and goes straight through the cells before it and after it."
    )
    _lengths = 2, 4, 10
    answer, truths = "lines", ("not drawn", "drawn")
    symbols: ClassVar = {WHITE: "circle", BLACK: "disc"}
    _aliases: ClassVar = dict.fromkeys("o○◯", WHITE) | dict.fromkeys("@*x●", BLACK)
    _game, _link_names = "Pearl", ("mashu", "masyu", "pearl")
    _thinning = Thinning(patience=5_000_000)

    def encode(self, model: Model) -> dict[Edge, Bool]:
        line = add_loop(model, self.grid)
        for cell, colour in self.clues.items():
            name = f"the {'white' if colour == WHITE else 'black'} pearl at {place(cell)}"
            model.add(self._passes(line, cell, colour), name=name)
        return line

    def _passes(self, line: Mapping[Edge, Bool], cell: Cell, colour: str) -> Formula:
        rules, nears = list[Formula](), list[Formula]()
        for down, across in (0, 1), (1, 0):
            five = [(cell[0] + down * step, cell[1] + across * step) for step in range(-2, 3)]
            far_before, before, after, far_after = (line.get(pair, FALSE) for pair in pairwise(five))
            nears.append(before)
            if colour == WHITE:
                rules += before.iff(after), any_of([~before, ~far_before, ~far_after])
            else:
                rules += before ^ after, before.implies(far_before), after.implies(far_after)
        return all_of(rules + [nears[0] ^ nears[1]] * (colour == WHITE))

    def verify(self, solution: Rows) -> bool:
        if not self.grid.fits(solution, ("", "ns", "ew", "ne", "nw", "se", "sw")):
            return False
        lines, exits = self.grid.to_lines(solution), self.grid.filled(solution)
        return (
            self.grid.to_exits(lines) == [*map(list, solution)]
            and is_one_loop(lines)
            and all(_pearl(exits, cell) == colour for cell, colour in self.clues.items())
        )

    def _paired(self, exits: Mapping[Cell, str], cell: Cell) -> str | None:
        return _pearl(exits, cell) if not self._clue_symmetry or _pearl(exits, self._image(cell)) else None

    def _pearls(self, exits: Mapping[Cell, str]) -> dict[Cell, str]:
        return {cell: colour for cell in self.grid.cells if (colour := self._paired(exits, cell))}

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        return {pearl: self._passes(variables, *pearl) for pearl in self._pearls(self.grid.filled(solution)).items()}

    def _annealed(self, loop: MovingLoop, places: list[Cell], flips: int, random: Random) -> Self:
        """The more pearls a loop allows, the likelier it is that they allow no other."""

        def worth(face: Cell) -> float:
            return sum(WORTHS[self._paired(loop.exits, at)] for at in loop.near(face) if loop.exits.get(at))

        for step in range(flips):
            if loop.can_flip(face := random.choice(places)):
                before = worth(face)
                loop.flip(face)
                if worth(face) < before - random.expovariate(1) * (1.1 - step / flips):
                    loop.flip(face)
        return self.with_clues(self._pearls(loop.exits))

    def draft(self, random: Random) -> Self:
        if not self.grid.blocks:
            raise InputError("a Masyu needs two rows and two columns")
        loop = MovingLoop.grown(self.grid, random)
        return self._annealed(loop, loop.faces, FLIPS * len(loop.faces), random)

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        best = max((self.grid.filled(solution), self.grid.filled(rival)), key=lambda exits: len(self._pearls(exits)))
        loop, cells = MovingLoop(self.grid, best), {*random.choice(self._differing(solution, rival))}
        places = [face for face in loop.faces if not cells.isdisjoint(loop.near(face))]
        return self._annealed(loop, places, FLIPS * len(places) // 2, random)

    @staticmethod
    def _from_game(parameters: str, description: str) -> tuple[Any, ...]:
        height, width, _ = game_size("Pearl", parameters, r"(?:d\w)?n?", "3x3:BgB")
        return (game_rows(height, width, description, "[BW]", str),)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        return (link.rows([(None, WHITE, BLACK)[digit] for digit in link.packed(len(link.grid.cells), 3, 3)]),)

    def _to_link(self, cells: list[Any]) -> str:
        return links.packed([*map((None, WHITE, BLACK).index, cells)], 3, 3)
