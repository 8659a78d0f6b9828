"""Reads a grid of clues, as people type one or a spreadsheet saves it."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from satloom import limits
from satloom.errors import InputError, quote
from satloom.files.identify import CERTAIN, STRONG, Misfit
from satloom.files.reading import Doubt
from satloom.puzzles.grids.text import COMMENT, Line, literal

SIZE = re.compile(r"([0-9]{1,4})(?:\s*[x×,;\s]\s*([0-9]{1,4}))?(?:[,;\s]+([0-9]{1,4}))?[,;\s]*")
LATTICE = re.compile(r"\+(?:[ -]+\+)+")
MARKDOWN_RULE = re.compile(r"\|(?: ?:?-+:? ?\|)+")
COMMENT_IN_WORDS = re.compile(r"(?:^|\s)(?://|%|#(?=[^#]*[^\W\dxX_]{2})).*")  # where # may be a wall
Words = list[tuple[int, list[str]]]


class Spelling(NamedTuple):
    """How a genre writes its cells. `clue` raises InputError for a word that is none."""

    clue: Callable[[str], Any]
    is_short: bool = False  # no clue has two digits
    has_commas: bool = False  # within a clue
    margins: tuple[int, int, int, int] = (
        0,
        0,
        0,
        0,
    )  # rows or columns of clues on top, on the left, below, on the right
    takes_a_number: bool = False  # after the size

    def knows(self, word: str) -> bool:
        try:
            self.clue(word)
        except InputError:
            return False
        return True


class Table(NamedTuple):
    line: int
    rows: list[list[Any]]
    notes: list[str]
    titles: list[str]
    number: int | None  # after the size


def words_of(lines: list[Line], spelling: Spelling) -> Words:
    """The cells of each row: between a lattice's lines, between separators, or a character each."""
    if LATTICE.fullmatch(lines[0][1].strip()):
        posts = [at for at, mark in enumerate(lines[0][1]) if mark == "+"]
        numbers = [number for number, line in lines if LATTICE.fullmatch(line.strip())]
        if lines[-1][0] != numbers[-1] or any(b - a > 2 for a, b in pairwise(numbers)):
            raise Misfit(lines[-1][0], "each row should stand between two lines of +", STRONG)
        texts = dict(lines)
        return [(n + 1, [texts.get(n + 1, "")[a + 1 : b].strip() for a, b in pairwise(posts)]) for n in numbers[:-1]]
    for mark in ";\t|,":
        is_within = spelling.has_commas and any(re.search(r"[^\s,] +[^\s,]", line) for _, line in lines)
        if all(mark in line.strip(" ") for _, line in lines) and not (mark == "," and is_within):
            bare = ((n, line.strip(" ").removeprefix("|").removesuffix("|")) for n, line in lines)
            split = ((n, next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])) for n, line in bare)
            return [(n, [word.strip(" \"'") for word in words]) for n, words in split]
    is_spaced = any(re.search(r"\s", line.strip()) for _, line in lines)
    is_spaced &= not (spelling.is_short and any(re.search(r"(?<!\.)[0-9]{2}", line) for _, line in lines))
    return [(number, line.split() if is_spaced else list(line.strip())) for number, line in lines]


def _size(lines: list[Line], spelling: Spelling, notes: list[str]) -> tuple[int, set[int], int | None]:
    """How many lines give the size, its numbers, and any number after it."""
    texts = [line.strip() for _, line in lines]
    if len(texts) > 2 and all(re.fullmatch("[1-9][0-9]{0,2}", text) for text in texts[:2]):
        if len(texts[2]) > max(map(len, texts[:2])):
            return 2, set(map(int, texts[:2])), None
    if len(lines) < 2 or not (size := SIZE.fullmatch(texts[0])) or (size[3] and not size[2]):
        return 0, set(), None
    sides, number = {int(size[1]), int(size[2] or size[1])}, int(size[3]) if size[3] else None
    if max(sides) > 3 * limits.BOARD_SIDE and not size[2] or 0 in sides:
        return 0, set(), None
    if LATTICE.fullmatch(texts[1]):
        return 1, sides, number
    top, left, bottom, right = spelling.margins
    first, *others = (words_of([line], spelling)[0][1] for line in lines[: 2 + top])
    second = others[-1]
    if number is not None and len(lines) - 1 - top - bottom not in sides and not spelling.takes_a_number:
        return 0, set(), None
    widths = len(second), len(second) - top * (left + right)
    if len(first) in widths and all(map(spelling.knows, first)) and not re.search("[x×]", size[0]):  # it may be a row
        if sides != {len(lines) - 1 - top - bottom, len(second) - left - right} or (
            number and not spelling.takes_a_number
        ):
            return 0, set(), None
        if all(first):
            notes.append(Doubt(f"line {lines[0][0]} is likely the size, but may be a row of clues; write it as 3x3"))
    return 1, sides, number


