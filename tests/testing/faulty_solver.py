"""A competition-style solver with a planted fault: faulty_solver.py FAULT FILE."""

import sys
import time

from pysat.solvers import Minisat22


def solve(fault, clauses):
    if fault == "drops the last clause":
        clauses = clauses[:-1]
    if fault == "wrong on the empty clause":
        clauses = list(filter(None, clauses))
    if fault == "crashes on units" and any(len(clause) == 1 for clause in clauses):
        raise IndexError
    if fault == "hangs":
        time.sleep(60)
    with Minisat22(clauses) as solver:
        model = solver.get_model() if solver.solve() else None
    if fault == "flips a literal" and model:
        model[0] = -model[0]
    return None if fault == "gives up on long ones" and len(clauses) > 3 else model


if __name__ == "__main__":
    with open(sys.argv[2]) as lines:
        model = solve(sys.argv[1], [list(map(int, line.split()))[:-1] for line in lines if line[0] not in "cp"])
    print("s UNSATISFIABLE" if model is None else f"s SATISFIABLE\nv {' '.join(map(str, model))} 0")
    sys.exit(20 if model is None else 10)
