"""Puzzles on pages of A4, with their rules in front and their solutions at the back."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from textwrap import wrap
from typing import Any

from satloom.puzzles.pictures.canvas import FAINT, INK, Picture

WIDTH, HEIGHT, MARGIN, LINE = 8.27, 11.69, 0.6, 0.19  # inches
RULE_LINES = 45  # on a page


def _write(page: Any, x: float, y: float, text: str, size: float, **style: Any) -> None:
    page.text(x / WIDTH, 1 - y / HEIGHT, text, size=size, color=INK, parse_math=False, usetex=False, va="top", **style)


def _box(x: float, y: float, wide: float, tall: float, margin: float, head: float) -> dict[str, Any]:
    """Within a place on the page, less a margin and room at its head."""
    corner = (x + margin) / WIDTH, 1 - (y + tall - margin) / HEIGHT
    return {"xy": corner, "width": (wide - 2 * margin) / WIDTH, "height": (tall - 2 * margin - head) / HEIGHT}


def _pages(title: str, rules: Sequence[str], items: Sequence[tuple[str, Any]], across: int, down: int) -> Iterator[Any]:
    """An item is a label, and what draws into an Axes."""
    from matplotlib.patches import Rectangle

    lines, left = [line for rule in rules for line in wrap(rule, 105)], list(items)
    while left:
        page, here, lines = Picture(figsize=(WIDTH, HEIGHT)), lines[:RULE_LINES], lines[RULE_LINES:]
        _write(page, MARGIN, MARGIN, title, min(18, 800 / max(len(title), 1)), weight="bold")
        for at, line in enumerate(here):
            _write(page, MARGIN, MARGIN + 0.42 + LINE * at, line, 9)
        top, wide, tall = (
            MARGIN + 0.55 + LINE * len(here),
            (WIDTH - 2 * MARGIN) / across,
            (HEIGHT - 2 * MARGIN - 1.4) / down,
        )
        rows = min(int((HEIGHT - MARGIN - top) / (0.85 * tall)), down)
        tall = (HEIGHT - MARGIN - top) / max(rows, 1)
        for at, (label, draw) in enumerate(left[: across * rows]):
            x, y = MARGIN + wide * (at % across), top + tall * (at // across)
            page.add_artist(Rectangle(**_box(x, y, wide, tall, 0.04, 0), fill=False, color=FAINT, lw=0.6))
            inner = _box(x, y, wide, tall, 0.14, 0.2)
            axes = page.add_axes((*inner["xy"], inner["width"], inner["height"]))
            axes.set_anchor("N")
            draw(axes)
            _write(page, x + wide / 2, y + 0.11, label, 10, ha="center")
        del left[: across * rows]
        yield page


def booklet(title: str, rules: Sequence[str], puzzles: Sequence[Any], answers: Sequence[Any], side: int) -> bytes:
    """`side` is the most cells along a puzzle."""
    from matplotlib.backends.backend_pdf import PdfPages

    across, down = (2, 3) if side <= 10 else (1, 2) if side <= 20 else (1, 1)
    pages = [*_pages(title, rules, puzzles, across, down), *_pages("Solutions", [], answers, across + 1, down + 1)]
    with PdfPages(buffer := io.BytesIO(), metadata={"Title": title, "CreationDate": None}) as file:
        for number, page in enumerate(pages, 1):
            _write(page, WIDTH / 2, HEIGHT - 0.45, str(number), 9, ha="center")
            file.savefig(page)
    return buffer.getvalue()
