"""Who sits which exam, from a table of `student,exam` rows."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from satloom.errors import InputError, quote
from satloom.files.identify import Misfit
from satloom.files.reading import Doubt
from satloom.model.expressions.nodes import is_collection
from satloom.puzzles.graphs.reading import lookalikes, read_source
from satloom.puzzles.graphs.source import GraphSource

Enrolments = dict[Any, list[Any]]
# Of several columns that could serve, the first pattern's is taken: two students may share a name, but no number.
NUMBER = "(id|no|nr|number|code|)"
STUDENT = [f"(student|pupil|candidate|learner|person){end}" for end in ("(id|no|nr|number|code)", "s?", "name")]
STUDENT += ["id", "name"]
EXAM = [
    f"{word}s?{end}\\d*" for word in "exam paper module course subject class unit".split() for end in (NUMBER, "name")
]


def _named(headings: Sequence[Any], patterns: list[str]) -> list[int]:
    words = [re.sub(r"[\W_]", "", str(heading)).lower() for heading in headings]
    columns = ([at for at, word in enumerate(words) if re.fullmatch(pattern, word)] for pattern in patterns)
    return next(filter(None, columns), [])


def _is_blank(cell: Any) -> bool:
    return cell is None or str(cell) in ("", "nan", "<NA>")


def _enrolments(
    rows: list[Sequence[Any]], places: Sequence[str], has_header: bool | None
) -> tuple[Enrolments, list[str]]:
    students, exams = _named(rows[0], STUDENT), _named(rows[0], EXAM)
    is_named, notes = bool(students and exams) and has_header is not False, list[str]()
    if not is_named:
        students, exams = [0], [1]
        if wide := [at for at, row in enumerate(rows) if len(row) > 2]:
            cause = "which are the student and the exam? Head them with the words student and exam"
            raise InputError(f"{places[wide[0]]}: it has {len(rows[wide[0]])} columns, so {cause}")
        is_unique = all(Counter(row[at] for row in rows if row[at:])[cell] == 1 for at, cell in enumerate(rows[0]))
        if has_header is None and is_unique and rows[1:] and not any(re.search(r"\d", cell) for cell in rows[0]):
            notes.append(Doubt(f"{places[0]} may be a header or a student; start the file with student,exam"))
    found: Enrolments = {}
    for place, row in [*zip(places, rows, strict=True)][is_named or bool(has_header) :]:
        if is_named and len(row) > len(rows[0]):
            raise InputError(f"{place}: it has more cells than the header; give each exam a row or a column")
        if is_named and [*map(str, row)] == [*map(str, rows[0])]:  # as where files were joined
            continue
        if len(row) < 2 and not is_named:
            raise InputError(f"{place}: a row needs a student and an exam, and this has only {quote(row)}")
        own = [row[at] for at in exams if at < len(row) and not _is_blank(row[at])]
        if students[0] >= len(row) or _is_blank(student := row[students[0]]):
            raise InputError(f"{place}: it names no student")
        if not all(isinstance(cell, Hashable) for cell in (student, *own)):
            raise InputError(f"{place}: a row has one student and one exam, not {quote(row)}")
        found.setdefault(student, []).extend(own)
    return found, notes


def _in_file(source: GraphSource) -> tuple[Enrolments, list[str]]:
    try:
        table = source.table
    except Misfit as misfit:
        raise InputError(str(misfit).replace("no graph found", "no rows found")) from None
    found, notes = _enrolments([*table.rows], [f"line {line}" for line in table.lines], table.has_header)
    if not found:
        raise InputError("it has only a header, and no student")
    exams = [*dict.fromkeys(exam for own in found.values() for exam in own)]
    for kind, names in ("students", [*found]), ("exams", exams):
        if twins := lookalikes(names):
            notes.append(Doubt(f"{quote(twins[0])} and {quote(twins[1])} look alike, and would be two {kind}"))
    parts = Counter(part.strip() for exam in exams for part in set(re.split("[;,|]", exam)))
    for exam in exams:
        if len(own := re.split("[;,|]", exam)) > 1 and any(parts[part.strip()] > 1 for part in own):
            notes.append(Doubt(f"{quote(exam)} may be several exams; give each a row of its own"))
    return found, [*table.notes, *notes]


def read_enrolments(given: Any, sheet: str | None, relaxed: bool) -> Enrolments:
    if isinstance(given, str | os.PathLike):
        return read_source(given, sheet, relaxed, _in_file, lambda found: found)
    if isinstance(given, Mapping):
        if not all(map(is_collection, given.values())):
            raise InputError("a dict for a timetable gives each student a list of exams")
        return {student: sorted(own, key=str) if isinstance(own, set) else [*own] for student, own in given.items()}
    if not is_collection(given):
        raise InputError(f"a timetable takes rows of a student and an exam, or a file, not {quote(given)}")
    is_frame = hasattr(given, "itertuples")
    rows: list[Any] = [[*given.columns], *given.itertuples(index=False, name=None)] if is_frame else [*given]
    if not all(map(is_collection, rows)):
        raise InputError("each row for a timetable has a student and an exam")
    if is_records := bool(rows) and all(isinstance(row, Mapping) for row in rows):
        rows = [[*rows[0]], *([row.get(key) for key in rows[0]] for row in rows)]
    rows = [[*row] for row in rows]
    has_header = is_frame or is_records or bool(rows and _named(rows[0], STUDENT) and _named(rows[0], EXAM))
    places = [f"row {at + (not has_header)}" for at in range(len(rows))]
    return _enrolments(rows, places, has_header)[0] if rows else {}
