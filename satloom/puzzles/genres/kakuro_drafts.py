"""Layouts for Kakuro, and digits for them whose sums leave few choices."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, lru_cache, reduce
from itertools import product
from math import inf, log
from operator import or_
from random import Random

from satloom.errors import InputError
from satloom.puzzles.grids.geometry import Cell, Grid, place
from satloom.puzzles.grids.lines import digit_sets

DARK_SHARE = 0.24  # of the cells past the first row and column
LONGEST_RUN = 7
MOVES = 150  # for each cell that is annealed
CHANGES = 200  # of one digit, in a row, that may bring nothing
COSTS = [log(max(mask.bit_count(), 1)) for mask in range(1024)]


def _without(grid: Grid, white: set[Cell], cells: set[Cell]) -> set[Cell]:
    """Less these cells, and less those that they leave in a run of their own."""
    while cells:
        white = white - cells
        cells = {run[0] for run in grid.segments({*grid.cells} - white) if len(run) == 1}
    return white


def random_layout(grid: Grid, image: Callable[[Cell], Cell], random: Random) -> set[Cell]:
    """The white cells, in one piece and the same as their images."""
    if min(grid.height, grid.width) < 3:
        raise InputError("a Kakuro needs three rows and three columns")
    inner = [cell for cell in grid.cells if min(cell)]
    while True:
        white = set(inner)
        for _ in range(2 * len(inner)):
            longest = max(grid.segments({*grid.cells} - white), key=lambda run: len(run) + random.random())
            if len(longest) <= LONGEST_RUN and len(white) <= len(inner) * (1 - DARK_SHARE):
                break
            r, c = random.choice(longest if len(longest) > LONGEST_RUN else sorted(white))
            fewer = _without(grid, white, {(r, c), image((r, c))})
            if len(fewer) >= len(white) - 4 and len(grid.components(fewer)) == 1:
                white = fewer
        if max(map(len, grid.segments({*grid.cells} - white))) <= 9:
            return white


@cache
def _sets(size: int, total: int) -> list[int]:
    return [sum(1 << digit for digit in digits) for digits in digit_sets(size, total)]


@cache
def _allowed(size: int, total: int) -> int:
    return reduce(or_, _sets(size, total), 0)


@lru_cache(1 << 15)
def _narrowed(total: int, masks: tuple[int, ...]) -> tuple[int, ...]:
    """The candidates of a run's cells, by the sets of digits that still fit, and by naked and hidden singles."""
    once = twice = placed = allowed = 0
    for mask in masks:
        once, twice, placed = once | mask, twice | once & mask, placed | mask * (mask.bit_count() == 1)
    needed = once
    for digits in _sets(len(masks), total):
        if digits & once == digits and all(mask & digits for mask in masks):
            allowed, needed = allowed | digits, needed & digits
    return tuple(
        mask if mask.bit_count() == 1 else mask & needed & ~twice or mask & allowed & ~placed for mask in masks
    )


