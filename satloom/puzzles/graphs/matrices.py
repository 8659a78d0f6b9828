"""Adjacency matrices, with or without labels."""

from __future__ import annotations

import re

from satloom.errors import InputError, quote
from satloom.puzzles.graphs.edges import EdgeList

Row = tuple[int, list[str]]  # its line, and its cells without the empty ones at the end

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")
NO_EDGE = ("", "-")


def is_weight(word: str) -> bool:
    return NUMBER.fullmatch(word) is not None


def _weights(body: list[list[str]], may_be_short: bool) -> list[list[float]] | None:
    size = len(body)
    if not all(len(cells) == size or (may_be_short and len(cells) < size) for cells in body):
        return None
    if not all(cell in NO_EDGE or is_weight(cell) for cells in body for cell in cells):
        return None
    return [
        [0 if c in NO_EDGE else float(c.replace(",", ".")) for c in cells] + [0] * (size - len(cells)) for cells in body
    ]


def _is_unlike_an_edge_list(weights: list[list[float]]) -> bool:
    is_symmetric = weights == [list(column) for column in zip(*weights, strict=True)]
    is_binary = all(weight in (0, 1) for line in weights for weight in line)
    return len(weights) > 1 and (is_symmetric or is_binary) and not any(line[i] for i, line in enumerate(weights))


def _in_layout(rows: list[Row], has_top: bool, has_side: bool) -> EdgeList | None:
    first, size = rows[0][1], len(rows) - has_top
    if not size or len(first) not in (size, size + has_side):
        return None
    body = [cells for _, cells in rows[has_top:]]
    top = first[-size:] if has_top else None
    labels = [cells[0] for cells in body] if has_side else top or list(map(str, range(size)))
    by_key = {label.casefold(): label for label in labels} | {label: label for label in labels}
    columns = [by_key.get(label) or by_key.get(label.casefold(), label) for label in top or labels]
    labels_agree = has_top and has_side and size > 1 and sorted(columns) == sorted(labels)
    weights = _weights([cells[has_side:] for cells in body], labels_agree)
    if weights is None or len(set(labels)) < size:
        return None
    has_corner = labels_agree and (not first[0] or len(first) == size)
    if size + has_side <= 3 and not has_corner and not _is_unlike_an_edge_list(weights):
        return None
    if stray := set(columns) - set(labels):
        raise InputError(f"line {rows[0][0]}: the matrix has a column {quote(min(stray))}, but no such row")
    graph = EdgeList(labels)
    for u, line in zip(labels, weights, strict=True):
        for v, weight in zip(columns, line, strict=True):
            if weight:
                graph.add_edge(u, v)
    return graph


def read_matrix(rows: list[Row]) -> EdgeList | None:
    """The graph, if the rows are a square of numbers."""
    layouts = [(False, False), (True, True), (True, False), (False, True)]
    if not rows[0][1][0]:  # an empty corner speaks of labels
        layouts = [(True, True), (False, False)]
    return next(filter(None, (_in_layout(rows, *layout) for layout in layouts)), None)


def refuse_broken_matrix(rows: list[Row]) -> None:
    """A table that is nearly a matrix must not pass for an edge list."""
    width = max(len(cells) for _, cells in rows)
    numbers = sum(is_weight(cell) for _, cells in rows for cell in cells) if width > 3 else 0
    if numbers < width * len(rows) / 2 or abs(width - len(rows)) > 2:
        return
    for number, cells in rows[1:]:
        for cell in cells[1:]:
            if cell not in NO_EDGE and not is_weight(cell):
                raise InputError(f"line {number}: {quote(cell)} is not a number, as a matrix's entries must be")
    number, cells = min(rows, key=lambda row: len(row[1]))
    raise InputError(f"line {number}: {len(cells)} entries, in a table of {len(rows)} rows that is not a square matrix")
