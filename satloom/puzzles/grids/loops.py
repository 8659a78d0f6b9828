"""Connected cells, one loop, and paths."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from typing import Any

from satloom.errors import InputError, quote
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.cardinality import at_most, exactly
from satloom.model.constraints.connected import Connected, connected
from satloom.model.constraints.connectives import Or, any_of
from satloom.model.constraints.table import Table
from satloom.model.expressions.nodes import FALSE, TRUE, Bool, Formula, as_formula
from satloom.puzzles.grids.geometry import Cell, Edge, Grid, place

SIDES = {"top": (-1, 0), "left": (0, -1), "bottom": (1, 0), "right": (0, 1)}
NONE_OR_TWO = [{way: None for way in product((0, 1), repeat=size) if sum(way) in (0, 2)} for size in range(5)]


def _in_one_piece(nodes: Mapping[Any, Any], more: Iterable[tuple[Any, Any]] = ()) -> Formula:
    places = {node: at for at, node in enumerate(nodes)}
    pairs = [(places[a], places[b]) for a, b in more]
    for (r, c), at in places.items():
        pairs += [(at, places[other]) for other in ((r, c + 1), (r + 1, c)) if other in places]
    return Connected([*map(as_formula, nodes.values())], [TRUE] * len(pairs), tuple(pairs))


def connected_cells(chosen: Mapping[Cell, Formula]) -> Formula:
    """State that the chosen cells are in one piece, joined through shared sides.

    Choosing no cell at all counts as connected.

    Args:
        chosen: A dict from cells to the formulas that choose them. Any other cell is not chosen.

    Returns:
        The formula.

    Example:
        >>> from satloom import Model
        >>> from satloom.grids import Grid, connected_cells
        >>> m = Model()
        >>> m.add(connected_cells(Grid(2, 2).bools(m)))
        >>> m.count()
        14
    """
    return _in_one_piece(chosen)


def _add_crossing_rules(model: Model, grid: Grid, drawn: Mapping[Edge, Bool], names: Iterable[str]) -> None:
    for cell, name in zip(grid.cells, names, strict=True):
        if lines := tuple(drawn[pair] for pair in grid.edges_at(cell)):
            model.add(Table(lines, NONE_OR_TWO[len(lines)]), name=name)


def _add_two_sides(model: Model, grid: Grid, inside: Mapping[Cell, Bool], drawn: Mapping[Edge, Bool]) -> None:
    """A line runs between the inside and the outside, and there is one loop just if each of those is in one piece."""
    rules: dict[Edge, Formula] = {}
    for (r, c), x in inside.items():
        for side, (down, across) in zip(grid.sides((r, c)), SIDES.values(), strict=True):
            if side not in rules:
                rules[side] = drawn[side].iff(x ^ inside.get((r + down, c + across), FALSE))
    model.add([*rules.values()], name="the loop's two sides")
    beyond = -2, -2
    rim = [(cell, beyond) for cell in grid.cells if len(grid.neighbors(cell)) < 4]
    outside = _in_one_piece({cell: ~x for cell, x in inside.items()} | {beyond: TRUE}, rim)
    model.add(any_of([*inside.values()]), connected_cells(inside), outside, name="the single loop")
    corners = {corner: at for at, corner in enumerate(grid.corners.cells)}
    touched: list[Formula] = [Or(tuple(drawn[side] for side in grid.corners.edges_at(corner))) for corner in corners]
    pairs = tuple((corners[a], corners[b]) for a, b in drawn)
    as_graph = partial(Connected, touched, [*drawn.values()], pairs)
    model.statement.implied["the single loop"] = as_graph, "the loop's two sides"


def add_outline(model: Model, grid: Grid) -> tuple[dict[Cell, Bool], dict[Edge, Bool]]:
    """Draw one loop along the sides of the cells. It is not empty, and does not cross or touch itself.

    Args:
        model: The `Model` that gets the variables and the rules.
        grid: The grid.

    Returns:
        A dict from the cells to variables that are true inside the loop, and a dict from the sides of `Grid.sides` to
        variables that are true on the loop.

    Example:
        >>> from satloom import Model
        >>> from satloom.grids import Grid, add_outline
        >>> m = Model()
        >>> inside, drawn = add_outline(m, Grid(2, 2))
        >>> m.count()
        13
    """
    inside, drawn = grid.bools(model), dict[Edge, Bool]()
    for cell in grid.cells:
        for name, side in zip(SIDES, grid.sides(cell), strict=True):
            if side not in drawn:
                drawn[side] = model.bool(f"{place(cell)}.{name}")
    names = (
        f"the {'bottom' if r else 'top'} {'right' if c else 'left'} corner of {place((max(r - 1, 0), max(c - 1, 0)))}"
        for r, c in grid.corners.cells
    )
    _add_crossing_rules(model, grid.corners, drawn, names)
    _add_two_sides(model, grid, inside, drawn)
    return inside, drawn


def _line_variables(model: Model, grid: Grid) -> dict[Edge, Bool]:
    return {(a, b): model.bool(f"{place(a)}-{place(b)}") for a, b in grid.edges}


def add_loop(model: Model, grid: Grid) -> dict[Edge, Bool]:
    """Draw one loop through the centres of cells. It is not empty, and visits no cell twice.

    A cell is on the loop if any of its `Grid.edges_at` is.

    Args:
        model: The `Model` that gets the variables and the rules.
        grid: The grid.

    Returns:
        A dict from the edges to variables that are true on the loop.

    Example:
        >>> from satloom import Model, any_of
        >>> from satloom.grids import Grid, add_loop
        >>> m, grid = Model(), Grid(4, 4)
        >>> line = add_loop(m, grid)
        >>> m.add(any_of(line[pair] for pair in grid.edges_at(cell)) for cell in grid.cells)
        >>> m.count()
        6
    """
    drawn = _line_variables(model, grid)
    _add_crossing_rules(model, grid, drawn, (f"the lines at {place(cell)}" for cell in grid.cells))
    if not grid.blocks:
        model.add(FALSE, name="the single loop")
        return drawn
    between = Grid(grid.height - 1, grid.width - 1)  # its corners are the centres
    _add_two_sides(model, between, {cell: model.bool() for cell in between.cells}, drawn)
    return drawn


@spell_checked
def add_paths(model: Model, grid: Grid, ends: Sequence[tuple[Cell, Cell]], *, fill: bool = False) -> dict[Edge, Bool]:
    """Join each pair of cells by a path through the centres of cells. No two paths share a cell, and there is no loop.

    Args:
        model: The `Model` that gets the variables and the rules.
        grid: The grid.
        ends: The two ends of each path.
        fill: Whether every cell must be on a path.

    Returns:
        A dict from the edges to variables that are true on a path.

    Raises:
        InputError: An end is outside the grid, or is given twice.

    Example:
        >>> from satloom import Model
        >>> from satloom.grids import Grid, add_paths
        >>> m = Model()
        >>> line = add_paths(m, Grid(3, 3), [((0, 0), (2, 2))])
        >>> m.count()
        12
    """
    for pair in (pair for pair in ends if len(pair) != 2):
        raise InputError(f"a path has two ends, not {quote(pair)}")
    tips = [cell for pair in ends for cell in pair]
    for at, cell in enumerate(tips):
        if cell not in grid or cell in tips[:at]:
            raise InputError(f"the end {quote(cell)} is {'given twice' if cell in grid else 'outside the grid'}")
    drawn, on = _line_variables(model, grid), [{cell: model.bool() for cell in grid.cells} for _ in ends]
    for cell in grid.cells:
        lines, paths = [drawn[pair] for pair in grid.edges_at(cell)], [path[cell] for path in on]
        degree = exactly(1, lines) if cell in tips else sum(lines) == 2 * any_of(paths)
        model.add(degree, (exactly if fill else at_most)(1, paths), name=f"the lines at {place(cell)}")
    graph = {cell: grid.neighbors(cell) for cell in grid.cells}
    for (first, last), path in zip(ends, on, strict=True):
        name = f"the path from {place(first)} to {place(last)}"
        model.add(path[first], path[last], connected(graph, path, drawn), name=name)
        model.add([x.implies(path[a].iff(path[b])) for (a, b), x in drawn.items()], name=name)
    return drawn


def is_one_loop(edges: Collection[Edge]) -> bool:
    """Check, without a solver, that edges form exactly one loop that visits no point twice.

    Args:
        edges: The edges, each as a pair of cells or of corners.

    Returns:
        Whether they do. No edges at all are no loop.

    Example:
        >>> from satloom.grids import Grid, is_one_loop
        >>> is_one_loop(Grid(2, 2).edges), is_one_loop(Grid(2, 3).edges)
        (True, False)
    """
    around: dict[Cell, list[Cell]] = {}
    for first, second in edges:
        around.setdefault(first, []).append(second)
        around.setdefault(second, []).append(first)
    if not around or any(len(others) != 2 for others in around.values()):
        return False
    reached = list(around)[:1]
    for point in reached:
        reached += around.pop(point, ())
    return not around


def outline(grid: Grid, cells: Iterable[Cell]) -> set[Edge]:
    sides: set[Edge] = set()
    for cell in cells:
        sides.symmetric_difference_update(grid.sides(cell))
    return sides
