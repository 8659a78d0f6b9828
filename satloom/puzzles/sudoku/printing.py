"""A grid as text. Both forms can be read back."""

from __future__ import annotations

from satloom.puzzles.sudoku.grid import Grid

DIGITS = bytes.maketrans(bytes(range(10)), b".123456789")
BOLD, PLAIN = "\033[1;34m", "\033[0m"


def as_line(grid: Grid, cells: bytes) -> str:
    if len(cells) <= 81:
        return cells.translate(DIGITS).decode()
    return ("" if len(grid.symbols[-1]) == 1 else " ").join([grid.symbols[digit - 1] for digit in cells])


def as_boxes(grid: Grid, cells: bytes, colored: bool) -> str:
    """With `colored`, the givens are set off for a terminal."""
    (height, width), size = grid.box, grid.size
    room = len(grid.symbols[-1])
    shown = [grid.symbols[digit - 1].rjust(room) for digit in cells]
    shown = [BOLD + text + PLAIN if colored and given else text for text, given in zip(shown, grid.cells, strict=True)]
    rule = "+" + ("-" * (width * (room + 1) + 1) + "+") * height
    lines = [rule]
    for row in range(size):
        boxes = (" ".join(shown[start : start + width]) for start in range(row * size, (row + 1) * size, width))
        lines += [f"| {' | '.join(boxes)} |", *[rule] * ((row + 1) % height == 0)]
    return "\n".join(lines)
