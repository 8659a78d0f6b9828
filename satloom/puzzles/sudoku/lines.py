"""Cuts one line of a Sudoku file into cells, and says what kind of line it may be."""

from __future__ import annotations

import re
from functools import cached_property
from math import isqrt

from satloom.puzzles.sudoku.symbols import BLANKS, is_blank

BARS = "|!¦│┃║┆┊╎"
WALLS = str.maketrans(BARS + "/[](){}", "|" * (len(BARS) + 1) + " " * 6)
FIELD = re.compile(rf"[0-9A-Za-z{re.escape(BLANKS)}]{{16,}}")
COMMENT = re.compile(r"(^\s*+(#|%|//|sep=.$)|\s(#|//)).*")
LONGEST = 50_000  # characters; the largest grid on one line takes far fewer
NULLS = ("None", "null", "nan", "NaN")
RULE = re.compile(r"[-+=*|_.:'` \t\u2500-\u257f–—]+")


def side_of(cells: int) -> int:
    """The side of a grid of this many cells, or 0 if there is none."""
    side = isqrt(cells)
    return side if side * side == cells and side >= 4 else 0


class Line:
    def __init__(self, number: int, text: str, cells: list[str]) -> None:
        self.number, self.text, self.cells = number, text, cells

    @cached_property
    def is_rule(self) -> bool:
        return bool(RULE.fullmatch(self.text) and re.search("[+=─━═–—┄╌]", self.text))

    @cached_property
    def may_be_rule(self) -> bool:
        """Dashes alone are a rule in one file, and a row of blanks in another."""
        return bool(RULE.fullmatch(self.text) and re.search("--|- -|__|\\*\\*", self.text))

    @cached_property
    def is_words(self) -> bool:
        """Letters that cannot be the symbols of a large grid, and too many to be a slip in a row."""
        letters = [c for c in re.sub("|".join(NULLS), "", self.text) if c.isalpha() and c not in "xX"]
        joined = "".join(letters)
        if len(self.cells) > 9 and max(map(len, self.cells)) <= 2 and joined.isascii():
            is_text = (
                all(map(str.isalpha, self.cells))
                and len(set(self.cells)) < len(self.cells) * 3 // 4
                and len(self.cells) < 81
            )
            if (joined.isupper() and not is_text) or (joined.islower() and any(map(is_blank, self.cells))):
                return False
        return len(letters) > 1 and 4 * len(letters) > sum(c.isdigit() or c in BLANKS for c in self.text)

    @cached_property
    def layout(self) -> str:
        return re.sub(r"[^\s|,;]", "#", self.text.translate(WALLS).strip())

    def box_width(self) -> int | None:
        groups = {len(cut(group)) for group in self.text.translate(WALLS).strip(" |").split("|")}
        return groups.pop() if len(groups) == 1 and groups.isdisjoint({0, 1, len(self.cells)}) else None


def _are_cells(fields: list[str]) -> bool:
    return all(len(field) <= (2 if len(fields) > 9 else 1) for field in fields)


def cut(text: str) -> list[str]:
    text = re.sub(r"(?<=[\])}])\s*,\s*$", "", text).translate(WALLS)
    for delimiter in ",;\t|":
        inner = text.strip()[1:-1] if delimiter == "|" else text
        if inner.count(delimiter) >= 3 and (delimiter != "|" or text.strip()[0] == text.strip()[-1] == "|"):
            fields = [re.sub(r"(?<=\d)\.0+$", "", field.strip(" \t\"'|")) for field in inner.split(delimiter)]
            if _are_cells(fields) or all(" " not in field and (len(field) < 3 or field in NULLS) for field in fields):
                return ["" if field in NULLS else field for field in fields]
    tokens = re.sub("[|,;:\"']", " ", text).split()
    return tokens if len(tokens) > 9 and _are_cells(tokens) else list("".join(tokens))


def read_line(number: int, text: str) -> Line:
    """Of a puzzle beside its name, rating or solution, only the puzzle is kept."""
    text = COMMENT.sub("", text[:LONGEST])
    line = Line(number, text, cut(text))
    fields = (Line(number, field, list(field)) for field in ([] if RULE.fullmatch(text) else FIELD.findall(text)))
    puzzle = next((field for field in fields if side_of(len(field.cells)) and not field.is_words), line)
    is_one_row_of_it = side_of(len(line.cells)) == len(puzzle.cells)
    return line if is_one_row_of_it or len(puzzle.cells) == len(line.cells) else puzzle
