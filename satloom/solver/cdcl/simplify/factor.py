# cython: infer_types=True, cdivision=True
"""Bounded variable addition (Manthey, Heule and Biere) over binary clauses.

If every literal of A forms a clause with every literal of B, as in a pairwise at-most-one, then a new
variable x turns those |A| * |B| clauses into (a | x) and (~x | b). The search can then learn about whole groups.
Here a watch list holds the partners of its literal in binary clauses.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Vec, c_int, c_long, memset, push, push2, sort_pairs
    from satloom.solver.cdcl.core.arena import after, rebuild, store, sweep
    from satloom.solver.cdcl.core.clause import FIRST_CLAUSE, FLAGS, HEADER, LEARNED, SIZE
    from satloom.solver.cdcl.core.proof import log_clause
    from satloom.solver.cdcl.core.state import INVENTED, State
    from satloom.solver.cdcl.heuristics.decide import new_variable

    RANKS = 1_000_000


def _pair_up(s: State, first: int, second: int) -> None:
    push(s.watches + first, second)
    push(s.watches + second, first)


def _take_binaries(s: State) -> None:
    """Move the original binary clauses from the arena into the lists, without repeats."""
    ref = c_int(FIRST_CLAUSE)
    kept = ref
    data = s.arena.data
    while ref < s.arena.size:
        length = HEADER + data[ref + SIZE]
        if data[ref + SIZE] == 2 and not data[ref + FLAGS] & LEARNED:
            _pair_up(s, data[ref + HEADER], data[ref + HEADER + 1])
        else:
            for i in range(length):
                data[kept + i] = data[ref + i]
            kept += length
        ref += length
    s.arena.size = kept
    for lit in range(2, 2 * s.vars.count + 2):
        partners = s.watches + lit
        kept = 0
        for i in range(partners.size):
            if not s.scratch.mark[partners.data[i]]:
                s.scratch.mark[partners.data[i]] = 1
                partners.data[kept] = partners.data[i]
                kept += 1
        partners.size = kept
        _set_marks(s, partners, 0)


def _rank_literals(s: State) -> None:
    """Ties go by the first long clause that a variable is in, so that parallel constraints are cut alike."""
    rank = 0
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        for i in range(0 if s.arena.data[ref + FLAGS] & LEARNED else s.arena.data[ref + SIZE]):
            lit = s.arena.data[ref + HEADER + i] ^ 1
            s.scratch.lowlink[lit] = s.scratch.lowlink[lit] or rank - RANKS
        rank = min(rank + 1, RANKS - 1)
        ref = after(s, ref)


def _return_binaries(s: State) -> None:
    for lit in range(2, 2 * s.vars.count + 2):
        partners = s.watches + lit
        for i in range(partners.size):
            if lit < partners.data[i]:
                s.scratch.clause.size = 0
                push2(s.scratch.clause, lit, partners.data[i])
                store(s, s.scratch.clause, 0)


def _set_marks(s: State, lits: Vec, mark: int) -> None:
    for i in range(lits.size):
        s.scratch.mark[lits.data[i]] = mark


def _filter(s: State, lits: Vec, mark: int) -> None:
    """Keep the literals that bear this mark."""
    kept = 0
    for i in range(lits.size):
        if s.scratch.mark[lits.data[i]] == mark:
            lits.data[kept] = lits.data[i]
            kept += 1
    lits.size = kept


def _best_addition(s: State, left: Vec, right: Vec) -> int:
    """The literal that is a partner of the most in `right`, if adding it to `left` saves more clauses."""
    s.scratch.pairs.size = 0
    _set_marks(s, left, 1)
    for i in range(right.size):
        partners = s.watches + right.data[i]
        s.ticks += 1 + (partners.size >> 2)
        for j in range(partners.size):
            lit = partners.data[j]
            if not s.scratch.mark[lit]:
                if not s.scratch.tally[lit]:
                    push(s.scratch.pairs, lit)
                s.scratch.tally[lit] += 1
    _set_marks(s, left, 0)
    best = 0
    most = 0
    for i in range(s.scratch.pairs.size):
        lit = s.scratch.pairs.data[i]
        tally = s.scratch.tally[lit]
        if tally > most or (tally == most and (s.scratch.lowlink[lit] - s.scratch.lowlink[best] or lit - best) < 0):
            best = lit
            most = tally
        s.scratch.tally[lit] = 0
    return best if c_long(left.size) * (most - 1) > c_long(left.size - 1) * (right.size - 1) else 0


def _log_binary(s: State, first: int, second: int, deleted: bool) -> None:
    s.scratch.clause.size = 0
    push2(s.scratch.clause, first, second)
    log_clause(s, s.scratch.clause.data, 2, deleted)


def _reconnect(s: State, lits: Vec, old_partners: Vec, new_partner: int) -> None:
    _set_marks(s, old_partners, 1)
    for i in range(lits.size):
        _filter(s, s.watches + lits.data[i], 0)
        _pair_up(s, new_partner, lits.data[i])
        _log_binary(s, new_partner, lits.data[i], False)  # the new literal comes first: it is the RAT pivot
    _set_marks(s, old_partners, 0)


def _factor_literal(s: State, lit: int, left: Vec, right: Vec) -> bool:
    push(left, lit)
    for i in range((s.watches + lit).size):
        push(right, (s.watches + lit).data[i])
    while True:
        addition = _best_addition(s, left, right)
        if not addition:
            break
        push(left, addition)
        _set_marks(s, s.watches + addition, 1)
        _filter(s, right, 1)
        _set_marks(s, s.watches + addition, 0)
    pays = c_long(left.size) * right.size - left.size - right.size > s.simplify.growth
    if pays:
        s.count.factored += 1
        var = new_variable(s, s.vars.inner.size - 1 + s.count.factored)
        s.vars.role[var] |= INVENTED
        _reconnect(s, left, right, 2 * var)
        _reconnect(s, right, left, 2 * var + 1)
        for i in range(left.size if s.proof.on else 0):
            for j in range(right.size):
                _log_binary(s, left.data[i], right.data[j], True)
    left.size = 0
    right.size = 0
    return pays


def factor(s: State, effort: Long) -> None:
    sweep(s)
    _take_binaries(s)
    _rank_literals(s)
    limit = s.ticks + effort
    progress = True
    while progress and not s.unsat:
        progress = False
        s.scratch.schedule.size = 0
        for lit in range(2, 2 * s.vars.count + 2):
            if (s.watches + lit).size > 2:
                push2(s.scratch.schedule, s.scratch.lowlink[lit] - RANKS * min((s.watches + lit).size, 2000), lit)
        sort_pairs(s.scratch.schedule)
        for i in range(0, s.scratch.schedule.size, 2):
            lit = s.scratch.schedule.data[i + 1]
            if s.ticks < limit and not s.limit.stop and _factor_literal(s, lit, s.scratch.stack, s.scratch.analyzed):
                progress = True
    memset(s.scratch.lowlink, 0, 8 * c_long(s.vars.count + 1))
    _return_binaries(s)
    rebuild(s)
