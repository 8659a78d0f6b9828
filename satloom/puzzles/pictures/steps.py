"""Marks the cells that a step speaks of, on the picture of its puzzle."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from textwrap import fill
from typing import Any

from satloom.errors import plain
from satloom.puzzles.orders import Cell, cells_named

FOUND, CITED = "#E69F00", "#56B4E9"


def _cells_in(text: str, houses: Mapping[str, Iterable[Cell]]) -> set[Cell]:
    cells = {*cells_named(text)}
    for kind, labels in re.findall(r"\b(row|column|box|region)s? (\w+(?:, [0-9]+\b)*)", text):
        cells.update(cell for label in labels.split(", ") for cell in houses.get(f"{kind} {label}", ()))
    return cells


def mark_step(axes: Any, steps: str, houses: Mapping[str, Iterable[Cell]], is_alone: bool) -> None:
    """The last of them. What it finds stands before its first colon, and its further lines are indented."""
    step = re.sub(r"\n +", " ", steps).rpartition("\n")[2]
    finding, _, reason = step.partition(": ")
    found, inside = _cells_in(finding, {}), {cell for cells in houses.values() for cell in cells}
    for cells, color, alpha in (_cells_in(reason, houses) - found, CITED, 0.25), (found, FOUND, 0.5):
        for r, c in sorted(cells & inside):
            axes.fill([c, c + 1, c + 1, c], [r, r, r + 1, r + 1], color=color, alpha=alpha, lw=0, zorder=0.9)
    if is_alone:
        words = fill(plain(step), max(int(axes.figure.get_figwidth() * 14), 30), max_lines=8)
        axes.text(
            0.5, -0.01, words, size=9, ha="center", va="top", transform=axes.transAxes, parse_math=False, usetex=False
        )
