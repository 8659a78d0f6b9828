"""A PySAT solver on a DIMACS file, with the competition's exit codes."""

import sys

from pysat.solvers import Solver

solver, clause = Solver(name=sys.argv[1]), []
with open(sys.argv[2]) as lines:
    for line in lines:
        for literal in () if line[0] in "cp" else map(int, line.split()):
            if literal:
                clause.append(literal)
            else:
                solver.add_clause(clause)
                clause = []
sys.exit(10 if solver.solve() else 20)
