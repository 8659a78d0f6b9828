"""PySAT used well: one Minisat22, the full pairwise encoding, and the givens as assumptions."""

import sys
from itertools import combinations

from pysat.solvers import Minisat22

rows = [[9 * r + c for c in range(9)] for r in range(9)]
boxes = [[9 * (r + i) + c + j for i in range(3) for j in range(3)] for r in (0, 3, 6) for c in (0, 3, 6)]
groups = [[9 * cell + d for d in range(1, 10)] for cell in range(81)]
groups += [
    [9 * cell + d for cell in house] for house in [*rows, *zip(*rows, strict=True), *boxes] for d in range(1, 10)
]
solver = Minisat22(bootstrap_with=groups + [[-a, -b] for group in groups for a, b in combinations(group, 2)])
with open(sys.argv[1]) as lines:
    for line in lines:
        solver.solve([9 * cell + int(digit) for cell, digit in enumerate(line[:81]) if digit not in ".0"])
        print("".join([str((lit - 1) % 9 + 1) for lit in solver.get_model() if lit > 0]))
