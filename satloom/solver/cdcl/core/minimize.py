# cython: infer_types=True, cdivision=True
"""Shortens a learned clause.

A literal goes if the others imply it (Sörensson and Biere), and all the literals of one level give way to a
single one that implies them (shrinking: Fleury and Biere).
"""

import cython

if not cython.compiled:
    from satloom.native import pop, push, push2, sort_distinct
    from satloom.solver.cdcl.core.clause import HEADER, LAZY, SIZE
    from satloom.solver.cdcl.core.state import State, ask_store
    from satloom.solver.cdcl.core.store import JUSTIFY

    IN_CLAUSE = 1
    REMOVABLE = 2
    NEEDED = 4
    OPEN = 8


def is_implied(s: State, var: int, depth: int) -> bool:
    """Whether the clause's other literals imply this variable's value. `level_seen` is 1 + their first position."""
    origin = s.trail.origin + var
    level = origin[0].level
    seen = s.scratch.seen[var]
    if not level or seen & REMOVABLE or (depth and seen & IN_CLAUSE):
        return True
    if seen & NEEDED or not origin[0].reason or depth > 200:
        return False
    if not s.scratch.level_seen[level] or origin[0].position < s.scratch.level_seen[level]:
        return False
    reason = ask_store(s, JUSTIFY, var) if origin[0].reason == LAZY else origin[0].reason
    implied = reason != 0
    if reason < 0:
        implied = is_implied(s, -reason >> 1, depth + 1)
    elif reason:
        clause = s.arena.data + reason
        s.ticks += 1
        for i in range(clause[SIZE]):
            other = clause[HEADER + i] >> 1
            if other != var and not is_implied(s, other, depth + 1):
                implied = False
                break
    if depth:
        s.scratch.seen[var] |= REMOVABLE if implied else NEEDED
        push(s.scratch.stack, var)
    return implied


def _open(s: State, var: int, level: int) -> int:
    """Take a reason's variable into the level being shrunk: 1 if it is new there, -1 if it forbids shrinking."""
    if s.trail.origin[var].level < level:
        return 0 if is_implied(s, var, 1) else -1
    if s.scratch.seen[var] & OPEN:
        return 0
    s.scratch.seen[var] |= OPEN
    push(s.scratch.stack, var)
    return 1


def _shrink(s: State, first: int, last: int) -> int:
    """One false literal to replace those of a level, which lie in `s.scratch.pairs` from first to last; or 0."""
    level = s.trail.origin[s.scratch.pairs.data[first + 1] >> 1].level
    count = 0
    for i in range(first, last + 1, 2):
        count += _open(s, s.scratch.pairs.data[i + 1] >> 1, level)
    position = s.scratch.pairs.data[last]
    while True:
        before = position
        while not s.scratch.seen[s.trail.lits[position] >> 1] & OPEN:
            position -= 1
        s.ticks += s.store.on * ((before - position) >> 5)  # value literals make levels of thousands
        var = s.trail.lits[position] >> 1
        if count == 1:
            return s.trail.lits[position] ^ 1
        reason = s.trail.origin[var].reason
        if reason == LAZY:
            reason = ask_store(s, JUSTIFY, var)
            if not reason:
                return 0
        if reason < 0:
            added = _open(s, -reason >> 1, level)
            if added < 0:
                return 0
            count += added
        else:
            clause = s.arena.data + reason
            s.ticks += 1
            for i in range(clause[SIZE]):
                added = _open(s, clause[HEADER + i] >> 1, level)
                if added < 0:
                    return 0
                count += added
        count -= 1
        position -= 1


def minimize(s: State) -> None:
    """Shorten `s.scratch.clause` after its first literal, leave the highest level second, and set `s.scratch.glue`."""
    s.scratch.pairs.size = 0
    for i in range(1, s.scratch.clause.size):
        push2(s.scratch.pairs, s.trail.origin[s.scratch.clause.data[i] >> 1].position, s.scratch.clause.data[i])
    sort_distinct(s.scratch.pairs)
    pairs = s.scratch.pairs.data
    for i in range(s.scratch.pairs.size - 2, -1, -2):
        s.scratch.level_seen[s.trail.origin[pairs[i + 1] >> 1].level] = pairs[i] + 1
    s.scratch.clause.size = 1
    s.scratch.glue = 0
    last = s.scratch.pairs.size - 2
    while last >= 0:
        level = s.trail.origin[pairs[last + 1] >> 1].level
        first = last
        while first and pairs[first - 2] >= s.trail.level_start[level]:
            first -= 2
        size = s.scratch.clause.size
        single = _shrink(s, first, last) if s.options.shrink and first < last else 0
        if single:
            push(s.scratch.clause, single)
            if not s.scratch.seen[single >> 1] & IN_CLAUSE:
                s.scratch.seen[single >> 1] |= IN_CLAUSE
                push(s.scratch.analyzed, single >> 1)
        else:
            for i in range(last, first - 1, -2):
                if not is_implied(s, pairs[i + 1] >> 1, 0):
                    push(s.scratch.clause, pairs[i + 1])
        s.scratch.glue += s.scratch.clause.size > size
        s.scratch.level_seen[level] = 0
        last = first - 2
    while s.scratch.stack.size:
        s.scratch.seen[pop(s.scratch.stack)] &= IN_CLAUSE