def _is_title(lines: list[Line], spelling: Spelling) -> bool:
    """It has words, and is no row with a slip in it."""
    if not (words := re.findall(r"[^\W\d_]{3,}", re.sub("None|nan|null", "", lines[0][1]))):
        return False
    first, last = (
        words_of([line], spelling)[0][1] if not LATTICE.search(line[1]) else [] for line in (lines[0], lines[-1])
    )
    if len(first) == len(last) and 2 * sum(bool(word) and spelling.knows(word) for word in first) > len(first):
        return False
    return any(map(spelling.knows, words)) or any(
        sum(not spelling.knows(letter) for letter in word) > 1 for word in words
    )


def bare_lines(text: str, spelling: Spelling) -> tuple[list[Line], list[str]]:
    """Without comments and empty lines; and apart from them, the titles."""
    comment, titles = COMMENT_IN_WORDS if spelling.knows("#") else COMMENT, []
    lines = [(n, bare) for n, line in enumerate(text.split("\n"), 1) if (bare := comment.sub("", line)).strip(" ")]
    width = len(words_of(lines[-1:], spelling)[0][1]) if lines and not LATTICE.search(text) else 0
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("#") and not comment.sub("", line).strip() and width > 2:
            words = words_of([(number, line)], spelling)[0][1]
            if len(words) == width and "." in words and all(word == "#" or spelling.knows(word) for word in words):
                raise Misfit(number, "this looks like a row, but # is no clue here, and starts a comment", STRONG)
    if len(lines) > 2 and MARKDOWN_RULE.fullmatch(lines[1][1].strip()):
        if "--" in lines[1][1] or not any("-" in line for _, line in lines[:1] + lines[2:]):
            del lines[1]
    while lines and not lines[0][1].lstrip().startswith("[") and _is_title(lines, spelling):
        titles.append(lines.pop(0)[1])
    if not lines:
        raise Misfit(0, "it holds no rows of clues", STRONG)
    return lines, titles


def _with_corners(rows: Words, margins: tuple[int, int, int, int]) -> None:
    """People leave out the corners between two margins."""
    (top, left, bottom, right), width = margins, max(len(words) for _, words in rows)
    for at in [0] * top + [-1] * bottom:
        if len(rows[at][1]) == width - left - right:
            rows[at] = rows[at][0], ["."] * left + rows[at][1] + ["."] * right


def _without_margins(rows: Words, spelling: Spelling) -> Words:
    """Empty rows and columns are no part of a grid in which something else marks the blanks, or which has none."""
    full = [(number, words) for number, words in rows if any(words)]
    used = [at for at in range(len(rows[0][1])) if any(words[at] for _, words in full)]
    inner = [(number, [words[at] for at in used]) for number, words in full]
    cells = [word for _, words in inner for word in words]
    has_marks = any(spelling.knows(word) and spelling.clue(word) is None for word in set(cells))
    is_solid = len(cells) >= 16 and used[-1] - used[0] < len(used) and full[-1][0] - full[0][0] < len(full)
    return inner if all(cells) and (has_marks or is_solid) else rows


def _without_labels(rows: Words, spelling: Spelling, notes: list[str]) -> Words:
    """A table may number its columns and its rows, as pandas does."""
    (line, top), side = rows[0], [words[0] for _, words in rows[1:]]
    if not top[0] and len(top) > 3 and any([*map(_counts_from, (top[1:], side), (n, n))] == [True] * 2 for n in (0, 1)):
        return [(number, words[1:]) for number, words in rows[1:]]
    if len(top) > 3 and _counts_from(top, 0):
        if not all(map(spelling.knows, top)):
            return rows[1:]
        notes.append(
            Doubt(f"line {line} counts up from 0, so it may be the labels of the columns; if it is, delete it")
        )
    return rows


