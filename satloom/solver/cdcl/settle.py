# cython: infer_types=True, cdivision=True
"""Propagates a scope's facts by sweeping over the clauses, once a small formula has been through many scopes.

Level 0 needs no reasons, so a literal's binary consequences can be looked up whole, and the other clauses read
without branching. Watches then need mending only in the clauses that stay open.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from satloom.native import Chars, Ints, Long, c_int, memcpy, memset, push, reserve
    from satloom.solver.cdcl.arena import after
    from satloom.solver.cdcl.state import FIRST_CLAUSE, HEADER, SIZE, State, to_inner

    # A literal's weight. A clause's weights add up to 0 if it is false, 1 if it is unit, and TRUE or more if true.
    OPEN = 1
    TRUE = 64
    SCOPES_BEFORE = 8
    MOST_WORDS = 400_000
    MOST_SWEEPS = 50


def _list_consequences(s: State, lit: int) -> bool:
    """False if they contradict each other."""
    start = s.closures.size
    push(s.closures, lit)
    s.mark[lit] = 1
    at: int = start
    while at < s.closures.size:
        implied = s.watches + (s.closures.data[at] ^ 1)
        for i in range(implied.split):
            if not s.mark[implied.data[i]] and not s.value[implied.data[i]]:
                s.mark[implied.data[i]] = 1
                push(s.closures, implied.data[i])
        at += 1
    consistent = True
    for i in range(start, s.closures.size):
        consistent = consistent and not s.mark[s.closures.data[i] ^ 1]
        s.mark[s.closures.data[i]] = 0
    return consistent


def _list_clauses(s: State, shortest: int, longest: int) -> None:
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        if shortest <= s.arena.data[ref + SIZE] <= longest:
            push(s.swept, ref)
        ref = after(s, ref)


def _prepare(s: State) -> bool:
    s.closures.size = 0
    s.closure_starts.size = 0
    s.swept.size = 0
    for lit in range(2 * s.variables + 2):
        push(s.closure_starts, s.closures.size)
        if lit > 1 and not s.value[lit] and (not _list_consequences(s, lit) or s.closures.size > MOST_WORDS):
            return False
    push(s.closure_starts, s.closures.size)
    _list_clauses(s, TRUE, MOST_WORDS)
    if s.swept.size:
        return False
    _list_clauses(s, 3, 3)
    s.swept_triples = s.swept.size
    _list_clauses(s, 4, 4)
    s.swept.split = s.swept.size
    _list_clauses(s, 5, TRUE)
    return True


def can_settle(s: State) -> bool:
    """Called with level 0 propagated."""
    s.scopes += 1
    if s.scopes == min(SCOPES_BEFORE, s.interval):
        s.settles = s.arena.size < MOST_WORDS and _prepare(s)
    return s.settles and s.scopes >= min(SCOPES_BEFORE, s.interval)


def _force(s: State, weight: Chars, lits: Ints, size: int) -> None:
    """Make the one open literal true, with its consequences; if there is none, the scope is refuted."""
    unit = 0
    for i in range(size):
        unit += weight[lits[i]] * lits[i]
    s.unsat = s.unsat or not unit
    s.ticks += 1
    closures = s.closures.data
    for at in range(s.closure_starts.data[unit], s.closure_starts.data[unit + 1]):
        implied = closures[at]
        weight[implied] = TRUE
        weight[implied ^ 1] = 0


def _sweep(s: State, weight: Chars, refs: Ints, count: int, length: int) -> int:
    """Returns how many of the clauses stay open; those are kept in `refs`. A length of 0 stands for any."""
    arena = s.arena.data
    kept = 0
    for i in range(count):
        ref = refs[i]
        lits = arena + ref + HEADER
        size: int = length or arena[ref + SIZE]
        total: int = weight[lits[0]] + weight[lits[1]] + weight[lits[2]]
        for j in range(3, size):
            total += weight[lits[j]]
        if total <= OPEN:
            _force(s, weight, lits, size)
        else:
            refs[kept] = ref
            kept += total < TRUE
    return kept


def _note_false_watches(s: State, weight: Chars, refs: Ints, count: int) -> None:
    for i in range(2 * count):
        lit = s.arena.data[refs[i >> 1] + HEADER + (i & 1)]
        s.seen[lit >> 1] |= not weight[lit]


def _assign_settled(s: State, weight: Chars) -> None:
    """Literals that an open clause watches go last, and are left to propagate as usual."""
    value, seen, trail, origin, late = s.value, s.seen, s.trail, s.origin, s.stack.data
    end: int = s.assigned
    lates = 0
    for var in range(1, s.variables + 1):
        lit: int = 2 * var + (weight[2 * var] == 0)
        trail[end] = lit
        late[lates] = lit
        end += (weight[2 * var] != OPEN) & (value[2 * var] == 0) & (seen[var] == 0)
        lates += (value[2 * var] == 0) & seen[var]
    memcpy(trail + end, late, 4 * lates)
    memset(seen, 0, s.variables + 1)
    for position in range(s.assigned, end + lates):
        lit = trail[position]
        value[lit] = 1
        value[lit ^ 1] = -1
        origin[lit >> 1].level = 0
        origin[lit >> 1].reason = 0
        origin[lit >> 1].position = position
    s.propagations += end - s.assigned
    s.propagated = end
    s.assigned = end + lates


def settle(s: State, literals: Ints, count: int) -> None:
    weight = s.mark
    memset(weight + 2, OPEN, 2 * s.variables)
    for position in range(s.assigned):
        weight[s.trail[position]] = TRUE
        weight[s.trail[position] ^ 1] = 0
    for i in range(count):
        fact: int = to_inner(s, literals[i])
        if weight[fact] <= OPEN:
            _force(s, weight, cython.address(fact), 1)
    reserve(s.stack, s.swept.size + s.variables + 1)
    refs = s.stack.data
    memcpy(refs, s.swept.data, 4 * s.swept.size)
    triples: int = s.swept_triples
    quads: int = s.swept.split - s.swept_triples
    others: int = s.swept.size - s.swept.split
    for _ in range(MOST_SWEEPS):
        before: Long = s.ticks
        quads = _sweep(s, weight, refs + s.swept_triples, quads, 4)
        triples = _sweep(s, weight, refs, triples, 3)
        others = _sweep(s, weight, refs + s.swept.split, others, 0)
        if s.unsat or s.ticks == before:
            break
    if not s.unsat:
        _note_false_watches(s, weight, refs, triples)
        _note_false_watches(s, weight, refs + s.swept_triples, quads)
        _note_false_watches(s, weight, refs + s.swept.split, others)
        _assign_settled(s, weight)
    memset(weight, 0, 2 * s.variables + 2)
