# cython: infer_types=True, cdivision=True
"""Tasks never need more than the capacity: time-tabling, explained as by Schutt and others, and a check of energy.

A task's *core* is the time in which it runs wherever it starts. The cores add up to the *profile*.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Longs, Pointer
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator, Tasks
    from satloom.solver.cp.bounds import (
        because_at_least,
        because_at_most,
        because_true,
        fail,
        set_at_least,
        set_true,
    )
    from satloom.solver.cp.kinds import least, most, orders_of, should_yield, sort_by
    from satloom.solver.cp.propagators.energy import check_windows
    from satloom.solver.cp.propagators.tasks import (
        because_ends_by,
        because_lasts,
        because_starts_from,
        critical_place,
        is_present,
        load_tasks,
        plant,
        start_from,
        take_out,
    )

    MOST_TASKS = 300
    LONGEST_PAUSE = 500


def _demand(s: State, t: Pointer[Tasks], i: int) -> Long:
    """0 unless it is present."""
    return t[0].free[i]


def _because_needs(s: State, t: Pointer[Tasks], i: int) -> None:
    because_lasts(s, t, i)
    because_at_least(s, t[0].durations + t[0].size + i, _demand(s, t, i))


def _explain_load(s: State, t: Pointer[Tasks], start: Long, end: Long, spare: Long) -> None:
    """The cores that cover this time, but for some whose demands add up to no more than `spare`."""
    for i in range(t[0].size):
        length = t[0].length[i]
        if t[0].latest[i] - length <= start and end <= t[0].earliest[i] + length:
            if _demand(s, t, i) <= spare:
                spare -= _demand(s, t, i)
            else:
                because_starts_from(s, t, i, end - length)
                because_ends_by(s, t, i, start + length)
                _because_needs(s, t, i)
    s.ticks += t[0].size >> 1


def _build_profile(s: State, p: Pointer[Propagator], t: Pointer[Tasks], times: Longs, heights: Longs) -> int:
    """The number of its steps. Each lasts until the next, and the last is at height 0."""
    size = t[0].size
    opens, closes = t[0].energy, t[0].grey_energy
    for i in range(size):
        opens[i], closes[i] = t[0].latest[i] - t[0].length[i], t[0].earliest[i] + t[0].length[i]
    by_open, by_close = orders_of(s, p, 2 * t[0].flip, size), orders_of(s, p, 2 * t[0].flip + 1, size)
    sort_by(by_open, opens, size)
    sort_by(by_close, closes, size)
    steps: int = 0
    opened: int = 0
    closed: int = 0
    height = 0
    while closed < size:
        is_opening: bool = opened < size and opens[by_open[opened]] < closes[by_close[closed]]
        i = by_open[opened] if is_opening else by_close[closed]
        opened += is_opening
        closed += not is_opening
        if opens[i] < closes[i] and _demand(s, t, i):
            time = opens[i] if is_opening else closes[i]
            height += _demand(s, t, i) if is_opening else -_demand(s, t, i)
            steps += not steps or times[steps - 1] != time
            times[steps - 1], heights[steps - 1] = time, height
    return steps


def _step_at(times: Longs, steps: int, time: Long) -> int:
    low: int = 0
    while low + 1 < steps:
        middle: int = (low + steps) >> 1
        if times[middle] <= time:
            low = middle
        else:
            steps = middle
    return low


def _push_task(s: State, p: Pointer[Propagator], t: Pointer[Tasks], i: int, steps: int, room: Long) -> bool:
    """Move a task past each step that has no room for it."""
    start, length = t[0].earliest[i], t[0].length[i]
    core_start, core_end = t[0].latest[i] - length, start + length
    capacity, times, heights = t[0].starts + 3 * t[0].size, t[0].free + t[0].size, t[0].free + 3 * t[0].size
    for at in range(_step_at(times, steps, start), steps - 1):
        if times[at] >= start + length or should_yield(s, p):
            break
        excess = heights[at] + _demand(s, t, i) - room
        if excess > 0 and times[at + 1] > start and not (core_start <= times[at] < core_end):
            clash = min(times[at + 1], start + length) - 1
            _explain_load(s, t, clash, times[at + 1], excess - 1)
            because_starts_from(s, t, i, clash + 1 - length)
            _because_needs(s, t, i)
            because_at_most(s, capacity, room)
            start = times[at + 1]
            if not start_from(s, t, i, start):
                return False
    return True


def _drop_if_no_room(s: State, t: Pointer[Tasks], i: int, times: Longs, heights: Longs, steps: int, room: Long) -> bool:
    """For a task that may be absent: it is, if the steps that have no room for it leave it no start."""
    length, demand = t[0].length[i], least(s, t[0].durations + t[0].size + i)
    for is_explaining in range(2):
        start: Long = t[0].earliest[i]
        for at in range(_step_at(times, steps, start), steps - 1 if demand <= room else 0):
            if times[at] >= start + length or start + length > t[0].latest[i]:
                break
            s.ticks += s.store.is_rationed
            excess = heights[at] + demand - room
            if excess > 0 and times[at + 1] > start:
                if is_explaining:
                    _explain_load(s, t, min(times[at + 1], start + length) - 1, times[at + 1], excess - 1)
                start = times[at + 1]
        if demand <= room and start + length <= t[0].latest[i]:
            return True
    if demand <= room:
        because_starts_from(s, t, i, t[0].earliest[i])
        because_ends_by(s, t, i, t[0].latest[i])
    because_lasts(s, t, i)
    because_at_least(s, t[0].durations + t[0].size + i, demand)
    because_at_most(s, t[0].starts + 3 * t[0].size, room)
    return set_true(s, t[0].present[i] ^ 1)


def _time_table(s: State, p: Pointer[Propagator], t: Pointer[Tasks], flip: int) -> bool:
    size: int = p[0].size // 3
    load_tasks(s, t, p, size, flip)
    capacity = t[0].starts + 3 * size
    for i in range(size):
        t[0].free[i] = least(s, t[0].durations + size + i) if t[0].length[i] and is_present(s, t, i) else 0
    times, heights = t[0].free + size, t[0].free + 3 * size
    steps = _build_profile(s, p, t, times, heights)
    room = most(s, capacity)
    peak = 0
    for at in range(steps):
        peak = max(peak, heights[at])
        if heights[at] > least(s, capacity) and not should_yield(s, p):
            middle = times[at] + (times[at + 1] - times[at] - 1) // 2
            needed = min(heights[at], room + 1)
            _explain_load(s, t, middle, middle + 1, heights[at] - needed)
            if not set_at_least(s, capacity, needed):
                return False
    for i in range(size):
        if should_yield(s, p):
            break
        if not is_present(s, t, i):
            if t[0].length[i] and not flip and not _drop_if_no_room(s, t, i, times, heights, steps, room):
                return False
            continue
        if _demand(s, t, i) > room:
            if t[0].is_optional:
                because_true(s, t[0].present[i])
            because_at_least(s, t[0].durations + i, 1)
            because_at_least(s, t[0].durations + size + i, _demand(s, t, i))
            return set_at_least(s, capacity, _demand(s, t, i))
        if _demand(s, t, i) and _demand(s, t, i) + peak > room and t[0].earliest[i] + t[0].length[i] < t[0].latest[i]:
            if not _push_task(s, p, t, i, steps, room):
                return False
    s.ticks += 2 * size
    return True


def _check_energy(s: State, p: Pointer[Propagator], t: Pointer[Tasks]) -> bool:
    """No window holds more work than fits in it (Wolf and Schrader)."""
    size = t[0].size
    capacity = t[0].starts + 3 * size
    room = most(s, capacity)
    energies = t[0].free + size
    for i in range(size):
        energies[i] = t[0].length[i] * _demand(s, t, i)
    by_start, by_end = orders_of(s, p, 0, size) + size, orders_of(s, p, 1, size) + size
    if by_start[0] == by_start[1]:
        for i in range(size):
            by_start[i], by_end[i] = i, i
    plant(s, t, by_start, energies, room)
    sort_by(by_end, t[0].latest, size)
    for k in range(size - 1, -1, -1):
        end = t[0].latest[by_end[k]]
        if t[0].energy[1] and t[0].envelope[1] > room * end:
            first = critical_place(t, 1)
            for at in range(first, size):
                if t[0].energy[t[0].leaves + at]:
                    because_starts_from(s, t, by_start[at], t[0].earliest[by_start[first]])
                    because_ends_by(s, t, by_start[at], end)
                    _because_needs(s, t, by_start[at])
            because_at_most(s, capacity, room)
            return fail(s)
        take_out(s, t, by_end[k], False)
    return True


def _timetable_edges(s: State, p: Pointer[Propagator], t: Pointer[Tasks], flip: int) -> int:
    size = t[0].size
    load_tasks(s, t, p, size, flip)
    times, heights, sums, before = t[0].free + size, t[0].free + 3 * size, t[0].free + 5 * size, t[0].free + 7 * size
    steps = _build_profile(s, p, t, times, heights)
    for at in range(steps):
        sums[at] = sums[at - 1] + heights[at - 1] * (times[at] - times[at - 1]) if at else 0
    for i in range(2 * size):
        time = t[0].earliest[i] if i < size else t[0].latest[i - size]
        step = _step_at(times, steps, time)
        before[i] = sums[step] + heights[step] * (time - times[step]) if steps and time > times[0] else 0
    by_start = orders_of(s, p, 3 if flip else 2, size) + size
    for i in range(size if by_start[0] == by_start[1] else 0):
        by_start[i] = i
    sort_by(by_start, t[0].earliest, size)
    return check_windows(s, t, by_start, before, most(s, t[0].starts + 3 * size))


def _reason_by_energy(s: State, p: Pointer[Propagator], t: Pointer[Tasks]) -> bool:
    """It takes quadratic time, so it is left out for longer after each run that finds nothing."""
    pause = s.store.numbers + p[0].numbers + 1  # the calls that are left of it, and its length
    pause[0] -= 1
    if (pause[0] > 0 and s.trail.depth > 1) or not 2 < t[0].size <= MOST_TASKS or not s.options.energy:
        return True
    raised = _timetable_edges(s, p, t, 0) or _timetable_edges(s, p, t, 1)
    pause[1] = pause[1] // 2 if raised else min(pause[1] + 1 + pause[1] // 8, LONGEST_PAUSE)
    pause[0] = pause[1]
    return raised >= 0


def propagate_cumulative(s: State, p: Pointer[Propagator]) -> bool:
    tasks = cython.address(s.store.tasks)
    if not (_time_table(s, p, tasks, 0) and _time_table(s, p, tasks, 1)):
        return False
    if (p[0].next and not s.store.is_rationed) or not s.store.numbers[p[0].numbers]:
        return True
    return _check_energy(s, p, tasks) and _reason_by_energy(s, p, tasks)
