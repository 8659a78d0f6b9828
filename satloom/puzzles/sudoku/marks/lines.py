"""Rules about the digits along a line."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations, groupby, pairwise, product
from typing import Any, ClassVar

from satloom.errors import InputError
from satloom.keywords import spell_checked
from satloom.limits import whole_number
from satloom.model.constraints.connectives import all_of, any_of
from satloom.model.constraints.order import increasing
from satloom.model.constraints.table import table
from satloom.model.expressions.nodes import Formula
from satloom.puzzles.sudoku.pen import GREY, Pen
from satloom.puzzles.sudoku.variants import Cells, Digits, Groups, Marked, quoted, read_cells

DARK_GREY = "#999999"


class Line(Marked):
    color: ClassVar[str] = GREY
    width: ClassVar[float] = 0.2
    _ends: ClassVar[str] = ""  # the shape at both
    _has_bulb: ClassVar[bool] = False

    def draw(self, pen: Pen) -> None:
        pen.line(self.cells, self.color, self.width)
        if self._has_bulb:
            pen.spot(self.cells[0], 0.76, self.color)
        for cell in (self.cells[0], self.cells[-1]) if self._ends else ():
            pen.spot(cell, 0.8 if self._ends == "o" else 0.62, "white", self.color, self._ends)

    def _is_closed(self) -> bool:
        return len(self.cells) > 2 and self.cells[0] == self.cells[-1]


class Thermometer(Line):
    """The digits along a thermometer increase strictly from its bulb.

    They need not be consecutive. In an f-puzzles file, the key is `thermometer`.

    Args:
        cells: The cells in order, starting at the bulb, such as `"r1c1 r1c2"` or `"r1c1-r1c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Thermometer
        >>> Sudoku([[0] * 4] * 4, rules=[Thermometer("r1c1-r1c3")]).possible()[0][:3]
        [[1, 2], [2, 3], [3, 4]]
    """

    title, width = "thermometer", 0.28
    _has_bulb = True

    def encode(self, digits: Digits) -> Formula:
        return increasing(digits, strict=True)

    def verify(self, digits: Digits) -> bool:
        return digits == sorted(set(digits))


class SlowThermometer(Line):
    """The digits along a slow, blue thermometer rise or stay the same from its bulb.

    In an f-puzzles file, the key is `slowthermometer`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import SlowThermometer
        >>> Sudoku([[0] * 4] * 4, rules=[SlowThermometer("r1c1-r1c3")]).possible()[0]
        [[1, 2], [2, 3], [3, 4], [1, 2, 3, 4]]
    """

    title, caption, color, width = "slow thermometer", "blue thermometers are slow", "#B9D0F5", 0.28
    _has_bulb = True

    def encode(self, digits: Digits) -> Formula:
        return increasing(digits)

    def verify(self, digits: Digits) -> bool:
        return digits == sorted(digits)


@spell_checked
class Arrow(Marked):
    """The digits on an arrow's shaft add up to the number in its circle.

    The digits may repeat where the other rules allow it. A circle of several cells, called a pill, is read as one
    decimal number, from left to right or from top to bottom. A pill needs a grid of at most 9 rows. In an f-puzzles
    file, the key is `arrow`.

    Args:
        circle: The cell of the circle, such as `"r1c1"`, or the cells of a pill.
        shaft: The cells of the shaft in order, such as `"r1c2-r1c4"`. Cells of the circle are left out of it, and at
            least one other cell must remain.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Arrow
        >>> Sudoku([[0] * 4] * 4, rules=[Arrow("r1c1", "r1c2 r1c3")]).possible()[0][:3]
        [[3, 4], [1, 2, 3], [1, 2, 3]]
    """

    title = "arrow"

    def __init__(self, circle: Cells, shaft: Cells) -> None:
        super().__init__(circle)
        pill = sorted(set(self.cells))
        self.circle, self.cells = len(pill), (*pill, *(cell for cell in read_cells(shaft) if cell not in pill))
        if len(self.cells) == self.circle:
            raise InputError(f"{self.name()} has no shaft")

    def _arguments(self) -> list[str]:
        return [quoted(self.cells[: self.circle]), quoted(self.cells[self.circle :])]

    def encode(self, digits: Digits) -> Any:
        if self.circle > 1 and digits.size > 9:
            raise InputError(f"{self.name()} has a pill, which needs digits up to 9")
        number = sum(10**place * x for place, x in enumerate(reversed(digits[: self.circle])))
        return number == sum(digits[self.circle :])

    def verify(self, digits: Digits) -> bool:
        return bool(int("".join(map(str, digits[: self.circle]))) == sum(digits[self.circle :]))

    def draw(self, pen: Pen) -> None:
        pill, shaft = self.cells[: self.circle], self.cells[self.circle :]
        start = min(pill, key=lambda cell: abs(complex(*cell) - complex(*shaft[0])))
        pen.line([start, *shaft], DARK_GREY, 0.04, head=True)
        for color, width in (DARK_GREY, 0.84), ("white", 0.76):
            pen.spot(pill[0], width, color) if self.circle == 1 else pen.line(pill, color, width)


class DoubleArrow(Line):
    """The digits on a brown line add up to the same as the two in the circles at its ends.

    In an f-puzzles file, the key is `doublearrow`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import DoubleArrow
        >>> Sudoku([[0] * 4] * 4, rules=[DoubleArrow("r1c1-r1c4")]).count()
        96
    """

    title, caption, color, width, _ends = "double arrow", "brown lines are double arrows", "#B08050", 0.05, "o"

    def encode(self, digits: Digits) -> Any:
        return digits[0] + digits[-1] == sum(digits[1:-1])

    def verify(self, digits: Digits) -> bool:
        return bool(2 * (digits[0] + digits[-1]) == sum(digits))


class BetweenLine(Line):
    """The digits on a thin grey line lie strictly between those in the circles at its ends.

    In an f-puzzles file, the key is `betweenline`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import BetweenLine
        >>> Sudoku([[0] * 4] * 4, rules=[BetweenLine("r1c1-r1c4")]).possible()[0]
        [[1, 4], [2, 3], [2, 3], [1, 4]]
    """

    title, color, width, _ends = "between line", DARK_GREY, 0.05, "o"

    def encode(self, digits: Digits) -> Formula:
        first, inner, last = digits[0], digits[1:-1], digits[-1]
        return any_of(all_of((low < x) & (x < high) for x in inner) for low, high in ((first, last), (last, first)))

    def verify(self, digits: Digits) -> bool:
        return all(min(digits[0], digits[-1]) < digit < max(digits[0], digits[-1]) for digit in digits[1:-1])


@spell_checked
class Lockout(Line):
    """The digits on a line lie strictly outside the range of those in the diamonds at its ends.

    In an f-puzzles file, the key is `lockout`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.
        gap: The least difference between the two ends. By default it is half the size, rounded down.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Lockout
        >>> Sudoku([[0] * 4] * 4, rules=[Lockout("r1c1-r1c3")]).possible()[0]
        [[1, 2, 3, 4], [1, 4], [1, 2, 3, 4], [2, 3]]
    """

    title, color, width, _ends = "lockout line", "#6F8FD8", 0.07, "D"

    def __init__(self, cells: Cells, gap: int | None = None) -> None:
        super().__init__(cells)
        self.gap = None if gap is None else whole_number("a lockout line's gap", gap, 1)

    def encode(self, digits: Digits) -> Formula:
        first, inner, last, gap = digits[0], digits[1:-1], digits[-1], self.gap or digits.size // 2
        ways = (first, last), (last, first)
        return any_of(all_of([low + gap <= high, *((x < low) | (x > high) for x in inner)]) for low, high in ways)

    def verify(self, digits: Digits) -> bool:
        low, high = sorted((digits[0], digits[-1]))
        return high - low >= (self.gap or digits.size // 2) and not any(low <= digit <= high for digit in digits[1:-1])


class Palindrome(Line):
    """The digits along a grey palindrome line read the same from both ends.

    In an f-puzzles file, the key is `palindrome`.

    Args:
        cells: The cells of the line in order, such as `"r1c3-r3c1"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Palindrome
        >>> puzzle = Sudoku([[0, 0, 4, 0], [0] * 4, [0] * 4, [0] * 4], rules=[Palindrome("r1c3-r3c1")])
        >>> puzzle.solve()[2][0]
        4
    """

    title, color, width = "palindrome", "#C4C4C4", 0.14

    def encode(self, digits: Digits) -> list[Formula]:
        return [digits[at] == digits[~at] for at in range(len(digits) // 2)]

    def verify(self, digits: Digits) -> bool:
        return digits == digits[::-1]


class Renban(Line):
    """The digits on a purple renban line are consecutive numbers, in any order and with no repeats.

    In an f-puzzles file, the key is `renban`.

    Args:
        cells: The cells of the line, such as `"r1c1 r1c2"` or `"r1c1-r1c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Renban
        >>> puzzle = Sudoku([[4, 0, 0, 0], [0] * 4, [0] * 4, [0] * 4], rules=[Renban("r1c1-r1c3")])
        >>> puzzle.possible()[0]
        [[4], [2, 3], [2, 3], [1]]
    """

    title, color, width = "renban line", "#E6BFE6", 0.3

    def groups(self, digits: Digits) -> Groups:
        return [(self.name(), [*dict.fromkeys(self.cells)])]

    def encode(self, digits: Digits) -> list[Formula]:
        length = len(set(self.cells))
        return [(x - y < length) & (y - x < length) for x, y in combinations(digits, 2)]

    def verify(self, digits: Digits) -> bool:
        return bool(max(digits) - min(digits) + 1 == len(set(self.cells)))


def _apart(pairs: Iterable[Sequence[Any]], gap: int, size: int) -> list[Formula]:
    far = [(a, b) for a, b in product(range(1, size + 1), repeat=2) if not -gap < a - b < gap]
    return [table(pair, far) for pair in pairs]


class Nabner(Line):
    """No two digits anywhere on a yellow line are equal or consecutive.

    In an f-puzzles file, the key is `nabner`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Nabner
        >>> Sudoku([[0] * 4] * 4, rules=[Nabner("r1c1 r1c2")]).count()
        144
    """

    title, caption, color = "nabner line", "yellow lines are nabners", "#EFD97A"

    def encode(self, digits: Digits) -> list[Formula]:
        return _apart(combinations(digits.of(sorted(set(self.cells))), 2), 2, digits.size)

    def verify(self, digits: Digits) -> bool:
        return all(b - a > 1 for a, b in pairwise(sorted(digits.of(set(self.cells)))))


@spell_checked
class Whispers(Line):
    """Neighbours on a green whispers line differ by at least half the highest digit, or by a gap that is given.

    In an f-puzzles file, the key is `whispers`.

    Args:
        cells: The cells of the line in order, such as `"r1c1 r1c2"` or `"r1c1-r1c3"`.
        gap: The least difference. By default, it is half the grid's size, rounded up, which gives the 5 of German
            whispers on a 9x9 grid.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Whispers
        >>> puzzle = Sudoku([[2, 0, 0, 0], [0] * 4, [0] * 4, [0] * 4], rules=[Whispers("r1c1-r1c3")])
        >>> puzzle.solve()[0]
        [2, 4, 1, 3]
    """

    title, color = "whispers line", "#9BE09B"

    def __init__(self, cells: Cells, gap: int | None = None) -> None:
        super().__init__(cells)
        self.gap = None if gap is None else whole_number("a whisper's gap", gap, 1)

    def encode(self, digits: Digits) -> list[Formula]:
        return _apart(pairwise(digits), self.gap or (digits.size + 1) // 2, digits.size)

    def verify(self, digits: Digits) -> bool:
        return all(abs(a - b) >= (self.gap or digits.size / 2) for a, b in pairwise(digits))

    def draw(self, pen: Pen) -> None:
        super().draw(pen)
        if self.gap not in (None, (pen.size + 1) // 2):
            pen.text((self.cells[0][0] - 0.3, self.cells[0][1] - 0.25), f"≥{self.gap}", 0.2, "green")


class RegionSum(Line):
    """The borders of the boxes cut a blue line into parts, which all have the same sum.

    Each visit to a box is a part of its own. In an f-puzzles file, the key is `regionsumline`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import RegionSum
        >>> Sudoku([[0] * 4] * 4, rules=[RegionSum("r1c2-r1c4")]).possible()[0]
        [[2, 4], [3, 4], [1, 2, 3], [1, 2, 3]]
    """

    title, caption, color = "region sum line", "blue lines have equal sums in each box", "#8FDDF7"

    def _sums(self, digits: Digits) -> list[Any]:
        box_of = {cell: number for number, box in enumerate(digits.boxes) for cell in box}
        parts = [[*cells] for _, cells in groupby(self.cells[: len(self.cells) - self._is_closed()], box_of.get)]
        if self._is_closed() and parts[1:] and box_of.get(parts[0][0]) == box_of.get(parts[-1][0]):
            parts[0] += parts.pop()
        return [sum(digits.of(cells)) for cells in parts]

    def encode(self, digits: Digits) -> list[Formula]:
        return [a == b for a, b in combinations(self._sums(digits), 2)]

    def verify(self, digits: Digits) -> bool:
        return len(set(self._sums(digits))) == 1


class Zipper(Line):
    """Each two digits that are equally far from the middle of a violet line have the same sum.

    If the line has a middle cell, its digit is that sum. In an f-puzzles file, the key is `zipperline`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Zipper
        >>> Sudoku([[0] * 4] * 4, rules=[Zipper("r1c1-r1c3")]).possible()[0]
        [[1, 2, 3], [3, 4], [1, 2, 3], [2, 4]]
    """

    title, caption, color = "zipper line", "violet lines are zippers", "#CDB1EC"

    def encode(self, digits: Digits) -> list[Formula]:
        half, is_odd = divmod(len(digits), 2)
        sums = [digits[at] + digits[~at] for at in range(half)] + [digits[half]] * is_odd
        return [a == b for a, b in combinations(sums, 2)]

    def verify(self, digits: Digits) -> bool:
        pairs = [*zip(digits, reversed(digits), strict=True)][: len(digits) // 2]
        return len({*map(sum, pairs), *digits[len(pairs) : len(digits) - len(pairs)]}) == 1


class _Cycling(Line):
    """Digits fall into classes, and no class comes twice among so many cells in a row."""

    _period: ClassVar[int] = 3

    def _class(self, digit: int, size: int) -> int:
        return digit % self._period

    def _along(self, digits: Digits) -> list[Any]:
        return [*digits, *digits[1 : self._period - 1] * self._is_closed()]

    def encode(self, digits: Digits) -> list[Formula]:
        line, size = self._along(digits), digits.size
        differ = [
            (a, b) for a, b in product(range(1, size + 1), repeat=2) if self._class(a, size) != self._class(b, size)
        ]
        return [table(pair, differ) for step in range(1, self._period) for pair in zip(line, line[step:], strict=False)]

    def verify(self, digits: Digits) -> bool:
        classes = [self._class(digit, digits.size) for digit in self._along(digits)]
        windows = (classes[at : at + self._period] for at in range(len(classes)))
        return all(len(set(window)) == len(window) for window in windows)


class Entropic(_Cycling):
    """Any three cells in a row along a peach line hold a low, a middle and a high digit.

    On a 9x9 grid, those are 1 to 3, 4 to 6, and 7 to 9. In an f-puzzles file, the key is `entropicline`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Entropic
        >>> Sudoku([[0] * 4] * 4, rules=[Entropic("r1c1-r1c3")]).count()
        144
    """

    title, caption, color = "entropic line", "peach lines are entropic", "#FFCCAA"

    def _class(self, digit: int, size: int) -> int:
        outer = (size + 1) // 3
        return (digit > outer) + (digit > size - outer)


class Modular(_Cycling):
    """Any three cells in a row along a teal line leave different remainders when divided by 3.

    In an f-puzzles file, the key is `modularline`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Modular
        >>> Sudoku([[0] * 4] * 4, rules=[Modular("r1c1-r1c4")]).possible()[0]
        [[1, 4], [2, 3], [2, 3], [1, 4]]
    """

    title, caption, color = "modular line", "teal lines are modular", "#8FD3C7"


class Parity(_Cycling):
    """Odd and even digits take turns along a red line.

    In an f-puzzles file, the key is `parityline`.

    Args:
        cells: The cells in order along the line, such as `"r1c1-r1c3-r2c3"`.

    Example:
        >>> from satloom import Sudoku
        >>> from satloom.variants import Parity
        >>> Sudoku([[0] * 4] * 4, rules=[Parity("r1c1-r1c4")]).count()
        96
    """

    title, caption, color, _period = "parity line", "red lines alternate odd and even", "#F4A6A6", 2
