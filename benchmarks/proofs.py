"""What writing and checking proofs cost, on every unsatisfiable public formula."""

import formulas
from harness import SCRATCH, SOLVE, race, run, table

proof = SCRATCH / "proof.drat"
rows = []
for path, verdict in formulas.public().items():
    if verdict == 20:
        plain, proving = race([*SOLVE, "cnf", path], [*SOLVE, "cnf", path, "--proof", proof], repeats=1)
        checking = run([*SOLVE, "check-proof", path, proof])
        assert (plain.code, proving.code, checking.code) == (20, 20, 0), path
        rows.append((path.stem, plain.seconds, proving.seconds, checking.seconds))
solving, writing, checking = (sum(row[column] for row in rows) for column in (1, 2, 3))
table(("formula", "solve, s", "with DRAT, s", "check, s"), rows)
cnf = SCRATCH / "pigeons.cnf"
written = run([*SOLVE, "pigeonhole", 31, "--no-symmetry", "--dimacs", cnf, "--proof", proof])
checked = run([*SOLVE, "check-proof", cnf, proof])
assert (written.code, checked.code) == (1, 0)
table(
    ("job", "figure", "target"),
    [
        ("solving with DRAT / solving", writing / solving, "at most 1.15"),
        ("checking / solving", checking / solving, "at most 2"),
        ("30 holes written and checked, s", written.seconds + checked.seconds, "at most 60"),
    ],
)
