"""Oracles and helpers that the tests share. The oracles use nothing from satloom."""

import csv
import ctypes
import itertools
import json
import os
import platform
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SOURCE = Path(find_spec("satloom").origin).parent  # in the checkout, or as a wheel installed it
DATA = ROOT.parent / "shared" / "data"
UNDER_WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
NO_CALAMINE = "python-calamine does not load under this version of Wine"
BACKENDS = ["cdcl", "minisat"]
COMMAND = [sys.executable, "-P", "-m", "satloom"]
PUZZLE = "765.3.49..2....5........6....8.26....5.173.8....84.3....6........7....2..92.5.741"
SOLVED = "765231498823469517914587632438926175659173284271845369146792853587314926392658741"  # by qqwing
IMPOSSIBLE = PUZZLE[:5] + "2" + PUZZLE[6:]  # no two givens clash, but the only solution has a 1 there


def shared(path):
    if not (DATA / path).exists():
        pytest.skip(f"the public data ({path}) is not beside the checkout")
    return DATA / path


def answers(folder):
    """The rows of a folder's answers.tsv, as test parameters."""
    path = DATA / folder / "answers.tsv"
    if not path.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason="the public data is not beside the checkout"))]
    rows = csv.DictReader(path.read_text("utf-8").splitlines(), delimiter="\t")
    return [pytest.param(row | {"path": path.parent / row["file"]}, id=row["file"]) for row in rows]


def needs_backend(name):
    if sys.platform == "win32" and name in ("ergo", "kissat404"):
        pytest.skip(f"{name} does not work in PySAT's wheel for Windows")
    if platform.machine() == "aarch64" and name == "lingeling":
        pytest.skip("lingeling does not work in PySAT's wheel for ARM Linux")


def solve(*arguments, stdin="", cwd=None, env=None):
    """Run the command as a user does. No run may end in a traceback."""
    result = subprocess.run(
        [*COMMAND, *map(str, arguments)], input=stdin, capture_output=True, encoding="utf-8", cwd=cwd, timeout=120,
        env=os.environ | (env or {}),
    )  # fmt: skip
    assert "Traceback" not in result.stderr, result.stderr
    if UNDER_WINE and "importing _python_calamine" in result.stderr:
        pytest.skip(NO_CALAMINE)
    return result


def results(*arguments, **keywords):
    result = solve(*arguments, "--json", **keywords)
    if not result.stdout:
        print(result)  # pytest shows it if the test fails
    return [json.loads(line) for line in result.stdout.splitlines()]


def refusal(*arguments, **keywords):
    result = solve(*arguments, **keywords)
    assert result.returncode == 2 and result.stderr.count("\n") == 1, result
    return result.stderr


def brute_force(clauses, variables):
    """Every model, as a tuple of literals."""
    sets = [set(clause) for clause in clauses]
    candidates = itertools.product(*((-v, v) for v in range(1, variables + 1)))
    return [model for model in candidates if not any(clause.isdisjoint(model) for clause in sets)]


def random_clauses(rng, variables, count, widths=(1, 2, 2, 3, 3, 3, 3, 3, 4, 5)):
    return [[rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(rng.choice(widths))] for _ in range(count)]


def pigeon_clauses(holes):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return rows + [[-a, -b] for column in zip(*rows, strict=True) for a, b in itertools.combinations(column, 2)]


def dimacs(path, clauses, variables=None):
    variables = variables or max((abs(lit) for clause in clauses for lit in clause), default=0)
    lines = [f"p cnf {variables} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
    path.write_text("\n".join(lines) + "\n")
    return path


def random_formula(rng, depth=3):
    """A formula over p, q, r and s as text, and as a function of their values."""
    if not depth or rng.random() < 0.1:
        name = rng.choice([*"pqrs" * 5, "true", "false"])
        return name, lambda values: values.get(name, name == "true")
    (left, first), (right, second) = random_formula(rng, depth - 1), random_formula(rng, depth - 1)
    table = {"&": 0b1000, "|": 0b1110, "^": 0b0110, "->": 0b1011, "<->": 0b1001}
    symbol = rng.choice(["~", *table])
    if symbol == "~":
        return f"~{left}", lambda values: not first(values)
    return f"({left} {symbol} {right})", lambda values: bool(table[symbol] >> 2 * first(values) + second(values) & 1)
