# cython: infer_types=True, cdivision=True
"""The terms of an `all_different` can each have a value of their own (Régin), as far as their value literals show.

Clauses take exponential time to see that they cannot. This prunes nothing, and no event wakes it: a search that has had
conflicts runs it now and then, and *dives* along the matching until the next conflict. With few terms, as
in a puzzle, the usual search does better than a dive.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Longs, Pointer, c_long
    from satloom.solver.cdcl.core.propagate import open_level
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator
    from satloom.solver.cp.bounds import because_true, enqueue, fail
    from satloom.solver.cp.kinds import LONGEST_RUN

    CONFLICTS_BETWEEN = 50
    TIMES_BETWEEN = 30  # the ticks that the matchings and the dive took


def _row_starts(s: State, p: Pointer[Propagator]) -> Longs:
    """They are followed by the value of each literal."""
    return s.store.numbers + p[0].numbers + 2


def _matched(s: State, p: Pointer[Propagator]) -> Longs:
    """For each term, the place of a literal, or -1."""
    return _row_starts(s, p) + s.store.numbers[p[0].numbers] + 1 + p[0].lit_count


def _augment(s: State, p: Pointer[Propagator], term: int) -> bool:
    """By a shortest alternating path. If there is none, the terms that it reached have too few values (Hall)."""
    size, count = s.store.numbers[p[0].numbers], s.store.numbers[p[0].numbers + 1]
    starts, matched, lits = _row_starts(s, p), _matched(s, p), s.store.lits.data + p[0].lits
    values, holders = starts + size + 1, s.store.work
    seen_by, arcs, tails, queue = holders + count, holders + 2 * count, holders + 3 * count, holders + 4 * count
    queue[0] = term
    head: int = 0
    end: int = 1
    while head < end:
        row = queue[head]
        head += 1
        s.ticks += 1 + ((starts[row + 1] - starts[row]) >> 2)
        for at in range(starts[row], starts[row + 1]):
            value: Long = values[at]
            if s.trail.value[lits[at]] < 0 or seen_by[value] == term:
                continue
            seen_by[value], arcs[value], tails[value] = term, at, row
            if holders[value] < 0:
                while value >= 0:
                    old = matched[tails[value]]
                    matched[tails[value]], holders[value] = arcs[value], tails[value]
                    value = values[old] if old >= 0 else -1
                return True
            queue[end] = holders[value]
            end += 1
    for head in range(end):
        for at in range(starts[queue[head]], starts[queue[head] + 1]):
            if seen_by[values[at]] != term:
                because_true(s, lits[at] ^ 1)
    return fail(s)


def propagate_matching(s: State, p: Pointer[Propagator]) -> bool:
    """The matching is kept from run to run, and only mended."""
    size, count = s.store.numbers[p[0].numbers], s.store.numbers[p[0].numbers + 1]
    values, matched, holders = _row_starts(s, p) + size + 1, _matched(s, p), s.store.work
    for value in range(2 * count):
        holders[value] = -1
    for term in range(size):
        if matched[term] >= 0 and s.trail.value[s.store.lits.data[p[0].lits + matched[term]]] < 0:
            matched[term] = -1
        if matched[term] >= 0:
            holders[values[matched[term]]] = term
    s.ticks += (size + count) >> 2
    for term in range(size):
        if s.ticks > s.store.run_ends:  # for the clock to be read
            enqueue(s, s.store.running.propagator)
            break
        if matched[term] < 0 and not _augment(s, p, term):
            return False
    s.store.dive.next = 0
    return True


def _go_deeper(s: State) -> bool:
    dive = cython.address(s.store.dive)
    number = dive[0].matchings.data[dive[0].count % dive[0].matchings.size]
    p = s.store.propagators + number
    if s.count.conflicts > dive[0].conflicts or s.ticks - dive[0].began > LONGEST_RUN + 50 * c_long(p[0].lit_count):
        return False
    size = s.store.numbers[p[0].numbers]
    is_worthwhile: bool = 10 * size > s.options.interval and s.trail.value[p[0].enforcement] > 0
    while is_worthwhile and dive[0].next < size:
        at = _matched(s, p)[dive[0].next]
        lit = s.store.lits.data[p[0].lits + at] if at >= 0 else s.store.true ^ 1
        if s.trail.value[lit] < 0:
            enqueue(s, number)
            return True
        dive[0].next += 1
        if not s.trail.value[lit]:
            s.count.decisions += 1
            s.phases.probing = True
            open_level(s, lit)
            return True
    return False


def follow_matching(s: State) -> bool:
    """Makes a decision or gives the propagators work, if a dive is due or under way. They take it in turns."""
    dive = cython.address(s.store.dive)
    if dive[0].is_on:
        dive[0].is_on = _go_deeper(s)
        dive[0].due = s.ticks + TIMES_BETWEEN * (s.ticks - dive[0].began)
    elif s.trail.depth <= s.query.assumptions.size and s.ticks >= dive[0].due:
        if s.count.conflicts >= dive[0].conflicts + min(CONFLICTS_BETWEEN, s.options.interval):
            dive[0].is_on, dive[0].began, dive[0].conflicts = True, s.ticks, s.count.conflicts
            dive[0].count += 1
            for at in range(dive[0].matchings.size):
                enqueue(s, dive[0].matchings.data[at])
    return s.store.dive.is_on
