"""Edge lists, adjacency lists and adjacency matrices, in columns set off by spaces or as CSV."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable

from satloom.errors import InputError, quote
from satloom.puzzles.graphs.edges import EdgeList
from satloom.puzzles.graphs.matrices import Row, is_weight, read_matrix, refuse_broken_matrix

Warn = Callable[[str], None]

SOURCES = {"source", "src", "from", "node1", "nodea", "start", "origin", "fromnodeid", "id1", "vertex1", "tail"}
TARGETS = {"target", "dst", "dest", "to", "node2", "nodeb", "end", "destination", "tonodeid", "id2", "vertex2", "head"}
COMMENT = re.compile(r"""\s*(#|"# |%|//)|sep=.$""")


def _delimiter(lines: list[str]) -> str | None:
    sample = [re.sub(r'"[^"]*"|\{.*\}', "", line) for line in lines[:200]]
    for delimiter in "\t;,|":
        if sum(delimiter in line.strip(" ") for line in sample) * 2 > len(sample) - (len(sample) == 2):
            mixed = delimiter == "\t" and any(" " in line.strip() and "\t" not in line.strip() for line in sample[1:])
            return None if mixed else delimiter
    return None


def _rows(text: str, warn: Warn) -> tuple[list[Row], bool]:
    lines = text.split("\n")
    filled = [line for line in lines[:2000] if line.strip() and not COMMENT.match(line)]
    delimiter = _delimiter(filled)
    for number, line in enumerate(lines if delimiter else (), 1):
        if re.match(r"#[^\s#]", line) and str(delimiter) in line and number > 1:
            warn(f"line {number} starts with #, so it is skipped as a comment; put a node's name in quotes")
            break
    lines = ["" if COMMENT.match(line) else line for line in lines]
    rows: list[Row] = []
    if delimiter is None:
        for number, line in enumerate(lines, 1):
            plain = re.sub(r"\s(#|\{).*", "", line) if "#" in line or "{" in line else line
            words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', plain)] if '"' in plain else plain.split()
            rows.append((number, words[::2] if words[1:2] in (["--"], ["->"], ["-"]) and len(words) == 3 else words))
    else:
        reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
        for number, cells in rows:
            if any(cell.count("\n") > 1 for cell in cells):
                raise InputError(f"line {number}: a quotation mark before this is never closed")
    for _, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    return [row for row in rows if row[1]], delimiter is not None


def _columns(rows: list[Row], is_csv: bool, warn: Warn) -> tuple[int, int] | None:
    """The columns of an edge's ends, if the first row is a header."""
    number, first = rows[0]
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in first]
    ends = [next((i for i, name in enumerate(names) if name in known), None) for known in (SOURCES, TARGETS)]
    if ends[0] is not None and ends[1] is not None:
        return ends[0], ends[1]
    rest = [cells for _, cells in rows[1:]]
    recurs = any(cell in first[:2] for cells in rest for cell in cells[:2])
    refuse_broken_matrix(rows)
    if not rest or recurs or len(first) < 2:
        return None
    numeric = [all(len(cells) > i and is_weight(cells[i]) for cells in rest) for i in range(len(first))]
    if names[:2] == ["u", "v"] or any(
        column and not is_weight(cell) for column, cell in zip(numeric, first, strict=True)
    ):
        return 0, 1
    if is_csv and len(rest) > 2 and not is_weight(first[0]):
        warn(f"line {number}: {quote(first[0])} and {quote(first[1])} are read as an edge; name a header source,target")
    return None


def _is_title(rows: list[Row]) -> bool:
    """Whether the first row is words that belong to no table below it."""
    first, rest = rows[0][1], [cells for _, cells in rows[1:]]
    if len(rest) < 2 or is_weight(first[0]) or not first[0] or any(first[0] in cells for cells in rest):
        return False
    width = Counter(map(len, rest)).most_common(1)[0][0]
    if len(first) == 1:
        return " " in first[0] or all(map(is_weight, rest[0])) or rest[0][0].lower() in SOURCES or not rest[0][0]
    return len(first) > width and not all(map(is_weight, first[2:])) and all(len(cells) <= width for cells in rest)


def _adjacency_list(rows: list[Row]) -> EdgeList:
    graph = EdgeList()
    for _, cells in rows:
        node, *others = [cell.strip(",:") for cell in cells if cell.strip(",:")] or [""]
        graph.add_node(node)
        for other in others:
            graph.add_edge(node, other)
    return graph


def read_table(text: str, suffix: str, warn: Warn) -> EdgeList:
    if suffix == ".adjlist" or all(re.match(r"\s*($|#|[^\s:,]+\s*:(\s|$))", line) for line in text.split("\n")):
        return _adjacency_list([(0, words) for line in text.split("\n") if (words := line.split("#")[0].split())])
    rows, is_csv = _rows(text, warn)
    if not rows:
        raise InputError("no graph found: the file is empty but for comments")
    while (matrix := read_matrix(rows)) is None and _is_title(rows):
        warn(f"line {rows[0][0]}: {quote(' '.join(rows[0][1]))} is skipped as a title")
        rows = rows[1:]
    if matrix is not None:
        return matrix
    header = _columns(rows, is_csv, warn)
    if header is None:
        _check_edge_rows(rows, is_csv, warn)
    graph = EdgeList()
    for number, cells in rows[header is not None :]:
        u, v = (cells[i] if i < len(cells) else "" for i in header or (0, 1))
        if not u:
            raise InputError(f"line {number}: an edge's first node is missing")
        if v:
            graph.add_edge(u, v)
        else:
            graph.add_node(u)
    return graph


def _check_edge_rows(rows: list[Row], is_csv: bool, warn: Warn) -> None:
    """With no header to say otherwise, only a weight may follow an edge's two nodes."""
    for number, cells in rows:
        if len(cells) > 3 or (len(cells) == 3 and not is_weight(cells[2]) and not cells[2].startswith("{")):
            advice = "add a header such as source,target,..." if is_csv else "put names with spaces in quotes"
            raise InputError(
                f"line {number}: {quote(' '.join(cells))} is not two nodes and a weight, nor a row of a square matrix; "
                f"{advice}, or name an adjacency list .adjlist"
            )
    number, first = rows[0]
    if len(rows) > 3 and first[1:] == [str(len(rows) - 1)] and first[0].isdigit():
        if str(len({cell for _, cells in rows[1:] for cell in cells[:2]})) == first[0]:
            warn(f"line {number} is read as an edge; if it gives the numbers of nodes and edges, start it with #")
