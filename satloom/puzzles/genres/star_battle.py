"""Star Battle."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations, product
from typing import TYPE_CHECKING, Any, Self

from satloom import limits
from satloom.errors import InputError, quote, several
from satloom.files.identify import STRONG, Misfit, Reading
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.cardinality import at_most, exactly
from satloom.model.constraints.connectives import any_of
from satloom.model.expressions.nodes import Bool, Formula
from satloom.puzzles.grids import links
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.geometry import Cell, Grid, Rows, joined, place
from satloom.puzzles.grids.layers import aligned
from satloom.puzzles.grids.lines import named_lines
from satloom.puzzles.grids.links import LinkReader
from satloom.puzzles.grids.puzzle import BLANKS, GridPuzzle
from satloom.puzzles.grids.rows import Spelling, read_table
from satloom.puzzles.grids.text import Found

if TYPE_CHECKING:
    from random import Random


SMALLEST_REGION = 3  # in a draft
COUNTED_LINES, COUNTED_CELLS = 7, 4  # a step compares so many lines with regions that differ by so many lines' cells
GROWTHS = 100  # tries at regions around some stars, and at such stars
STARS = re.compile(r"([0-9]{1,3})[ -]*(?:stars?\b|[★*])|\bstars? *[:=]? *([0-9]{1,3})", re.IGNORECASE)


def _several(kind: str, labels: Sequence[Any]) -> str:
    return f"{kind}{'s' * (len(labels) > 1)} {', '.join(map(str, labels))}"


@spell_checked
class StarBattle(GridPuzzle):
    """Place so many stars in each row, each column and each region, so that no two touch, even at a corner.

    A solution is a list of rows, with 1 for a star. In a file, the number of stars follows the size, as in `10 10 2`,
    or stands on a line above the grid, as in `2 stars`.

    Args:
        regions: The rows of a square, with a label for the region of each cell.
        stars: The number of stars in each row, column and region.

    Attributes:
        regions: A dict from each label to the cells of its region.
        stars: The number of stars in each.

    Raises:
        InputError: The grid is not square or is too large, a cell has no region, or `stars` is below 1.

    Example:
        >>> from satloom import StarBattle
        >>> StarBattle(["aabb", "acbb", "ccdd", "ccdd"], 1).count()
        2
    """

    _rules = (
        "Star Battle: Place the given number of stars in each row, each column and each region. No two stars touch, "
        "even at a corner."
    )
    _lengths = 3, 4, 8
    answer, truths = "star", ("empty", "a star")
    _link_names = ("starbattle",)

    def __init__(self, regions: Sequence[Sequence[Any]], stars: int) -> None:
        labels = {cell: self._clue(word) for cell, word in self._lay_out(regions).items()}
        if self.grid.height != self.grid.width:
            raise InputError(
                f"a Star Battle is square, and this has {self.grid.height} rows of {self.grid.width} cells"
            )
        for cell in (cell for cell, label in labels.items() if label is None):
            raise InputError(f"{place(cell)} is in no region, and satloom knows no such variant")
        self.clues, self.margin = {}, {}
        self.regions, self.stars = (
            self.grid.regions(self.grid.to_rows(labels)),
            limits.whole_number("the number of stars", stars, 1),
        )

    def encode(self, model: Model) -> dict[Cell, Bool]:
        star = self.grid.bools(model)
        for name, cells in self._houses().items():
            model.add(exactly(self.stars, [star[cell] for cell in cells]), name=name)
        model.add([at_most(1, [star[cell] for cell in block]) for block in self.grid.blocks], name="no stars touch")
        model.statement.derived.append(partial(self._counts, star))
        return star

    def _counts(self, star: Mapping[Cell, Bool]) -> Iterator[tuple[str, Formula]]:
        """Some lines side by side, against the regions that lie most in them: both have a known number of stars."""
        size, regions = self.grid.height, {label: {*cells} for label, cells in self.regions.items()}
        for (kind, lines), (first, end) in product(
            {"row": self.grid.rows, "column": self.grid.columns}.items(), combinations(range(size + 1), 2)
        ):
            band, width = {cell for line in lines[first:end] for cell in line}, end - first
            nearest = sorted(regions, key=lambda label: -len(regions[label] & band) / len(regions[label]))
            for count in range(max(width - 1, 1), min(width + 1, len(nearest)) + 1 if width <= COUNTED_LINES else 0):
                labels = [label for label in regions if label in nearest[:count]]
                held = {cell for label in labels for cell in regions[label]}
                if 0 < len(held ^ band) <= COUNTED_CELLS * size:
                    odd = [*(star[at] for at in sorted(held - band)), *(~star[at] for at in sorted(band - held))]
                    ours = f"{several(self.stars * width, 'star')} of {_several(kind, range(first + 1, end + 1))}"
                    name = f"the {ours} against the {self.stars * count} of {_several('region', labels)}"
                    yield name, exactly(self.stars * (count - width) + len(band - held), odd)

    def verify(self, solution: Rows) -> bool:
        grid, stars = self.grid, self.grid.filled(solution).keys()
        return (
            grid.fits(solution, (0, 1))
            and all(len(stars & cells) == self.stars for cells in [*grid.rows, *grid.columns, *self.regions.values()])
            and all(stars.isdisjoint(grid.neighbors(cell, diagonal=True)) for cell in stars)
        )

    def obstacle(self) -> str | None:
        if len(self.regions) != self.grid.height:
            return f"the grid has {several(self.grid.height, 'row')} but {several(len(self.regions), 'region')}"
        return None

    def drawing(self, solution: Rows | None = None) -> Drawing:
        return super().drawing(solution).borders(self.regions.values()).caption(several(self.stars, "star"))

    @classmethod
    def _blank(cls, grid: Grid) -> Self:
        return cls([[r] * grid.width for r in range(grid.height)], max((grid.height - 1) // 4, 1))

    def with_clues(self, clues: Iterable[Any] | Mapping[Any, Any]) -> Self:
        labels = dict(clues)
        names = {label: number for number, label in enumerate(dict.fromkeys(map(labels.get, self.grid.cells)), 1)}
        return type(self)(self.grid.to_rows({cell: names[label] for cell, label in labels.items()}), self.stars)

    def _symmetric_stars(self, random: Random) -> set[Cell]:
        """Of a random solution that has the symmetry. If symmetric regions allow only one solution, it has."""
        grid, model = self.grid, Model()
        star = StarBattle.encode(self, model)
        model.add(x.iff(star[self._image(cell)]) for cell, x in star.items() if self._clue_symmetry)
        if self._clue_symmetry == "diagonal":
            model.add(any_of([star[at, at] for at in range(grid.height)]))
        if (solution := model.solve(seed=random.randrange(1, 10**9))) is None:
            wanted = f"{several(self.stars, 'star')} in each row"
            wanted += f" with {self._clue_symmetry} symmetry" * bool(self._clue_symmetry)
            raise InputError(f"a grid of {grid.height} by {grid.width} has no room for {wanted}")
        return {cell for cell, x in star.items() if solution[x]}

    def draft(self, random: Random) -> Self:
        grid = self.grid
        if self._clue_symmetry == "mirror":
            raise InputError("a Star Battle with mirrored regions never has exactly one solution")
        in_rows = StarBattle([[r] * grid.width for r in range(grid.height)], self.stars).with_clue_symmetry(
            self._clue_symmetry
        )
        for _ in range(GROWTHS):
            stars = in_rows._symmetric_stars(random)
            grown = (_grown_regions(grid, stars, self.stars, self._image, random) for _ in range(GROWTHS))
            if labels := next(filter(None, grown), None):
                break
        else:
            raise InputError(f"no regions of this size have {self._clue_symmetry} symmetry")
        # Small regions leave few choices, so most give what they can to the others.
        small = set(random.sample(range(grid.height), 2 * grid.height // (3 + 3 * bool(self._clue_symmetry))))
        small |= {labels[self._image(cell)] for cell in stars if labels[cell] in small}
        for cell in random.sample(grid.cells * 3, 3 * len(grid.cells)):
            if cell not in stars and labels[cell] in small:
                self._hand_over(labels, cell, random, small)
        return self.with_clues(labels)

    def _labels(self) -> dict[Cell, Any]:
        return {cell: label for label, cells in self.regions.items() for cell in cells}

    def _hand_over(self, labels: dict[Cell, Any], cell: Cell, random: Random, but: Any = ()) -> bool:
        """To a neighbouring region, if its own stays in one piece. Its image goes the same way."""
        takers = [at for at in self.grid.neighbors(cell) if labels[at] != labels[cell] and labels[at] not in but]
        if not takers:
            return False
        taker = random.choice(takers)
        moved = {cell: labels[taker], self._image(cell): labels[self._image(taker)]}
        rest = [at for at in labels if labels[at] == labels[cell] and at not in moved]
        if moved[cell] != labels[taker] or len(rest) < SMALLEST_REGION or len(self.grid.components(rest)) != 1:
            return False
        labels |= moved
        return True

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        """A cell with one of the rival's stars goes to another region, or else a cell near it does."""
        grid, labels = self.grid, self._labels()
        stars, theirs = {*grid.filled(solution)}, {*grid.filled(rival)}
        if {*map(self._image, stars)} != stars:
            stars, theirs = self._symmetric_stars(random), stars | theirs
        cells = sorted(sorted(theirs - stars), key=lambda cell: len(self.regions[labels[cell]]) * random.random())
        near = [other for cell in cells for other in grid.neighbors(cell, diagonal=True) if other not in stars]
        any(self._hand_over(labels, cell, random) for cell in cells + near)
        return self.with_clues(labels)

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        labels, stars = self._labels(), self.grid.filled(solution)
        near = [at for at in [cell, *self.grid.neighbors(cell)] if at not in stars and self._image(at) not in stars]
        return self.with_clues(labels) if any(self._hand_over(labels, at, random) for at in near) else None

    @classmethod
    def _clue(cls, word: Any) -> Any:
        return None if (text := str(word).strip()) in BLANKS or text in "#@" else text

    @classmethod
    def _from_text(cls, text: str) -> Reading[Found]:
        lines = text.split("\n")
        last = max((at for at, line in enumerate(lines) if STARS.search(line)), default=0)
        head = last + 1 if STARS.search(lines[last]) and len(" ".join(lines[last + 1 :]).split()) > 2 else 0
        titles = ["" if re.search(r"[^\W\d]{2}", line) else line for line in lines[:head]]
        table = read_table(STARS.sub("", "\n".join(titles + lines[head:])), Spelling(cls._label, takes_a_number=True))
        counts = {int(found[1] or found[2]) for found in STARS.finditer(text)} | {table.number} - {None}
        if len(counts) != 1:
            cause = "it gives two numbers of stars" if counts else "it does not say how many stars go in a row"
            raise Misfit(table.line, f"{cause}; put a line such as '2 stars' above the grid", STRONG)
        return Reading(STRONG, lambda: [(table.line, (table.rows, *counts))], table.notes)

    @classmethod
    def _label(cls, word: str) -> Any:
        if word not in BLANKS and not word.isalnum():
            raise InputError(f"{quote(word)} is no label of a region; write letters or numbers")
        return word

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        grid, (stars,) = link.grid, link.take(r"[0-9]{1,3}/?", 1, lambda word: [int(word.rstrip("/"))])
        across = grid.height * (grid.width - 1)
        walls = link.packed(across, 2, 5) + link.packed(len(grid.edges) - across, 2, 5)
        regions = joined(grid.cells, (pair for pair, is_wall in zip(grid.edges, walls, strict=True) if not is_wall))
        return grid.to_rows({cell: number for number, cells in enumerate(regions, 1) for cell in cells}), stars

    def _is_symmetric(self, draft: Self) -> bool:
        shapes = {*map(frozenset, draft.regions.values())}
        return {frozenset(map(self._image, cells)) for cells in shapes} == shapes

    def _houses(self) -> Mapping[str, list[Cell]]:
        return named_lines(self.grid) | {f"region {label}": cells for label, cells in self.regions.items()}

    def _to_link(self, cells: list[Any]) -> str:
        grid, labels = self.grid, self._labels()
        for label in (label for label, cells in self.regions.items() if len(grid.components(cells)) > 1):
            raise InputError(f"a link has only borders, and region {label} is not in one piece")
        walls, across = [labels[a] != labels[b] for a, b in grid.edges], grid.height * (grid.width - 1)
        return f"{self.stars}/{links.packed(walls[:across], 2, 5)}{links.packed(walls[across:], 2, 5)}"

    def _facts(self) -> list[str]:
        return [f"{self.grid.height}x{self.grid.width}", several(self.stars, "star")]

    def __str__(self) -> str:
        size = f"{self.grid.width}x{self.grid.height}\n" * (self.grid.width < 4)
        return f"{several(self.stars, 'star')}\n{size}{aligned(self.grid.to_rows(self._labels()))}"


