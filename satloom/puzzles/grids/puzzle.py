"""What every genre of grid puzzle inherits."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satloom import limits
from satloom.errors import InputError, quote, several
from satloom.files.identify import STRONG, Reading
from satloom.files.reading import tidy
from satloom.internal import internal
from satloom.keywords import spell_checked
from satloom.model import Model, Solution
from satloom.model.constraints.cardinality import exactly
from satloom.model.expressions.nodes import FALSE, Formula, Variable, is_collection
from satloom.puzzles.base import Posed, Puzzle, needs_solution
from satloom.puzzles.grids import uniqueness
from satloom.puzzles.grids.answers import cell_variables, decoded
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.entries import EMPTY, FILLED, OPEN, drawn_sides, entered, walled, written_rows
from satloom.puzzles.grids.geometry import Cell, Grid, Rows, place
from satloom.puzzles.grids.layers import MARKS, aligned
from satloom.puzzles.grids.lines import named_lines
from satloom.puzzles.grids.links import link_to, links, numbers
from satloom.puzzles.grids.loops import SIDES
from satloom.puzzles.grids.reading import Readable, Recognisers
from satloom.puzzles.grids.rows import Spelling, not_a_clue, read_table
from satloom.puzzles.grids.text import Found, game_ids
from satloom.puzzles.orders import Graded
from satloom.solver.budget import Budget
from satloom.solver.settings import Settings

if TYPE_CHECKING:
    from random import Random

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLANKS = frozenset(["", *".-_·", "-1", "None", "null", "nan"])
MARGINS = "top", "left", "bottom", "right"
FEW = 3  # solutions that a count lists, before it counts in earnest


@spell_checked
class GridPuzzle(Readable, Puzzle[Any, Rows]):
    """The base class of puzzles on a grid: state the rules, and inherit a reader, pictures, steps and a generator.

    To write a genre, subclass `GridPuzzle`, set the class attributes that describe its clues, and define
    `Puzzle.encode` and `Puzzle.verify`. `encode` returns a dict from cells to variables, and a solution is then a list
    of rows of numbers, with 0 for a cell that has no variable. For `Puzzle.generate`, define `GridPuzzle.draft` too.

    With `answer = "lines"`, `encode` returns a dict from edges to variables, as `add_loop` and `add_paths` give it, and
    a solution is the rows of `Grid.to_exits`. With `answer = "regions"`, it returns what `add_regions`,
    `add_rectangles` or `add_shapes` gives, and a solution has the number of each cell's region, or 0. After
    `add_outline`, return the cells inside the loop.

    `str(puzzle)` is the grid of clues, with a dot for a blank, which `GridPuzzle.parse` reads. Declared as an entry
    point, as `Puzzle` describes, the class becomes a command like `solve akari`.

    Args:
        rows: The rows of clues, with any margins around them. A clue is a number or one of the `symbols`, and a blank
            is `None`. A row may also be a string with a character for each cell.

    Attributes:
        numbers: Of the class: the `range` of the numbers that a cell may have as its clue. By default it has none.
        symbols: Of the class: a dict from each other clue, such as `"T"`, to how it is drawn. That is a mark of
            `Drawing.marks`, `"wall"` for a dark cell, or `"text"`.
        margins: Of the class: the sides that have a number outside each row or column, such as `"top left"`.
        answer: Of the class: how the values of a solution are drawn. That is `"numbers"`, `"lines"`,
            `"regions"`, a tone of `Drawing.shade`, or a mark.
        truths: Of the class: what steps call a Boolean that is false, and one that is true.
        grid: The `Grid`, without the margins.
        clues: A dict from the cells that have a clue to that clue.
        margin: A dict from places such as `(-1, 0)`, just outside the grid, to their numbers, or to `None` for a blank.

    Raises:
        InputError: The grid is empty or too large, its rows differ in length, or a clue is not one of the genre.

    Example:
        >>> from satloom import exactly
        >>> from satloom.grids import GridPuzzle, place
        >>> class Mines(GridPuzzle):
        ...     '''Each number counts the mines around it.'''
        ...     numbers, answer, truths = range(9), "star", ("safe", "mined")
        ...     def encode(self, model):
        ...         mine = self.grid.bools(model, [cell for cell in self.grid.cells if cell not in self.clues])
        ...         for cell, count in self.clues.items():
        ...             near = [mine[at] for at in self.grid.neighbors(cell, diagonal=True) if at in mine]
        ...             model.add(exactly(count, near), name=f"the {count} at {place(cell)}")
        ...         return mine
        ...     def verify(self, solution):
        ...         mines = self.grid.filled(solution).keys()
        ...         return all(len(mines & self.grid.neighbors(at, diagonal=True)) == n for at, n in self.clues.items())
        >>> puzzle = Mines.parse("1 . .\\n1 2 2")
        >>> puzzle.steps()[0]
        'r1c2 is mined: by the 1 at r1c1'
        >>> print(puzzle.show(puzzle.solve()))
        1 * *
        1 2 2
    """

    numbers: ClassVar[range] = range(0)
    symbols: ClassVar[Mapping[str, str]] = {}
    margins: ClassVar[str] = ""
    answer: ClassVar[str] = "numbers"
    truths: ClassVar[tuple[str, str]] = "empty", "filled"

    _aliases: ClassVar[Mapping[str, Any]] = {}  # other spellings of clues, in small letters
    _game: ClassVar[str] = ""  # its name in Simon Tatham's collection
    _link_names: ClassVar[Sequence[str]] = ()  # its names on puzz.link
    _from_game: ClassVar[Any]  # from the two parts of a game id, to the constructor's arguments
    _from_link: ClassVar[Any]  # the same from a LinkReader

    def __init__(self, rows: Sequence[Sequence[Any]]) -> None:
        cells = self._lay_out(rows)
        self.clues: dict[Cell, Any] = {}
        self.margin: dict[Cell, Any] = {}
        for cell, word in cells.items():
            is_margin = cell not in self.grid and bool(self.grid.neighbors(cell))
            where = place(cell) if cell in self.grid else self._margin_name(cell) if is_margin else "a corner"
            try:
                clue = self._clue(word)
            except InputError as error:
                raise InputError(f"{where}: {error}") from None
            if is_margin and isinstance(clue, int | None):
                self.margin[cell] = clue
            elif cell in self.grid and (not isinstance(clue, int) or clue in self.numbers):
                self.clues |= {} if clue is None else {cell: clue}
            elif clue is not None:
                raise InputError(f"{where} cannot have the clue {quote(clue)}")

    def _lay_out(self, rows: Any) -> dict[Cell, Any]:
        """Set the grid, and give what stands in each place."""
        name, (top, left, bottom, right) = type(self).__name__, self._margins()
        rows = (
            list(rows.itertuples(index=False) if hasattr(rows, "itertuples") else rows) if is_collection(rows) else rows
        )
        if not isinstance(rows, list) or not all(isinstance(row, str) or is_collection(row) for row in rows):
            raise InputError(f"{name} takes a list of rows, not {quote(rows)}; for text, use {name}.parse")
        rows = [row.split() if isinstance(row, str) and " " in row.strip() else [*row] for row in rows]
        for r, row in enumerate(rows):
            if len(row) != len(rows[0]):
                raise InputError(f"row {r + 1} has {len(row)} cells, and the first has {len(rows[0])}")
        height, width = len(rows) - top - bottom, len(rows[0] if rows else ()) - left - right
        if min(height, width) < 1:
            raise InputError(
                f"{name} takes a list of rows{' and their margins' * bool(self.margins)}, not {quote(rows)}"
            )
        limits.check_size(f"cells along a {name}", max(height, width), limits.BOARD_SIDE)
        self.grid = Grid(height, width)
        return {(r - top, c - left): word for r, row in enumerate(rows) for c, word in enumerate(row)}

    @classmethod
    def _margins(cls) -> tuple[int, int, int, int]:
        if strangers := set(cls.margins.split()) - set(MARGINS):
            raise InputError(f"{cls.__name__}.margins has {quote(min(strangers))}; the sides are {', '.join(MARGINS)}")
        top, left, bottom, right = (int(side in cls.margins) for side in MARGINS)
        return top, left, bottom, right

    def _margin_name(self, cell: Cell) -> str:
        r, c = cell
        if 0 <= r < self.grid.height:
            return f"{'left' if c < 0 else 'right'} of row {r + 1}"
        return f"{'above' if r < 0 else 'below'} column {c + 1}"

    @classmethod
    def _clue(cls, word: Any) -> Any:
        """None for a blank."""
        text = str(word).strip()
        spellings = {symbol.lower(): symbol for symbol in cls.symbols} | dict(cls._aliases)
        if walls := [symbol for symbol, look in cls.symbols.items() if look == "wall"]:
            spellings.setdefault("#", walls[0])
        if text in cls.symbols or text.lower() in spellings:
            return text if text in cls.symbols else spellings[text.lower()]
        if text in BLANKS:
            return None
        if re.fullmatch(r"[0-9]{1,9}(\.[0-9]*)?([eE]\+?0?[0-9])?", text) and float(text).is_integer():
            number = int(float(text))
            if not number and (cls.numbers.start > 0 if cls.numbers else not cls.margins):
                return None
            if number in cls.numbers or cls.margins:
                return number
        kinds = (
            [f"a clue from {cls.numbers[0]} to {cls.numbers[-1]:,}"]
            if cls.numbers
            else ["a number"] * bool(cls.margins)
        )
        raise not_a_clue(word, ", ".join([*kinds, *cls.symbols]))

    @classmethod
    def _spelling(cls) -> Spelling:
        return Spelling(cls._clue, cls.numbers.stop <= 10 and not cls.margins, margins=cls._margins())

    @classmethod
    def _from_text(cls, text: str) -> Reading[Found]:
        table = read_table(text, cls._spelling())
        return Reading(STRONG, lambda: [(table.line, (table.rows,))], table.notes)

    @classmethod
    def _recognisers(cls) -> Recognisers:
        found: dict[str, Callable[[str], Reading[Found]]] = {"grid": cls._from_text}
        if cls._game:
            found["game-id"] = lambda text: game_ids(text, cls._game, cls._from_game)
        if cls._link_names:
            found["link"] = lambda text: links(text, cls._link_names, cls._from_link)
        return found

    @classmethod
    def blank(cls, height: int, width: int | None = None) -> Self:
        """Make a puzzle with no clues, from which `Puzzle.generate` sets new ones of that size.

        Args:
            height: The number of rows.
            width: The number of columns. By default, the grid is square.

        Returns:
            The blank puzzle.

        Raises:
            InputError: The genre has no grid of that size.

        Example:
            >>> from satloom import Akari
            >>> Akari.blank(6, 8).generate(seed=1).count()
            1
        """
        grid = Grid(height, height if width is None else width)
        return cls._blank(grid)

    @classmethod
    def _blank(cls, grid: Grid) -> Self:
        return cls(cls._rows(grid, {}))

    @classmethod
    def _rows(cls, grid: Grid, clues: Mapping[Cell, Any]) -> Rows:
        top, left, bottom, right = cls._margins()
        return [
            [clues.get((r, c)) for c in range(-left, grid.width + right)] for r in range(-top, grid.height + bottom)
        ]

    def with_clues(self, clues: Iterable[Any] | Mapping[Any, Any]) -> Self:
        """Make a puzzle of the same genre and size that has only the given clues.

        Args:
            clues: A dict from cells, or from places in the margin, to their clues; or a list of such pairs.

        Returns:
            The new puzzle.

        Raises:
            InputError: A clue is not one of the genre.

        Example:
            >>> from satloom import Shikaku
            >>> print(Shikaku.blank(2, 4).with_clues({(0, 0): 2, (1, 2): 6}))
            2 . . .
            . . 6 .
        """
        return type(self)(self._rows(self.grid, dict(clues)))

    def draft(self, random: Random) -> Self:
        """Make a random puzzle of this size that has a solution, and quite possibly no other.

        Define this method to make `Puzzle.generate` work for a genre of your own: lay out a solution, and return
        `GridPuzzle.with_clues` of all the clues that it would show. `generate` asks for drafts until one has exactly
        one solution. If you define `Puzzle.all_clues` too, it then drops those of its clues that are not needed.

        Args:
            random: The source of random choices, so that a seed gives one puzzle.

        Returns:
            The draft.

        Raises:
            InputError: The genre has no drafts.

        Example:
            >>> from random import Random
            >>> from satloom import Shikaku
            >>> sum(Shikaku.blank(5).draft(Random(1)).clues.values())
            25
        """
        raise InputError(f"{type(self).__name__} has no drafts; give it a draft method")

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        """A draft like this one, changed where these two of its solutions differ."""
        return self.draft(random)

    def _generate(self, most: str, random: Random, settings: Settings, budget: Budget) -> Self | None:
        has_clues = type(self).all_clues is not Puzzle.all_clues
        if has_clues and (self.clues or type(self).draft is GridPuzzle.draft):
            return super()._generate(most, random, settings, budget)
        draft, area = self.draft(random), len(self.grid.cells)
        for tries in range(1, 2000 + 20 * area):
            if not isinstance(draft, GridPuzzle):
                raise InputError(
                    f"{type(self).__name__}.draft must return a puzzle, as with_clues does, not {quote(draft)}"
                )
            draft = draft.with_clue_symmetry(self._clue_symmetry)
            if not has_clues and not self._is_symmetric(draft):
                draft = self.draft(random)
                continue
            posed = draft.posed("all", settings, budget)
            found = [*posed.query.solutions(2, lambda solution: solution)]
            solutions, puzzle = [*map(posed.finish, found)], draft if len(found) == 1 else None
            if puzzle and has_clues:
                blank = draft.with_clues([]).posed("all", settings, budget)
                thinned = draft.thinned(blank, solutions[0], found[0][posed.query.telling], most, random)
                puzzle = None if isinstance(thinned, list) else thinned
            if puzzle:
                return puzzle
            is_worth_mending = len(found) == 2 and tries % (20 + area)
            draft = draft._mended(solutions[0], solutions[1], random) if is_worth_mending else self.draft(random)
        ordered = f" with {self._clue_symmetry} symmetry" * bool(self._clue_symmetry)
        raise InputError(
            f"no {type(self).__name__} of this size could be set: no draft{ordered} had exactly one solution"
        )

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        """A draft like this puzzle, changed a little around a cell. None if that did not work."""
        return None

    def _at_difficulty(
        self, first: Self, difficulty: str, random: Random, settings: Settings, budget: Budget
    ) -> tuple[Self | None, int]:
        from satloom.puzzles.grids.climbing import climbed

        def grade(puzzle: Self) -> Graded | None:
            graded = puzzle.graded(settings, budget, difficulty)
            if graded is None or (self._thinning.keeps_all and not self.verify(graded.solution)):
                return None
            return graded if graded.excess(difficulty) or not puzzle._other(graded.solution, settings, budget) else None

        def vary(puzzle: Self, graded: Graded, cell: Cell) -> Self | None:
            other = puzzle.with_clue_symmetry(self._clue_symmetry)._varied(graded.solution, cell, random)
            return other if other and str(other) != str(puzzle) and self._is_symmetric(other) else None

        puzzle, tries = climbed(first, difficulty, self.grid.cells, grade, vary, random)
        return puzzle, 1 + tries // 20

    def _is_symmetric(self, draft: Self) -> bool:
        return {*map(self._image, draft.clues)} == draft.clues.keys()

    def _places(self, clue: Any) -> tuple[Cell, ...]:
        return (clue[0],)

    @internal
    def extent(self) -> tuple[int, int]:
        return self.grid.height, self.grid.width

    def _houses(self) -> Mapping[str, list[Cell]]:
        return named_lines(self.grid)

    def _words(self, partial: Any) -> dict[Cell, str]:
        """What is written in each cell of a partly filled grid, but for its clues."""
        if isinstance(partial, str):
            partial = written_rows(tidy(partial), self.grid, self.answer)
        rows = (
            [[str(int(x) if isinstance(x, bool) else x) for x in row] for row in partial]
            if is_collection(partial)
            else []
        )
        if [*map(len, rows)] != [self.grid.width] * self.grid.height:
            raise InputError(
                f"a partly filled grid needs {self.grid.height} rows of {self.grid.width} cells, with a dot in each "
                + (
                    "open one, and the directions of its lines, such as ne, in the others"
                    if self.answer == "lines"
                    else "open one"
                )
            )
        words = {(r, c): rows[r][c] for r, c in self.grid.cells}
        is_untouched = all(word == self._word(self.clues.get(cell)) for cell, word in words.items())
        is_text = self.answer != "numbers" and (is_untouched or any(word in ".#" for word in words.values()))
        return {
            cell: "." if is_text and word == self._word(self.clues.get(cell)) else word for cell, word in words.items()
        }

    def _entered(self, posed: Posed[Rows], partial: Any) -> dict[Cell, Formula]:
        if self._is_lattice(partial):
            return walled(self.grid, posed.variables, drawn_sides(partial, self.grid))
        return {} if partial is None else entered(self.grid, self.answer, posed.variables, self._words(partial))

    def _takes_blanks(self, entries: dict[Cell, Formula]) -> bool:
        fills_only = bool(entries) and all(formula.is_variable for formula in entries.values())
        return self.answer not in ("lines", "regions") and not fills_only

    def _is_lattice(self, partial: Any) -> bool:
        return self.answer == "regions" and isinstance(partial, str) and "+" in partial

    def _draw_partial(self, partial: Any, ax: Axes | None) -> Figure:
        if not self._is_lattice(partial):
            return super()._draw_partial(partial, ax)
        figure = self.draw_clues(ax=ax)
        for (cell, side), is_drawn in drawn_sides(partial, self.grid).items():
            (r, c), (r2, c2) = self.grid.sides(cell)[[*SIDES].index(side)]
            where = ([c, c2], [r, r2], "-") if is_drawn else ([(c + c2) / 2], [(r + r2) / 2], "x")
            (ax or figure.axes[0]).plot(*where, color="black", lw=2.5, markersize=4)
        return figure

    def _partial_rows(self, partial: Any) -> Rows:
        words = self._words(partial)
        if self.answer == "lines":
            return self.grid.to_rows({cell: word * (word not in OPEN | EMPTY) for cell, word in words.items()})
        if self.answer == "regions":
            labels = {word: at for at, word in enumerate(dict.fromkeys(words.values()), 1) if word not in OPEN | {"0"}}
            return self.grid.to_rows({cell: labels.get(word, 0) for cell, word in words.items()})
        return self.grid.to_rows(
            {
                cell: int(word) if word.isdecimal() else int(word in FILLED and self.answer != "numbers")
                for cell, word in words.items()
            }
        )

    def _one_in_each(self, regions: Sequence[Sequence[Cell]], kept: Iterable[Cell], random: Random) -> list[Cell]:
        """A cell of each region, by preference one of `kept`. If they can, they have the symmetry that is ordered."""
        kept = set(kept)
        places = [random.choice([cell for cell in cells if cell in kept] or cells) for cells in regions]
        if self._clue_symmetry is None:
            return places
        model = Model()
        chosen = self.grid.bools(model, [cell for cells in regions for cell in cells])
        model.add(exactly(1, [chosen[cell] for cell in cells]) for cells in regions)
        model.add(x.iff(chosen.get(self._image(cell), FALSE)) for cell, x in chosen.items())
        model.hint({chosen[cell]: True for cell in random.sample(places, len(places))})
        solution = model.solve()
        return [cell for cells in regions for cell in cells if solution[chosen[cell]]] if solution else places

    def _differing(self, solution: Rows, rival: Rows) -> list[list[Cell]]:
        """The cells in which two solutions differ, in connected groups."""
        cells = [(r, c) for r, c in self.grid.cells if solution[r][c] != rival[r][c]]
        return [*map(sorted, self.grid.components(cells))]

    def decode(self, variables: Any, solution: Solution) -> Rows:
        return decoded(self.grid, self.answer, variables, solution)

    @property
    def _truths(self) -> tuple[str, str]:
        return self.truths

    def _surveyed(self, posed: Posed[Rows]) -> list[Variable]:
        if self.answer not in ("lines", "regions") or not isinstance(posed.variables, Mapping):
            return posed.query.telling
        return posed.query.telling + cell_variables(posed.model, self.grid, self.answer, posed.variables)

    def _solve(self, settings: Settings, budget: Budget) -> Rows | None:
        if self._has_own_rules or not uniqueness.is_plain(settings):
            return super()._solve(settings, budget)
        solution: Rows | None = uniqueness.solve_and_keep(self.posed("one", settings, budget))
        return solution

    def _other(self, solution: Rows, settings: Settings, budget: Budget) -> Rows | None:
        kept = uniqueness.kept_for(self, solution) if uniqueness.is_plain(settings) else None
        return kept.other(budget) if kept else super()._other(solution, settings, budget)

    def _count(self, posed: Posed[Rows], limit: int | None) -> int:
        """Most have one solution, and the propagators show that far sooner than the clauses of a count do."""
        if uniqueness.is_plain(posed.query.settings):
            listed = len([*posed.query.solutions(FEW if limit is None else min(limit, FEW), posed.finish)])
            if listed < FEW or listed == limit:
                return listed
        return super()._count(posed, limit)

    def drawing(self, solution: Rows | None = None) -> Drawing:
        """Describe how the puzzle looks, with or without a solution.

        `Puzzle.show`, `Puzzle.draw` and `Puzzle.draw_clues` all come from this method. It follows the class's `symbols`
        and `answer`. Override it to add to its result, or to draw the puzzle your own way.

        Args:
            solution: A solution of this puzzle, or `None` for the clues alone.

        Returns:
            The `Drawing`.

        Example:
            >>> from satloom import Akari
            >>> puzzle = Akari([[None, 2], [None, None]])
            >>> print(puzzle.drawing(puzzle.solve()))
            o 2
            . o
        """
        drawing = self._with_answer(Drawing(self.grid), solution)
        drawing.clues({cell: clue for cell, clue in self.margin.items() if clue is not None})
        for cell, clue in self.clues.items():
            look = self.symbols.get(clue, "text")
            if look == "wall":
                drawing.shade([cell])
            elif look == "text":
                drawing.clues({cell: clue})
            else:
                drawing.marks([cell], look)
        return drawing

    def _with_answer(self, drawing: Drawing, solution: Rows | None) -> Drawing:
        if solution is None:
            return drawing
        if self.answer == "lines":
            return drawing.lines(self.grid.to_lines(solution))
        filled = self.grid.filled(solution)
        if self.answer == "regions":
            return drawing.borders(self.grid.regions(self.grid.to_rows(filled)).values(), answer=True)
        if self.answer == "numbers":
            return drawing.numbers(filled)
        return drawing.marks(filled, self.answer) if self.answer in MARKS else drawing.shade(filled, self.answer)

    @needs_solution
    def show(self, solution: Rows, *, brief: bool = False) -> str:
        """Format a solution as text, on the grid of its clues.

        Args:
            solution: A solution of this puzzle.
            brief: Whether to give only the solution's values, on one line, with `/` between the rows.

        Returns:
            The text, with no line break at its end.

        Example:
            >>> from satloom import Nurikabe
            >>> puzzle = Nurikabe([[1, None, None], [None, None, None], [None, 5, None]])
            >>> print(puzzle.show(puzzle.solve()))
            1 # .
            # # .
            . 5 .
        """
        if not brief:
            return str(self.drawing(solution))
        words = [[str(value) or "." for value in row] for row in solution]
        return "/".join(map((" " * any(len(word) > 1 for row in words for word in row)).join, words))

    @needs_solution
    def draw(self, solution: Rows, *, ax: Axes | None = None) -> Figure:
        return self.drawing(solution if len(solution) else None).figure(ax=ax)

    def draw_clues(self, *, ax: Axes | None = None) -> Figure:
        return self._draw_part([], ax)

    def link(self) -> str:
        """Give a link at which the puzzle can be played in a browser.

        The link is to puzz.link, and holds the whole puzzle, so `GridPuzzle.parse` reads it back. A `Futoshiki` with
        givens, or a `Hashi` with another limit than two bridges, gets a link to Simon Tatham's collection instead.

        Returns:
            The link.

        Raises:
            InputError: No link can state this puzzle, as for a `KenKen` or a genre of your own.

        Example:
            >>> from satloom import Shikaku
            >>> Shikaku([[2, None, None], [None, None, 4]]).link()
            'https://puzz.link/p?shikaku/3/2/2j4'
        """
        if self._has_own_rules or not self._link_names:
            raise InputError(f"puzz.link has no genre with the rules of {type(self).__name__}")
        return self._link()

    def _link(self) -> str:
        return link_to(self._link_names[0], self.grid, self._to_link([*map(self.clues.get, self.grid.cells)]))

    def _to_link(self, cells: list[Any]) -> str:
        return numbers(cells)

    def _facts(self) -> list[str]:
        count = len(self.clues) + sum(clue is not None for clue in self.margin.values())
        return [several(self.grid.height, "row"), several(self.grid.width, "column"), several(count, "clue")]

    def _word(self, clue: Any) -> str:
        return "." if clue is None else str(clue)

    def __str__(self) -> str:
        rows = [[*map(self._word, row)] for row in self._rows(self.grid, self.clues | self.margin)]
        size = f"{self.grid.width}x{self.grid.height}\n" * (len(rows[0]) < 4)  # or a short first row could pass for it
        return size + aligned(rows)
