"""QF_LRA beside z3, from the bench extra."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from harness import SOLVE, answers, race, table

z3 = (
    shutil.which("z3", path=Path(sys.executable).parent)
    or shutil.which("z3")
    or sys.exit("skipped: z3 is not installed")
)
times = []
for path, verdict in answers("smt").items():
    ours, theirs = race([*SOLVE, "smt", path], [z3, path])
    assert ours.out.split() == theirs.out.split() == [verdict], path
    times.append((ours.seconds, theirs.seconds))
ours, theirs = map(sum, zip(*times, strict=True))
rows = [("all files", ours, theirs, ours / theirs, "at most 15"), ("our slowest", *max(times), "", "at most 10 s")]
table(("job", "satloom, s", "z3, s", "satloom / z3", "target"), rows)

# The number type of simplex values: ints where whole and Fractions otherwise, or gmpy2's rationals if it is installed.
WITH_GMPY = """
import sys, gmpy2, satloom.solver.arithmetic.tableau as tableau
tableau.Fraction = gmpy2.mpq
tableau.whole_if_so = lambda number: number if number.denominator != 1 else int(number)
ratio = tableau.ratio
tableau.ratio = lambda top, bottom: ratio(tableau.whole_if_so(top), int(bottom))
from satloom.__main__ import main
sys.exit(main())
"""
if find_spec("gmpy2"):
    pairs = [
        race([*SOLVE, "smt", path], [sys.executable, "-c", WITH_GMPY, "smt", path], repeats=1)
        for path in answers("smt")
    ]
    assert all(plain.out == fast.out for plain, fast in pairs)
    table(
        ("ints and Fractions, s", "gmpy2, s"), [[sum(run.seconds for run in runs) for runs in zip(*pairs, strict=True)]]
    )
