"""Reads Sudoku files as people save them, one puzzle at a time."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from math import isqrt
from operator import attrgetter

from satloom.errors import InputError, quote
from satloom.files.reading import warn
from satloom.puzzles.sudoku.grid import Box, Grid, box_for, numerals
from satloom.puzzles.sudoku.lines import RULE, Line, cut
from satloom.puzzles.sudoku.symbols import BLANKS, alphabet, is_blank

PLAIN = re.compile(r"[0-9.]{81}(?:$|[\t ,;:#])")
DIGITS = bytes.maketrans(b".0123456789", bytes([0, *range(10)]))
FIELD = re.compile(rf"[0-9A-Za-z{re.escape(BLANKS)}]{{16,}}")
LARGEST_GROUP = 1024
LOOKAHEAD = 400  # lines; enough for the largest grid with a rule under each row


def _side(cells: int) -> int:
    side = isqrt(cells)
    return side if side * side == cells and side >= 4 else 0


class Reader:
    def __init__(self, name: str, box: Box | None) -> None:
        self.name, self.box = name, box
        self.found = 0
        self._warned: set[str] = set()
        self._has_titles = False
        self._first_title: Line | None = None

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.name}: line {line}: {cause}")

    def warn_once(self, message: str, line: int = 0) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warn(f"{self.name}: line {line}: {message}" if line else f"{self.name}: {message}")

    def grid(self, tokens: Sequence[str], lines: Sequence[int], drawn: Box | None = None) -> Grid:
        """`lines` holds the line of each row, or one for all."""
        size = _side(len(tokens))
        if not size:
            raise self.error(lines[0], f"{len(tokens)} cells do not make a grid; a 9x9 puzzle has 81")
        try:
            box = box_for(size, self.box or drawn)
        except InputError as error:
            raise self.error(lines[0], error) from None
        if box[0] != box[1] and not (self.box or drawn):
            self.warn_once(f"boxes are taken to be {box[0]}x{box[1]} (rows by columns); --box sets another shape")
        upper = [token.upper() for token in tokens]
        symbols = alphabet(upper, size, self.warn_once)
        digits = {symbol: digit for digit, symbol in enumerate(symbols, 1)}
        cells = bytearray()
        for at, token in enumerate(upper):
            digit = digits.get(token) or digits.get(token.lstrip("0"), 0)
            if not digit and not is_blank(token):
                where = f"{quote(tokens[at])} at r{at // size + 1}c{at % size + 1}"
                cause = f"{where} is neither a blank nor one of {symbols[0]} to {symbols[-1]}"
                raise self.error(lines[at // size % len(lines)], cause)
            cells.append(digit)
        self.found += 1
        return Grid(bytes(cells), box, symbols, lines[0])

    def read(self, blocks: Iterable[str]) -> Iterator[Grid | None]:
        """None marks the end of a block, after which the next may be long in coming."""
        pending: list[Line] = []
        number = 0
        is_classic = self.box in (None, (3, 3))
        symbols = numerals(9)
        for block in blocks:
            for text in block[:-1].split("\n"):
                number += 1
                if pending or not is_classic or not PLAIN.match(text):
                    yield from self._take(number, text, pending)
                else:
                    self.found += 1
                    yield Grid(text[:81].encode().translate(DIGITS), (3, 3), symbols, number)
            yield None
        yield from self._drain(pending, 0)
        if not self.found and self._first_title:
            raise self.error(self._first_title.number, f"no puzzle found; {quote(self._first_title.text)} is not a row")
        if not self.found:
            raise InputError(f"{self.name}: no puzzle found: the file is empty")

    def _take(self, number: int, text: str, pending: list[Line]) -> Iterator[Grid]:
        text = re.sub(r"(^\s*(#|%|//|sep=.$)|\s(#|//)).*", "", text)
        line = Line(number, text, cut(text[:50_000]))
        fields = [
            field for field in FIELD.findall(text) if _side(len(field)) and not Line(0, field, list(field)).is_words
        ]
        if (
            fields
            and not RULE.fullmatch(text)
            and len(fields[0]) != len(line.cells)
            and not _side(len(line.cells)) > 8 >= _side(len(fields[0]))
        ):
            line = line._replace(cells=list(fields[0]), text=fields[0])  # a puzzle beside its name, rating or solution
        if len(line.cells) > 64 and not line.is_rule and not line.is_words and not (line.may_be_rule and pending):
            yield from self._drain(pending, 0)
            yield self.grid(line.cells, [number])
        elif line.is_words:
            yield from self._drain(pending, 0)
            self._skip_title(line)
        elif pending or line.cells:
            pending.append(line)
            yield from self._drain(pending, 2 * LOOKAHEAD)

    def _skip_title(self, line: Line) -> None:
        self._first_title = self._first_title or line
        self._has_titles = self._has_titles or not self.found
        if not self._has_titles:
            self.warn_once("text between puzzles is skipped as a title", line.number)

    def _drain(self, pending: list[Line], keep: int) -> Iterator[Grid]:
        while len(pending) > keep:
            grid, last = self._next_grid(pending[:LOOKAHEAD])
            del pending[: bisect_right(pending, last, key=attrgetter("number"))]
            if grid:
                yield grid

    def _next_grid(self, lines: list[Line]) -> tuple[Grid | None, int]:
        """The grid that starts at the first line, if one does, and the last line that is used up."""
        rows = _rows_among(lines)
        if not rows or rows[0] is not lines[0]:
            return None, rows[0].number - 1 if rows else lines[-1].number
        first = rows[0]
        if self._is_whole_puzzle(rows):
            return self.grid(first.cells, [first.number]), first.number
        size = Counter(len(row.cells) for row in rows[:4]).most_common(1)[0][0]
        if len(first.cells) < min(size, 4) and len(rows) > 1:  # a puzzle's number
            self._skip_title(first)
            return None, first.number
        if len(rows) % size and all(len(row.cells) == size and not row.cells[-1] for row in rows) and size > 4:
            if len(rows) % (size - 1) == 0:  # each row ends in a delimiter
                size -= 1
                for row in rows:
                    row.cells.pop()
        last = 0
        empty = [row for row in rows if not any(row.cells)]
        if size < len(rows) == size + len(empty) < 2 * size:  # a spreadsheet's spacing
            rows = [row for row in rows if any(row.cells)]
            last = empty[-1].number
        rows = rows[:size]
        if len(rows) == 1:
            raise self.error(first.number, f"{size} cells do not make a grid; a 9x9 puzzle has 81")
        for row in rows:
            if len(row.cells) != size:
                raise self.error(row.number, f"this row has {len(row.cells)} cells, where the others have {size}")
        if len(rows) < size:
            raise self.error(
                first.number, f"the grid that starts here has {len(rows)} rows of {size} cells, not {size}"
            )
        cells = list(chain.from_iterable(row.cells for row in rows))
        grid = self.grid(cells, [row.number for row in rows], self._drawn_box(rows, lines))
        return grid, max(last, rows[-1].number)

    def _is_whole_puzzle(self, rows: list[Line]) -> bool:
        """16 cells may be a 4x4 puzzle or a row of a 16x16 one; so with 36 and 64."""
        count = len(rows[0].cells)
        side = _side(count)
        if not side or self.box:
            return bool(side) and self.box is not None and self.box[0] * self.box[1] == side
        if (
            side == 5
            or side == 7
            or any(not is_blank(c) and c not in numerals(side) for r in rows[:count] for c in r.cells)
        ):
            return len(rows) == 1 or (
                side not in (5, 7) and len(rows) < count and all(c.isdigit() or is_blank(c) for c in rows[0].cells)
            )
        repeats = any(row.cells.count(digit) > 1 for row in rows[:count] for digit in numerals(side))
        return repeats or len(rows) % count != 0

    def _drawn_box(self, rows: list[Line], lines: list[Line]) -> Box | None:
        """The boxes that bars, rules or empty lines show. Gaps in other places mean that rows were lost."""
        size = len(rows)
        spacers = {line.number for line in lines if line.is_rule or line.may_be_rule or not line.text.strip()}
        gaps = [i for i in range(1, size) if rows[i].number - 1 > rows[i - 1].number and rows[i].number - 1 in spacers]
        height = gaps[0] if 0 < len(gaps) < size - 1 else 0
        if height and (size % height or any(gap % height for gap in gaps)):
            cause = f"the grid that starts here is broken off after {gaps[-1]} rows of {size}"
            if not all(line.text.strip() for line in lines[: lines.index(rows[-1])]) and len(gaps) < 4 and height > 1:
                raise self.error(rows[0].number, cause)
            height = 0
        width = rows[0].box_width() or (size // height if height > 1 and len(gaps) == size // height - 1 else 0)
        return (size // width, width) if width and size % width == 0 and size != 9 else None


def _rows_among(lines: list[Line]) -> list[Line]:
    filled = [line for line in lines if line.cells and not line.is_rule]
    sure = [line for line in filled if not line.may_be_rule]
    blanks = {cell for line in sure for cell in line.cells if is_blank(cell)}
    layouts = {line.layout() for line in sure}

    def is_row(line: Line) -> bool:
        if not line.may_be_rule:
            return True
        if not sure:
            return len(filled) >= 4
        return len(set(line.cells)) == 1 and (line.cells[0] in blanks or not blanks) and line.layout() in layouts

    return [line for line in filled if is_row(line)]


def read_groups(blocks: Iterable[str], name: str, box: Box | None) -> Iterator[list[Grid]]:
    """The puzzles, in groups that are at hand together. Those before a malformed one still come."""
    blocks = iter(blocks)
    reader = Reader(name, box)
    head = next(blocks, "\n")
    grids = reader.read(chain([head], blocks))
    if re.match(r'\s*(<|\{\s*"|\[\s*[\[{"\dn])', head):
        from satloom.puzzles.sudoku.documents import read_document

        grids = read_document(reader, head + "".join(blocks))
    group: list[Grid] = []
    try:
        for grid in chain(grids, [None]):
            if grid is not None:
                group.append(grid)
            if group and (grid is None or len(group) == LARGEST_GROUP):
                yield group
                group = []
    except InputError:
        if group:
            yield group
        raise


def read_grids(blocks: Iterable[str], name: str, box: Box | None) -> Iterator[Grid]:
    return chain.from_iterable(read_groups(blocks, name, box))
