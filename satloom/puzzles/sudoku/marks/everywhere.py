"""Rules that hold all over the grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from satloom.keywords import spell_checked
from satloom.limits import truth_value
from satloom.model.constraints.connectives import all_of
from satloom.model.expressions.nodes import Formula
from satloom.puzzles.sudoku.marks.dots import XV, BlackDot, Dot, WhiteDot
from satloom.puzzles.sudoku.pen import Pen
from satloom.puzzles.sudoku.variants import Cell, Digits, Groups, Rule, name_of


def _moves(size: int, *steps: Cell) -> list[tuple[Cell, Cell]]:
    pairs = (((r, c), (r + down, c + across)) for r, c in product(range(size), repeat=2) for down, across in steps)
    return [(first, second) for first, second in pairs if 0 <= min(second) and max(second) < size]


class _Everywhere(Rule):
    def __init__(self) -> None:
        super().__init__()


@spell_checked
class Diagonal(Rule):
    """No digit repeats along a marked diagonal of the grid.

    For Sudoku X, give this rule twice, once for each diagonal. In an f-puzzles file, the key is `diagonal-` for the
    falling diagonal and `diagonal+` for the rising one.

    Args:
        rising: Whether the diagonal runs from the bottom left to the top right. By default, it falls from `r1c1` to the
            bottom right.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Diagonal
        >>> Sudoku([[0] * 4] * 4, rules=[Diagonal(), Diagonal(rising=True)]).count()
        48
    """

    caption = ""

    def __init__(self, *, rising: bool = False) -> None:
        super().__init__()
        self.rising = truth_value("rising", rising)

    def groups(self, digits: Digits) -> Groups:
        cells = [(digits.size - 1 - at if self.rising else at, at) for at in range(digits.size)]
        return [(f"the {'rising' if self.rising else 'falling'} diagonal", cells)]

    def draw(self, pen: Pen) -> None:
        ends = -0.5, pen.size - 0.5
        pen.line(zip(ends[:: -1 if self.rising else 1], ends, strict=True), "#8CC8EE", 0.04)


class AntiKnight(_Everywhere):
    """Two cells a chess knight's move apart cannot hold the same digit.

    The rule applies to the whole grid. In an f-puzzles file, its key is `antiknight`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import AntiKnight
        >>> puzzle = Sudoku([[1, 0, 0, 0], [0] * 4, [0] * 4, [0] * 4], rules=[AntiKnight()])
        >>> puzzle.possible()[1][2]  # r2c3 is a knight's move from the 1
        [2, 3, 4]
    """

    title = "anti-knight"

    def groups(self, digits: Digits) -> Groups:
        return [(self.title, pair) for pair in _moves(digits.size, (1, 2), (2, 1), (1, -2), (2, -1))]


class AntiKing(_Everywhere):
    """Two cells a chess king's move apart cannot hold the same digit.

    The rule applies to the whole grid, so equal digits never touch, even at a corner. No 4x4 Sudoku obeys it. In an
    f-puzzles file, its key is `antiking`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import AntiKing
        >>> rows = [[0] * 6 for _ in range(6)]
        >>> rows[1][2] = 1
        >>> Sudoku(rows, rules=[AntiKing()]).possible()[2][3]  # r3c4 touches the 1 in r2c3
        [2, 3, 4, 5, 6]
    """

    title = "anti-king"

    def groups(self, digits: Digits) -> Groups:
        return [(self.title, pair) for pair in _moves(digits.size, (1, 1), (1, -1))]


class DisjointGroups(_Everywhere):
    """Cells that have the same position in their boxes cannot hold the same digit.

    With irregular regions, the cells of each are counted row by row. In an f-puzzles file, the key is `disjointgroups`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import DisjointGroups
        >>> Sudoku([[0] * 4] * 4, rules=[DisjointGroups()]).count()
        168
    """

    title = "disjoint groups"

    def groups(self, digits: Digits) -> Groups:
        return [(f"disjoint group {at}", cells) for at, cells in enumerate(zip(*digits.boxes, strict=False), 1)]


class _Negative(_Everywhere):
    """What neighbours may not be, unless one of some marks lies between them."""

    title = ""
    excused: tuple[type[Dot], ...] = (WhiteDot, BlackDot)

    def _marks(self, cells: list[str], digits: Digits) -> list[Dot]:
        """Those that would stand between two cells if they applied."""
        raise NotImplementedError

    def _formula(self, x: Any, y: Any, digits: Digits) -> Formula:
        raise NotImplementedError

    def _bare(self, digits: Digits) -> Iterator[tuple[Cell, Cell]]:
        taken = {frozenset(rule.cells) for rule in digits.rules if isinstance(rule, self.excused)}
        return (pair for pair in _moves(digits.size, (0, 1), (1, 0)) if frozenset(pair) not in taken)

    def encode(self, digits: Digits) -> Mapping[str, Formula]:
        pairs, at = self._bare(digits), digits.at
        return {f"{self.title} at {name_of(a, b)}": self._formula(at[a], at[b], digits) for a, b in pairs}

    def verify(self, digits: Digits) -> bool:
        marks = (mark for pair in self._bare(digits) for mark in self._marks([*map(name_of, pair)], digits))
        return not any(mark.verify(digits.of(mark.cells)) for mark in marks)


class NonConsecutive(_Negative):
    """Two cells that share a side cannot hold digits that differ by 1, unless a dot lies between them.

    The rule applies to the whole grid. A `WhiteDot` or a `BlackDot` exempts its pair of cells. In an f-puzzles file,
    the key is `nonconsecutive`, or `difference` in the list under `negative`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import NonConsecutive
        >>> puzzle = Sudoku([[3, 0, 0, 0, 0, 0]] + [[0] * 6] * 5, rules=[NonConsecutive()])
        >>> puzzle.possible()[0][1]
        [1, 5]
    """

    title = "non-consecutive"

    def _marks(self, cells: list[str], digits: Digits) -> list[Dot]:
        return [WhiteDot(cells)]

    def _formula(self, x: Any, y: Any, digits: Digits) -> Formula:
        return all_of([x != y + 1, y != x + 1])


class AllBlackDots(_Negative):
    """Two cells that share a side cannot hold digits in a black dot's ratio, unless a dot lies between them.

    The rule applies to the whole grid. It forbids the ratio of every `BlackDot` in the puzzle, or the ratio 2 if the
    puzzle has none. A `WhiteDot` or a `BlackDot` exempts its pair of cells. In an f-puzzles file, the rule is `ratio`
    in the list under `negative`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import AllBlackDots
        >>> puzzle = Sudoku([[2, 0, 0, 0, 0, 0]] + [[0] * 6] * 5, rules=[AllBlackDots()])
        >>> puzzle.possible()[0][1]
        [3, 5, 6]
    """

    title, caption = "no black dot", "all black dots given"

    def _ratios(self, digits: Digits) -> set[int]:
        return {rule.value for rule in digits.rules if isinstance(rule, BlackDot)} or {2}

    def _marks(self, cells: list[str], digits: Digits) -> list[Dot]:
        return [BlackDot(cells, ratio) for ratio in self._ratios(digits)]

    def _formula(self, x: Any, y: Any, digits: Digits) -> Formula:
        return all_of((x != ratio * y) & (y != ratio * x) for ratio in sorted(self._ratios(digits)))


class AllXV(_Negative):
    """Two cells that share a side cannot add up to 10 or to 5, unless an X or a V lies between them.

    The rule applies to the whole grid. An `XV` mark exempts its pair of cells. In an f-puzzles file, the rule is `xv`
    in the list under `negative`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import AllXV
        >>> puzzle = Sudoku([[4, 0, 0, 0, 0, 0]] + [[0] * 6] * 5, rules=[AllXV()])
        >>> puzzle.possible()[0][1]
        [2, 3, 5]
    """

    title, caption = "no X or V", "all X and V given"
    excused = (XV,)

    def _marks(self, cells: list[str], digits: Digits) -> list[Dot]:
        return [XV(cells, "X"), XV(cells, "V")]

    def _formula(self, x: Any, y: Any, digits: Digits) -> Formula:
        return all_of([x + y != 10, x + y != 5])