def _counts_from(words: list[str], first: int) -> bool:
    return words == [*map(str, range(first, first + len(words)))]


def _layout_doubts(text: str, rows: Words, spelling: Spelling) -> Iterator[str]:
    """For rows with no size above them and no lattice around them."""
    lines, numbers = text.split("\n"), [number for number, _ in rows]
    gaps = [
        (at, n) for at, (a, b) in enumerate(pairwise(numbers), 1) for n in range(a + 1, b) if not lines[n - 1].strip()
    ]
    is_table = re.search("[,;\t|]", lines[numbers[-1] - 1])
    for at, number in gaps:
        if lines[number - 1] and not is_table:
            yield Doubt(f"line {number} has only spaces, and may be a row; write a dot for each blank")
        if 1 < at < len(rows) - 1 and len({at for at, _ in gaps}) < len(rows) - 1 and len(rows) != len(rows[0][1]):
            yield Doubt(f"line {number} is empty, so a second puzzle may start after it; head each with '# puzzle N'")
    spans = [[word.span() for word in re.finditer(r"\S+", lines[number - 1])] for number in numbers]
    is_ragged = all(len({tuple(span[end] for span in row) for row in spans}) > 1 for end in (0, 1))
    has_marks = any(spelling.knows(word) and spelling.clue(word) is None for _, words in rows for word in words)
    if is_ragged and not (is_table or has_marks) and any("   " in lines[number - 1].rstrip() for number in numbers):
        yield Doubt("its spaces may stand for blank cells; write a dot for each blank")


def _clue(spelling: Spelling, word: str, line: int) -> Any:
    try:
        return spelling.clue(word)
    except InputError as error:
        raise Misfit(line, str(error), STRONG) from None


def read_table(text: str, spelling: Spelling) -> Table:
    notes: list[str] = []
    (lines, titles), number, has_lattice = bare_lines(text, spelling), None, LATTICE.search(text)
    if lines[0][1].lstrip().startswith("["):
        item = literal("\n".join(line for _, line in lines), lines[0][0])
        if not isinstance(item, list) or not all(isinstance(row, list | str) for row in item):
            raise Misfit(lines[0][0], "this should be a list of rows", CERTAIN)
        rows, sides = [(lines[0][0], [str(cell).strip() for cell in row]) for row in item], set[int]()
    else:
        skipped, sides, number = _size(lines, spelling, notes)
        rows = words_of(lines[skipped:], spelling)
        notes += [] if sides or has_lattice else _layout_doubts(text, rows, spelling)
    if not rows or not rows[0][1]:
        raise Misfit(lines[0][0], "it holds no rows of clues", STRONG)
    if number is not None and not spelling.takes_a_number:
        raise Misfit(
            lines[0][0], f"the {number} after the size stands for a variant that satloom does not know", STRONG
        )
    _with_corners(rows, spelling.margins)
    for line, words in rows:
        if len(words) != len(rows[0][1]):
            cause = f"this row has {len(words)} cells, and the first has {len(rows[0][1])}; write a dot for a blank"
            raise Misfit(line, cause, STRONG)
    if not (sides or has_lattice):
        rows = _without_margins(_without_labels(rows, spelling, notes), spelling)
    top, left, bottom, right = spelling.margins
    if sides and sides != {len(rows) - top - bottom, len(rows[0][1]) - left - right}:
        raise Misfit(lines[0][0], f"this size is not that of the {len(rows)} rows of {len(rows[0][1])} below", STRONG)
    cells = [[_clue(spelling, word, line) for word in words] for line, words in rows]
    borders = rows[0][1], rows[-1][1], *([words[at] for _, words in rows] for at in (0, -1))
    if not sides and not has_lattice and not all(map(any, borders)):
        notes.append(Doubt("an outer row or column is empty, and may be a margin; write a dot in it"))
    return Table(lines[0][0], cells, notes, titles, number)


def not_a_clue(word: Any, allowed: str) -> InputError:
    return InputError(f"{quote(word)} is neither {allowed} nor a dot for a blank")
