"""Futoshiki, or Unequal."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from satloom.errors import InputError, quote, several
from satloom.files.identify import STRONG, Reading
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.expressions.nodes import Formula, Int, is_collection
from satloom.puzzles.genres.futoshiki_files import DOWN, has_signs, read_signs
from satloom.puzzles.grids import links
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.geometry import Cell, Grid, Rows, place
from satloom.puzzles.grids.lines import (
    add_latin_square,
    check_latin_square,
    is_latin_square,
)
from satloom.puzzles.grids.links import LinkReader
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.rows import bare_lines
from satloom.puzzles.grids.text import Found, game_link, game_size, whole
from satloom.puzzles.orders import Thinning

Less = list[tuple[Cell, Cell]]


@spell_checked
class Futoshiki(GridPuzzle):
    r"""Fill a square so that no row or column repeats a number, and each sign holds. It is also called Unequal.

    The numbers run from 1 to the size of the square, and a solution is a list of rows of numbers. In text, `<` and `>`
    stand between the cells of a row. `^` and `v` stand on a line between two rows, under their column. Each sign points
    at the smaller number.

    Args:
        rows: The rows of the square, in which a cell is a given number or `None`.
        less: Pairs of neighbouring cells of which the first has the smaller number. A cell is `(row, column)`, counting
            from 0.

    Attributes:
        less: The sorted list of those pairs.

    Example:
        >>> from satloom import Futoshiki
        >>> Futoshiki.parse(". < . < .\n\n.   .   .\nv\n.   .   .").solve()
        [[1, 2, 3], [3, 1, 2], [2, 3, 1]]
    """

    _rules = (
        "Futoshiki: Fill the square with the numbers from 1 to its size, so that no row or column repeats one. Each "
        "sign points at the smaller of its two numbers."
    )
    _lengths = 1, 10, 15
    numbers = range(1, 1000)
    _game, _link_names = "Unequal", ("minarism",)
    _thinning = Thinning(lambda puzzle, clue: isinstance(clue[1], int), 1_500_000)

    def __init__(self, rows: Sequence[Sequence[Any]], less: Iterable[tuple[Cell, Cell]] = ()) -> None:
        super().__init__(rows)
        check_latin_square("a Futoshiki", self.grid, self.clues)
        pairs, edges = [], set(self.grid.edges)
        for pair in less:
            cells: list[Any] = [tuple(cell) for cell in pair if is_collection(cell)] if is_collection(pair) else []
            if tuple(cells) not in edges and tuple(cells[::-1]) not in edges:
                raise InputError(
                    f"a sign stands between two neighbouring cells, such as ((0, 0), (0, 1)), not {quote(pair)}"
                )
            pairs.append((cells[0], cells[1]))
        self.less: Less = sorted(set(pairs))

    def encode(self, model: Model) -> dict[Cell, Int]:
        number = add_latin_square(model, self.grid)
        for cell, given in self.clues.items():
            model.add(number[cell] == given, name=f"the given {given} at {place(cell)}")
        for a, b in self.less:
            model.add(number[a] < number[b], name=f"{place(a)} < {place(b)}")
        return number

    def verify(self, solution: Rows) -> bool:
        number = self.grid.filled(solution)
        return (
            is_latin_square(solution, self.grid.width)
            and self.clues.items() <= number.items()
            and all(number[a] < number[b] for a, b in self.less)
        )

    def drawing(self, solution: Rows | None = None) -> Drawing:
        return super().drawing(solution).signs(dict.fromkeys(self.less, "<"))

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        number = self.grid.filled(solution)
        pairs = (sorted(pair, key=number.__getitem__) for pair in self.grid.edges)
        signs = {(a, b): variables[a] < variables[b] for a, b in pairs}
        return signs | {(cell, given): variables[cell] == given for cell, given in number.items()}

    def _places(self, clue: Any) -> tuple[Cell, ...]:
        return clue[:1] if isinstance(clue[1], int) else clue  # type: ignore[no-any-return]

    def with_clues(self, clues: Iterable[Any] | Mapping[Any, Any]) -> Self:
        """Make a puzzle of the same size that has only the given clues.

        Args:
            clues: A list of pairs. Each is a cell and its number, or a cell and a neighbour with a greater number.

        Returns:
            The new puzzle.
        """
        pairs = [*(clues.items() if isinstance(clues, Mapping) else clues)]
        givens = {cell: other for cell, other in pairs if not is_collection(other)}
        return type(self)(self.grid.to_rows(givens), [pair for pair in pairs if is_collection(pair[1])])

    @classmethod
    def _from_text(cls, text: str) -> Reading[Found]:
        if not has_signs(text):
            return super()._from_text(text)
        lines, _ = bare_lines(text, cls._spelling()._replace(clue=lambda word: word in DOWN or cls._clue(word)))
        lines = lines[bool(re.fullmatch(r"\s*([0-9]+)(\s*[x ]\s*\1)*\s*", lines[0][1])) :]
        return Reading(STRONG, lambda: [(lines[0][0], read_signs(lines, cls._clue))])

    @staticmethod
    def _from_game(parameters: str, description: str) -> tuple[Any, ...]:
        size, width, shape = game_size("Unequal", parameters, r"(a)?(?:d\w)?", "2:0R,0,0,0")
        if shape[3]:
            raise InputError("this game id has the variant flag a, for Adjacent; satloom knows no such rule")
        grid, words = Grid(size, width), description.removesuffix(",").split(",")
        if len(words) != len(grid.cells):
            raise InputError(f"a square of size {size} has {size**2} cells, and this game id has {len(words)}")
        givens, less = {}, []
        for (r, c), word in zip(grid.cells, words, strict=True):
            if not (parts := re.fullmatch(r"([0-9]+)([URDL]*)", word)):
                raise InputError(f"this game id has {quote(word)}, which is no clue of its game")
            givens[r, c] = whole(parts[1])
            less += [((r + (way == "D") - (way == "U"), c + (way == "R") - (way == "L")), (r, c)) for way in parts[2]]
        return grid.to_rows(givens), less

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        if re.search(r"[0-9a-f.]", link.text):
            raise InputError("this Minarism has numbers for differences, and satloom knows no such rule in Futoshiki")
        signs = link.take(
            "[g-z]", len(link.grid.edges), lambda word: [word] if word < "i" else [None] * (int(word, 36) - 17)
        )
        less = [pair[:: 1 if sign == "g" else -1] for pair, sign in zip(link.grid.edges, signs, strict=True) if sign]
        return link.grid.to_rows({}), less

    def _link(self) -> str:
        less = set(self.less)
        if not self.clues and not any(pair[::-1] in less for pair in less):
            signs = ("g" if (a, b) in less else "h" * ((b, a) in less) for a, b in self.grid.edges)
            return links.link_to("minarism", self.grid, links.with_gaps(signs, "i"))
        ways = {"U": (-1, 0), "R": (0, 1), "D": (1, 0), "L": (0, -1)}
        words = (
            str(self.clues.get((r, c), 0))
            + "".join(way for way, (y, x) in ways.items() if ((r + y, c + x), (r, c)) in less)
            for r, c in self.grid.cells
        )
        return game_link("unequal", f"{self.grid.width}:{','.join(words)}")

    def _facts(self) -> list[str]:
        return [
            f"{self.grid.height}x{self.grid.width}",
            several(len(self.clues), "given"),
            several(len(self.less), "sign"),
        ]

    def __str__(self) -> str:
        return str(self.drawing()) if self.less else super().__str__()
