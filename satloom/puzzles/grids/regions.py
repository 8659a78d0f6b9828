"""Dividing a grid into regions or rectangles, and placing shapes in it."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product

from satloom import limits
from satloom.errors import InputError, quote
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.cardinality import at_most, exactly
from satloom.model.constraints.connectives import Or, all_of, any_of
from satloom.model.explain.asides import Aside
from satloom.model.expressions.nodes import FALSE, TRUE, Bool, Formula, as_formula
from satloom.puzzles.grids.geometry import Cell, Grid, place
from satloom.puzzles.grids.loops import connected_cells

Shape = tuple[Cell, ...]


def _checked(grid: Grid, sizes: Mapping[Cell, int | None]) -> dict[Cell, int | None]:
    for cell in sizes:
        if cell not in grid:
            raise InputError(f"the cell {quote(cell)} is outside the grid")
    return {at: n if n is None else limits.whole_number(f"the size at {place(at)}", n, 1) for at, n in sizes.items()}


def _clue_name(cell: Cell, size: int | None) -> str:
    return f"the {size or '?'} at {place(cell)}"


def _within_reach(grid: Grid, root: Cell, size: int, is_free: Container[Cell]) -> list[Cell]:
    found, distances = [root], {root: 1}
    for cell in found:
        for other in grid.neighbors(cell) if distances[cell] < size else ():
            if other not in distances and other in is_free:
                distances[other] = distances[cell] + 1
                found.append(other)
    return found


def _memberships(regions: Mapping[Cell, Mapping[Cell, Bool]]) -> Iterator[Aside]:
    for root, has in regions.items():
        words = f"outside the region of {place(root)}", f"in the region of {place(root)}"
        yield from (Aside(x, place(cell), words) for cell, x in sorted(has.items()) if cell != root)


@spell_checked
def add_regions(
    model: Model,
    grid: Grid,
    sizes: Mapping[Cell, int | None],
    *,
    covered: Mapping[Cell, Formula] | None = None,
    apart: bool = False,
) -> dict[Cell, dict[Cell, Bool]]:
    """Divide cells into connected regions of given sizes, each around one given cell.

    Args:
        model: The `Model` that gets the variables and the rules.
        grid: The grid.
        sizes: A dict from one cell of each region to the number of the region's cells, or to `None` for any number.
        covered: A dict from cells to formulas that say whether the cell is in a region. A cell that it leaves out is in
            none. By default, every cell is in a region.
        apart: Whether two regions may not share a side, as islands may not.

    Returns:
        For the given cell of each region, a dict from the cells that the region may have to variables that say whether
        it has them.

    Raises:
        InputError: A cell is outside the grid, a size is below 1, or the regions need too many variables.

    Example:
        >>> from satloom import Model
        >>> from satloom.grids import Grid, add_regions
        >>> m = Model()
        >>> regions = add_regions(m, Grid(2, 3), {(0, 0): 3, (1, 2): 3})
        >>> m.count()
        3
    """
    sizes = _checked(grid, sizes)
    is_in = dict.fromkeys(grid.cells, TRUE) if covered is None else {at: as_formula(x) for at, x in covered.items()}
    is_out, owners = {cell: ~x for cell, x in is_in.items()}, dict[Cell, list[Bool]]({cell: [] for cell in grid.cells})
    shores = {root: grid.neighbors(root) * apart for root in sizes}
    claims = [cell for cells in shores.values() for cell in cells]
    free, regions = is_in.keys() - sizes.keys() - {*claims}, {}
    for root, size in sizes.items():
        own = {cell for cell in shores[root] if cell in is_in and cell not in sizes and claims.count(cell) == 1}
        reach = _within_reach(grid, root, size or len(grid.cells), free | own)
        regions[root] = has = {cell: model.bool(f"{place(cell)} with {place(root)}") for cell in reach}
        rules = [has[root], *[connected_cells(has)] * (size is None or size > 2)]
        rules += [] if size is None else [exactly(size, [*has.values()])]
        for cell, x in has.items():
            owners[cell].append(x)
            lacks = ~x
            rules += [Or((lacks, is_in.get(cell, FALSE)))] * (covered is not None)
            for other in grid.neighbors(cell) * apart:
                if other in is_in:
                    rules.append(Or((lacks, is_out[other], has[other]) if other in has else (lacks, is_out[other])))
        model.add(all_of(rules), name=_clue_name(root, size))
    for cell, xs in owners.items():
        rule = is_in.get(cell, FALSE).implies(any_of(xs))
        model.add(rule, *[at_most(1, xs)] * (len(xs) > 1), name=f"the regions that can reach {place(cell)}")
    model.statement.asides.append(partial(_memberships, regions))
    return regions


def _rectangles(grid: Grid, root: Cell, area: int | None, walls: Container[Cell]) -> Iterator[Shape]:
    row, column = root
    left, right = (len(grid.ray(root, direction, walls)) for direction in "we")
    for first, last in product(range(column - left, column + 1), range(column, column + right + 1)):
        width = last - first + 1
        if area and area % width:
            continue
        ends = []
        for step in -1, 1:
            end = row
            while 0 <= end + step < grid.height and (not area or abs(end - row) + 1 < area // width):
                if any(cell in walls for cell in grid.rows[end + step][first : last + 1]):
                    break
                end += step
            ends.append(end)
        for top, bottom in product(range(ends[0], row + 1), range(row, ends[1] + 1)):
            if not area or (bottom - top + 1) * width == area:
                yield tuple(cell for line in grid.rows[top : bottom + 1] for cell in line[first : last + 1])


def _add_cover(model: Model, cells: Iterable[Cell], placed: Iterable[tuple[Shape, Bool]], is_exact: bool) -> None:
    owners: dict[Cell, list[Bool]] = {cell: [] for cell in cells}
    for shape, x in placed:
        for cell in shape:
            owners[cell].append(x)
    for cell, xs in owners.items():
        model.add((exactly if is_exact else at_most)(1, xs), name=f"the cell {place(cell)}")


def add_rectangles(model: Model, grid: Grid, areas: Mapping[Cell, int | None]) -> dict[Cell, dict[Shape, Bool]]:
    """Divide the whole grid into rectangles of given areas, each around one given cell.

    Args:
        model: The `Model` that gets the variables and the rules.
        grid: The grid.
        areas: A dict from one cell of each rectangle to its area, or to `None` for any area.

    Returns:
        For the given cell of each rectangle, a dict from the tuples of cells that the rectangle may be to variables of
        which one is true.

    Raises:
        InputError: A cell is outside the grid, or an area is below 1.

    Example:
        >>> from satloom import Model
        >>> from satloom.grids import Grid, add_rectangles
        >>> m = Model()
        >>> rectangles = add_rectangles(m, Grid(2, 2), {(0, 0): 2, (1, 1): 2})
        >>> m.count()
        2
    """
    areas, found, entries = _checked(grid, areas), dict[Cell, dict[Shape, Bool]](), 0
    for root, area in areas.items():
        found[root] = {}
        for shape in _rectangles(grid, root, area, areas):
            limits.check_size("cells in the possible rectangles", entries := entries + len(shape), limits.DOMAIN_VALUES)
            found[root][shape] = model.bool(f"{place(shape[0])}-{place(shape[-1])}")
        model.add(exactly(1, [*found[root].values()]), name=_clue_name(root, area))
    _add_cover(model, grid.cells, (pair for ways in found.values() for pair in ways.items()), True)
    return found


def _orientations(cells: Collection[Cell], rotate: bool, reflect: bool) -> set[Shape]:
    forms = [[*cells], *[[(r, -c) for r, c in cells]] * reflect]
    for _ in range(3 * rotate):
        forms += [[(c, -r) for r, c in form] for form in forms[-1 - reflect :]]
    corners = [(min(r for r, _ in form), min(c for _, c in form)) for form in forms]
    return {
        tuple(sorted((r - top, c - left) for r, c in form)) for form, (top, left) in zip(forms, corners, strict=True)
    }


@spell_checked
def add_shapes(
    model: Model,
    grid: Grid,
    shapes: Sequence[Sequence[str]],
    *,
    walls: Container[Cell] = (),
    rotate: bool = True,
    reflect: bool = True,
    fill: bool = False,
    apart: bool = False,
) -> dict[Shape, Bool]:
    """Place each of some shapes once, so that no two overlap.

    A shape that is listed several times is placed so many times, and swapping its copies gives no new solution.

    Args:
        model: The `Model` that gets the variables and the rules.
        grid: The grid.
        shapes: The shapes, each as rows of text in which `#` is a cell, such as `["##", "#."]`.
        walls: Cells that no shape may cover.
        rotate: Whether a shape may be turned.
        reflect: Whether a shape may be mirrored.
        fill: Whether every cell but the walls must be covered.
        apart: Whether two shapes may not touch, even at a corner, as ships may not.

    Returns:
        A dict from each tuple of cells that a shape may cover to a variable that says whether one does.

    Raises:
        InputError: A shape has no cell.

    Example:
        >>> from satloom import Model
        >>> from satloom.grids import Grid, add_shapes
        >>> m = Model()
        >>> placed = add_shapes(m, Grid(2, 4), [["##"]] * 4, fill=True)
        >>> m.count()
        5
    """
    numbers: dict[frozenset[Shape], list[int]] = {}
    for number, shape in enumerate(shapes, 1):
        rows = [] if isinstance(shape, str) else shape
        if not (cells := [(r, c) for r, row in enumerate(rows) for c, mark in enumerate(row) if mark == "#"]):
            raise InputError(
                f"shape {number} has no cell; write each shape as a list of rows of text, such as ['##', '#.']"
            )
        numbers.setdefault(frozenset(_orientations(cells, rotate, reflect)), []).append(number)
    placed: dict[Shape, Bool] = {}
    for forms, (number, *copies) in numbers.items():
        moved = (tuple((r + top, c + left) for r, c in form) for form in sorted(forms) for top, left in grid.cells)
        ways = [way for way in moved if all(cell in grid and cell not in walls for cell in way)]
        placed |= {way: model.bool(f"shape {number} on {' '.join(map(place, way))}") for way in ways}
        model.add(exactly(1 + len(copies), [placed[way] for way in ways]), name=f"shape {number}")
    _add_cover(model, (cell for cell in grid.cells if cell not in walls), placed.items(), fill)
    touching: dict[Cell, list[Bool]] = {}
    for way, x in placed.items() if apart else ():
        for corner in dict.fromkeys(corner for cell in way for side in grid.sides(cell) for corner in side):
            touching.setdefault(corner, []).append(x)
    model.add([at_most(1, xs) for xs in touching.values()], name="no two shapes touch")
    return placed
