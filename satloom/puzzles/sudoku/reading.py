"""Reads Sudoku files as people save them, one puzzle at a time."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import attrgetter

from satloom.errors import InputError, quote
from satloom.files.reading import warn
from satloom.puzzles.sudoku.grid import Box, Grid, box_for, numerals
from satloom.puzzles.sudoku.lines import Line, read_line, side_of
from satloom.puzzles.sudoku.rows import drawn_box, find_flaw, is_whole_puzzle, rows_among, without_padding
from satloom.puzzles.sudoku.symbols import alphabet, is_blank

PLAIN = re.compile(r"[0-9.]{81}(?:$|[\t ,;:#])")
DIGITS = bytes.maketrans(b".0123456789", bytes([0, *range(10)]))
LARGEST_GROUP = 1024
LOOKAHEAD = 400  # lines; enough for the largest grid with a rule under each row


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
        size = side_of(len(tokens))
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
        line = read_line(number, text)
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
        rows = rows_among(lines)
        if not rows or rows[0] is not lines[0]:
            return None, rows[0].number - 1 if rows else lines[-1].number
        first = rows[0]
        if is_whole_puzzle(rows, self.box):
            return self.grid(first.cells, [first.number]), first.number
        size = Counter(len(row.cells) for row in rows[:4]).most_common(1)[0][0]
        if len(first.cells) < min(size, 4) and len(rows) > 1:  # a puzzle's number
            self._skip_title(first)
            return None, first.number
        rows, size, last = without_padding(rows, size)
        if flaw := find_flaw(rows, size, lines):
            raise self.error(*flaw)
        cells = list(chain.from_iterable(row.cells for row in rows))
        return self.grid(cells, [row.number for row in rows], drawn_box(rows, lines)), last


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
