"""Kakuro, or Cross Sums."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satloom import limits
from satloom.errors import InputError, several
from satloom.files.identify import STRONG, Misfit, Reading
from satloom.files.reading import Doubt
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.all_different import all_different
from satloom.model.constraints.connectives import all_of, any_of
from satloom.model.expressions.nodes import Formula, Int, is_collection
from satloom.puzzles.grids import links
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.geometry import Cell, Grid, Rows, place
from satloom.puzzles.grids.lines import digit_sets, distinct_sum
from satloom.puzzles.grids.links import LinkReader
from satloom.puzzles.grids.puzzle import BLANKS, GridPuzzle
from satloom.puzzles.grids.rows import Spelling, not_a_clue, read_table
from satloom.puzzles.grids.text import Found
from satloom.puzzles.orders import image

if TYPE_CHECKING:
    from random import Random


WALL = "x"
SUMS = re.compile(r"\(?\s*([0-9]{1,3}|None|[-.x]|)\s*[,\\]\s*([0-9]{1,3}|None|[-.x]|)\s*\)?")
Run = tuple[Cell, int, list[Cell]]  # the cell before it, 0 for down or 1 for across, and its own cells


def _one_set(line: list[Int], total: int) -> Formula:
    """A run has one of the sets of digits that make its sum, which is how people reason about it."""
    has = {digit: any_of([x == digit for x in line]) for digit in range(1, 10)}
    fits = {
        one: all_of(
            [*map(has.__getitem__, sorted(one)), *(any_of([x == digit for digit in sorted(one)]) for x in line)]
        )
        for one in digit_sets(len(line), total)
    }
    return all_of(
        [
            any_of([~x if is_in else x, *(fit for one, fit in fits.items() if (digit in one) == is_in)])
            for digit, x in has.items()
            for is_in in (True, False)
        ]
    )


@spell_checked
class Kakuro(GridPuzzle):
    r"""Fill the white cells with digits from 1 to 9, so that each run repeats none and adds up to its clue.

    A run is a stretch of white cells in a row or a column, and its clue is in the dark cell before it. A solution is a
    list of rows of digits, with 0 for a dark cell. In text, a clue is `16\7` or `16,7`, with the sum down first.

    Args:
        rows: The rows. A dark cell is a pair of its sum down and its sum across, either of which may be `None`, or
            `"x"` if it has neither. A white cell is `None`, or a given digit.

    Raises:
        InputError: A sum has no white cell after it, or the rows are malformed.

    Example:
        >>> from satloom import Kakuro
        >>> Kakuro([["x", (4, None), (6, None)], [(None, 3), None, None], [(None, 7), None, None]]).solve()
        [[0, 0, 0], [0, 1, 2], [0, 3, 4]]
    """

    _rules = (
        "Kakuro: Fill the white cells with digits from 1 to 9. Each run of them, across or down, repeats no digit and "
        "adds up to the clue before it."
    )
    _lengths = 1, 6, 12
    numbers = range(1, 10)
    symbols: ClassVar = {WALL: "wall"}
    _aliases: ClassVar = dict.fromkeys("#*■█", WALL)
    _link_names = ("kakuro",)

    def __init__(self, rows: Sequence[Sequence[Any]]) -> None:
        super().__init__(rows)
        self._dark = {cell for cell, clue in self.clues.items() if not isinstance(clue, int)}
        for cell in sorted(self._dark):
            for axis, way in enumerate(("down", "across")):
                if self._sum(cell, axis) and not self.grid.ray(cell, "se"[axis], self._dark):
                    raise InputError(f"the sum {way} at {place(cell)} has no white cell; the sum down comes first")

    def _sum(self, cell: Cell, axis: int) -> int | None:
        return clue[axis] if isinstance(clue := self.clues.get(cell), tuple) else None

    def _runs(self) -> Iterator[Run]:
        for axis, lines in enumerate((self.grid.columns, self.grid.rows)):
            for is_dark, run in (pair for line in lines for pair in groupby(line, self._dark.__contains__)):
                if not is_dark:
                    cells = [*run]
                    yield (cells[0][0] - 1 + axis, cells[0][1] - axis), axis, cells

    def encode(self, model: Model) -> dict[Cell, Int]:
        digit = self.grid.ints(model, 1, 9, [cell for cell in self.grid.cells if cell not in self._dark])
        for start, axis, cells in self._runs():
            line, way = [digit[cell] for cell in cells], ("down", "across")[axis]
            if total := self._sum(start, axis):
                model.add(distinct_sum(line, total), name=(name := f"the {total} {way} from {place(start)}"))
                model.statement.implied[name] = partial(_one_set, line, total), None
            else:
                model.add(all_different(line), name=f"the run {way} from {place(cells[0])}")
        for cell in digit.keys() & self.clues.keys():
            model.add(digit[cell] == self.clues[cell], name=f"the given {self.clues[cell]} at {place(cell)}")
        return digit

    def verify(self, solution: Rows) -> bool:
        digit = self.grid.filled(solution)
        if not self.grid.fits(solution, range(10)) or digit.keys() != {*self.grid.cells} - self._dark:
            return False
        for cell, clue in self.clues.items():
            totals = [sum(digit[at] for at in self.grid.ray(cell, way, self._dark)) for way in "se"]
            if isinstance(clue, tuple) and any(want not in (None, got) for want, got in zip(clue, totals, strict=True)):
                return False
        is_distinct = all(len({digit[cell] for cell in run}) == len(run) for run in self.grid.segments(self._dark))
        return is_distinct and all(self.clues.get(cell, value) == value for cell, value in digit.items())

    def obstacle(self) -> str | None:
        for start, axis, cells in self._runs():
            if (total := self._sum(start, axis)) and not digit_sets(min(len(cells), 10), total):
                return f"no {several(len(cells), 'different digit')} can make the {total} at {place(start)}"
        return None

    def drawing(self, solution: Rows | None = None) -> Drawing:
        return super().drawing(solution).shade(self._dark)

    def _summed(self, digits: Mapping[Cell, int]) -> Self:
        dark = {*self.grid.cells} - digits.keys()
        sums = {at: tuple(sum(map(digits.__getitem__, self.grid.ray(at, way, dark))) for way in "se") for at in dark}
        return self.with_clues(sums)

    def draft(self, random: Random) -> Self:
        """Fill a layout with digits whose sums leave few choices.

        A puzzle whose first row and column are dark keeps its layout as far as it can, and any other gets a new one.

        Args:
            random: The source of random choices.

        Returns:
            The draft.

        Raises:
            InputError: The grid is too small, or a run of its layout has more than nine cells.
        """
        from satloom.puzzles.genres.kakuro_drafts import Filling, easy_digits, random_layout

        has_layout = self._dark >= {*self.grid.rows[0], *self.grid.columns[0]} and {*self.grid.cells} - self._dark
        filling = Filling(self.grid, has_layout or random_layout(self.grid, self._opposite, random))
        filling.anneal([*filling.digits], random)
        return self._summed(easy_digits(self.grid, filling, self._image if has_layout else self._opposite, random))

    def _opposite(self, cell: Cell) -> Cell:
        """The first row and column are dark, and have no image."""
        r, c = image(
            self._clue_symmetry or "rotational", self.grid.height - 1, self.grid.width - 1, (cell[0] - 1, cell[1] - 1)
        )
        return r + 1, c + 1

    def _image(self, cell: Cell) -> Cell:
        return self._opposite(cell) if self._clue_symmetry and min(cell) else cell

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        from satloom.puzzles.genres.kakuro_drafts import Filling

        digits = self.grid.filled(solution)
        filling = Filling(self.grid, {*digits}, digits)
        return self._summed(filling.digits) if filling.vary(cell, random) else None

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        from satloom.puzzles.genres.kakuro_drafts import Filling, easy_digits

        digits = self.grid.filled(solution)
        return self._summed(easy_digits(self.grid, Filling(self.grid, {*digits}, digits), self._image, random))

    @classmethod
    def _clue(cls, word: Any) -> Any:
        if not (sums := SUMS.fullmatch(",".join(map(str, word)) if is_collection(word) else str(word).strip("[] "))):
            try:
                return super()._clue(word)
            except InputError:
                raise not_a_clue(word, "two sums such as 16\\7, a digit, x for a dark cell") from None
        pair = tuple(int(part) or None if part.isdigit() else None for part in sums.groups())
        return pair if any(pair) else WALL

    @classmethod
    def _from_text(cls, text: str) -> Reading[Found]:
        """A dash is dark where something else marks the white cells."""
        table = read_table(
            text, Spelling(lambda word: word if cls._clue(word) is None else cls._clue(word), has_commas=True)
        )
        blanks = {word for row in table.rows for word in row if word in BLANKS or word == "0"}
        if {"0", "."} <= blanks:
            raise Misfit(table.line, "it has both 0 and dots, and either may be white; write x for a dark cell", STRONG)
        if any(isinstance(word, int) for word in (*table.rows[0], *(row[0] for row in table.rows))):
            table.notes.append(
                Doubt("a number on its top or left side reads as a given digit; write a sum as 16\\ or \\7")
            )
        rows = [[WALL if word == "-" and len(blanks) > 1 else word for word in row] for row in table.rows]
        return Reading(STRONG, lambda: [(table.line, (rows,))], table.notes)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        """The grid of a link lacks the first row and column, whose sums come last."""

        def total(mark: str) -> int:
            return 0 if mark in "-." else int(mark, 36) + 10 * mark.isupper()

        def cells(word: str) -> list[Any]:
            return [WALL if word == "." else (*map(total, word),)] if word < "k" else [None] * (int(word, 36) - 19)

        rows = link.rows(link.take(r"[k-z.]|[-0-9a-jA-Z]{2}", len(link.grid.cells), cells))
        firsts = [*rows[0], *(row[0] for row in rows)]
        sums = iter(link.take("[-0-9a-jA-Z]", firsts.count(None), lambda word: [total(word)]))
        top = [(0 if cell else next(sums), 0) for cell in rows[0]]
        return ([[WALL, *top], *([(0, 0 if row[0] else next(sums)), *row] for row in rows)],)

    def _link(self) -> str:
        def mark(cell: Cell, axis: int) -> str:
            total = self._sum(cell, axis) or 0
            limits.check_size("in a sum of a link", total, 45)
            return links.BASE_36[total] if total < 20 else links.BASE_36[total - 10].upper()

        if self.clues.keys() - self._dark:
            raise InputError("a link cannot state the given digits of a Kakuro")
        grid, dark = self.grid, self._dark
        top, left = int(dark >= {*grid.rows[0]} and grid.height > 1), int(dark >= {*grid.columns[0]} and grid.width > 1)
        rows = [row[left:] for row in grid.rows[top:]]
        words = ((mark(at, 0) + mark(at, 1)).replace("00", ".") if at in dark else "" for row in rows for at in row)
        text = links.with_gaps(words, "k") + "".join(mark((top - 1, c), 0) for r, c in rows[0] if (r, c) not in dark)
        text += "".join(mark((r, left - 1), 1) for (r, c), *_ in rows if (r, c) not in dark)
        return links.link_to("kakuro", Grid(len(rows), len(rows[0])), text)

    def _word(self, clue: Any) -> str:
        return "\\".join(str(part or "") for part in clue) if isinstance(clue, tuple) else super()._word(clue)
