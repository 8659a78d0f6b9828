"""The commands of the puzzles on a grid, such as solve nonogram and solve kakuro."""

from __future__ import annotations

import os
import re
from typing import Any

import satloom
from satloom.commands.puzzle import GridCommand, Rows, maker, prints_booklet
from satloom.commands.shared.context import Context
from satloom.commands.table import SOLVED
from satloom.errors import InputError, quote
from satloom.files.reading import name_of

USUAL_SIZES = {"Slitherlink": "7", "KenKen": "6", "Futoshiki": "5", "Skyscrapers": "5"}
SIZE = re.compile(r"(\d{1,9})(?:[xX×](\d{1,9}))?")
PUZZLE_TEXT = re.compile(r"\n|^[\[{]|^[0-9.]( [0-9.])+$|(^|#)\d\w*([:#]|%3A)|/p(\.html)?\?|^[a-z]+/\d+/\d+/")


class GenreCommand(GridCommand):
    puzzle: Any
    line: int | None = None  # in a file of several

    def text(self, solution: Rows) -> str:
        return str(self.puzzle.show(solution, brief=self.context.lists or self.line is not None))

    def heading(self, at: int) -> str:
        return f"{super().heading(at)}# puzzle {at + 1}\n"

    def possible_text(self, places: Any) -> str:
        if self.puzzle.answer == "lines":
            cells = [["?" if cell[1:] else cell[0] or "." for cell in row] for row in places]
            for r, c in self.puzzle.clues if isinstance(self.puzzle, satloom.Hashi) else ():
                cells[r][c] = str(self.puzzle.clues[r, c])
        elif self.puzzle.answer in ("numbers", "regions") and not isinstance(self.puzzle, satloom.Slitherlink):
            comma = "," * any(cell[-1] > 9 for row in places for cell in row)
            cells = [[comma.join(map(str, cell)) if cell != [0] else "#" for cell in row] for row in places]
        else:
            cells = [["?" if cell[1:] else ".#"[bool(cell[0])] for cell in row] for row in places]
        room = max(len(cell) for row in cells for cell in row)
        return "\n".join(" ".join(cell.ljust(room) for cell in row).rstrip() for row in cells)

    def check_uniqueness(self, solution: Rows, seconds: float) -> None:
        if self.line is None:
            super().check_uniqueness(solution, seconds)


def _blank(context: Context, kind: Any, size: re.Match[str]) -> Any:
    if not context.given("generate"):
        raise InputError(f"{size[0]}: no such file; for a new puzzle of this size, add --generate")
    blank = kind.blank(int(size[2] or size[1]), int(size[1]))
    if context.given("stars"):
        return kind([[row] * blank.grid.width for row in range(blank.grid.height)], context.options.stars)
    return blank


def _from_image(context: Context) -> int:
    options = context.start()
    if not (size := SIZE.fullmatch(options.source or "0")):
        raise InputError(f"with --image, give a size such as 20x15 or none, not {quote(options.source)}")
    height, width = int(size[2]) if size[2] else None, None if options.source is None else int(size[1])
    puzzle = satloom.Nonogram.from_image(options.image, height, width)
    cells = puzzle.ambiguous(**context.solving())
    GenreCommand(context, puzzle).report_new(puzzle, ambiguous=cells)
    if cells:
        names = ", ".join(f"r{r + 1}c{c + 1}" for r, c in cells)
        context.note(f"other pictures have the same clues; they differ in {names}")
    if context.given("draw"):
        from satloom.files.pictures import save_picture

        save_picture(puzzle.draw_clues(), options.draw)
    return SOLVED


def _run(context: Context, kind: Any) -> int:
    if context.given("image"):
        return _from_image(context)
    source = context.source_or(USUAL_SIZES.get(kind.__name__, "10"))
    context.start(source)
    is_file = context.options.source is not None and (source == "-" or os.path.exists(source))
    if not is_file and (size := SIZE.fullmatch(source)):
        return GenreCommand(context, _blank(context, kind, size)).run()
    context.refuse(["stars"], "goes with --generate and a size; a puzzle says its own number")
    if not is_file and PUZZLE_TEXT.search(source):
        return GenreCommand(context, kind.parse(source, **context.reading())).run()
    if not is_file and re.match(r"https?://", source):
        raise InputError("this link holds no puzzle; satloom reads those of puzz.link and of Simon Tatham's collection")
    puzzles, code = kind.read_all(source, **context.reading()), 0
    if len(puzzles) > 1 and prints_booklet(context, puzzles.values()):
        return SOLVED
    if len(puzzles) > 1:
        context.refuse_for_several(name_of(source))
    for line, puzzle in puzzles.items():
        command = GenreCommand(context, puzzle)
        if len(puzzles) > 1:
            command.line = context.labels["line"] = line
        code = max(code, command.run())
    return code


def run(context: Context) -> int:
    with maker(context) as kind:
        return _run(context, kind)
