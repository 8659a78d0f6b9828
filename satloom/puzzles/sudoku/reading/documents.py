"""Puzzles inside JSON or XML."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from satloom.errors import InputError
from satloom.files.identify import Misfit
from satloom.puzzles.sudoku.grid import SudokuGrid, numerals
from satloom.puzzles.sudoku.reading.frames import keyed, records
from satloom.puzzles.sudoku.reading.labels import are_labels
from satloom.puzzles.sudoku.reading.lines import TextLine
from satloom.puzzles.sudoku.reading.marks import recognise_marks
from satloom.puzzles.sudoku.reading.source import SudokuSource
from satloom.puzzles.sudoku.reading.stretch import Stretch
from satloom.puzzles.sudoku.reading.symbols import is_blank, plain, side_of, to_grid
from satloom.puzzles.sudoku.reading.text import TextReader

KEYS = ("puzzles", "puzzle", "grids", "grid", "board", "quiz", "quizzes", "givens", "sudoku", "rows", "cells", "data")
SPACE = re.compile(r"\s*")
START = re.compile(r'\s*(<(?!NA>)|\{\s*"|\[\s*[\[{"\dnN])')


def is_a_document(source: SudokuSource, head: str) -> bool:
    return not {"json", "opensudoku", "f-puzzles"}.isdisjoint(source.asked) if source.asked else bool(START.match(head))


def _is_cell(item: Any) -> bool:
    return item is None or isinstance(item, int | float) or (isinstance(item, str) and len(plain(item)) <= 2)


def _token(cell: Any) -> str:
    return "" if cell is None else plain(str(cell).strip())


def _in_string(source: SudokuSource, text: str, number: int, notes: list[str]) -> SudokuGrid:
    line = TextLine(number, text.replace("\n", " "))
    try:
        reading = recognise_marks(Stretch(SudokuSource(source.name, source.box), [line]))
    except Misfit as misfit:
        if misfit.evidence:
            raise
        return to_grid(line.cells, [number], source.box, notes)
    notes += reading.notes
    return reading.problem.grids[0]


def _in_rows(source: SudokuSource, rows: list[list[Any]], line: int, notes: list[str]) -> SudokuGrid:
    tokens = [list(map(_token, row)) for row in rows]
    for number, row in enumerate(tokens, 1):
        if len(row) != len(rows):
            raise Misfit(line, f"row {number} has {len(row)} cells, in a grid of {len(rows)} rows")
    if len(rows) > 4 and are_labels(tokens[0][1:]) and are_labels([row[0] for row in tokens[1:]]):
        tokens = [row[1:] for row in tokens[1:]]  # as cells, they would clash in the first box
    return to_grid([token for row in tokens for token in row], [line], source.box, notes)


def _puzzle_key(item: dict[str, Any]) -> str | None:
    """Beside a solution, whatever else has its form is the puzzle."""
    known = next((key for key in KEYS if key in item), None)
    if known or "solution" not in item:
        return known
    solution = item["solution"]
    alike = (
        key for key, other in item.items() if type(other) is type(solution) and len(str(other)) >= len(str(solution))
    )
    return next((key for key in alike if key != "solution"), "solution")


def _in_json(source: SudokuSource, item: Any, line: int, notes: list[str]) -> Iterator[SudokuGrid]:
    if isinstance(item, dict) and ("grid" in item or source.asked == ["f-puzzles"]):
        from satloom.puzzles.sudoku.fpuzzles import is_fpuzzles, read_fpuzzles  # with every variant's constraints

        if is_fpuzzles(item) or source.asked == ["f-puzzles"]:
            yield read_fpuzzles(item, line, notes)
            return
    if isinstance(item, dict) and (key := _puzzle_key(item)):
        inner = item[key]
        is_column = (
            isinstance(inner, dict) and inner and all(map(str.isdecimal, inner)) and not keyed(inner, "index", line)
        )
        yield from _in_json(source, list(inner.values()) if is_column else inner, line, notes)
    elif isinstance(item, dict) and (lines := keyed(item, source.orient, line)):
        yield from _in_json(source, lines, line, notes)
    elif isinstance(item, str) and item.startswith(("{", "+-")):
        yield from _as_printed(source, item, line, notes)
    elif isinstance(item, str):
        yield _in_string(source, item, line, notes)
    elif not isinstance(item, list):
        raise Misfit(line, f"no puzzle here: give a list of rows, or an object with a key such as {KEYS[1]!r}")
    elif all(map(_is_cell, item)):
        yield to_grid(list(map(_token, item)), [line], source.box, notes)
    else:
        rows = records(item) or [TextLine(line, row).cells if isinstance(row, str) else row for row in item]
        if all(isinstance(row, list) and all(map(_is_cell, row)) for row in rows):
            widths = [len(row) for row in rows]
            if (len(rows) in widths and not _are_puzzles(rows)) or max(widths) < 16:
                yield _in_rows(source, rows, line, notes)
                return
        for part in item:
            yield from _in_json(source, part, line, notes)


def _as_printed(source: SudokuSource, text: str, line: int, notes: list[str]) -> Iterator[SudokuGrid]:
    """A variant's own JSON or a grid in its frame, as --generate --json quotes them."""
    if text.startswith("{"):
        yield from _in_json(source, json.loads(text), line, notes)
        return
    reader = TextReader(source, 0)
    grids = [grid for number, row in enumerate(text.split("\n"), line) for grid in reader.take(number, row)]
    yield from (grid._replace(line=line) for grid in [*grids, *reader.finish()])


