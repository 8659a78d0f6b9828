"""What a person has filled in so far, as formulas about a genre's variables."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Mapping
from itertools import product
from typing import Any

from satloom.errors import InputError, quote
from satloom.model.constraints.connectives import all_of, any_of
from satloom.model.expressions.nodes import FALSE, TRUE, Bool, Formula
from satloom.puzzles.grids.answers import claims
from satloom.puzzles.grids.geometry import Cell, Grid, place

FILLED, EMPTY, OPEN = frozenset("1#o*@A"), frozenset("0-"), frozenset(["", ".", "?", "_", "None", "nan"])
LINE_COUNTS = {"": 0, "-": 1, "|": 1, "=": 2, '"': 2, "3": 3, "4": 4}


def _drawn_lines(lines: list[str], grid: Grid) -> list[list[str]] | None:
    """From a picture like that of a solution, which has a line of text between each two rows."""
    if len(lines) != 2 * grid.height - 1 or not re.search(r'--|==|[|"]|(?<!\S)([34])\1\1', "\n".join(lines)):
        return None
    left, right = min(len(line) - len(line.lstrip()) for line in lines[::2]), max(map(len, map(str.rstrip, lines)))
    pitch, counts = round((right - left - 1) / max(grid.width - 1, 1)), {}
    if grid.width > 1 and (pitch < 2 or not 0 <= right - left - 1 - pitch * (grid.width - 1) <= 1):
        raise InputError(f"a picture needs {grid.width} evenly spaced cells in a row, with a dot in each empty one")
    for (r, c), (r2, c2) in grid.edges:
        x = left + pitch * c
        mark = lines[2 * r][x + (pitch + 1) // 2 :][:1] if r == r2 else lines[2 * r + 1][x : x + 2]
        if (mark := mark.strip(" xX")) not in LINE_COUNTS:
            raise InputError(f"after {place((r, c))} stands {quote(mark)}; draw lines as a solution shows them")
        counts[(r, c), (r2, c2)] = LINE_COUNTS[mark]
    return grid.to_exits({pair: count for pair, count in counts.items() if count})


def written_rows(text: str, grid: Grid, answer: str) -> Any:
    """The words of each row. Signs between numbers, and clues around them, may stay as the puzzle has them."""
    if text.lstrip().startswith("["):
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            raise InputError("it starts with a bracket, but is no JSON list of rows") from None
    if answer == "lines" and (rows := _drawn_lines(text.strip("\n").expandtabs().split("\n"), grid)):
        return rows
    text = re.sub("[<>^v|+]|--+", " ", text) if answer == "numbers" else text
    rows = [words for line in re.split("[\n/]", text) if (words := re.findall(r"[^\s,;]+", line))]
    if answer != "lines" and all(len(words) == 1 for words in rows) and grid.width > 1:
        rows = [[*words[0]] for words in rows]
    has_margins = answer == "numbers" and [*map(len, rows)] == [grid.width + 2] * (grid.height + 2)
    return [words[1:-1] for words in rows[1:-1]] if has_margins else rows


def drawn_sides(text: str, grid: Grid) -> dict[tuple[Cell, str], bool]:
    """From a lattice of plus signs: whether each side that is marked has a line, by a cell and the side's name."""
    lines = text.expandtabs().split("\n")
    rules = [at for at, line in enumerate(lines) if "+" in line]
    posts = [[found.start() for found in re.finditer(r"\+", lines[at])] for at in rules]
    if rules != [*range(rules[0], rules[0] + 2 * grid.height + 1, 2)] or posts != [posts[0]] * len(posts):
        raise InputError(
            f"a lattice needs {grid.height + 1} lines of plus signs, one above the other, on every second line"
        )
    if len(xs := posts[0]) != grid.width + 1:
        raise InputError(f"a lattice needs {grid.width + 1} plus signs in a line, and this has {len(xs)}")
    marks = {}
    for r, c in grid.cells:
        above, middle, below = lines[rules[r] : rules[r] + 3]
        marks[(r, c), "bottom"], marks[(r, c), "right"] = below[xs[c] + 1 : xs[c + 1]], middle[xs[c + 1] :][:1]
        marks |= {((r, c), "top"): above[xs[c] + 1 : xs[c + 1]]} if not r else {}
        marks |= {((r, c), "left"): middle[xs[0] :][:1]} if not c else {}
    found = {}
    for (cell, side), mark in marks.items():
        if not re.fullmatch(r"[-|]*|[xX]", word := mark.strip(" .")):
            raise InputError(f"the {side} side of {place(cell)} is {quote(mark)}; write a line, an x, or nothing")
        if word:
            found[cell, side] = word not in "xX"
    return found


