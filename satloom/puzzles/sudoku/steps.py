"""How a Sudoku is solved: the easiest named technique each time, or the few needs and rules that force something."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import Any

from satloom.errors import CheckFailed
from satloom.model import Model
from satloom.model.constraints.cardinality import at_most
from satloom.model.constraints.connectives import all_of, any_of
from satloom.model.explain.chains import Chain, Claim, Link
from satloom.model.explain.nesting import NestedChains
from satloom.model.explain.reasons import Deduction, Reasoner
from satloom.model.explain.steps import listed
from satloom.model.expressions.nodes import Formula
from satloom.model.expressions.walks import postorder
from satloom.puzzles.sudoku.board import CELL, Board, Need, SudokuStep
from satloom.puzzles.sudoku.chains import chain
from satloom.puzzles.sudoku.grid import SudokuGrid
from satloom.puzzles.sudoku.techniques import fish, hidden, locked, naked, singles, xyz_wing
from satloom.puzzles.sudoku.variants import named_formulas
from satloom.solver.budget import Budget
from satloom.solver.settings import Settings

Technique = Callable[[Board], Iterator[SudokuStep]]

# Each with the difficulty of a puzzle that needs it.
HARDER: list[tuple[Technique, int]] = [
    *((partial(subset, size=size), 1) for size in (2, 3) for subset in (naked, hidden)),
    *((technique, 2) for technique in (partial(fish, size=2), partial(chain, most=2), partial(fish, size=3))),
    *(
        (technique, 2)
        for technique in (partial(chain, most=3), xyz_wing, partial(naked, size=4), partial(hidden, size=4))
    ),
    *((partial(fish, size=4), 2), (partial(chain, most=12), 3)),
]


class _Cores:
    """Steps from the general reasoner. That no digit repeats is taken as known, so they cite only needs and rules."""

    def __init__(self, board: Board, solution: bytes, settings: Settings, budget: Budget) -> None:
        self.board, self.solution, self.settings, self.budget = board, solution, settings, budget
        self.marks: list[Any] = []  # the names of a variant's rules
        self._reasoner: Reasoner[Any] | None = None
        self._chains: NestedChains | None = None

    def _build(self) -> Reasoner[Any]:
        board, size, model = self.board, self.board.grid.size, Model()
        has = model.bools("has", size * size, size)
        background = [at_most(1, cell) for cell in has]
        background += [at_most(1, [has[cell][d] for cell in cells]) for _, cells in board.groups for d in range(size)]
        needs: list[Need] = [*((CELL, cell) for cell in board.left), *board.places]
        rules: dict[Any, list[Formula]] = {n: [any_of(has[c][d - 1] for c, d in board.members(n))] for n in needs}
        digits = [model.int(str(at), 1, size) for at in range(size * size if board.grid.rules else 0)]
        for name, formula in named_formulas(board.grid, digits) if digits else ():
            own = [node for node in postorder([formula]) if node.is_variable]
            ties = all_of((x == d).iff(has[int(x.name)][d - 1]) for x in own for d in board.digits)
            rules.setdefault(name, []).extend([formula, ties])
        self.marks = sorted((key for key in rules if isinstance(key, str)), key=lambda key: len(rules[key][1].args))
        facts = [
            x if d == true else ~x for cell, true in zip(has, self.solution, strict=True) for d, x in enumerate(cell, 1)
        ]
        self._stated = model.statement, rules, background, facts
        return Reasoner(*self._stated, self.settings, self.budget)

    def _caught_up(self) -> Reasoner[Any]:
        self._reasoner = self._reasoner or self._build()
        board, size = self.board, self.board.grid.size
        self._reasoner.learn(at for at in range(size**3) if not board.has(at // size, at % size + 1))
        return self._reasoner

    def _words(self, keys: list[Any], cells: set[int]) -> str:
        board, marks = self.board, [key for key in keys if isinstance(key, str)]
        needs = [key for key in keys if not isinstance(key, str)]
        if not keys:
            return "or else there is no way to keep to one digit in a cell, and each digit once in a house"
        if not needs:
            return f"by {listed(marks)}" + f", with what is left in {board.cells_text(cells)}" * bool(cells)
        filled = board.cells_text(cell for house, cell in needs if house == CELL)
        houses: dict[int, list[str]] = {}
        for digit, house in sorted((digit, -house) for house, digit in needs if house != CELL):
            houses.setdefault(digit, []).append(board.houses[-house][0])
        placed = "; ".join(f"{board.digits_text([digit])} in {listed(names)}" for digit, names in houses.items())
        parts = [f"to fill {filled}"] * bool(filled) + [f"to place {placed}"] * bool(placed)
        return f"or else there is no way {' and '.join(parts + [f'to keep to {listed(marks)}'] if marks else parts)}"

    def _step(self, found: Deduction[Any] | None) -> Iterator[SudokuStep]:
        if found is not None:
            reasoner, size = self._caught_up(), self.board.grid.size
            candidates = {(at // size, at % size + 1): at for at in found.facts}
            placed = next((one for one in candidates if self.solution[one[0]] == one[1]), None)
            known = sorted({at for key in found.rules for at in reasoner.scopes[key] if at in reasoner.known})
            cited = {
                at
                for one in ([placed] if placed else candidates)
                for at in reasoner.premises(candidates[one], found.rules, known)
            }
            yield SudokuStep(
                self._words(found.rules, {at // size for at in cited}), [], [] if placed else [*candidates], placed
            )

    def by_one_mark(self, board: Board) -> Iterator[SudokuStep]:
        reasoner = self._caught_up()
        wanted = [digit == true for true in self.solution for digit in board.digits]
        return self._step(reasoner.completed(reasoner.by_propagation(wanted, self.marks)))

    def by_trying_one_mark(self, board: Board) -> Iterator[SudokuStep]:
        return self._step(self._caught_up().by_search(self.marks))

    def _candidate(self, fact: int) -> tuple[int, int]:
        return fact // self.board.grid.size, fact % self.board.grid.size + 1

    def _is_placing(self, claim: Claim) -> bool:
        cell, digit = self._candidate(claim[0])
        return (self.solution[cell] == digit) == claim[1]

    def _said(self, claim: Claim) -> str:
        cell, digit = self._candidate(claim[0])
        sign = "=" if self._is_placing(claim) else "!="
        return f"{self.board.grid.place(cell)} {sign} {self.board.digits_text([digit])}"

    def _then(self, links: list[Link]) -> str:
        return "then " + ", ".join(self._said(claim) for link in links for claim in link.claims)

    def _end(self, broken: list[Any]) -> str:
        words = self._words(broken, set())
        return words.replace("or else there is", "but then there is").replace("by ", "but that breaks ", 1)

    def _told(self, found: Chain | None) -> Iterator[SudokuStep]:
        for step in self._step(found and Deduction([found.fact], found.rules)):
            yield step._replace(words=found.told(self._said, self._then, self._end)) if found and found.links else step

    def by_supposing(self, board: Board) -> Iterator[SudokuStep]:
        reasoner = self._caught_up()
        self._chains = chains = self._chains or NestedChains(*self._stated, self.budget)
        chains.is_worth_saying = self._is_placing
        chains.learn(reasoner.known.keys() - chains.known)
        while (direct := chains.direct()) and self._candidate(direct.fact)[0] not in board.left:
            chains.learn([direct.fact])
        return self._told(direct or chains.shortest(3) or chains.nested())

    def by_core(self, board: Board) -> Iterator[SudokuStep]:
        return self._step(self._caught_up().by_core())

    def close(self) -> None:
        if self._reasoner is not None:
            self._reasoner.close()


def _conclusion(board: Board, step: SudokuStep) -> str:
    if step.placed:
        return f"{board.grid.place(step.placed[0])} = {board.digits_text([step.placed[1]])}"
    digits: dict[int, list[int]] = {}
    for cell, digit in step.struck:
        digits.setdefault(cell, []).append(digit)
    cells: dict[str, list[int]] = {}
    for cell, some in digits.items():
        cells.setdefault(board.digits_text(some), []).append(cell)
    return "; ".join(f"{board.cells_text(some)} != {text}" for text, some in cells.items())


def steps(
    grid: SudokuGrid, solution: bytes, settings: Settings, budget: Budget, most: int = 3
) -> Generator[tuple[str, int, bool]]:
    """Each step in words, its difficulty from 0 to 3, and whether it fills a cell."""
    board = Board(grid)
    cores = _Cores(board, solution, settings, budget)
    marks: list[tuple[Technique, int]] = [(cores.by_one_mark, 0), (cores.by_trying_one_mark, 1)] if grid.rules else []
    techniques = [
        (singles, 0),
        *marks[:1],
        (locked, 1),
        *marks[1:],
        *HARDER,
        (cores.by_supposing, 3),
        (cores.by_core, 3),
    ]
    techniques = [(technique, level) for technique, level in techniques if level <= most]
    try:
        while board.left:
            budget.check()
            step, level = next(
                ((step, level) for technique, level in techniques for step in technique(board)), (None, 3)
            )
            if step is None and most < 3:
                return
            if step is None:  # from here on, it only shows the way to this one of the solutions
                cell, techniques = min(board.left, key=lambda cell: len(board.left[cell])), [(singles, 0), *marks[:1]]
                words = f"a guess among {board.digits_text(board.left[cell])}, as there is more than one solution"
                step = SudokuStep(words, [], [], (cell, solution[cell]))
            is_true = all(solution[cell] != digit for cell, digit in step.struck)
            if not is_true or (step.needs and not board.bears_out(step)):
                raise CheckFailed(f"a step does not follow: {_conclusion(board, step)}: {step.words}")
            yield f"{_conclusion(board, step)}: {step.words}", level, step.placed is not None
            board.strike(step.struck)
            if step.placed:
                board.place(*step.placed)
    finally:
        cores.close()
