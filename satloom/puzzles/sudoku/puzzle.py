"""One Sudoku."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Self, Unpack

from satloom.encoders.cardinality import check_encoding
from satloom.errors import InputError, TimeLimit, several
from satloom.files.reading import Path, name_of
from satloom.internal import internal
from satloom.keywords import spell_checked
from satloom.limits import whole_number
from satloom.model import Model, Solution
from satloom.model.cnf import CNF
from satloom.model.expressions.nodes import Formula, leaves
from satloom.puzzles.base import Explanation, Goal, Posed, Puzzle, needs_solution, verified
from satloom.puzzles.orders import DIFFICULTIES, Cell, Grade, Graded
from satloom.puzzles.sudoku.cells import completes, filled_cells
from satloom.puzzles.sudoku.grid import SudokuGrid, box_for, numerals, read_box, read_regions
from satloom.puzzles.sudoku.printing import as_boxes, as_candidates, as_line
from satloom.puzzles.sudoku.reading import file_groups, text_groups
from satloom.puzzles.sudoku.rules import state_rules
from satloom.solver.budget import Budget
from satloom.solver.session import Session
from satloom.solver.settings import Options, Settings, read_options
from satloom.watchdog import time_limited

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from satloom.puzzles.sudoku.variants import Rule

Rows = list[list[int]]

KEPT_SIZE = 36
QUICK_SIZE = 9

# The grid that was last solved, its flat clauses, their variables, and those of its cells: `is_unique` tends to follow.
Kept = tuple[SudokuGrid, "array[int]", int, list[int]]
_latest: list[Kept] = []


def _flat(solution: Rows) -> bytes:
    return bytes(map(int, chain.from_iterable(solution)))


@time_limited
@spell_checked
class Sudoku(Puzzle[Any, Rows]):
    """Fill a square grid so that each row, column and box holds every digit once.

    A grid of n rows uses the digits 1 to n, and a solution is a list of rows of digits. Messages name a cell as in
    `r1c2`, which is in row 1 and column 2, counting from 1. To read a puzzle from text or a file, use `Sudoku.parse` or
    `Sudoku.read`. To solve many puzzles, `SudokuBatch` is much faster.

    A variant is a Sudoku with `regions` or `rules`. A puzzle that was read may also have pencil marks, which restrict
    each cell to its candidates in every question and in `verify`. A cell with one candidate is a given, and a cell with
    none means that there is no solution.

    `str(puzzle)` is text that `parse` reads, which for a variant is f-puzzles JSON. In a subclass, `encode` returns a
    Boolean for each cell and digit, as `cells[row][column][digit - 1]` with rows and columns from 0. For a variant, it
    returns an integer variable for each cell instead.

    Args:
        rows: The rows of digits, with 0 or `None` for a blank. A NumPy array or a pandas DataFrame will do.
        box: The rows and columns of one box, such as `(2, 3)`. By default, the boxes are as square as they can be, and
            no taller than they are wide.
        encoding: How "at most one" is written as clauses: `"pairwise"`, `"sequential"`, `"commander"`, `"product"`,
            `"binary"`, `"totalizer"` or `"network"`. By default, satloom chooses.
        regions: Irregular regions that take the place of the boxes, as rows with a label for each cell, such as
            `["aab", "abb", "ccc"]`. No digit repeats among the cells that share a label, and a cell labelled `None` is
            in no region. With regions, the grid may have any size, and `box` is ignored. In an f-puzzles file, the
            label is a cell's `region`.
        rules: Further rules from `satloom.variants`, in any mix.

    Raises:
        InputError: The grid is not square or is too large, a digit is out of range, the boxes do not fit, a region has
            more cells than there are digits, a rule names a cell outside the grid, or the encoding is unknown.

    Example:
        >>> from satloom import Sudoku
        >>> puzzle = Sudoku([[1, 0, 0, 0], [0, 4, 0, 0], [2, 0, 0, 0], [0, 0, 3, 0]])
        >>> puzzle.solve()
        [[1, 2, 4, 3], [3, 4, 2, 1], [2, 3, 1, 4], [4, 1, 3, 2]]
        >>> Sudoku([[1, 2, 0], [0, 0, 0], [0, 0, 0]], regions=["aab", "abb", "ccc"]).solve()
        [[1, 2, 3], [3, 1, 2], [2, 3, 1]]
    """

    _has_segments = True

    def __init__(
        self,
        rows: Sequence[Sequence[int | None]],
        *,
        box: tuple[int, int] | None = None,
        encoding: str | None = None,
        regions: Sequence[Sequence[Any]] | None = None,
        rules: Iterable[Rule] = (),
    ) -> None:
        if isinstance(rows, str):
            raise InputError("Sudoku takes a list of rows; for text, use Sudoku.parse")
        rows = getattr(rows, "to_numpy", lambda: rows)()
        size = len(rows)
        shape = box_for(size, read_box(box) if regions is None else (1, size))
        cells = bytearray()
        for r, row in enumerate(rows, 1):
            if isinstance(row, Mapping):
                raise InputError(f"row {r} is a dict; give each row as a list of its cells")
            if not hasattr(row, "__len__") or len(row) != size:
                raise InputError(f"row {r} must have {size} cells, as many as there are rows")
            for c, cell in enumerate(row, 1):
                digit = 0 if cell is None else whole_number(f"r{r}c{c}", cell, 0)
                if digit > size:
                    raise InputError(f"r{r}c{c} is {digit}, but the digits run from 1 to {size}")
                cells.append(digit)
        self._grid = SudokuGrid(bytes(cells), shape, numerals(size))
        if regions is not None or rules:
            from satloom.puzzles.sudoku.variants import checked

            labels = b"" if regions is None else read_regions(regions, size)
            self._grid = self._grid._replace(regions=labels, rules=checked(rules, size))
        self._encoding = check_encoding(encoding)

    @classmethod
    def parse(
        cls,
        text: str,
        *,
        format: str | None = None,
        box: tuple[int, int] | None = None,
        encoding: str | None = None,
        relaxed: bool = False,
    ) -> Self:
        """Read one Sudoku from text, in any form that `solve sudoku` reads.

        The text may be one line of cells, a grid with or without bars, a table, JSON, pencil marks or a game id. A
        blank is written as `.`, `0` or the like. If the boxes are not square, their shape is taken from the bars that
        are drawn, or else from the givens. If neither settles it, you must give `box`.

        A variant is read from f-puzzles JSON, from an f-puzzles link with `?load=`, from a SudokuPad link with
        `fpuzzles`, or from the packed text of such a link. A short link holds no puzzle, and is refused.
        `satloom.variants` lists the rules that are read, and says what happens to the others.

        Args:
            text: The puzzle.
            format: The name of the format, or an extension such as `"csv"`. By default, the content decides. The names
                are `"line"`, `"grid"`, `"table"`, `"pencil-marks"`, `"candidates"`, `"json"`, `"json-columns"`,
                `"json-index"`, `"game-id"`, `"opensudoku"` and `"f-puzzles"`.
            box: The rows and columns of one box, such as `(2, 3)`. By default, the input decides.
            encoding: How "at most one" is written as clauses, as for `Sudoku`. It is not the encoding of the text.
            relaxed: Whether to take the likely reading of input that leaves a doubt, such as input that looks cut
                short. The doubt is then an `InputWarning`, not an error.

        Returns:
            The puzzle.

        Raises:
            InputError: The text fits no format, can be read in ways that differ, or holds more than one puzzle.

        Example:
            >>> from satloom import Sudoku
            >>> print(Sudoku.parse("1....4..2.....3."))
            +-----+-----+
            | 1 . | . . |
            | . 4 | . . |
            +-----+-----+
            | 2 . | . . |
            | . . | 3 . |
            +-----+-----+
        """
        return cls._only(text_groups(text, "the text", read_box(box), format, relaxed), "the text", encoding)

    @classmethod
    def read(
        cls,
        path: Path,
        *,
        format: str | None = None,
        box: tuple[int, int] | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        relaxed: bool = False,
    ) -> Self:
        """Read the one Sudoku in a file.

        The file may hold anything that `Sudoku.parse` reads. It may also be compressed, or be a workbook. For a file of
        several puzzles, use `SudokuBatch.read`.

        Args:
            path: The file to read, or `"-"` for standard input.
            format: The name of the format, or an extension such as `"csv"`. By default, the content decides. The names
                are `"line"`, `"grid"`, `"table"`, `"pencil-marks"`, `"candidates"`, `"json"`, `"json-columns"`,
                `"json-index"`, `"game-id"`, `"opensudoku"` and `"f-puzzles"`.
            box: The rows and columns of one box, such as `(2, 3)`. By default, the input decides.
            encoding: How "at most one" is written as clauses, as for `Sudoku`. It is not the encoding of the text.
            sheet: The name of the sheet to read, for a workbook whose sheets hold different problems.
            relaxed: Whether to take the likely reading of input that leaves a doubt, such as input that looks cut
                short. The doubt is then an `InputWarning`, not an error.

        Returns:
            The puzzle.

        Raises:
            InputError: The file cannot be opened, fits no format, can be read in ways that differ, or holds more than
                one puzzle.

        Example:
            >>> from satloom import Sudoku
            >>> Sudoku.read("examples/grid.txt").solve()[0]
            [7, 6, 5, 2, 3, 1, 4, 9, 8]
        """
        return cls._only(file_groups(path, read_box(box), format, sheet, relaxed), name_of(path), encoding)

    @classmethod
    def _only(cls, groups: Iterator[list[SudokuGrid]], name: str, encoding: str | None) -> Self:
        first, *others = islice(chain.from_iterable(groups), 2)
        if others:
            raise InputError(f"{name}: line {others[0].line}: a second puzzle starts here; give one at a time")
        return cls.of(first, encoding)

    @classmethod
    @internal
    def of(cls, grid: SudokuGrid, encoding: str | None = None) -> Self:
        puzzle = cls(grid.rows(grid.cells), box=grid.box, encoding=encoding)
        puzzle._grid = grid
        return puzzle

    @internal
    def as_grid(self) -> SudokuGrid:
        return self._grid

    @property
    def rows(self) -> Rows:
        """The givens, as a new list of rows with 0 for a blank.

        A cell with one pencil mark is a given, and a cell with several is a blank.

        Example:
            >>> from satloom import Sudoku
            >>> Sudoku.parse("1....4..2.....3.").rows
            [[1, 0, 0, 0], [0, 4, 0, 0], [2, 0, 0, 0], [0, 0, 3, 0]]
        """
        return self._grid.rows(self._grid.cells)

    def encode(self, model: Model) -> Any:
        # A Boolean for each cell and digit; or for a variant, an integer for each cell.
        if not self._grid.is_plain:
            from satloom.puzzles.sudoku.variants import state_variant

            return state_variant(model, self._grid)
        cells = state_rules(model, self._grid.box, self._has_segments)
        for cell, digit in zip(chain.from_iterable(cells), self._grid.cells, strict=True):
            if digit:
                model.add(cell[digit - 1])
        for at, digit in self._grid.ruled_out():
            model.add(~cells[at // len(cells)][at % len(cells)][digit - 1])
        return cells

    def decode(self, variables: Any, solution: Solution) -> Rows:
        if not self._grid.is_plain:
            return list(solution[variables])
        return [[solution[cell].index(True) + 1 for cell in row] for row in variables]

    def verify(self, solution: Rows) -> bool:
        size = self._grid.size
        if not all(len(row) == size and all(digit in range(size + 1) for digit in row) for row in solution):
            return False
        cells = _flat(solution)
        if not self._grid.is_plain:
            from satloom.puzzles.sudoku.variants import obeys_variant

            return obeys_variant(self._grid, cells)
        return completes(cells, self._grid.cells, self._grid.box) and self._grid.keeps_to_marks(cells)

    @internal
    def failed_check(self, solution: Rows) -> str:
        from satloom.puzzles.sudoku.variants import seen_by_rules

        seen = seen_by_rules(self._grid, _flat(solution)) if self._grid.rules else ()
        broken = (f"{type(rule).__name__}.verify, for {rule.name()}" for rule, own in seen if not rule.verify(own))
        return next(broken, super().failed_check(solution))

    @internal
    def posed(self, goal: Goal, settings: Settings, budget: Budget) -> Posed[Rows]:
        self.check_rules_suffice(settings, budget)
        return super().posed(goal, settings, budget)

    @internal
    def check_rules_suffice(self, settings: Settings, budget: Budget) -> None:
        """Where a file may hold rules that were not read, one of several solutions is likely not the setter's."""
        if self._grid.unread:
            plainly = settings.sequential().unproved().but(cross_check=False)
            if super().posed("all", plainly, budget.unheard()).query.count(2) > 1:
                raise InputError(self._grid.unread)
            self._grid = self._grid._replace(unread="")

    def obstacle(self) -> str | None:
        return self._grid.clash()

    def is_unique(self, solution: Rows, **options: Unpack[Options]) -> bool:
        """Check whether a solution is the puzzle's only one.

        To see a second solution where there is one, use `Puzzle.other_solution`.

        Args:
            solution: A solution of this puzzle.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `jobs`, `executor`, `stats` and
                `progress`. `Model.solve` describes them.

        Returns:
            Whether the puzzle has no other solution.

        Raises:
            TimeLimit: The time ran out before the answer was known.
            InputError: `solution` is not a solution of this puzzle, or an option is not valid. `proof` and `certify`
                are refused.
            CheckFailed: An answer failed its check, or two backends disagree.

        Example:
            >>> from satloom import Sudoku
            >>> proper, loose = Sudoku.parse("1....4..2.....3."), Sudoku.parse("1....4..2.......")
            >>> proper.is_unique(proper.solve()), loose.is_unique(loose.solve())
            (True, False)
        """
        settings, budget = read_options(self.is_unique, options)
        settings.refuse_proof("a test of uniqueness")
        if not self.verify(solution):
            raise InputError("is_unique takes a solution of this puzzle")
        return self._other(solution, settings, budget, is_near=False) is None

    def _other(self, solution: Rows, settings: Settings, budget: Budget, is_near: bool = True) -> Rows | None:
        """One that is near shows a setter what to mend, and costs a second search."""
        if not self._grid.is_plain or self._has_own_rules:
            return super()._other(self._grid.rows(_flat(solution)), settings, budget)
        kept = next((entry for entry in _latest[:] if entry[0] is self._grid), None)
        _, flat, variables, numbers = kept or self._kept(self.posed("all", settings, budget))
        cnf, size = CNF.from_flat(flat[:], variables), self._grid.size
        same = [numbers[at * size + digit - 1] for at, digit in enumerate(_flat(solution))]
        cnf.put(*(-literal for literal in same))
        with Session(cnf, settings) as session:
            if (assignment := session.solve((), budget)) is None:
                return None
            if is_near and not settings.is_parallel:
                assignment = session.solve((), budget, same) or assignment
        return verified(self, self._grid.rows(filled_cells(assignment, array("i", numbers), size)))

    def steps(
        self, solution: Rows | None = None, *, on_step: Callable[[str], Any] | None = None, **options: Unpack[Options]
    ) -> list[str] | None:
        r"""Show how to solve the Sudoku by hand, taking the easiest step each time.

        The steps start from the givens and any pencil marks. Each step places a digit or rules some out, and names its
        technique. The techniques are tried in this order:

        - Singles: the only digit left for a cell, or the only place for a digit.
        - In a variant, what one cage, line or dot rules out directly.
        - Locked candidates: pointing and claiming.
        - In a variant, what one cage, line or dot rules out once its possibilities are tried.
        - Naked and hidden pairs, and then triples.
        - X-wing, and then the chains of two links: skyscraper, two-string kite and turbot fish.
        - Swordfish, then the chains of three links, such as XY-wing and W-wing, and then XYZ-wing.
        - Naked and hidden quads, and then jellyfish.
        - X-chains, XY-chains and other chains of up to 12 links.
        - A supposition: "suppose this; then these follow; but that breaks a rule".
        - A supposition with others inside it. Those, and the rest of a long chain, are on further, indented lines.
        - Where even that fails, a core: some cells, rows, columns and boxes that could not all be filled otherwise.

        Each step is checked to follow from what it cites. A named technique is checked by trying every way to fill its
        cells, and any other step by a second solver. If the puzzle has several solutions, the steps go on with a guess
        where nothing more is forced, and say so. A killer Sudoku with no givens can take minutes.

        A subclass that overrides `encode` gets the general steps of `Puzzle.steps` instead, and `solution` is then
        ignored.

        Args:
            solution: The solution that the steps should lead to. By default, the puzzle is solved first.
            on_step: A function that is called with each line, as soon as the step is found.
            **options: How to solve: `backend`, `cross_check`, `timeout`, `seed`, `stats` and `progress`. `Model.solve`
                describes them.

        Returns:
            A text for each step, or `None` if the puzzle has no solution. `Puzzle.explain` then gives the
            reason.

        Raises:
            TimeLimit: The time ran out. Its `best` holds the steps so far, or is `None` if they had not begun.
            InputError: `solution` is not a solution of this puzzle, or an option is not valid. `proof` and `certify`
                are refused.
            CheckFailed: A step does not follow from what it cites.

        Example:
            >>> from satloom import Sudoku
            >>> print(*Sudoku.parse("1....4..2.....3.").steps()[:3], sep="\n")
            r2c1 = 3: the only digit left for r2c1
            r1c2 = 2: the only digit left for r1c2
            r1c3 = 4: the only digit left for r1c3
        """
        from satloom.puzzles.sudoku.steps import steps

        if self._has_own_rules:
            return super().steps(on_step=on_step, **options)
        settings, budget = read_options(self.steps, options)
        settings.refuse_proof("an explanation")
        if (solution := self._solve(settings, budget) if solution is None else solution) is None:
            return None
        if not self.verify(solution):
            raise InputError("steps takes a solution of this puzzle")
        lines: list[str] = []
        try:
            for line, _, _ in steps(self._grid, _flat(solution), settings, budget):
                lines.append(line)
                if on_step:
                    on_step(line)
        except TimeLimit as error:
            error.best = lines
            raise
        return lines

    @internal
    def graded(self, settings: Settings, budget: Budget, most: str = "expert", in_full: bool = False) -> Graded | None:
        from satloom.puzzles.sudoku.steps import steps

        if self._has_own_rules:
            return super().graded(settings, budget, most, in_full)
        if (solution := self._solve(settings, budget)) is None:
            return None
        hardest, level, left = "none, as nothing is left to find", -1, self._grid.cells.count(0)
        for line, own, fills in steps(self._grid, _flat(solution), settings, budget, DIFFICULTIES.index(most)):
            hardest, level, left = *((line, own) if own > level else (hardest, level)), left - fills
            if level == 3:
                break
        return Graded(Grade("expert" if left else DIFFICULTIES[max(level, 0)], hardest), solution)

    def _partial_rows(self, partial: Any) -> Rows:
        size = self._grid.size
        if isinstance(partial, str):
            partial = Sudoku.parse(partial, box=self._grid.box if self._grid.box[0] > 1 else None)
        rows = (
            partial.rows
            if isinstance(partial, Sudoku)
            else Sudoku(partial, regions=[[r] * len(partial) for r in range(len(partial))]).rows
        )
        if len(rows) != size:
            raise InputError(f"a partly filled grid needs {size} rows, and this has {len(rows)}")
        return [
            [digit or given for digit, given in zip(*pair, strict=True)] for pair in zip(rows, self.rows, strict=True)
        ]

    def _entered(self, posed: Posed[Rows], partial: Any) -> dict[Cell, Formula]:
        rows, size = self.rows if partial is None else self._partial_rows(partial), self._grid.size
        return {
            divmod(at, size): formula for (at, digit), formula in self.all_clues(posed.variables, rows).items() if digit
        }

    def _next_step(self, posed: Posed[Rows], entries: dict[Cell, Formula], partial: Any) -> str | None:
        from satloom.model.explain.steps import SOLVED
        from satloom.puzzles.sudoku.steps import steps

        if self._has_own_rules:
            raise InputError(f"{type(self).__name__} has rules of its own, for which only steps can be given")
        cells = _flat(self.rows if partial is None else self._partial_rows(partial))
        if all(cells):
            return SOLVED
        struck = tuple(at for at in self._grid.struck if not cells[at // self._grid.size])
        further, lines = Sudoku.of(self._grid._replace(cells=cells, struck=struck)), []
        settings, budget = posed.query.settings, posed.query.budget
        for line, _, fills in steps(further._grid, _flat(further._solve(settings, budget) or []), settings, budget):
            lines.append(line)
            if fills:
                break
        return "\n".join(lines)

    def _houses(self) -> Mapping[str, list[Cell]]:
        return {name: [divmod(at, self._grid.size) for at in cells] for name, cells in self._grid.houses().items()}

    def _places(self, clue: Any) -> tuple[Cell, ...]:
        return (divmod(clue[0], self._grid.size),)

    @internal
    def extent(self) -> tuple[int, int]:
        return self._grid.size, self._grid.size

    @internal
    def rules_in_words(self) -> list[str]:
        house = "region" if self._grid.regions else "box"
        usual = f"Sudoku: Fill the grid so that each row, column and {house} has each of 1 to {self._grid.size} once."
        return [usual, *((type(rule).__doc__ or rule.name()).strip().partition("\n")[0] for rule in self._grid.rules)]

    def all_clues(self, variables: Any, solution: Rows) -> Mapping[Any, Formula]:
        places = zip(chain.from_iterable(variables), _flat(solution), strict=True)
        return {(at, d): cell[d - 1] if self._grid.is_plain else cell == d for at, (cell, d) in enumerate(places)}

    def with_clues(self, clues: list[Any]) -> Self:
        from copy import copy  # only setting needs it

        puzzle, givens = copy(self), dict(clues)
        cells = bytes(givens.get(at, 0) for at in range(len(self._grid.cells)))
        puzzle._grid = self._grid._replace(cells=cells, struck=())
        return puzzle

    def link(self) -> str:
        """Give a link at which the puzzle can be played in a browser.

        The link is to puzz.link if that site has the puzzle's rules, and otherwise to f-puzzles. It holds the whole
        puzzle, so `Sudoku.parse` reads it back.

        Returns:
            The link.

        Raises:
            InputError: The puzzle has a rule of your own.

        Example:
            >>> from satloom import Sudoku
            >>> Sudoku.parse("1....4..2.....3.").link()
            'https://puzz.link/p?sudoku/4/4/1j4h2k3g'
        """
        from satloom.puzzles.sudoku.reading import links, solo

        if self._has_own_rules:
            raise InputError(f"no link can state the rules of {type(self).__name__}")
        grid = self._grid
        is_usual = grid.is_plain and not grid.struck and (grid.box[0] == grid.box[1] or grid.box == (2, 3))
        return solo.as_link(grid) if is_usual else links.as_link(grid)

    def _facts(self) -> list[str]:
        grid = self._grid
        facts = [f"{grid.size}x{grid.size}", several(len(grid.cells) - grid.cells.count(0), "given")]
        facts += ["pencil marks"] * bool(grid.struck) + ["irregular regions"] * bool(grid.regions)
        return facts + [several(len(grid.rules), "variant rule")] * bool(grid.rules)

    def __str__(self) -> str:
        """As `parse` reads it; a variant is f-puzzles JSON."""
        grid = self._grid
        if not grid.is_plain:
            from satloom.puzzles.sudoku.fpuzzles import as_json

            return as_json(grid)
        return as_candidates(grid, grid.marks(), False) if grid.struck else as_boxes(grid, grid.cells, False)

    @needs_solution
    def show(self, solution: Rows, *, brief: bool = False, colored: bool = False) -> str:
        """Format a solution as a grid with its boxes drawn.

        Digits past 9 are written in the symbols that the puzzle was read in, such as `A` to `G`. A puzzle with
        irregular regions gets only an outer frame.

        Args:
            solution: The rows of digits. A 0 is shown as a dot.
            brief: Whether to put all the cells on one line, row by row.
            colored: Whether to highlight the givens with a terminal's colour codes. It has no effect with `brief`.

        Returns:
            The text, with no line break at its end.

        Example:
            >>> from satloom import Sudoku
            >>> puzzle = Sudoku.parse("1....4..2.....3.")
            >>> print(puzzle.show(puzzle.solve()))
            +-----+-----+
            | 1 2 | 4 3 |
            | 3 4 | 2 1 |
            +-----+-----+
            | 2 3 | 1 4 |
            | 4 1 | 3 2 |
            +-----+-----+
            >>> puzzle.show(puzzle.solve(), brief=True)
            '1243342123144132'
        """
        return as_line(self._grid, _flat(solution)) if brief else as_boxes(self._grid, _flat(solution), colored)

    def show_candidates(self, possible: list[Rows], *, brief: bool = False) -> str:
        """Format the digits that each cell can hold as a grid of pencil marks.

        `Sudoku.parse` reads the text again, provided that each digit's symbol is one character. Longer symbols are
        separated by commas.

        Args:
            possible: Rows with a list of digits for each cell, as `Puzzle.possible` returns them.
            brief: Whether to put the marks on one line. Each cell then takes one character for each digit, which is a
                dot if the digit is ruled out. With longer symbols, the cells' lists are separated by spaces instead.

        Returns:
            The text, with no line break at its end.

        Example:
            >>> from satloom import Sudoku
            >>> puzzle = Sudoku.parse("1....4..2.......")
            >>> print(puzzle.show_candidates(puzzle.possible()))
            +------+---------+
            | 1 2  | 34  34  |
            | 3 4  | 12  12  |
            +------+---------+
            | 2 13 | 134 134 |
            | 4 13 | 123 123 |
            +------+---------+
        """
        return as_candidates(self._grid, [cell for row in possible for cell in row], brief)

    def _kept(self, posed: Posed[Rows]) -> Kept:
        encoding = posed.query.encoding
        cells = leaves(encoding.statement.variables.grids["cell"])
        return self._grid, encoding.cnf.flat, encoding.cnf.variables, encoding.plain_literals([*cells]) or []

    def _solve(self, settings: Settings, budget: Budget) -> Rows | None:
        self.check_rules_suffice(settings, budget)
        if not self._grid.is_plain:
            return super()._solve(settings, budget)
        puzzle = self
        if type(self) is Sudoku and self._grid.size <= QUICK_SIZE and not (settings.proves or settings.is_parallel):
            puzzle = Sudoku.of(self._grid, self._encoding)
            puzzle._has_segments = False
        posed = puzzle.posed("one", settings, budget)
        _latest[:] = [self._kept(posed)] if type(self) is Sudoku and self._grid.size <= KEPT_SIZE else []
        return posed.solve()

    def _explain(self, settings: Settings, budget: Budget) -> Explanation | None:
        from satloom.puzzles.sudoku.explain import conflicting_givens

        self.check_rules_suffice(settings, budget)
        if not self._grid.is_plain:
            return super()._explain(settings, budget)
        core, symbols = conflicting_givens(self._grid, settings, budget), self._grid.symbols
        if core is None:
            return None
        givens = ", ".join(f"r{r}c{c} {'=' if d > 0 else '!='} {symbols[abs(d) - 1]}" for r, c, d in core)
        what = "givens" if all(digit > 0 for _, _, digit in core) else "restrictions"
        return Explanation(core, f"these {len(core)} {what} cannot stand together, though any fewer can: {givens}")

    @needs_solution
    def draw(self, solution: Rows, *, ax: Axes | None = None) -> Figure:
        from satloom.puzzles.pictures.sudoku import draw_sudoku

        return draw_sudoku(self._grid, _flat(solution), ax)

    def draw_clues(self, *, ax: Axes | None = None) -> Figure:
        return self._draw_part(self.rows, ax)