def _are_puzzles(rows: list[list[Any]]) -> bool:
    """Rather than the rows of one: 81 puzzles of 81 cells use only nine digits, and repeat them."""
    side = side_of(len(rows))
    digits = [[token for token in map(_token, row) if not is_blank(token)] for row in rows]
    is_small = side > 0 and {token for row in digits for token in row} <= set(numerals(side))
    return is_small and any(len(set(row)) < len(row) for row in digits)


def _json_documents(text: str) -> Iterator[tuple[Any, int]]:
    at, line, counted = 0, 1, 0
    while (at := SPACE.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        line += text.count("\n", counted, at)
        counted = at
        document, at = json.JSONDecoder().raw_decode(text, at)
        yield document, line


def _in_xml(source: SudokuSource, text: str, notes: list[str]) -> list[SudokuGrid]:
    grids = []
    parser = expat.ParserCreate()

    def element(tag: str, attributes: dict[str, str]) -> None:
        for key in ("data", "puzzle"):
            if key in attributes:
                grids.append(_in_string(source, attributes[key], parser.CurrentLineNumber, notes))

    parser.StartElementHandler = element
    try:
        parser.Parse(re.sub(r"^\s*<\?xml.*?\?>", "", text), True)
    except expat.ExpatError as error:
        raise Misfit(error.lineno, f"not valid XML: {expat.ErrorString(error.code)}") from None
    if not grids:
        raise Misfit(0, "no puzzle found: no element has a data attribute, as OpenSudoku's games do")
    return grids


def _in_documents(source: SudokuSource, text: str, notes: list[str]) -> list[SudokuGrid]:
    documents = list(_json_documents(text))
    items = [item for item, _ in documents]
    if not items:
        raise Misfit(0, "no puzzle found: the file is empty")
    rows = records(items) or items  # one row a line
    if all(isinstance(row, list) and 0 < len(row) <= len(rows) and all(map(_is_cell, row)) for row in rows):
        size = len(rows[0])
        if size < 16 or (len(rows) % size == 0 and not _are_puzzles(rows[:size])):
            documents = [(rows[at : at + size], documents[at][1]) for at in range(0, len(rows), size)]
    return [grid for item, line in documents for grid in _in_json(source, item, line, notes)]


def read_document(
    source: SudokuSource, text: str, as_lines: Iterator[SudokuGrid | None]
) -> Iterator[SudokuGrid | None]:
    """`as_lines` reads the same text line by line, for rows in brackets as Python and numpy print them."""
    notes: list[str] = []
    is_xml = source.allows("opensudoku") and (text.lstrip().startswith("<") or not source.allows("json"))
    try:
        grids = _in_xml(source, text, notes) if is_xml else _in_documents(source, text, notes)
    except Misfit as misfit:
        raise source.error(misfit.line, misfit.cause) from None
    except RecursionError:
        raise source.error(0, "the JSON is nested too deeply") from None
    except ValueError as error:
        flaw = source.error(getattr(error, "lineno", 1), f"not valid JSON: {getattr(error, 'msg', error)}")
        if source.asked:
            raise flaw from None
        try:
            return iter(list(as_lines))
        except InputError as other:
            raise (other if "the limit is" in str(other) else flaw) from None
    source.take_notes(notes)
    return iter(grids)
