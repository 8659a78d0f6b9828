"""Two jobs beside one, and an estimate for many from the cubes' measured times."""

import formulas
from engine import measure, score
from harness import SCRATCH, SOLVE, data, race, stats, table

batch = SCRATCH / "batch.txt"
batch.write_text((data("sudoku/17-clue.txt").read_text() + data("sudoku/hardest.txt").read_text()) * 10)
rows = []
for job, arguments in {"220,000 Sudokus": ["sudoku", batch], "queens 15 --count": ["queens", 15, "--count"]}.items():
    one, two = race([*SOLVE, *arguments], [*SOLVE, *arguments, "--jobs", 2, "--stats"], repeats=2)
    assert one.out == two.out and one.code == 0
    rows.append((job, one.seconds, two.seconds, one.seconds / two.seconds, 1.7))
verdicts = formulas.public()
results = measure({jobs: [*SOLVE, "cnf", "--jobs", jobs] for jobs in (1, 2)}, verdicts, 1)
scores = [score(runs)[1] for runs in results.values()]
table(
    ("job", "1 job, s", "2 jobs, s", "speed-up", "target"),
    [*rows, ("portfolio, PAR-2", *scores, scores[0] / scores[1], 1)],
)

# Time on w workers: what was not spread over two, plus the work over w, plus one longest cube for the tail.
work, longest = stats(two)["cube seconds"], stats(two)["longest cube seconds"]
serial = max(two.seconds - work / 2, 0)
print(
    f"\nqueens 15: {stats(two)['cubes']:.0f} cubes, {work:.1f} s in all, longest {longest:.2f} s, {serial:.2f} s serial"
)
table(
    ("workers", "estimate: queens 15", "estimate: a job 1,000 times as long"),
    (
        (w, *((serial + scale * work) / (serial + scale * work / w + longest) for scale in (1, 1000)))
        for w in (64, 1024)
    ),
)
