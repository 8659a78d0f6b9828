"""N queens on Minisat22: `build` or `solve` with sequential counters, or `count` pairwise with blocking clauses."""

import sys

from pysat.card import CardEnc, EncType
from pysat.solvers import Minisat22

job, n = sys.argv[1], int(sys.argv[2])
lines = {}
for square in range(n * n):
    row, column = divmod(square, n)
    for key in enumerate((row, column, row + column, row - column)):
        lines.setdefault(key, []).append(square + 1)
solver, top = Minisat22(), n * n
for (kind, _), line in lines.items():
    encoded = CardEnc.atmost(line, 1, top_id=top, encoding=EncType.pairwise if job == "count" else EncType.seqcounter)
    top = max(top, encoded.nv)
    solver.append_formula(encoded.clauses + [line] * (kind < 2))
found = 0
while job != "build" and not (job == "solve" and found) and solver.solve():
    found += 1
    solver.add_clause([-lit for lit in solver.get_model()[: n * n] if lit > 0])
print(found)
