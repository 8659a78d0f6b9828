"""solve pigeonhole"""

from __future__ import annotations

from satloom.commands.context import Context
from satloom.commands.puzzle import PuzzleCommand
from satloom.puzzles.pigeonhole import Pigeonhole


class PigeonholeCommand(PuzzleCommand[list[int]]):
    puzzle: Pigeonhole

    def text(self, solution: list[int]) -> str:
        if self.context.lists:
            return " ".join(map(str, solution))
        return "\n".join(f"pigeon {pigeon}: hole {hole}" for pigeon, hole in enumerate(solution))

    def why_not(self) -> tuple[list[int], str]:
        holes = self.puzzle.holes
        return list(range(holes + 1)), f"pigeons 0 to {holes} alone need {holes + 1} holes, and there are {holes}"


def run(context: Context) -> int:
    options, settings = context.options, context.settings()
    puzzle = Pigeonhole(options.pigeons, options.holes, symmetry=not options.no_symmetry, encoding=options.encoding)
    return PigeonholeCommand(context, puzzle, settings).run()
