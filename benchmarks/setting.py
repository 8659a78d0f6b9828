"""Variant Sudoku, puzzles made to order, grades and steps: setting.py [variants] [orders] [genres] [grades] [steps]"""

import argparse
import shutil
import subprocess
import time

from scipy.stats import spearmanr

from satloom import Slitherlink, Sudoku

from harness import SOLVE, data, run, table

LEVELS = "easy", "medium", "hard", "expert"
GENRES = (
    "akari futoshiki hashi hitori kakuro kenken masyu nonogram nurikabe shikaku skyscrapers slitherlink star-battle"
)


def variants():
    def row(path):
        return path.name, run([*SOLVE, "sudoku", path, "--count", "--limit", 2], 60).seconds

    table(("solved and checked", "s: under 2"), map(row, sorted(data("puzzles/variants").glob("*.json"))))


def orders():
    def row(level):
        order = [*SOLVE, "sudoku", "--generate", "--number", 6, "--difficulty", level, "--seed"]
        return level, max(run([*order, seed], 60).seconds for seed in range(3))

    table(("six Sudoku", "longest of three, s: under 10"), map(row, LEVELS))


def genres():
    def row(name):
        order = [*SOLVE, name, "--generate", "--number", 2, "--seed", 1, "--difficulty"]
        runs = (run([*order, level], 60) for level in LEVELS)
        return name, *(result.seconds / 2 if result.code == 0 else "none" for result in runs)

    table(("at the default size, s a puzzle", *LEVELS), map(row, GENRES.split()))


def printed(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def grades():
    """200 puzzles from each outside generator, at its own levels."""
    made = {}
    if solo := shutil.which("sgt-solo") or shutil.which("sgt-solo", path="/usr/games"):
        made["Solo"] = [printed(solo, "--generate", "34", f"3x3d{level}") for level in "tbiaeu"]
    if shutil.which("qqwing"):
        levels = "simple", "easy", "intermediate", "expert"
        made["qqwing"] = [printed("qqwing", "--generate", "50", "--one-line", "--difficulty", one) for one in levels]

    def row(name):
        graded = [(at, Sudoku.parse(text).grade()) for at, texts in enumerate(made[name]) for text in texts]
        ranks = [(at, LEVELS.index(grade.difficulty)) for at, grade in graded]
        return name, len(ranks), spearmanr(*zip(*ranks, strict=True)).statistic

    table(("grader", "puzzles", "rank correlation: 0.8 or more"), map(row, made))


def steps():
    """Loopy's own puzzles, at each of its levels."""
    if not (loopy := shutil.which("sgt-loopy") or shutil.which("sgt-loopy", path="/usr/games")):
        return print("sgt-puzzles is not installed")

    def row(level):
        puzzle, times = Slitherlink.parse(*printed(loopy, "--generate", "1", f"20x20t0d{level[0]}#2")), []
        started = time.perf_counter()
        puzzle.steps(on_step=lambda _: times.append(time.perf_counter() - started), timeout=120)
        return level, len(times), times[0], times[-1]

    levels = "easy", "normal", "tricky", "hard"
    table(("20 by 20 Slitherlink", "steps", "first, s: under 2", "all, s: under 30"), map(row, levels))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (variants, orders, genres, grades, steps)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=[[], *parts])
    for name in parser.parse_args().parts or parts:
        parts[name]()
