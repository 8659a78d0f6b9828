"""QF_LRA beside z3, from the bench extra."""

import shutil
import sys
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
