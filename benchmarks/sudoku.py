"""Sudoku batches and start-up, beside PySAT and qqwing."""

from harness import SCRATCH, SOLVE, VERSUS, data, installed, peak_megabytes, peer, race, table, typical_round, versus


def comparisons():
    one = SCRATCH / "one.txt"
    one.write_text(data("sudoku/17-clue.txt").read_text()[:82])
    jobs = [
        (data("sudoku/17-clue.txt"), "6"),
        (data("sudoku/hardest.txt"), "5"),
        (data("sudoku/top1465.txt"), ""),
        (one, "1"),
    ]
    for path, target in jobs:
        commands = [[*SOLVE, "sudoku", path, "--format", "line"], peer("pysat_sudoku", path)]
        if path != one and installed("qqwing"):
            commands.append(["qqwing", "--solve", "--one-line"])
        ours, *others = (typical_round if path == one else race)(*commands, stdin=path)
        for theirs, name, goal in zip(others, ("PySAT", "qqwing"), (target, "1" * (target == "6")), strict=False):
            assert ours.out.split() == theirs.out.split(), f"{name} gives other solutions"
            yield versus("one puzzle" if path == one else path.name, ours, theirs, name, goal)


def memory():
    for copies in (1, 50):
        path = SCRATCH / "many.txt"
        path.write_text(data("sudoku/17-clue.txt").read_text() * copies)
        yield f"{20_000 * copies:,}", peak_megabytes([*SOLVE, "sudoku", path]), "flat, under 100"


table(VERSUS, comparisons())
table(("puzzles", "peak MB", "target"), memory())