def _grown_areas(grid: Grid, stars: set[Cell], image: Callable[[Cell], Cell], random: Random) -> dict[Cell, Cell]:
    """Around each star, and alike around its image. A cell that is its own image needs such a star."""
    owners = {star: star for star in sorted(stars)}
    for is_first in True, False:  # the axis goes first, with the cells beside it
        waiting = [cell for cell, star in owners.items() if not is_first or image(star) == star]
        while waiting:
            cell = waiting.pop(random.randrange(len(waiting)))
            free = [at for at in grid.neighbors(cell) if at not in owners]
            if is_first:
                free = [at for at in free if any(image(near) == near for near in [at, *grid.neighbors(at)])]
            if free := [at for at in free if image(at) != at or image(owners[cell]) == owners[cell]]:
                new = random.choice(free)
                owners[new], owners[image(new)] = owners[cell], image(owners[cell])
                waiting += cell, new
    return owners


def _grown_regions(
    grid: Grid, stars: set[Cell], count: int, image: Callable[[Cell], Cell], random: Random
) -> dict[Cell, int] | None:
    """Neighbouring areas go together, and so do their images. None if some are left over."""
    owners = _grown_areas(grid, stars, image, random)
    first = list[Cell]()
    if len(bare := [cell for cell in grid.cells if cell not in owners]) == 1 and count > 1:  # the centre of a half turn
        owners[bare[0]] = owners[random.choice(grid.neighbors(bare[0]))]
        first = [owners[bare[0]], image(owners[bare[0]])]
    elif bare:
        return None
    left, groups = {star: set[Cell]() for star in sorted(stars)}, list[frozenset[Cell]]()
    for a, b in grid.edges:
        left[owners[a]].add(owners[b])
        left[owners[b]].add(owners[a])
    while left:
        options, beside, group = set(left), set[Cell](), set[Cell]()
        while options and len(group) < count:
            loneliest = min(sorted(options), key=lambda one: len(left[one] & left.keys()) + random.random())
            group.add(star := first.pop() if first else loneliest)
            beside |= left.pop(star)
            options = beside & left.keys()
        images = {*map(image, group)}
        if len(group) < count or (images != group and not images <= left.keys()):
            return None
        left = {star: others for star, others in left.items() if star not in images}
        groups += dict.fromkeys([frozenset(group), frozenset(images)])
    labels = {star: number for number, group in enumerate(groups) for star in group}
    return {cell: labels[star] for cell, star in owners.items()}
