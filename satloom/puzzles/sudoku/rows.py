"""Works out which lines are the rows of one grid, and what its drawing says of the boxes."""

from __future__ import annotations

from satloom.puzzles.sudoku.grid import Box, numerals
from satloom.puzzles.sudoku.lines import Line, side_of
from satloom.puzzles.sudoku.symbols import is_blank


def rows_among(lines: list[Line]) -> list[Line]:
    """A line of dashes is a row if the other rows use that blank, and are laid out like it."""
    filled = [line for line in lines if line.cells and not line.is_rule]
    sure = [line for line in filled if not line.may_be_rule]
    if len(sure) == len(filled) or not sure:
        return filled if sure or len(filled) >= 4 else []
    blanks = {cell for line in sure for cell in set(line.cells) if is_blank(cell)}
    layouts = {line.layout for line in sure}

    def is_empty_row(line: Line) -> bool:
        return len(set(line.cells)) == 1 and (line.cells[0] in blanks or not blanks) and line.layout in layouts

    return [line for line in filled if not line.may_be_rule or is_empty_row(line)]


def is_whole_puzzle(rows: list[Line], box: Box | None) -> bool:
    """16 cells may be a 4x4 puzzle or a row of a 16x16 one; so with 36 and 64."""
    count = len(rows[0].cells)
    side = side_of(count)
    if side not in (4, 6, 8):
        return False
    if box is not None or len(rows) < count:
        return (
            box[0] * box[1] == side
            if box
            else len(rows) == 1 or not any(map(str.isalpha, set(rows[0].cells) - {"x", "X"}))
        )
    used = {cell for row in rows[:count] for cell in row.cells if not is_blank(cell)}
    repeats = any(row.cells.count(digit) > 1 for row in rows[:count] for digit in used)
    return used <= set(numerals(side)) and (repeats or len(rows) % count != 0)


def without_padding(rows: list[Line], size: int) -> tuple[list[Line], int, int]:
    """The first grid's rows, less a spreadsheet's spacing and final delimiters; its size; and its last line."""
    is_one_too_wide = size - 1 in (4, 9, 16, 25, 36) and len(rows) == size - 1
    if is_one_too_wide and all(len(row.cells) == size and not row.cells[-1] for row in rows):
        size -= 1
        rows = [Line(row.number, row.text, row.cells[:-1]) for row in rows]
    filled = [row for row in rows if any(row.cells)]
    if len(filled) == size < len(rows) < 2 * size:
        return filled, size, rows[-1].number
    return rows[:size], size, rows[:size][-1].number


def _gaps(rows: list[Line], spacers: set[int]) -> list[int]:
    """After how many rows each spacer comes."""
    return [i for i in range(1, len(rows)) if rows[i].number - 1 in spacers - {rows[i - 1].number}]


def find_flaw(rows: list[Line], size: int, lines: list[Line]) -> tuple[int, str] | None:
    """The line and the cause, if the rows do not make a square."""
    start = rows[0].number
    if len(rows) == 1:
        return start, f"{size} cells do not make a grid; a 9x9 puzzle has 81"
    for row in rows:
        if len(row.cells) != size:
            return row.number, f"this row has {len(row.cells)} cells, where the others have {size}"
    if len(rows) < size:
        return start, f"the grid that starts here has {len(rows)} rows of {size} cells, not {size}"
    gaps = _gaps(rows, {line.number for line in lines if not line.text.strip()})
    if 0 < len(gaps) < 4 and gaps[0] > 1 and any(number % gaps[0] for number in (size, *gaps)):
        return start, f"the grid that starts here is broken off after {gaps[-1]} rows of {size}"
    return None


def drawn_box(rows: list[Line], lines: list[Line]) -> Box | None:
    """The boxes that bars show, or else rules or empty lines."""
    size = len(rows)
    gaps = _gaps(rows, {line.number for line in lines if line.is_rule or line.may_be_rule or not line.text.strip()})
    is_even = bool(gaps) and gaps[0] > 1 and [*gaps, size] == list(range(gaps[0], size + 1, gaps[0]))
    width = rows[0].box_width() or (size // gaps[0] if is_even else 0)
    return (size // width, width) if width and size % width == 0 and size != 9 else None
