"""Marks the cells that a step speaks of, on the picture of its puzzle."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from textwrap import wrap
from typing import Any

from satloom.errors import plain
from satloom.puzzles.orders import Cell, cells_named

FOUND, CITED = "#E69F00", "#56B4E9"
MOST_LINES, LINE_INCHES = 40, 0.155


def _cells_in(text: str, houses: Mapping[str, Iterable[Cell]]) -> set[Cell]:
    cells = {*cells_named(text)}
    for kind, labels in re.findall(r"\b(row|column|box|region)s? (\w+(?:, [0-9]+\b)*)", text):
        cells.update(cell for label in labels.split(", ") for cell in houses.get(f"{kind} {label}", ()))
    return cells


def mark_step(axes: Any, steps: str, houses: Mapping[str, Iterable[Cell]], is_alone: bool) -> None:
    """The last of them. What it finds stands before its first colon, and its further lines are indented."""
    step = re.split(r"\n(?! )", steps)[-1]
    finding, _, reason = step.partition(": ")
    found, inside = _cells_in(finding, {}), {cell for cells in houses.values() for cell in cells}
    for cells, color, alpha in (_cells_in(reason, houses) - found, CITED, 0.25), (found, FOUND, 0.5):
        for r, c in sorted(cells & inside):
            axes.fill([c, c + 1, c + 1, c], [r, r, r + 1, r + 1], color=color, alpha=alpha, lw=0, zorder=0.9)
    if is_alone:
        _caption(axes, step)


def _caption(axes: Any, step: str) -> None:
    """Below the grid, for which the figure grows. A fact such as `r1c1 = 2` stays on one line."""
    width, height = axes.figure.get_size_inches()
    lines = []
    for line in step.split("\n"):
        joined, indent = (
            re.sub(" (!?=) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", plain(line.strip())),
            len(line) - len(line.lstrip()),
        )
        lines += wrap(joined, max(int(width * 13), 20), initial_indent=" " * indent, subsequent_indent=" " * indent)
    lines[MOST_LINES:] = ["..."] * (len(lines) > MOST_LINES)
    room, style = LINE_INCHES * (len(lines) + 1), {"size": 9, "va": "top", "parse_math": False, "usetex": False}
    axes.figure.set_size_inches(width, height + room)
    axes.set_position((0, room / (height + room), 1, height / (height + room)))
    axes.text(0.02, -0.01, "\n".join(lines), transform=axes.transAxes, **style)
