"""Splits a text that holds several puzzles, as --generate prints them."""

from __future__ import annotations

import json
import re
from typing import NamedTuple

from satloom.puzzles.grids.text import lines_of

HEADING = re.compile(r"(?im)^[ \t]*(?:#+|//|%)?[ \t]*puzzle [0-9]{1,9}\b.*\n")


class Part(NamedTuple):
    text: str
    skipped: int = 0  # lines of the file before it
    is_quoted: bool = False  # within one line of JSON

    def line(self, own: int) -> int:
        return self.skipped + (1 if self.is_quoted else own)

    def placed(self, message: str) -> str:
        """With the file's line numbers for its own."""
        shifted, count = re.subn(r"(?<=\bline )[0-9]{1,9}\b", lambda own: str(self.line(int(own[0]))), message)
        is_placed = count or not (self.skipped or self.is_quoted)
        return type(message)(shifted if is_placed else f"line {self.line(1)}: {message}")


def _quoted(text: str) -> list[Part]:
    lines = [(at, line) for at, line in enumerate(text.split("\n")) if line.strip()]
    try:
        parts = [Part(json.loads(line)["puzzle"], at, True) for at, line in lines]
    except (ValueError, LookupError, TypeError, RecursionError):
        return []
    return parts if all(isinstance(part.text, str) for part in parts) else []


def parts_of(text: str) -> list[Part]:
    parts, skipped = [], 0
    for piece in HEADING.split(text):
        if any(line for _, line in lines_of(piece)):
            parts.append(Part(piece, skipped))
        skipped += piece.count("\n") + 1
    return _quoted(text) or (parts if parts[1:] and len(HEADING.findall(text)) > 1 else [Part(text)])
