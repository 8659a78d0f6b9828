"""A user's script. CI runs it, and mypy --strict on it, against the installed wheel."""

from satloom import Bool, Model, Puzzle, Queens, Solution, all_different, exactly, parse
from satloom.solver import CDCL


class Choice(Puzzle[list[Bool], int]):
    def encode(self, model: Model) -> list[Bool]:
        options = model.bools("option", 3)
        model.add(exactly(1, options))
        return options

    def decode(self, variables: list[Bool], solution: Solution) -> int:
        return [solution[option] for option in variables].index(True)

    def verify(self, solution: int) -> bool:
        return solution in range(3)


model = Model()
a, x, y = model.bool("a"), model.int("x", 0, 9), model.int("y", 0, 9)
model.add(a.implies(x + 2 * y == 12) & (x != 0) & parse("a | b"), name="budget")
model.add(all_different([x, y + 1]))
best = model.maximize(sum([x, y]) - a, backend="minisat", timeout=60)
assert best is not None and best.objective == 18
columns: list[int] | None = Queens(6).solve(cross_check=True)
with CDCL([[1, 2], [-1]]) as solver:
    assert solver.solve() and solver.get_model() == [-1, 2]
assert columns and sorted(Choice().solutions()) == [0, 1, 2]