def _lines_leave(variables: Mapping[Any, Any], cell: Cell, word: str) -> Formula:
    """At least these, or with a dash, none."""
    leaving: dict[str, Any] = {}
    for (first, last), x in variables.items():
        if cell in product(range(first[0], last[0] + 1), range(first[1], last[1] + 1)):
            back, onward = "we" if first[0] == last[0] else "ns"
            leaving |= dict.fromkeys(back * (cell != first) + onward * (cell != last), x)
    if word in EMPTY:
        return all_of([x == 0 for x in leaving.values()])
    if set(word) - set("nsew"):
        raise InputError(f"{place(cell)} is {quote(word)}; write the directions of its lines, such as ne, or a dot")
    return all_of([leaving[way] >= word.count(way) if way in leaving else FALSE for way in sorted(set(word))])


def _has(x: Any, cell: Cell, word: str) -> Formula:
    if isinstance(x, Bool) and word in FILLED | EMPTY:
        return x if word in FILLED else ~x
    if isinstance(x, Bool) or not word.isdecimal():
        wanted = "# if it is filled, - if it is empty," if isinstance(x, Bool) else "a number,"
        raise InputError(f"{place(cell)} is {quote(word)}; write {wanted} or a dot if it is open")
    return TRUE if x.low > 0 == int(word) else x == int(word)


def _shaped(grid: Grid, variables: Any, labels: Mapping[Cell, str]) -> dict[Cell, Formula]:
    """The labels are the person's own: cells that share one lie in one shape, and no others do."""
    sizes, fitting = Counter(labels.values()), dict[str, list[Any]]()
    for _, cells, x in claims(grid, variables):
        own = [labels[cell] for cell in cells if cell in labels]
        if len(set(own)) == 1 and len(own) == sizes[own[0]]:
            fitting.setdefault(own[0], []).append(x)
    return {cell: any_of(fitting.get(label, ())) for cell, label in labels.items()}


def walled(grid: Grid, variables: Any, sides: Mapping[tuple[Cell, str], bool]) -> dict[Cell, Formula]:
    """For regions whose borders are drawn."""
    found: dict[Cell, Formula] = {}
    shapes = [(number, set(cells), x) for number, cells, x in claims(grid, variables)]
    through: dict[Cell, list[tuple[int, Any]]] = {cell: [] for cell in grid.cells}
    for at, (number, cells, x) in enumerate(shapes):
        for cell in cells:
            through[cell].append((at if len(cells) > 1 else -number, x))
    for ((r, c), side), is_drawn in sides.items():
        if (beside := (r + (side == "bottom"), c + (side == "right"))) in grid and beside != (r, c):
            theirs = dict(through[beside])
            joined = any_of([x if key >= 0 else x & theirs[key] for key, x in through[r, c] if key in theirs])
            found[r, c] = found.get((r, c), TRUE) & (~joined if is_drawn else joined)
    are_shapes = any(len(cells) > 1 for _, cells, _ in shapes)
    for _, cells, x in shapes if are_shapes else ():  # a shape that is walled in is meant as it stands
        borders = (
            sides.get((min(cell, other), "bottom" if cell[1] == other[1] else "right"), False) != (other in cells)
            for cell in cells
            for other in grid.neighbors(cell)
        )
        if all(borders):
            found[min(cells)] = found.get(min(cells), TRUE) & x
    return found


def entered(grid: Grid, answer: str, variables: Any, words: Mapping[Cell, str]) -> dict[Cell, Formula]:
    found = {}
    if "#" in words.values():  # beside it, a cross can only mean empty
        words = {cell: "-" if word in ("x", "X") else word for cell, word in words.items()}
    if answer == "regions" and any(cells[1:] for _, cells, _ in claims(grid, variables)):
        return _shaped(grid, variables, {cell: word for cell, word in words.items() if word not in OPEN | {"0"}})
    for cell, word in ((cell, word) for cell, word in words.items() if word not in OPEN):
        if answer == "lines":
            found[cell] = _lines_leave(variables, cell, word)
        elif answer == "regions" and word != "0":
            found[cell] = any_of(
                [x for number, cells, x in claims(grid, variables) if cell in cells and str(number) == word]
            )
        elif answer != "regions" and (not isinstance(variables, Mapping) or cell in variables):
            found[cell] = _has(
                variables[cell] if isinstance(variables, Mapping) else variables[cell[0]][cell[1]], cell, word
            )
    return {cell: formula for cell, formula in found.items() if formula is not TRUE}
