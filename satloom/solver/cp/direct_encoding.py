# cython: infer_types=True, cdivision=True
"""At most one of some literals is true. Its reasons are binary clauses, so it runs as soon as one is.

Where they are the values of an integer, it also counts those that are left, for the search to take the fewest first.
"""

import cython

if not cython.compiled:
    from satloom.native import Pointer, random_below
    from satloom.solver.cdcl.core.clause import BINARY_CONFLICT, HEADER
    from satloom.solver.cdcl.core.propagate import assign
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator
    from satloom.solver.cp.kinds import ALL_COMPARED, WINDOW


def exclude_others(s: State, p: Pointer[Propagator], lit: int) -> int:
    """Returns a false clause, or 0."""
    lits = s.store.lits.data + p[0].lits
    s.ticks += 1 + (p[0].lit_count >> 3)
    for i in range(p[0].lit_count):
        if not s.trail.value[lits[i]]:
            assign(s, lits[i] ^ 1, -(lit ^ 1))
        elif s.trail.value[lits[i]] > 0 and lits[i] != lit:
            s.arena.data[BINARY_CONFLICT + HEADER] = lit ^ 1
            s.arena.data[BINARY_CONFLICT + HEADER + 1] = lits[i] ^ 1
            return BINARY_CONFLICT
    return 0


def first_to_fail(s: State) -> int:
    """A value of the integer with the fewest left for the conflicts it was in (Boussemart and others); or 0."""
    best: int = 0
    least = 1e300
    ties: int = 0
    count: int = s.store.choice_count
    while not best and s.store.turns.first_choice < count:
        first: int = s.store.turns.first_choice
        end: int = min(first + WINDOW, count) if count > ALL_COMPARED else count
        for number in range(max(first, 1), end):
            choice = s.store.choices + number
            if choice[0].left > 1 and choice[0].left <= least * choice[0].weight:
                score = choice[0].left / choice[0].weight
                ties = ties + 1 if score == least else 1
                if ties == 1 or not random_below(cython.address(s.random), ties):
                    best, least = number, score
        s.ticks += (end - first) >> 3
        s.store.turns.first_choice = first if best else end
    if not best:
        return 0
    p = s.store.propagators + s.store.choices[best].propagator
    lits = s.store.lits.data + p[0].lits
    place = random_below(cython.address(s.random), s.store.choices[best].left)
    lit: int = 0
    for i in range(p[0].lit_count):
        if not s.trail.value[lits[i]]:
            if s.phases.forced[lits[i] >> 1] > 0:
                return lits[i]
            lit = lits[i] if place >= 0 else lit
            place -= 1
    return lit
