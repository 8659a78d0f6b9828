# cython: infer_types=True, cdivision=True
"""No two terms are equal, as far as their bounds show (Puget).

The terms are placed in order of their upper bounds, each at the first free value. A run of taken values that ends at
the last upper bound is a *Hall interval*: its terms need all of it, so any other must lie outside.
"""

import cython

if not cython.compiled:
    from satloom.native import Ints, Long, Longs, Pointer, memmove
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator
    from satloom.solver.cp.bounds import (
        because,
        raise_view,
    )
    from satloom.solver.cp.kinds import least, most, orders_of, should_yield, sort_by


def _first_ending_from(ends: Longs, size: int, value: Long) -> int:
    low: int = 0
    while low < size:
        middle: int = (low + size) >> 1
        if ends[middle] < value:
            low = middle + 1
        else:
            size = middle
    return low


def _within(s: State, p: Pointer[Propagator], flip: int, i: int, start: Long, end: Long, both: bool) -> None:
    term = s.store.terms + p[0].terms + i
    shift = -term[0].constant if flip else term[0].constant
    because(s, term[0].view ^ flip, start - shift)
    if both:
        because(s, term[0].view ^ flip ^ 1, shift - end)


def _narrowed(s: State, p: Pointer[Propagator], order: Ints, placed: int, start: Long, end: Long, low: Long) -> Long:
    """The start of the shortest Hall interval that ends here and holds `low`. The work space gets its terms."""
    lows, highs = s.store.work, s.store.work + p[0].size
    counts, members = s.store.work + 6 * p[0].size, s.store.work + 7 * p[0].size
    for at in range(end - start + 1):
        counts[at] = 0
    for k in range(placed):
        if lows[order[k]] >= start and highs[order[k]] <= end:
            counts[lows[order[k]] - start] += 1
    inside = 0
    for at in range(end - start, 0, -1):
        inside += counts[at]
        if start + at <= low and inside > end - start - at:
            start += at
            break
    inside = 0
    for k in range(placed):
        if lows[order[k]] >= start and highs[order[k]] <= end:
            members[inside] = order[k]
            inside += 1
    members[inside] = -1
    s.ticks += placed >> 2
    return start


def _raise_lower_bounds(s: State, p: Pointer[Propagator], flip: int) -> bool:
    size = p[0].size
    terms = s.store.terms + p[0].terms
    lows, highs = s.store.work, s.store.work + size
    starts, ends = highs + size, highs + 2 * size  # of the runs of taken values
    hall_starts, hall_ends = highs + 3 * size, highs + 4 * size
    for i in range(size):
        lows[i] = -most(s, terms + i) if flip else least(s, terms + i)
        highs[i] = -least(s, terms + i) if flip else most(s, terms + i)
    order = orders_of(s, p, flip, size)
    sort_by(order, highs, size)
    runs: int = 0
    halls: int = 0
    members: Longs = cython.NULL
    start: Long = 0
    last_low: Long = 0
    last_end: Long = 0
    for k in range(size):
        i = order[k]
        at = _first_ending_from(hall_ends, halls, lows[i])
        if at < halls and hall_starts[at] <= lows[i] and (hall_ends[at] >= highs[i] or not should_yield(s, p)):
            if not members or lows[i] != last_low or hall_ends[at] != last_end:  # mostly, many are pushed alike
                last_low, last_end = lows[i], hall_ends[at]
                start = _narrowed(s, p, order, k, hall_starts[at], last_end, last_low)
            members = s.store.work + 7 * size
            while members[0] >= 0:
                _within(s, p, flip, members[0], start, last_end, True)
                members += 1
            s.ticks += (last_end - start) >> 1
            _within(s, p, flip, i, start, 0, False)
            shift = -terms[i].constant if flip else terms[i].constant
            if not raise_view(s, terms[i].view ^ flip, hall_ends[at] + 1 - shift):
                return False
            if hall_ends[at] >= highs[i]:  # the same integer has moved since, in another term
                return True
        at = _first_ending_from(ends, runs, lows[i] - 1)
        if at < runs and starts[at] <= lows[i]:
            ends[at] += 1
        else:
            memmove(starts + at + 1, starts + at, 8 * (runs - at))
            memmove(ends + at + 1, ends + at, 8 * (runs - at))
            starts[at], ends[at] = lows[i], lows[i]
            runs += 1
        if at + 1 < runs and starts[at + 1] == ends[at] + 1:
            ends[at] = ends[at + 1]
            runs -= 1
            memmove(starts + at + 1, starts + at + 2, 8 * (runs - at - 1))
            memmove(ends + at + 1, ends + at + 2, 8 * (runs - at - 1))
        if ends[at] == highs[i]:
            while halls and hall_starts[halls - 1] >= starts[at]:
                halls -= 1
            hall_starts[halls], hall_ends[halls] = starts[at], ends[at]
            halls += 1
    s.ticks += 2 * size
    return True


def propagate_all_different(s: State, p: Pointer[Propagator]) -> bool:
    return _raise_lower_bounds(s, p, 0) and _raise_lower_bounds(s, p, 1)
