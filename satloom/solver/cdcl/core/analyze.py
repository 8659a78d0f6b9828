# cython: infer_types=True, cdivision=True
"""Conflict analysis: learn the first-UIP clause (GRASP, Chaff) and jump back to where it asserts."""

import cython

if not cython.compiled:
    from satloom.native import Ints, Vec, pop, push, reserve
    from satloom.solver.cdcl.core.arena import after, drop_last, implied_by, store, watch
    from satloom.solver.cdcl.core.clause import FLAGS, GLUE_SHIFT, HEADER, LAZY, LEARNED, SIZE, USED
    from satloom.solver.cdcl.core.minimize import minimize
    from satloom.solver.cdcl.core.proof import log_clause
    from satloom.solver.cdcl.core.propagate import assign
    from satloom.solver.cdcl.core.state import State, ask_store, is_overlong
    from satloom.solver.cdcl.core.store import ANCHOR, BLAME, RESOLVE
    from satloom.solver.cdcl.heuristics.decide import backtrack, bump_analyzed

    FAR = 100  # levels


def learned_flags(s: State, glue: int) -> int:
    return LEARNED | USED | min(glue, 100_000) << GLUE_SHIFT


def _make_space(v: Vec, more: int) -> None:
    if v.size + more > v.capacity:
        reserve(v, v.size + more)


def _see(s: State, lits: Ints, size: int) -> int:
    """Note false literals, with no branch to mispredict. Returns how many are new on the current level."""
    _make_space(s.scratch.analyzed, size)
    _make_space(s.scratch.clause, size)
    seen = s.scratch.seen
    origin = s.trail.origin
    depth = s.trail.depth
    analyzed = s.scratch.analyzed.data + s.scratch.analyzed.size
    earlier = s.scratch.clause.data + s.scratch.clause.size
    count = 0
    kept = 0
    for i in range(size):
        lit = lits[i]
        level = origin[lit >> 1].level
        new: int = (seen[lit >> 1] == 0) & (level != 0)  # 1 is IN_CLAUSE
        seen[lit >> 1] |= new
        analyzed[count] = lit >> 1
        count += new
        earlier[kept] = lit
        kept += new & (level != depth)
    s.scratch.analyzed.size += count
    s.scratch.clause.size += kept
    return count - kept


def _learn_decisions(s: State) -> int:
    """Start over with the clause that some decision is wrong. Returns the position of the last one."""
    _forget_analyzed(s)
    s.scratch.clause.size = 1
    for position in range(s.trail.size):
        lit: int = s.trail.lits[position] ^ 1
        if not s.trail.origin[lit >> 1].reason:
            _see(s, cython.address(lit), 1)
    return s.trail.level_start[s.trail.depth]


def _first_uip(s: State, reason: int) -> None:
    """Resolve until one literal of the current level is left. It lands first in `s.scratch.clause`."""
    s.scratch.clause.size = 0
    push(s.scratch.clause, 0)
    position = s.trail.size
    unresolved = 0
    while True:
        if reason < 0:
            reason = -reason
            unresolved += _see(s, cython.address(reason), 1)
        else:
            clause = s.arena.data + reason
            clause[FLAGS] |= USED
            unresolved += _see(s, clause + HEADER, clause[SIZE])
        position -= 1
        while not s.scratch.seen[s.trail.lits[position] >> 1]:
            position -= 1
        unresolved -= 1
        if not unresolved:
            break
        reason = s.trail.origin[s.trail.lits[position] >> 1].reason
        if reason == LAZY:
            if is_overlong(s) and not s.trail.origin[s.trail.lits[s.trail.level_start[s.trail.depth]] >> 1].reason:
                position = _learn_decisions(s)
                break
            reason = ask_store(s, RESOLVE, s.trail.lits[position] >> 1)
    s.scratch.clause.data[0] = s.trail.lits[position] ^ 1


def _note(s: State, lits: Ints, size: int) -> None:
    _make_space(s.scratch.analyzed, size)
    seen = s.scratch.seen
    origin = s.trail.origin
    analyzed = s.scratch.analyzed.data
    count = s.scratch.analyzed.size
    for i in range(size):
        var = lits[i] >> 1
        new: int = (seen[var] == 0) & (origin[var].level != 0)
        seen[var] |= new
        analyzed[count] = var
        count += new
    s.scratch.analyzed.size = count


def _note_reason(s: State, var: int) -> None:
    reason: int = s.trail.origin[var].reason
    if reason == LAZY:
        reason = ask_store(s, BLAME, var)
    if reason < 0:
        reason = -reason
        _note(s, cython.address(reason), 1)
    elif reason:
        _note(s, s.arena.data + reason + HEADER, s.arena.data[reason + SIZE])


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
    seen = s.scratch.seen
    analyzed = s.scratch.analyzed.data
    for i in range(s.scratch.analyzed.size):
        seen[analyzed[i]] = 0
    s.scratch.analyzed.size = 0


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


def _backjump_level(s: State) -> int:
    """On a long schedule, a far jump would undo thousands of unrelated tasks. So it goes one level back.

    The literal is then implied late, and not again after a jump to between. The clause is still found once it is false.
    """
    level: int = max(s.trail.origin[s.scratch.clause.data[1] >> 1].level, s.path.floor)
    return s.trail.depth - 1 if s.store.serial.tasks.size and s.trail.depth - level > FAR else level


def learn(s: State, conflict: int) -> None:
    """Before: `conflict` is false above the floor. After: the learned clause has assigned its first literal."""
    s.store.analysis_began = s.ticks
    _first_uip(s, conflict)
    minimize(s)
    if s.store.on:
        ask_store(s, ANCHOR, 0)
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
    backtrack(s, _backjump_level(s))
    if _subsumes_last(s):
        drop_last(s, s.last_learned)
    ref = store(s, s.scratch.clause, learned_flags(s, s.scratch.glue))
    s.last_learned = ref
    watch(s, ref)
    assign(s, lits[0], -lits[1] if s.scratch.clause.size == 2 else ref)


def blame_decisions(s: State, lits: Ints, size: int, blamed: Vec) -> None:
    """Append to `blamed` the decisions that gave these literals their values."""
    _note(s, lits, size)
    s.store.analysis_began = s.ticks
    has_all = False
    at = 0
    while at < s.scratch.analyzed.size:
        var = s.scratch.analyzed.data[at]
        at += 1
        if not s.trail.origin[var].reason:
            push(blamed, s.trail.lits[s.trail.origin[var].position])
        elif not is_overlong(s):
            _note_reason(s, var)
        elif not has_all:  # blame them all
            has_all = True
            _note(s, s.trail.lits, s.trail.size)
    s.ticks += at
    _forget_analyzed(s)