class Filling:
    def __init__(self, grid: Grid, white: set[Cell], digits: dict[Cell, int] | None = None) -> None:
        self.runs = grid.segments({*grid.cells} - white)
        for run in (run for run in self.runs if len(run) > 9):
            raise InputError(f"the run from {place(run[0])} has {len(run)} cells, and there are nine digits")
        self.digits = {(r, c): digits[r, c] if digits else (r + c) % 9 + 1 for r, c in sorted(white)}
        self._runs_of: dict[Cell, list[int]] = {cell: [] for cell in self.digits}
        for number, run in enumerate(self.runs):
            for cell in run:
                self._runs_of[cell].append(number)
        self._totals = [sum(map(self.digits.__getitem__, run)) for run in self.runs]
        self._masks = [*map(_allowed, map(len, self.runs), self._totals)]

    def put(self, cell: Cell, digit: int) -> None:
        for number in self._runs_of[cell]:
            self._totals[number] += digit - self.digits[cell]
            self._masks[number] = _allowed(len(self.runs[number]), self._totals[number])
        self.digits[cell] = digit

    def seen(self, cell: Cell) -> list[Cell]:
        return [other for number in self._runs_of[cell] for other in self.runs[number]]

    def cost(self, cells: list[Cell]) -> float:
        """The logarithm of the choices that their two sums leave these cells."""
        masks = self._masks
        return sum([COSTS[masks[a] & masks[b]] for a, b in map(self._runs_of.__getitem__, cells)])

    def _propagate(self, masks: dict[Cell, int], runs: Iterable[int]) -> bool:
        """Look at the runs one at a time. False if a cell is left with no candidate."""
        waiting = dict.fromkeys(runs)
        while waiting:
            run = self.runs[number := waiting.popitem()[0]]
            old = tuple(map(masks.__getitem__, run))
            if (new := _narrowed(self._totals[number], old)) != old:
                if not all(new):
                    return False
                for cell, mask in zip(run, new, strict=True):
                    if mask != masks[cell]:
                        masks[cell] = mask
                        waiting.update(dict.fromkeys(self._runs_of[cell]))
        return True

    def undecided(self, supposing: bool = False) -> dict[Cell, int]:
        """How many wrong candidates each cell keeps, if any. With `supposing`, those go that lead to a conflict."""
        masks = dict.fromkeys(self.digits, 1022)
        self._propagate(masks, range(len(self.runs)))
        while supposing:
            supposing = False
            for cell, digit in product(self.digits, range(1, 10)):
                if masks[cell] >> digit & 1 and digit != self.digits[cell]:
                    if not self._propagate(masks | {cell: 1 << digit}, self._runs_of[cell]):
                        masks[cell], supposing = masks[cell] ^ 1 << digit, True
                        self._propagate(masks, self._runs_of[cell])
        return {cell: mask.bit_count() - 1 for cell, mask in masks.items() if mask & mask - 1}

    def _change(self, cell: Cell, random: Random) -> None:
        """By preference to a digit that leaves few choices."""
        old, seen, options = self.digits[cell], self.seen(cell), []
        for digit in sorted({*range(1, 10)} - {*map(self.digits.__getitem__, seen)}):
            self.put(cell, digit)
            options.append((self.cost(seen) + 3 * random.gauss(), digit))
        self.put(cell, min(options, default=(0, old))[1])

    def ease(self, random: Random) -> list[Cell]:
        """Change digits until no cell is undecided, which leaves one solution. Returns any that stay so."""
        left, fewest, stale = self.undecided(), inf, 0
        while left and stale < CHANGES:
            cell = random.choice([*left])
            cell = random.choice(self.seen(cell)) if random.random() < 0.3 else cell
            old = self.digits[cell]
            self._change(cell, random)
            if sum((now := self.undecided()).values()) <= sum(left.values()) + random.expovariate(1):
                left = now
            else:
                self.put(cell, old)
            fewest, stale = min(fewest, sum(left.values())), (stale + 1) * (sum(left.values()) >= fewest)
        return [*left]

    def vary(self, cell: Cell, random: Random) -> bool:
        """Change digits until it has one solution but is not easy, as grading the others would only take time."""
        cells = [*self.digits]
        for _ in range(CHANGES):
            cell = cell if cell in self.digits else random.choice(cells)
            old = self.digits[cell]
            self._change(cell, random)
            if self.undecided():
                if not self.undecided(supposing=True):
                    return True
                self.put(cell, old)
            cell = random.choice(cells)
        return False

    def anneal(self, cells: list[Cell], random: Random) -> None:
        moves = MOVES * len(cells)
        for step in range(moves):
            cell, digit = random.choice(cells), random.randint(1, 9)
            if digit not in map(self.digits.__getitem__, seen := self.seen(cell)):
                old, before = self.digits[cell], self.cost(seen)
                self.put(cell, digit)
                if self.cost(seen) > before + random.expovariate(1) * (0.8 - 0.7 * step / moves):
                    self.put(cell, old)


def easy_digits(grid: Grid, filling: Filling, image: Callable[[Cell], Cell], random: Random) -> dict[Cell, int]:
    """Where no digits decide some cells, one of those goes dark with its image. At times some stay undecided."""
    for _ in range(len(filling.digits) // 10):
        white, left = {*filling.digits}, filling.ease(random)
        if not left:
            return filling.digits
        smaller = (_without(grid, white, {cell, image(cell)}) for cell in random.sample(left, len(left)))
        fewer = next((one for one in smaller if len(one) >= len(white) - 4 and len(grid.components(one)) == 1), None)
        filling = Filling(grid, fewer or white, filling.digits)
    filling.ease(random)
    return filling.digits
