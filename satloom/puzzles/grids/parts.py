"""Splits a text that holds several puzzles, as --generate prints them."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import NamedTuple

from satloom.files.identify import Misfit
from satloom.puzzles.grids.text import COMMENT, lines_of

HEADING = re.compile(r"(?im)^[ \t]*(?:#+|//|%)?[ \t]*puzzle ([0-9]{1,9})\b.*\n")
WORD = re.compile(r"[^\W\d]{3}")
TITLE_WORDS = 12


class Part(NamedTuple):
    text: str
    skipped: int = 0  # lines of the file before it
    is_quoted: bool = False  # it is all within one line

    def line(self, own: int) -> int:
        return self.skipped + (1 if self.is_quoted else own)

    def placed(self, message: str) -> str:
        """With the file's line numbers for its own."""
        shifted, count = re.subn(r"(?<=\bline )[0-9]{1,9}\b", lambda own: str(self.line(int(own[0]))), message)
        is_placed = count or not (self.skipped or self.is_quoted)
        return type(message)(shifted if is_placed else f"line {self.line(1)}: {message}")


def _quoted(line: str, number: int) -> str:
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        if isinstance(text := json.loads(line)["puzzle"], str):
            return text
    raise Misfit(number, "this should be one whole JSON object with a puzzle, as --generate --json prints it")


def _one_a_line(text: str) -> list[Part]:
    """Links, which may be to several sites, or lines of JSON. A title may come first."""
    lines = [(at, line) for at, line in enumerate(text.split("\n")) if line.strip() and not COMMENT.match(line.strip())]
    if lines and WORD.search(lines[0][1]) and not re.search(r"[:{]|/[0-9]+/[0-9]+/", lines[0][1]):
        del lines[0]
    if lines[1:] and all(re.match(r"\s*https?://", line) for _, line in lines):
        return [Part(line, at, True) for at, line in lines]
    if not (lines and re.match(r'\s*\[?\{.*"puzzle":\s*"', lines[0][1]) and '"rows"' not in text):
        return []
    return [Part(_quoted(line, at + 1), at, True) for at, line in lines]


def _under_headings(text: str) -> list[Part]:
    """What stands above the heading of puzzle 1 is a title."""
    pieces, parts, skipped = HEADING.split(text), [], 0
    for at, piece in enumerate(pieces[::2]):
        is_words = WORD.search(piece) and not re.search(r"\w:\S", piece) and len(piece.split()) <= TITLE_WORDS
        is_title = not at and pieces[1:2] == ["1"] and is_words
        if not is_title and any(line for _, line in lines_of(piece)):
            parts.append(Part(piece, skipped))
        skipped += piece.count("\n") + 1
    return parts if len(pieces) > 3 else []


def _in_array(text: str) -> list[Part]:
    """The objects that --generate --json prints, gathered in one array."""
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        puzzles = [one["puzzle"] for one in json.loads(text)] if re.match(r"\s*\[\s*\{", text) else []
        lines = [text.count("\n", 0, key.start()) for key in re.finditer(r'"puzzle"\s*:', text)]
        if all(isinstance(one, str) for one in puzzles):
            return [Part(one, line, True) for one, line in zip(puzzles, lines, strict=True)]
    return []


def parts_of(text: str) -> list[Part]:
    return _in_array(text) or _one_a_line(text) or _under_headings(text) or [Part(text)]
