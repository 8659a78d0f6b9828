"""A booklet of puzzles, to print."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from satloom.errors import InputError, plain, quote
from satloom.files.pictures import picture_format
from satloom.files.reading import Path
from satloom.files.writing import output
from satloom.keywords import spell_checked
from satloom.puzzles.base import Puzzle


def _rules(puzzles: Sequence[Puzzle[Any, Any]]) -> list[str]:
    """One that holds for only some puzzles has their numbers."""
    numbers: dict[str, dict[int, None]] = {}
    for number, puzzle in enumerate(puzzles, 1):
        for rule in puzzle.rules_in_words():
            numbers.setdefault(rule, {})[number] = None
    return [rule + f" (In {', '.join(map(str, own))}.)" * (len(own) < len(puzzles)) for rule, own in numbers.items()]


@spell_checked
def write_booklet(
    puzzles: Iterable[Puzzle[Any, Any]], path: Path, *, title: str | None = None, graded: bool = True
) -> None:
    """Write puzzles as a PDF to print: numbered, several to a page, with their rules and then their solutions.

    The pages are A4. The puzzles may be of several kinds. For a puzzle of your own, the rules are the first paragraph
    of its docstring, and its `draw` and `draw_clues` must take `ax`. Pictures need satloom's `plot` extra.

    Args:
        puzzles: The puzzles, such as those of `Puzzle.generate`.
        path: The file, whose name ends in `.pdf`.
        title: The heading of the pages. By default, it names the kinds of puzzle.
        graded: Whether to print each puzzle's difficulty beside its number.

    Raises:
        InputError: There is no puzzle, one has no solution or several, one has no picture, or the file cannot be
            written.

    Example:
        >>> from satloom import Akari, write_booklet
        >>> write_booklet(Akari.blank(6).generate(number=2, seed=1), "lamps.pdf", title="Lamps")
    """
    if picture_format(path) != "pdf":
        raise InputError(f"{path}: a booklet's name must end in .pdf")
    from satloom.puzzles.pictures.booklet import booklet

    listed, fronts, backs = [puzzles] if isinstance(puzzles, Puzzle) else list(puzzles), [], []
    if not listed or not all(isinstance(puzzle, Puzzle) for puzzle in listed):
        raise InputError(f"a booklet takes a list of puzzles, not {quote(listed)}")
    for number, puzzle in enumerate(listed, 1):
        if (solution := puzzle.solve()) is None or puzzle.other_solution(solution) is not None:
            raise InputError(f"puzzle {number} has {'no solution' if solution is None else 'several solutions'}")
        label = f"{number}  ({puzzle.grade().difficulty})" if graded else str(number)
        fronts.append((label, partial(lambda one, axes: one.draw_clues(ax=axes), puzzle)))
        backs.append((str(number), partial(lambda one, rows, axes: one.draw(rows, ax=axes), puzzle, solution)))
    kinds = dict.fromkeys(puzzle.rules_in_words()[0].partition(":")[0] for puzzle in listed)
    side = max(max(puzzle.extent()) for puzzle in listed)
    data = booklet(plain(title or ", ".join(kinds)), _rules(listed), fronts, backs, side)
    with output(path) as stream:
        stream.write(data)
