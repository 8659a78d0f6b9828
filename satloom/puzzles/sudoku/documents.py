"""Puzzles inside JSON or XML."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any
from xml.parsers import expat

from satloom.errors import InputError
from satloom.puzzles.sudoku.grid import Grid
from satloom.puzzles.sudoku.lines import cut

if TYPE_CHECKING:
    from satloom.puzzles.sudoku.reading import Reader

KEYS = ("puzzles", "puzzle", "grids", "grid", "board", "quiz", "givens", "sudoku", "rows", "cells", "data", "solution")
SPACE = re.compile(r"\s*")


def _is_cell(item: Any) -> bool:
    return item is None or isinstance(item, int | float) or (isinstance(item, str) and len(item) <= 2)


def _token(cell: Any) -> str:
    return "" if cell is None else str(cell).strip().removesuffix(".0")


def _in_json(reader: Reader, item: Any, line: int) -> Iterator[Grid]:
    if isinstance(item, dict) and (key := next((key for key in KEYS if key in item), None)):
        yield from _in_json(reader, item[key], line)
    elif isinstance(item, str):
        yield reader.grid(cut(item), [line])
    elif not isinstance(item, list):
        raise reader.error(line, f"no puzzle here: give a list of rows, or an object with a key such as {KEYS[1]!r}")
    elif all(map(_is_cell, item)):
        yield reader.grid(list(map(_token, item)), [line])
    else:
        rows = [cut(row) if isinstance(row, str) else row for row in item]
        if all(isinstance(row, list) and all(map(_is_cell, row)) for row in rows):
            widths = [len(row) for row in rows]
            if len(rows) in widths or max(widths) < 16:
                for number, width in enumerate(widths, 1):
                    if width != len(rows):
                        raise reader.error(line, f"row {number} has {width} cells, in a grid of {len(rows)} rows")
                yield reader.grid([_token(cell) for row in rows for cell in row], [line])
                return
        for part in item:
            yield from _in_json(reader, part, line)


def _json_documents(text: str) -> Iterator[tuple[Any, int]]:
    at, line, counted = 0, 1, 0
    while (at := SPACE.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        line += text.count("\n", counted, at)
        counted = at
        document, at = json.JSONDecoder().raw_decode(text, at)
        yield document, line


def _in_xml(reader: Reader, text: str) -> list[Grid]:
    grids = []
    parser = expat.ParserCreate()

    def element(tag: str, attributes: dict[str, str]) -> None:
        for key in ("data", "puzzle"):
            if key in attributes:
                grids.append(reader.grid(cut(attributes[key]), [parser.CurrentLineNumber]))

    parser.StartElementHandler = element
    try:
        parser.Parse(re.sub(r"^\s*<\?xml.*?\?>", "", text), True)
    except expat.ExpatError as error:
        raise reader.error(error.lineno, f"not valid XML: {expat.ErrorString(error.code)}") from None
    if not grids:
        raise InputError(f"{reader.name}: no puzzle found: no element has a data attribute, as OpenSudoku's games do")
    return grids


def read_document(reader: Reader, text: str) -> Iterator[Grid | None]:
    if text.lstrip().startswith("<"):
        return iter(_in_xml(reader, text))
    flaw = None
    try:
        documents = list(_json_documents(text))
        if not all(
            isinstance(item, list) and 0 < len(item) <= len(documents) and _is_cell(item[0]) for item, _ in documents
        ):
            return iter([grid for item, line in documents for grid in _in_json(reader, item, line)])
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"{reader.name}: the JSON is nested too deeply") from None
    except ValueError as error:
        flaw = reader.error(getattr(error, "lineno", 1), f"not valid JSON: {getattr(error, 'msg', error)}")
    try:
        return iter(list(reader.read([text])))  # rows in brackets, as Python and numpy print them
    except InputError as error:
        raise flaw or error from None
