"""The chromatic number the textbook way: the direct encoding on Minisat22, for k = 1, 2, 3 and so on."""

import sys
from itertools import count

from pysat.solvers import Minisat22

with open(sys.argv[1]) as lines:
    edges = {tuple(sorted(map(int, line.split()[1:3]))) for line in lines if line.startswith("e")}
for k in count(1):
    clauses = [[k * node + color for color in range(k)] for node in {node for edge in edges for node in edge}]
    clauses += [[-k * u - color, -k * v - color] for u, v in edges if u != v for color in range(k)]
    with Minisat22(bootstrap_with=clauses) as solver:
        if solver.solve():
            print(k)
            break
