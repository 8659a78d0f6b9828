# cython: infer_types=True, cdivision=True
"""A lasting clause of three literals is listed under each of them, so propagation neither loads it nor moves a watch.

The lists lie end to end in `s.triples`, each after its length, and stay as they are until the watches are cleared.
An entry is the two other literals and the clause. A literal's watch list has the place of its list as `link`, or 0.
"""

import cython

if not cython.compiled:
    from satloom.native import c_int, c_long, memset, reserve
    from satloom.solver.cdcl.core.clause import FIRST_CLAUSE, HEADER, SIZE
    from satloom.solver.cdcl.core.state import State

    CROWDED = 64  # clauses of one literal; beyond it, watching visits fewer


def is_triple(s: State, ref: int) -> bool:
    """Only between `make_lists` and `end_listing`."""
    if ref >= s.first_learned or s.arena.data[ref + SIZE] != 3:
        return False
    lits = s.arena.data + ref + HEADER
    return max(s.scratch.tally[lits[0]], s.scratch.tally[lits[1]], s.scratch.tally[lits[2]]) <= CROWDED


def make_lists(s: State) -> None:
    """Empty lists, with room for the clauses."""
    tally = s.scratch.tally
    ref = c_int(FIRST_CLAUSE)
    while ref < s.first_learned:
        if s.arena.data[ref + SIZE] == 3:
            for i in range(3):
                tally[s.arena.data[ref + HEADER + i]] += 1
        ref += HEADER + s.arena.data[ref + SIZE]
    size = c_long(0)
    for lit in range(2, 2 * s.vars.count + 2):
        if 0 < tally[lit] <= CROWDED:
            size += 3 * tally[lit] + 1
    reserve(s.triples, size)
    at = 0
    for lit in range(2, 2 * s.vars.count + 2):
        if 0 < tally[lit] <= CROWDED:
            s.triples.data[at] = 0
            (s.watches + lit).link = at + 1
            at += 3 * tally[lit] + 1


def list_triple(s: State, ref: int) -> None:
    lits = s.arena.data + ref + HEADER
    for i in range(3):
        entries = s.triples.data + (s.watches + lits[i]).link
        at = entries[-1]
        entries[at] = lits[(i + 1) % 3]
        entries[at + 1] = lits[(i + 2) % 3]
        entries[at + 2] = ref
        entries[-1] = at + 3


def end_listing(s: State) -> None:
    memset(s.scratch.tally, 0, 8 * c_long(s.vars.count + 1))
