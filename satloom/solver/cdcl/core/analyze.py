# cython: infer_types=True, cdivision=True
"""Conflict analysis: learn the first-UIP clause (GRASP, Chaff) and jump back to where it asserts."""

import cython

if not cython.compiled:
    from satloom.native import Ints, Vec, pop, push
    from satloom.solver.cdcl.core.arena import after, drop_last, implied_by, store, watch
    from satloom.solver.cdcl.core.clause import (
        FLAGS,
        GARBAGE,
        GLUE_SHIFT,
        HEADER,
        KEPT_GLUE,
        LAZY,
        LEARNED,
        SIZE,
        USED_ONCE,
    )
    from satloom.solver.cdcl.core.minimize import IN_CLAUSE, minimize
    from satloom.solver.cdcl.core.proof import log_clause
    from satloom.solver.cdcl.core.propagate import assign
    from satloom.solver.cdcl.core.state import State, ask_store
    from satloom.solver.cdcl.core.store import BLAME, RESOLVE, SETTLE
    from satloom.solver.cdcl.heuristics.decide import backtrack, bump_analyzed


def _refresh(s: State, clause: Ints) -> None:
    """A learned clause was useful: protect it, and lower its glue if it now spans fewer levels."""
    glue: int = clause[FLAGS] >> GLUE_SHIFT
    if glue > 2:
        levels: int = -1
        for i in range(clause[SIZE]):
            level = s.trail.origin[clause[HEADER + i] >> 1].level
            levels += level > 0 and not s.scratch.level_seen[level]
            s.scratch.level_seen[level] = 1
        for i in range(clause[SIZE]):
            s.scratch.level_seen[s.trail.origin[clause[HEADER + i] >> 1].level] = 0
        glue = max(min(glue, levels), 1)
    clause[FLAGS] = (clause[FLAGS] & GARBAGE) | learned_flags(s, glue)


def learned_flags(s: State, glue: int) -> int:
    lives = 2 if s.options.tiers and glue <= KEPT_GLUE else 1
    return LEARNED | lives * USED_ONCE | min(glue, 100_000) << GLUE_SHIFT


def _see(s: State, lit: int) -> int:
    """Note a false literal. Returns 1 if it is a new one of the current level, and so still to be resolved."""
    var = lit >> 1
    if s.scratch.seen[var] or not s.trail.origin[var].level:
        return 0
    s.scratch.seen[var] = IN_CLAUSE
    push(s.scratch.analyzed, var)
    if s.trail.origin[var].level == s.trail.depth:
        return 1
    push(s.scratch.clause, lit)
    return 0


def _first_uip(s: State, reason: int) -> None:
    """Resolve until one literal of the current level is left. It lands first in `s.scratch.clause`."""
    s.scratch.clause.size = 0
    push(s.scratch.clause, 0)
    position = s.trail.size
    unresolved = 0
    while True:
        if reason < 0:
            unresolved += _see(s, -reason)
        else:
            clause = s.arena.data + reason
            if clause[FLAGS] & LEARNED:
                _refresh(s, clause)
            for i in range(clause[SIZE]):
                unresolved += _see(s, clause[HEADER + i])
        position -= 1
        while not s.scratch.seen[s.trail.lits[position] >> 1]:
            position -= 1
        unresolved -= 1
        if not unresolved:
            break
        reason = s.trail.origin[s.trail.lits[position] >> 1].reason
        if reason == LAZY:
            reason = ask_store(s, RESOLVE, s.trail.lits[position] >> 1)
    s.scratch.clause.data[0] = s.trail.lits[position] ^ 1


def _note(s: State, var: int) -> None:
    if not s.scratch.seen[var] and s.trail.origin[var].level:
        s.scratch.seen[var] = IN_CLAUSE
        push(s.scratch.analyzed, var)


def _note_reason(s: State, var: int) -> None:
    reason = s.trail.origin[var].reason
    if reason == LAZY:
        reason = ask_store(s, BLAME, var)
    if reason < 0:
        _note(s, -reason >> 1)
    elif reason:
        for i in range(s.arena.data[reason + SIZE]):
            _note(s, s.arena.data[reason + HEADER + i] >> 1)


def _note_reason_side(s: State) -> None:
    """Also bump what implied the learned literals (MapleSAT), unless that is too much."""
    before = s.scratch.analyzed.size
    for i in range(1, s.scratch.clause.size):
        if s.trail.origin[s.scratch.clause.data[i] >> 1].reason != LAZY:
            _note_reason(s, s.scratch.clause.data[i] >> 1)
        if s.scratch.analyzed.size > 10 * before:
            while s.scratch.analyzed.size > before:
                s.scratch.seen[pop(s.scratch.analyzed)] = 0
            return


def _forget_analyzed(s: State) -> None:
    while s.scratch.analyzed.size:
        s.scratch.seen[pop(s.scratch.analyzed)] = 0


def _subsumes_last(s: State) -> bool:
    """One learned clause often is the one before it, less a literal."""
    ref = s.last_learned
    last = s.arena.data + ref
    if ref < s.first_learned or last[SIZE] <= s.scratch.clause.size or after(s, ref) != s.arena.size:
        return False
    for i in range(s.scratch.clause.size):
        s.scratch.mark[s.scratch.clause.data[i]] = 1
    shared = 0
    for i in range(last[SIZE]):
        shared += s.scratch.mark[last[HEADER + i]]
    for i in range(s.scratch.clause.size):
        s.scratch.mark[s.scratch.clause.data[i]] = 0
    return shared == s.scratch.clause.size and not implied_by(s, ref)


def learn(s: State, conflict: int) -> None:
    """Before: `conflict` is false above the floor. After: the learned clause has assigned its first literal."""
    _first_uip(s, conflict)
    minimize(s)
    if s.store.on:
        ask_store(s, SETTLE, 0)
    if s.options.reason_bump and s.restart.decision_rate < 10:
        _note_reason_side(s)
    bump_analyzed(s)
    _forget_analyzed(s)
    log_clause(s, s.scratch.clause.data, s.scratch.clause.size, False)
    if s.scratch.clause.size == 1 and s.path.floor:  # level 0 is out of reach, so tie the fact to the path's first step
        push(s.scratch.clause, s.trail.lits[s.trail.level_start[1]] ^ 1)
    lits = s.scratch.clause.data
    if s.scratch.clause.size == 1:
        backtrack(s, 0)
        assign(s, lits[0], 0)
        return
    backtrack(s, max(s.trail.origin[lits[1] >> 1].level, s.path.floor))
    if _subsumes_last(s):
        drop_last(s, s.last_learned)
    ref = store(s, s.scratch.clause, learned_flags(s, s.scratch.glue))
    s.last_learned = ref
    watch(s, ref)
    assign(s, lits[0], -lits[1] if s.scratch.clause.size == 2 else ref)


def blame_decisions(s: State, lits: Ints, size: int, blamed: Vec) -> None:
    """Append to `blamed` the decisions that gave these literals their values."""
    for i in range(size):
        _note(s, lits[i] >> 1)
    at = 0
    while at < s.scratch.analyzed.size:
        var = s.scratch.analyzed.data[at]
        at += 1
        if s.trail.origin[var].reason:
            _note_reason(s, var)
        else:
            push(blamed, s.trail.lits[s.trail.origin[var].position])
    s.ticks += at
    _forget_analyzed(s)
