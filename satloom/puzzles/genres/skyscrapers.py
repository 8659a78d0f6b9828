"""Skyscrapers, or Towers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import accumulate, product
from typing import Any

from satloom.errors import InputError, quote
from satloom.files.identify import STRONG, Misfit, Reading
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.expressions.nodes import Formula, Int
from satloom.puzzles.grids import links
from satloom.puzzles.grids.geometry import Cell, Rows, place
from satloom.puzzles.grids.lines import (
    add_latin_square,
    check_latin_square,
    is_latin_square,
    sees,
)
from satloom.puzzles.grids.links import UNKNOWN, LinkReader
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.rows import bare_lines, words_of
from satloom.puzzles.grids.text import Found, game_rows, game_size, whole
from satloom.puzzles.orders import Thinning


@spell_checked
class Skyscrapers(GridPuzzle):
    """Fill a square with heights so that each clue outside counts the buildings seen from it. It is also called Towers.

    The heights run from 1 to the size of the square, and no row or column repeats one. A building hides all the lower
    ones behind it. A solution is a list of rows of heights.

    Args:
        rows: The rows of the square with a margin on all four sides, so that a puzzle of size 4 has six rows of six. A
            cell is a number or `None`. The numbers inside the square are given heights.

    Example:
        >>> from satloom import Skyscrapers
        >>> Skyscrapers([".3...", ".....", ".....", "....3", "....."]).solve()
        [[1, 3, 2], [2, 1, 3], [3, 2, 1]]
    """

    _rules = (
        "Skyscrapers: Fill the square with heights from 1 to its size, so that no row or column repeats one. A clue "
        "counts the buildings that are seen from it, and a building hides all the lower ones behind it."
    )
    _lengths = 3, 8, 13
    numbers, margins = range(1, 1000), "top left bottom right"
    _game, _link_names = "Towers", ("skyscrapers", "building", "skyscraper")
    _thinning = Thinning(lambda puzzle, clue: clue[0] in puzzle.grid, 1_500_000)

    def __init__(self, rows: Sequence[Sequence[Any]]) -> None:
        super().__init__(rows)
        check_latin_square("a Skyscrapers puzzle", self.grid, self.clues)
        for cell, count in self.margin.items():
            if count and count > self.grid.width:
                raise InputError(
                    f"the clue {self._margin_name(cell)} is {count}, but the square has size {self.grid.width}"
                )

    def encode(self, model: Model) -> dict[Cell, Int]:
        height = add_latin_square(model, self.grid)
        for cell, given in self.clues.items():
            model.add(height[cell] == given, name=f"the given {given} at {place(cell)}")
        for cell, count in self.margin.items():
            if count:
                line = [height[seen] for seen in self.grid.sight(cell)]
                model.add(sees(line, count), name=f"the {count} {self._margin_name(cell)}")
        return height

    def _seen(self, solution: Rows, cell: Cell) -> int:
        return len(set(accumulate((solution[r][c] for r, c in self.grid.sight(cell)), max)))

    def verify(self, solution: Rows) -> bool:
        return (
            is_latin_square(solution, self.grid.width)
            and all(solution[r][c] == given for (r, c), given in self.clues.items())
            and all(count in (None, self._seen(solution, cell)) for cell, count in self.margin.items())
        )

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        counts = {cell: self._seen(solution, cell) for cell in self.margin}
        views = {(cell, n): sees([variables[at] for at in self.grid.sight(cell)], n) for cell, n in counts.items()}
        return views | {(cell, n): variables[cell] == n for cell, n in self.grid.filled(solution).items()}

    @staticmethod
    def _framed(size: int, views: Sequence[Any], cells: Rows) -> tuple[Any, ...]:
        """The views come from the top, the bottom, the left and the right."""
        top, bottom, left, right = (views[at * size : at * size + size] for at in range(4))
        return (
            [
                [None, *top, None],
                *([a, *row, b] for a, row, b in zip(left, cells, right, strict=True)),
                [None, *bottom, None],
            ],
        )

    @classmethod
    def _from_text(cls, text: str) -> Reading[Found]:
        """Also with the four margins on lines of their own, after the size and the greatest height."""
        lines, _ = bare_lines(text, spelling := cls._spelling())
        head = lines[0][1].split()
        if len(head) != 3 or head[0] != head[1] or not head[0].isdecimal() or len(lines) != whole(head[0]) + 5:
            return super()._from_text(text)
        if head[2] != head[0]:
            raise Misfit(
                lines[0][0], f"heights up to {quote(head[2])} are a variant that satloom does not know", STRONG
            )
        rows = words_of(lines[1:], spelling)
        for line, words in rows:
            if len(words) != len(rows) - 4:
                raise Misfit(line, f"this row has {len(words)} cells, and the size is {head[0]}", STRONG)
        views = [word for _, words in rows[:4] for word in words]
        return Reading(STRONG, lambda: [(lines[0][0], cls._framed(len(rows) - 4, views, [row for _, row in rows[4:]]))])

    @classmethod
    def _from_game(cls, parameters: str, description: str) -> tuple[Any, ...]:
        size, width, _ = game_size("Towers", parameters, r"(?:d\w)?", "3:3///////////3")
        outside, _, inside = description.partition(",")
        if len(views := outside.split("/")) != 4 * size or size != width:
            raise InputError(f"a square of size {size} has {4 * size} clues, and this game id has {len(views)}")
        cells = game_rows(size, size, inside, "[0-9]+", whole) if inside else [[None] * size] * size
        return cls._framed(size, [whole(view) if view else None for view in views], cells)

    @classmethod
    def _from_link(cls, link: LinkReader) -> tuple[Any, ...]:
        check_latin_square("a Skyscrapers puzzle", link.grid, {})
        views = link.numbers(4 * link.grid.width)
        cells = [None] * len(link.grid.cells) if link.is_done else link.numbers()
        views, cells = ([None if clue == UNKNOWN else clue for clue in some] for some in (views, cells))
        return cls._framed(link.grid.width, views, link.rows(cells))

    def _to_link(self, cells: list[Any]) -> str:
        ends, line = (-1, self.grid.width), range(self.grid.width)
        places = [*product(ends, line), *((r, c) for c, r in product(ends, line))]
        return links.numbers(map(self.margin.get, places)) + links.numbers(cells) * any(cells)
