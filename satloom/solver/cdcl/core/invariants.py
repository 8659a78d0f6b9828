# cython: infer_types=True, cdivision=True
"""Checks what the rest of the engine relies on, before each decision, when the `checks` option is on."""

import cython

if not cython.compiled:
    from satloom.native import Word, c_int, c_long, scramble
    from satloom.solver.cdcl.core.arena import after
    from satloom.solver.cdcl.core.clause import FIRST_CLAUSE, FLAGS, HEADER, LAZY, LEARNED, SIZE
    from satloom.solver.cdcl.core.state import ELIMINATED, State


def _token(s: State, lit: int, entry: int) -> Word:
    """Stands for one entry of a literal's lists: a clause, or the negated partner in a binary one."""
    return scramble((c_long(lit) << 32) + entry)


def _held(s: State, lit: int) -> Word:
    watches = s.watches + lit
    total: Word = 0
    for i in range(watches.split):
        total += _token(s, lit, -watches.data[i])
    for i in range((watches.split + 1) & ~1, watches.size, 2):
        total += _token(s, lit, watches.data[i + 1])
    for i in range(0, s.triples.data[watches.link - 1] if watches.link else 0, 3):
        total += _token(s, lit, s.triples.data[watches.link + i + 2])
    return total


def _is_listed(s: State, ref: int) -> bool:
    link = (s.watches + s.arena.data[ref + HEADER]).link
    for i in range(0, s.triples.data[link - 1] if link else 0, 3):
        if s.triples.data[link + i + 2] == ref:
            return True
    return False


def _is_column(s: State, ref: int) -> bool:
    low, high = c_int(0), s.columns.refs.size
    while low < high:
        middle: int = (low + high) >> 1
        if s.columns.refs.data[middle] == ref:
            return True
        if s.columns.refs.data[middle] < ref:
            low = middle + 1
        else:
            high = middle
    return False


def _owed(s: State, ref: int) -> Word:
    lits = s.arena.data + ref + HEADER
    if s.arena.data[ref + SIZE] == 2:
        return _token(s, lits[0], -lits[1]) + _token(s, lits[1], -lits[0])
    total: Word = 0
    for i in range(0 if s.columns.on and _is_column(s, ref) else 3 if _is_listed(s, ref) else 2):
        total += _token(s, lits[i], ref)
    return total


def _is_all_followed(s: State) -> bool:
    """The lists hold just what the clauses call for. Sums tell that in one pass, where looking each up is quadratic."""
    balance: Word = 0
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        balance += _owed(s, ref)
        ref = after(s, ref)
    for lit in range(2, 2 * s.vars.count + 2):
        balance -= _held(s, lit)
    return balance == 0


def _clause_holds(s: State, ref: int) -> bool:
    clause = s.arena.data + ref
    unassigned = 0
    true = 0
    for i in range(clause[SIZE]):
        lit = clause[HEADER + i]
        if lit < 2 or lit >> 1 > s.vars.count or s.vars.role[lit >> 1] & ELIMINATED:
            return False
        unassigned += s.trail.value[lit] == 0
        true += s.trail.value[lit] > 0
    # A clause learned under an enumeration's path, or on a long schedule, may be unit on a level below the backjump.
    needed = 1 if (s.path.floor or s.store.serial.tasks.size) and clause[FLAGS] & LEARNED else 2
    return true > 0 or unassigned >= needed


def _reason_holds(s: State, position: int) -> bool:
    lit = s.trail.lits[position]
    origin = s.trail.origin + (lit >> 1)
    reason = origin[0].reason
    if s.trail.value[lit] != 1 or s.trail.value[lit ^ 1] != -1 or origin[0].position != position:
        return False
    if not origin[0].level or reason == LAZY:
        return True
    if not reason:
        return s.trail.level_start[origin[0].level] == position
    if reason < 0:
        return s.trail.value[-reason] < 0 and s.trail.origin[-reason >> 1].position < position
    for i in range(s.arena.data[reason + SIZE]):
        other = s.arena.data[reason + HEADER + i]
        if other != lit and (s.trail.value[other] >= 0 or s.trail.origin[other >> 1].position >= position):
            return False
    return True


def invariants_hold(s: State) -> bool:
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        if not _clause_holds(s, ref):
            return False
        ref = after(s, ref)
    for position in range(s.trail.size):
        if not _reason_holds(s, position):
            return False
    for var in range(1, s.vars.count + 1):
        if s.scratch.seen[var] or s.scratch.level_seen[var] or s.scratch.tally[2 * var]:
            return False
        if s.scratch.mark[2 * var] or s.scratch.mark[2 * var + 1]:
            return False
        if not s.trail.value[2 * var] and not s.vars.role[var] & ELIMINATED:
            links = s.queue.links
            if not s.heap.index[var] if s.mode.stable else links[var].stamp > links[s.queue.cursor].stamp:
                return False
    return ref == s.arena.size and not s.scratch.stack.size and not s.scratch.analyzed.size and _is_all_followed(s)
