# cython: infer_types=True, cdivision=True
"""Decisions where there are integers, and the recycling of their literals."""

import cython

if not cython.compiled:
    from satloom.native import Long, c_int, c_long, memset
    from satloom.solver.cdcl.core.arena import after
    from satloom.solver.cdcl.core.clause import FIRST_CLAUSE, HEADER, SIZE
    from satloom.solver.cdcl.core.propagate import open_level
    from satloom.solver.cdcl.core.state import INVENTED, State
    from satloom.solver.cdcl.heuristics.decide import backtrack, decide
    from satloom.solver.cp.direct_encoding import first_to_fail
    from satloom.solver.cp.kinds import ALL_COMPARED, WINDOW
    from satloom.solver.cp.order_encoding import give_back, literal_for
    from satloom.solver.cp.propagators.matching import follow_matching
    from satloom.solver.cp.serial import place_next
    from satloom.solver.cp.strategy import follow_strategy

    TRUST = 30  # conflicts that an integer may be in, before its range is halved in place of trying one value
    MADE = 10  # bound literals for each integer, after which those that are in no clause are dropped


def first_open(s: State) -> int:
    """An integer that has no value yet, or 0."""
    at = s.store.first_open
    while at < s.store.integer_count and s.store.low[2 * at] + s.store.low[2 * at + 1] == 0:
        at += 1
    s.store.first_open = at
    return at if at < s.store.integer_count else 0


def _split(s: State, number: int) -> int:
    x = s.store.integers + number
    low, high = s.store.low[2 * number], -s.store.low[2 * number + 1]
    wanted: Long = max(low, min(x[0].saved, high)) if x[0].has_saved else low
    if x[0].conflicts > TRUST and (wanted != x[0].saved or not x[0].has_saved):
        middle = low + (high - low) // 2
        return literal_for(s, 2 * number, middle + 1) ^ (wanted <= middle)
    return literal_for(s, 2 * number, wanted) if wanted > low else literal_for(s, 2 * number + 1, -low)


def _earliest(s: State) -> int:
    """Build a schedule from the front: split the open variable with the least lower bound. 0 if there is none."""
    low = s.store.low
    best: int = 0
    count: int = s.store.stated.size
    while not best and s.store.turns.first_stated < count:
        first: int = s.store.turns.first_stated
        end: int = min(first + WINDOW, count) if count > ALL_COMPARED else count
        for i in range(first, end):
            view: int = 2 * s.store.stated.data[i]
            if low[view] + low[view + 1] < 0:
                if not best or low[view] < low[best] or (low[view] == low[best] and low[view + 1] > low[best + 1]):
                    best = view
        s.ticks += (end - first) >> 3
        s.store.turns.first_stated = first if best else end
    return _split(s, best >> 1) if best else 0


def _change_turn(s: State) -> None:
    """Taking the fewest values first gets a quarter of the time. It leaves the order and the phases as they were."""
    turns = cython.address(s.store.turns)
    backtrack(s, s.query.assumptions.size)
    turns[0].is_on = not turns[0].is_on
    if turns[0].is_on:
        turns[0].count += 1
        turns[0].started_at = s.ticks
        turns[0].due = s.count.conflicts + 1 + c_long(s.options.interval) * turns[0].count // 8
    else:
        turns[0].due = s.ticks + 3 * (s.ticks - turns[0].started_at)


def branch(s: State) -> int:
    if s.trail.depth <= s.query.assumptions.size and s.store.made > MADE * c_long(s.store.integer_count + 2000):
        s.due.simplify, s.store.made = 0, s.options.interval  # decisions made them, and no conflict brings `recycle`
    if s.store.has_lp and not s.store.is_advised:
        return 1
    s.store.is_advised = False
    if s.store.aim and s.store.low[s.store.aim] + s.store.low[s.store.aim ^ 1] < 0:
        s.count.decisions += 1
        open_level(s, literal_for(s, s.store.aim ^ 1, -s.store.low[s.store.aim]))
        return 0
    if s.store.strategy.phases.size:
        chosen = follow_strategy(s)
        if chosen:
            s.count.decisions += 1
            open_level(s, chosen)
            return 0
    if s.store.dive.matchings.size and follow_matching(s):
        return 0
    now = s.count.conflicts if s.store.turns.is_on else s.ticks
    if now >= s.store.turns.due and s.options.first_fail and s.store.choice_count + s.store.stated.size > 1:
        _change_turn(s)
        return 0
    s.phases.probing = s.store.turns.is_on
    has_literals: bool = s.trail.size + s.vars.eliminated < s.vars.count
    if s.store.serial.tasks.size and (s.store.turns.is_on or not has_literals) and place_next(s):
        return 0
    lit = (first_to_fail(s) or _earliest(s)) if s.store.turns.is_on else 0
    if lit:
        s.count.decisions += 1
        open_level(s, lit)
    elif has_literals:
        decide(s)
    else:
        s.count.decisions += 1
        open_level(s, _split(s, first_open(s)))
    return 0


def recycle(s: State) -> None:
    """At level 0, drop the bound literals that were made on demand and are in no clause any more."""
    if s.store.made < s.options.interval or s.store.head < s.trail.size:
        return
    s.store.made = 0
    used = s.scratch.seen
    for i in range(s.query.assumptions.size):
        used[s.query.assumptions.data[i] >> 1] = 1
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        for i in range(s.arena.data[ref + SIZE]):
            used[s.arena.data[ref + HEADER + i] >> 1] = 1
        ref = after(s, ref)
    ref = 0
    while ref < s.simplify.extension.size:
        for i in range(s.simplify.extension.data[ref]):
            used[s.simplify.extension.data[ref + 1 + i] >> 1] = 1
        ref += s.simplify.extension.data[ref] + 2
    for number in range(s.store.integer_count):
        x = s.store.integers + number
        kept: int = 0
        for at in range(x[0].size):
            var = x[0].bound_literals[at].lit >> 1
            if s.trail.value[2 * var]:
                continue
            if s.vars.role[var] & INVENTED and not used[var]:
                give_back(s, var)
            else:
                x[0].bound_literals[kept] = x[0].bound_literals[at]
                kept += 1
        x[0].size = kept
    memset(used, 0, c_long(s.vars.count + 1))
