"""Hashi, or Bridges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, Any, ClassVar, Self

from satloom import limits
from satloom.errors import InputError, several
from satloom.internal import internal
from satloom.keywords import spell_checked
from satloom.model import Model
from satloom.model.constraints.connected import connected
from satloom.model.expressions.nodes import Int
from satloom.puzzles.grids import links
from satloom.puzzles.grids.drawing import Drawing
from satloom.puzzles.grids.geometry import Cell, Edge, Rows, edge, joined, place
from satloom.puzzles.grids.links import UNKNOWN, LinkReader
from satloom.puzzles.grids.puzzle import GridPuzzle
from satloom.puzzles.grids.text import game_link, game_rows, game_size

if TYPE_CHECKING:
    from random import Random


@spell_checked
class Hashi(GridPuzzle):
    """Join all the islands into one network by straight bridges that do not cross. It is also called Bridges.

    An island's number counts its bridges, and two islands are joined by two bridges at most. A solution is a list of
    rows of strings, with a letter `n`, `s`, `e` or `w` for each bridge that leaves the cell in that direction.
    `Hashi.bridges` lists them by their islands.

    Args:
        rows: The rows, in which a cell is an island's number, `"?"` for an island with any number, or `None` for water.
        most: The most bridges between two islands, from 1 to 4.

    Example:
        >>> from satloom import Hashi
        >>> Hashi([[3, None, 2], [None, None, None], [1, None, None]]).solve()
        [['see', 'eeww', 'ww'], ['ns', '', ''], ['n', '', '']]
    """

    _rules = (
        "Hashi: Join all the islands into one network by bridges that run across or down, and do not cross. An "
        "island's number counts its bridges."
    )
    _lengths = 0, 6, 10
    numbers, answer = range(1, 17), "lines"
    symbols: ClassVar = {UNKNOWN: "text"}
    _game, _link_names = "Bridges", ("hashi", "hashikake", "bridges")

    def __init__(self, rows: Sequence[Sequence[Any]], most: int = 2) -> None:
        super().__init__(rows)
        self.most = limits.whole_number("the most bridges between two islands", most, 1)
        limits.check_size("bridges between two islands", self.most, 4)

    def _spans(self) -> dict[Edge, list[Cell]]:
        """The water between each two islands that face each other."""
        spans = {}
        for (r, c), (down, across) in product(self.clues, [(0, 1), (1, 0)]):
            water = self.grid.ray((r, c), (down, across), self.clues)
            if (end := (r + down * (len(water) + 1), c + across * (len(water) + 1))) in self.clues:
                spans[(r, c), end] = water
        return spans

    def encode(self, model: Model) -> dict[Edge, Int]:
        spans, users = self._spans(), dict[Cell, list[Edge]]()
        bridges = {(a, b): model.int(f"{place(a)}-{place(b)}", 0, self.most) for a, b in spans}
        is_built = {pair: x >= 1 for pair, x in bridges.items()}
        for pair, water in spans.items():
            for cell in (*pair, *water):
                users.setdefault(cell, []).append(pair)
        for island, clue in self.clues.items():
            if clue != UNKNOWN:
                total = sum(bridges[pair] for pair in users.get(island, ()))
                model.add(total == clue, name=f"the {clue} at {place(island)}")
        for cell, pairs in users.items():
            if cell not in self.clues and len(pairs) == 2:
                model.add(~is_built[pairs[0]] | ~is_built[pairs[1]], name=f"the crossing at {place(cell)}")
        graph = {island: [b for a, b in users.get(island, ()) if a == island] for island in self.clues}
        model.add(connected(graph, True, is_built), name="the single network")
        return bridges

    def bridges(self, solution: Rows) -> dict[Edge, int]:
        """List the bridges of a solution by the islands that they join.

        Args:
            solution: A solution of this puzzle.

        Returns:
            A dict from each pair of joined islands to the number of their bridges.

        Example:
            >>> from satloom import Hashi
            >>> puzzle = Hashi([[2, None, 2]])
            >>> puzzle.bridges(puzzle.solve())
            {((0, 0), (0, 2)): 2}
        """
        counts = {(a, b): str(solution[a[0]][a[1]]).count("e" if a[0] == b[0] else "s") for a, b in self._spans()}
        return {pair: count for pair, count in counts.items() if count}

    def verify(self, solution: Rows) -> bool:
        if [*map(len, solution)] != [self.grid.width] * self.grid.height:
            return False
        bridges, exits = self.bridges(solution), self.grid.filled(solution)
        left, reached = set(self.clues), list(self.clues)[:1]
        for island in reached:
            left.discard(island)
            reached += [end for pair in bridges if island in pair for end in pair if end in left and end not in reached]
        return (
            self.grid.to_exits(bridges) == [*map(list, solution)]
            and all(count <= self.most for count in bridges.values())
            and all(len(set(ways)) == 2 for cell, ways in exits.items() if cell not in self.clues)
            and all(clue in (UNKNOWN, len(exits.get(island, ""))) for island, clue in self.clues.items())
            and not left
        )

    def obstacle(self) -> str | None:
        if UNKNOWN not in self.clues.values() and (total := sum(self.clues.values())) % 2:
            return f"the numbers add up to {total}, which is odd, but each bridge has two ends"
        return None

    def drawing(self, solution: Rows | None = None) -> Drawing:
        return self._with_answer(Drawing(self.grid, "none"), solution).marks(self.clues, "circle").clues(self.clues)

    @internal
    def rules_in_words(self) -> list[str]:
        return [*super().rules_in_words(), f"Two islands are joined by {several(self.most, 'bridge')} at most."]

    def with_clues(self, clues: Iterable[Any] | Mapping[Any, Any]) -> Self:
        return type(self)(self.grid.to_rows(dict(clues)), self.most)

    def _joined(self, bridges: Mapping[Edge, int]) -> Self:
        exits, islands = self.grid.to_exits(bridges), {island for pair in bridges for island in pair}
        return self.with_clues({(r, c): len(exits[r][c]) for r, c in islands})

    def draft(self, random: Random) -> Self:
        """Grow a network from one island, with a bridge at a time to a new island or to an old one.

        Args:
            random: The source of random choices.

        Returns:
            The draft.
        """
        for _ in range(1000):
            if (draft := (self._symmetric_draft if self._clue_symmetry else self._grown)(random)).clues:
                return draft
        raise InputError(f"a grid of {self.grid.height} by {self.grid.width} has no room for two islands and a bridge")

    def _grown(self, random: Random) -> Self:
        grid, bridges = self.grid, dict[Edge, int]()
        islands = [random.choice(grid.cells)]
        taken = set(islands)
        for _ in range(12 * len(grid.cells)):
            (r, c), (down, across) = random.choice(islands), random.choice([(0, 1), (1, 0), (0, -1), (-1, 0)])
            water = grid.ray((r, c), (down, across), taken)[: random.choice((2, 2, 3, 3, 4, 5))]
            beyond = r + down * (len(water) + 1), c + across * (len(water) + 1)
            if water and beyond in islands and random.random() < 0.3:
                water.append(beyond)
            elif water[1:] and not any(cell in islands for cell in grid.neighbors(water[-1])):
                islands.append(water[-1])
            else:
                continue
            taken.update(water)
            bridges[edge((r, c), water[-1])] = random.randint(1, self.most)
        return self._joined(bridges)

    def _symmetric_draft(self, random: Random) -> Self:
        """Islands come first, and then bridges between those that face each other. They may fail to join up."""
        islands: dict[Cell, str] = {}
        for cell in random.sample(self.grid.cells, 3 * len(self.grid.cells) // 10):
            if not any(other in islands or other == self._image(cell) for other in self.grid.neighbors(cell)):
                islands[cell] = islands[self._image(cell)] = UNKNOWN
        spans, taken, bridges = self.with_clues(islands)._spans(), set[Cell](), dict[Edge, int]()
        for pair in sorted(spans, key=lambda pair: len(spans[pair]) * random.random()):
            is_needed = not any(set(pair) <= set(group) for group in joined(islands, bridges))
            if taken.isdisjoint(spans[pair]) and (is_needed or random.random() < 0.4):
                taken.update(spans[pair])
                bridges[pair] = random.randint(1, self.most)
        return self._joined(bridges)

    def _varied(self, solution: Rows, cell: Cell, random: Random) -> Self | None:
        """Two islands near it get another number of bridges."""
        pairs = [pair for pair, water in self._spans().items() if cell in (*pair, *water)]
        if not pairs:
            return None
        bridges = self.bridges(solution) | {random.choice(pairs): random.randint(0, self.most)}
        other = self._joined({pair: count for pair, count in bridges.items() if count})
        return other if other.clues.keys() == self.clues.keys() and other.verify(self.grid.to_exits(bridges)) else None

    def _mended(self, solution: Rows, rival: Rows, random: Random) -> Self:
        ours, theirs = self.bridges(solution), self.bridges(rival)
        if self.most == 1:
            return self.draft(random)
        # Numbers cannot be traded around a cycle whose bridges are at the limit.
        pair = random.choice([pair for pair in ours if ours[pair] != theirs.get(pair)])
        return self._joined(ours | {pair: 1 if ours[pair] == self.most else self.most})

    @staticmethod
    def _from_game(parameters: str, description: str) -> tuple[Any, ...]:
        options = r"(?:i\d+)?(?:e\d+)?(?:m(\d))?(L)?(?:d\d)?"
        height, width, shape = game_size("Bridges", parameters, options, "3x1m2:2a2")
        if shape[4]:
            raise InputError("this game id has the variant flag L, which forbids loops; satloom knows no such rule")
        return game_rows(height, width, description, "[1-9A-G]", lambda word: int(word, 17)), int(shape[3] or 2)

    @staticmethod
    def _from_link(link: LinkReader) -> tuple[Any, ...]:
        return (link.rows(link.numbers()),)

    def _game_id(self) -> str:
        if UNKNOWN in self.clues.values():
            raise InputError(f"no link or game id can state a ? beside a limit of {self.most} bridges")
        words = ("0123456789ABCDEFG"[self.clues[cell]] if cell in self.clues else "" for cell in self.grid.cells)
        return f"{self.grid.width}x{self.grid.height}m{self.most}:{links.with_gaps(words, 'a')}"

    def _link(self) -> str:
        return super()._link() if self.most == 2 else game_link("bridges", self._game_id())

    def __str__(self) -> str:
        return super().__str__() if self.most == 2 else self._game_id()
