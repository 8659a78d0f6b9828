"""Nurikabe."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satloom.model import Model
from satloom.model.constraints.connectives import any_of
from satloom.model.expressions.nodes import Bool
from satloom.puzzles.grids.geometry import Cell, Rows, place
from satloom.puzzles.grids.links import UNKNOWN, LinkReader
from satloom.puzzles.grids.loops import connected_cells
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.regions import add_regions

if TYPE_CHECKING:
    from random import Random


LARGEST_DRAFTED = 7  # cells in an island


class Nurikabe(GridPuzzle):
    """Shade a connected sea with no 2 by 2 pool, which leaves islands that each hold one number: their size.

    Two islands may touch at a corner, but not along a side. A solution is a list of rows, with 1 for the sea.

    Args:
        rows: The rows, in which a cell is an island's size, `"?"` for an island of any size, or `None`.

    Example:
        >>> from satloom import Nurikabe
        >>> Nurikabe([[1, None, None], [None, None, None], [None, 5, None]]).solve()
        [[0, 1, 0], [1, 1, 0], [0, 0, 0]]
    """

    _rules = (
        "Nurikabe: Shade a sea that is in one piece and has no 2 by 2 pool. Each island that is left holds one "
        "number, which is its size. Two islands may touch only at a corner."
    )
    _lengths = 3, 6, 12
    numbers, answer, truths = range(1, 90_001), "dark", ("land", "sea")
    symbols: ClassVar = {UNKNOWN: "text"}
    _link_names = ("nurikabe",)

    def encode(self, model: Model) -> dict[Cell, Bool]:
        sea = self.grid.bools(model)
        land = {cell: ~x for cell, x in sea.items()}
        sizes = {cell: None if clue == UNKNOWN else clue for cell, clue in self.clues.items()}
        add_regions(model, self.grid, sizes, covered=land, apart=True)
        for block in self.grid.blocks:
            model.add(any_of([land[cell] for cell in block]), name=f"no pool at {place(block[0])}")
        model.add(connected_cells(sea), name="the sea in one piece")
        return sea

    def verify(self, solution: Rows) -> bool:
        grid, sea = self.grid, self.grid.filled(solution).keys()
        if not grid.fits(solution, (0, 1)):
            return False
        islands = grid.components(grid.cells - sea)
        return (
            sea.isdisjoint(self.clues)
            and all(
                [self.clues[at] for at in cells if at in self.clues] in ([len(cells)], [UNKNOWN]) for cells in islands
            )
            and not any(sea >= set(block) for block in grid.blocks)
            and len(grid.components(sea)) <= 1
        )

    def _raised(self, land: set[Cell], roots: set[Cell], cell: Cell) -> bool:
        """Turn a cell into land, if the sea stays in one piece and no island grows too large.

        Under a symmetry, each island has one root for its clue, and a new one comes with its image.
        """
        grid, is_new = self.grid, self._clue_symmetry and land.isdisjoint(self.grid.neighbors(cell))
        new = {cell, self._image(cell)} if is_new else set()
        islands = grid.components(more := land | new | {cell})
        is_rooted = not self._clue_symmetry or all(len(cells & (roots | new)) == 1 for cells in islands)
        is_small = max(map(len, islands)) <= LARGEST_DRAFTED
        if is_rooted and is_small and land.isdisjoint(new) and len(grid.components({*grid.cells} - more)) == 1:
            land |= more
            roots |= new
        return cell in land

    def draft(self, random: Random) -> Self:
        grid, land, roots = self.grid, set[Cell](), set[Cell]()
        for _ in range(50):  # a pool may be left that nothing can fill
            pools = [block for block in grid.blocks if land.isdisjoint(block)]
            for block in random.sample(pools, len(pools)):
                cells = sorted(
                    block, key=lambda cell: random.random() - 0.3 * len(land.intersection(grid.neighbors(cell)))
                )
                if land.isdisjoint(block) and not any(self._raised(land, roots, cell) for cell in cells):
                    near = {other for cell in block for other in grid.neighbors(cell, diagonal=True)}
                    sunk = random.choice([cells for cells in grid.components(land) if cells & near] or [set()])
                    lost = {*map(self._image, sunk & roots)}
                    land -= sunk.union(*(cells for cells in grid.components(land) if cells & lost))
                    roots &= land
        for cell in random.sample(grid.cells, len(grid.cells)):  # islands of one cell grow, or join others
            beside = land.intersection(grid.neighbors(cell))
            if cell not in land and any(land.isdisjoint(grid.neighbors(other)) for other in beside):
                self._raised(land, roots, cell)
        return self._clued(land or {grid.cells[0]}, random, roots)

    def _clued(self, land: set[Cell], random: Random, kept: Iterable[Cell] = ()) -> Self:
        islands = [*map(sorted, self.grid.components(land))]
        return self.with_clues(zip(self._one_in_each(islands, kept, random), map(len, islands), strict=True))

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        """Its island's clue moves to it; or it changes sides, and perhaps a cell near it does too."""
        grid, land = self.grid, {*self.grid.cells} - self.grid.filled(solution).keys()
        if cell in land and random.random() < 0.4:
            island = next(cells for cells in grid.components(land) if cell in cells)
            return self._clued(land, random, self.clues.keys() - island | {cell})
        for near in [cell, *random.sample(beside := grid.neighbors(cell, diagonal=True), len(beside))]:
            changed = land ^ {cell, near}
            is_small = all(len(cells) <= LARGEST_DRAFTED for cells in grid.components(changed))
            has_pool = any(map(changed.isdisjoint, grid.blocks))
            if changed and is_small and not has_pool and len(grid.components({*grid.cells} - changed)) == 1:
                return self._clued(changed, random, self.clues)
        return None

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        """A clue moves to a cell that the rival floods, or its island gives that cell up."""
        grid, sea, clues = self.grid, set(self.grid.filled(solution)), {}
        flooded = grid.filled(rival).keys() - sea
        if self._clue_symmetry:
            tried = [random.choice(cells) for cells in self._differing(solution, rival) * 20]
            varied = (self._varied(solution, cell, random) for cell in random.sample(tried, len(tried)))
            some = [*islice((one for one in varied if one and self._is_symmetric(one)), 4)] or [self.draft(random)]
            return min(
                some, key=lambda one: sum(size**2 for size in one.clues.values())
            )  # small islands leave less open
        cell = random.choice(sorted(flooded) or grid.cells)
        if random.random() < 0.3 and cell not in self.clues and not sea.isdisjoint(grid.neighbors(cell)):
            sea |= set() if any({*block} - sea == {cell} for block in grid.blocks) else {cell}
        for cells in grid.components({*grid.cells} - sea):
            places = cells & flooded if random.random() < 0.7 else None
            clues[random.choice(sorted(places or cells & self.clues.keys() or cells))] = len(cells)
        return self.with_clues(clues)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        return (link.rows(link.numbers()),)
