"""solve sudoku, on a file of several puzzles: a line each, in order, streamed."""

from __future__ import annotations

import os
from contextlib import closing, suppress

from satloom import SudokuAnswer, SudokuBatch
from satloom.commands.puzzle import prints_booklet
from satloom.commands.shared.console import json_line
from satloom.commands.shared.context import Context
from satloom.commands.table import NO_SOLUTION, SOLVED
from satloom.errors import InputError
from satloom.files.reading import byte_chunks


class Replies:
    """What to print for each puzzle. It holds no console, so that it can go to a worker."""

    def __init__(self, context: Context) -> None:
        self.counts, self.is_json = context.counts, context.is_json
        self.is_brief, self.is_colored = context.options.format != "grid", context.console.is_colored

    def to(self, answer: SudokuAnswer) -> tuple[int, str, str | None]:
        """The puzzle's line, the text to print, and a note if it has no solution."""
        if self.is_json:
            found = {"count": answer.count} if self.counts else {"solution": answer.solution} if answer.count else {}
            text = json_line({"status": "sat" if answer.count else "unsat", **found, "line": answer.line})
        elif self.counts:
            text = str(answer.count)
        elif self.is_brief or not answer.count:
            text = answer.show(brief=True)
        else:
            text = answer.show(colored=self.is_colored) + "\n"
        return answer.line, text, None if answer.count else answer.puzzle.obstacle() or ""


def _lines_in(source: str) -> int | None:
    with suppress(InputError):
        if os.path.isfile(source):
            return sum(chunk.count(b"\n") for chunk in byte_chunks(source))
    return None


def _one_by_one(context: Context, batch: SudokuBatch) -> int:
    """For --sample and --possible."""
    code = SOLVED
    for line, puzzle in batch.numbered():
        if context.sample is None:
            found = [*filter(None, [puzzle.possible(**context.solving())])]
        else:
            found = puzzle.sample(context.sample, **context.solving())
        is_brief, show = context.options.format != "grid", puzzle.show_candidates if context.surveys else puzzle.show
        for one in found:
            fields = {"possible" if context.surveys else "solution": one}
            context.result(show(one, brief=is_brief) + "\n" * (not is_brief), "sat", **fields, line=line)
        if not found:
            context.result("no solution", "unsat", line=line)
            code = NO_SOLUTION
    return code


def _grade_each(context: Context, batch: SudokuBatch) -> int:
    code = SOLVED
    for line, puzzle in batch.numbered():
        if (count := puzzle.count(limit=2, **context.solving())) == 1:
            difficulty, step = puzzle.grade(**context.solving())
            context.result(f"{difficulty}: {step}", "sat", difficulty=difficulty, step=step, line=line)
        else:
            context.result("several solutions" if count else "no solution", "sat" if count else "unsat", line=line)
            code = NO_SOLUTION
    return code


def run_batch(context: Context, batch: SudokuBatch, name: str) -> int:
    if prints_booklet(context, batch):
        return SOLVED
    context.refuse_for_several(name)
    if context.given("grade"):
        return _grade_each(context, batch)
    if context.surveys or context.sample is not None:
        return _one_by_one(context, batch)
    console, reply = context.console, Replies(context).to
    total = _lines_in(context.options.source) if console.progress else None
    if context.counts or context.lists:
        ask = batch.count if context.counts else batch.solutions
        stream = ask(limit=context.limit, convert=reply, **context.proving())
    else:
        stream = batch.solve(convert=reply, **context.proving())
    code = SOLVED
    with closing(stream):
        for line, text, note in stream:
            console.print(text)
            if note is None:
                context.listed += 1
            else:
                code = NO_SOLUTION
                if note:
                    console.note(f"{name}: line {line}: {note}")
            if console.progress:
                console.progress("lines", line, total)
    return code
