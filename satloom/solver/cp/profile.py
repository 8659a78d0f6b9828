# cython: infer_types=True, cdivision=True
"""A resource's *profile*: its load over time, as pairs of a time and the load from then on.

The first time lies before any other, the first and the last load are 0, and no two neighbours have the same load. So
tasks that are packed tightly take little room, and a schedule that is built from the front changes only near its end.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Longs, c_long, memmove


def start_profile(steps: Longs) -> int:
    """Returns the number of pairs. Each task needs room for two more."""
    steps[0], steps[1] = -(1 << 62), 0
    return 1


def step_of(steps: Longs, size: int, time: Long) -> int:
    low: int = 0
    while low + 1 < size:
        middle: int = (low + size) >> 1
        if steps[2 * middle] <= time:
            low = middle
        else:
            size = middle
    return low


def _cut_at(steps: Longs, size: int, time: Long) -> int:
    at: int = step_of(steps, size, time)
    if steps[2 * at] == time:
        return size
    memmove(steps + 2 * at + 2, steps + 2 * at, 16 * c_long(size - at))
    steps[2 * at + 2] = time
    return size + 1


def _merge_at(steps: Longs, size: int, at: int) -> int:
    if steps[2 * at + 1] != steps[2 * at - 1]:
        return size
    memmove(steps + 2 * at, steps + 2 * at + 2, 16 * c_long(size - at - 1))
    return size - 1


def add_load(steps: Longs, size: int, start: Long, end: Long, change: Long) -> int:
    """Returns the new number of pairs."""
    size = _cut_at(steps, _cut_at(steps, size, start), end)
    first: int = step_of(steps, size, start)
    at: int = first
    while steps[2 * at] < end:
        steps[2 * at + 1] += change
        at += 1
    return _merge_at(steps, _merge_at(steps, size, at), first)


def highest_step(steps: Longs, size: int, start: Long, end: Long) -> int:
    """The first with the most load between these times."""
    best: int = step_of(steps, size, start)
    at: int = best + 1
    while at < size and steps[2 * at] < end:
        best = at if steps[2 * at + 1] > steps[2 * best + 1] else best
        at += 1
    return best


def first_fit(steps: Longs, size: int, start: Long, last: Long, length: Long, room: Long) -> Long:
    """The first time from `start` on after which the load stays within `room` for so long; or some time past `last`."""
    at: int = step_of(steps, size, start)
    while at + 1 < size and steps[2 * at] < start + length and start <= last:
        start = steps[2 * at + 2] if steps[2 * at + 1] > room else start
        at += 1
    return start if room >= 0 else last + 1


def last_fit(steps: Longs, size: int, start: Long, first: Long, length: Long, room: Long) -> Long:
    """The same, back in time."""
    at: int = min(step_of(steps, size, start + length - 1), size - 2)
    while at > 0 and steps[2 * at + 2] > start and start >= first:
        start = steps[2 * at] - length if steps[2 * at + 1] > room else start
        at -= 1
    return start if room >= 0 else first - 1
