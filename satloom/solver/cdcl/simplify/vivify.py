# cython: infer_types=True, cdivision=True
"""Vivification (Piette, Hamadi and Saïs; Luo and others): assume a clause false, literal by literal.

If propagation fails early, or needs only some of the literals, the clause is shortened to those.
Clauses are tried in an order that lets neighbours share their first decisions.
It prepares a formula for counting. On learned clauses, during the search, it does not pay.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, c_int, c_long, memset, push, push2, sort_pairs
    from satloom.solver.cdcl.core.analyze import blame_decisions
    from satloom.solver.cdcl.core.arena import after, derive, discard, watch
    from satloom.solver.cdcl.core.clause import FIRST_CLAUSE, FLAGS, GARBAGE, HEADER, LEARNED, SIZE, VIVIFIED
    from satloom.solver.cdcl.core.proof import refute
    from satloom.solver.cdcl.core.propagate import open_level, propagate
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.heuristics.decide import backtrack


def _is_worth_a_try(s: State, ref: int) -> bool:
    return s.arena.data[ref + SIZE] > 2 and not s.arena.data[ref + FLAGS] & (GARBAGE | LEARNED)


def _sort_literals(s: State, ref: int) -> None:
    """Put a clause's literals in `s.scratch.pairs`, the most frequent first."""
    s.scratch.pairs.size = 0
    for i in range(s.arena.data[ref + SIZE]):
        lit = s.arena.data[ref + HEADER + i]
        push2(s.scratch.pairs, -s.scratch.tally[lit], lit)
    sort_pairs(s.scratch.pairs)


def _schedule(s: State) -> None:
    """List the candidates not yet tried, grouped by their two most frequent literals."""
    s.scratch.schedule.size = 0
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        if _is_worth_a_try(s, ref):
            for i in range(s.arena.data[ref + SIZE]):
                s.scratch.tally[s.arena.data[ref + HEADER + i]] += 1
            if not s.arena.data[ref + FLAGS] & VIVIFIED:
                push2(s.scratch.schedule, 0, ref)
        ref = after(s, ref)
    for i in range(0, s.scratch.schedule.size, 2):
        _sort_literals(s, s.scratch.schedule.data[i + 1])
        pairs = s.scratch.pairs.data
        s.scratch.schedule.data[i] = -(min(-pairs[0], 2047) << 20 | (pairs[1] & 1023) << 10 | pairs[3] & 1023)
    sort_pairs(s.scratch.schedule)


def _start_over(s: State) -> None:
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        if _is_worth_a_try(s, ref):
            s.arena.data[ref + FLAGS] &= ~VIVIFIED
        ref = after(s, ref)


def _vivify_clause(s: State, ref: int) -> None:
    _sort_literals(s, ref)
    level = 0
    conflict = 0
    true = c_int(0)
    for i in range(1, s.scratch.pairs.size, 2):
        lit = s.scratch.pairs.data[i]
        if level < s.trail.depth:
            if s.trail.lits[s.trail.level_start[level + 1]] == lit ^ 1:
                level += 1
                continue
            if not s.trail.value[lit] or s.trail.origin[lit >> 1].level > level:
                backtrack(s, level)
        if s.trail.value[lit] > 0:
            true = lit
            break
        if not s.trail.value[lit]:
            open_level(s, lit ^ 1)
            level += 1
            conflict = propagate(s)
            if conflict:
                break
    if true and not s.trail.origin[true >> 1].level:
        return
    s.scratch.clause.size = 0
    if true:
        blame_decisions(s, cython.address(true), 1, s.scratch.clause)
    else:
        false = s.arena.data + (conflict if conflict else ref)
        blame_decisions(s, false + HEADER, false[SIZE], s.scratch.clause)
    for i in range(s.scratch.clause.size):
        s.scratch.clause.data[i] ^= 1
    if true:
        push(s.scratch.clause, true)
    if s.scratch.clause.size < s.arena.data[ref + SIZE]:
        _replace(s, ref)
    elif conflict:
        backtrack(s, s.trail.depth - 1)


def _replace(s: State, ref: int) -> None:
    backtrack(s, 0)
    s.count.vivified += 1
    shorter = derive(s, VIVIFIED)
    discard(s, ref)
    if shorter:
        watch(s, shorter)
    elif propagate(s):
        refute(s)


def vivify(s: State, effort: Long) -> None:
    """Try the clauses that were not learned, for about `effort` ticks."""
    limit = s.ticks + effort
    _schedule(s)
    at = 1
    while at < s.scratch.schedule.size and s.ticks < limit and not s.unsat and not s.limit.stop:
        s.arena.data[s.scratch.schedule.data[at] + FLAGS] |= VIVIFIED
        _vivify_clause(s, s.scratch.schedule.data[at])
        at += 2
    backtrack(s, 0)
    if at >= s.scratch.schedule.size:
        _start_over(s)
    memset(s.scratch.tally, 0, 8 * c_long(s.vars.count + 1))
