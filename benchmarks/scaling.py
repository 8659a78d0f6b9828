"""Time and memory at a usual size and at ten times it."""

import sys
from functools import partial

from harness import HERE, SCRATCH, SOLVE, peak_megabytes, race, table


def chain(n):
    return f"p cnf {n} {n}\n1 0\n" + "".join(f"-{i} {i + 1} 0\n" for i in range(n - 1, 0, -1))


JOBS = {
    "horn, a chain of clauses": (100_000, chain, ["cnf", "--method", "horn"]),
    "cnf, a chain of clauses": (300_000, chain, ["cnf"]),
    "cnf --count, separate clauses": (
        10_000,
        lambda n: f"p cnf {2 * n} {n}\n" + "".join(f"{i + 1} {n + i + 1} 0\n" for i in range(n)),
        ["cnf", "--count"],
    ),
    "formula, nested operators": (
        20_000,
        lambda n: "".join(f"p{i} {'&|'[i % 2]} (" for i in range(n)) + "q" + ")" * n,
        ["formula"],
    ),
    "coloring, a cycle's nodes": (20_000, lambda n: "".join(f"{i} {(i + 1) % n}\n" for i in range(n)), ["coloring"]),
    "smt, bounded reals": (
        2000,
        lambda n: (
            "".join(f"(declare-const x{i} Real)(assert (< {i} x{i} {i + 1}))\n" for i in range(n)) + "(check-sat)"
        ),
        ["smt"],
    ),
}


MODELS = {"precedences": 20_000, "rectangles": 3000}
MODELS |= dict.fromkeys(("all_different", "no_overlap", "cumulative", "lists", "overload", "wrong_sum"), 2000)
MODELS |= dict.fromkeys(("all_different --engine", "no_overlap --engine", "cumulative --engine"), 20_000)


def from_file(text, arguments, n):
    (SCRATCH / "input.txt").write_text(text(n))
    return [*SOLVE, *arguments, SCRATCH / "input.txt"]


def from_model(name, n):
    name, *options = name.split()
    return [sys.executable, HERE / "large_models.py", name, n, 60, *options]


def rows():
    files = [(job, size, partial(from_file, text, arguments)) for job, (size, text, arguments) in JOBS.items()]
    for job, size, make in [*files, *((name, size, partial(from_model, name)) for name, size in MODELS.items())]:
        figures = []
        for n in (size, 10 * size):
            (result,) = race(command := make(n), repeats=2, limit=60)
            assert result.code in (0, 10) and result.out != "none\n", result.err
            figures.append((result.seconds, peak_megabytes(command)))
        (time, memory), (more_time, more_memory) = figures
        yield job, f"{10 * size:,}", more_time, more_time / time, more_memory, more_memory / memory


table(("job", "size", "seconds", "over a tenth the size", "peak MB", "over a tenth the size"), rows())
