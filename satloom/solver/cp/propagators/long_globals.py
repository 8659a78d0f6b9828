# cython: infer_types=True, cdivision=True
"""What a long `all_different`, `no_overlap` or `cumulative` does in place of reading all its terms at each decision.

Its profile shows at once whether the placed tasks fit. Only the task that last found no room is pushed past them, since
to push all would take the square of their number. The usual propagator still runs, for a share of the time.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Longs, Pointer, c_long
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator, Resource
    from satloom.solver.cp.bounds import because_at_least, because_at_most, because_true, fail, set_at_least
    from satloom.solver.cp.kinds import ALL_DIFFERENT, least, most
    from satloom.solver.cp.profile import first_fit, highest_step
    from satloom.solver.cp.resources import (
        DEMAND,
        LENGTH,
        START,
        capacity_of,
        capacity_term,
        is_deep,
        numbers_of,
        place,
        presence,
        resource_of,
        takes_room,
    )

    RATION = 30  # ticks for each task, after which a run of the usual propagator only checks
    BURST = 4  # runs that may be saved up near the root
    PAUSE = 4  # between two runs, in times the length of the first


def _because_takes(s: State, task: Pointer[Propagator], length: Long, demand: Long) -> None:
    because_true(s, presence(s, task))
    because_at_least(s, s.store.terms + task[0].terms + 1, length)
    because_at_least(s, s.store.terms + task[0].terms + 2, demand)


def _because_placed(s: State, resource: Pointer[Resource], start: Long, end: Long) -> None:
    """The load between these times, and the capacity. The terms of an `all_different` need only lie there."""
    owner = s.store.propagators + resource[0].owner
    for at in range(1, resource[0].count + 1):
        task = owner + at
        placed, term = numbers_of(s, task), s.store.terms + task[0].terms
        if placed[LENGTH] and placed[START] < end and start < placed[START] + placed[LENGTH]:
            if owner[0].kind == ALL_DIFFERENT:
                because_at_least(s, term, start)
                because_at_most(s, term, end - 1)
            else:
                because_at_least(s, term, min(placed[START], end - placed[LENGTH]))
                because_at_most(s, term, max(placed[START], start))
                _because_takes(s, task, placed[LENGTH], placed[DEMAND])
    if capacity_term(s, resource):
        because_at_most(s, capacity_term(s, resource), capacity_of(s, resource))
    s.ticks += resource[0].count >> 2


def propagate_task(s: State, task: Pointer[Propagator]) -> bool:
    start, resource = s.store.terms + task[0].terms, resource_of(s, task)
    if not takes_room(s, task):
        return True
    low, high = least(s, start), most(s, start)
    is_enforced: bool = s.trail.value[s.store.propagators[resource[0].owner].enforcement] > 0
    if low == high:
        place(s, s.store.running.propagator)
        return not is_enforced or check_profile(s, resource)
    if start[0].view >> 1 != s.store.serial.blocked or not is_enforced:
        return True
    length, demand = least(s, start + 1), least(s, start + 2)
    room = capacity_of(s, resource) - demand
    time = min(first_fit(resource[0].steps, resource[0].size, low, high, length, room), high + 1)
    if time == low:
        return True
    s.store.running.propagator = resource[0].owner
    _because_placed(s, resource, low, time - 1 + length)
    _because_takes(s, task, length, demand)
    because_at_least(s, start, low)
    return set_at_least(s, start, time)


def check_profile(s: State, resource: Pointer[Resource]) -> bool:
    if resource[0].peak <= capacity_of(s, resource):
        return True
    steps, size = resource[0].steps, resource[0].size
    time = steps[2 * highest_step(steps, size, steps[0], steps[2 * size - 2])]
    s.store.running.propagator = resource[0].owner
    _because_placed(s, resource, time, time + 1)
    return fail(s)


def _due(s: State, resource: Pointer[Resource]) -> Longs:
    """What is found near the root holds for longer, so runs further down do not use up its share."""
    due: Longs = cython.address(resource[0].deep_due) if is_deep(s) else cython.address(resource[0].due)
    return due


def begin_rationed(s: State, resource: Pointer[Resource]) -> bool:
    """Whether the usual propagator is due. If so, it has its ration."""
    if s.ticks < _due(s, resource)[0]:
        return False
    s.store.is_rationed, s.store.run_ends = True, s.ticks + RATION * c_long(resource[0].count)
    return True


def end_rationed(s: State, resource: Pointer[Resource], began: Long) -> None:
    """Pauses that were longer than need be allow a few runs in a row."""
    s.store.is_rationed = False
    due, pause = _due(s, resource), PAUSE * (s.ticks - began) * s.store.serial.resource_count
    due[0] = max(due[0], s.ticks if is_deep(s) else s.ticks - BURST * pause) + pause
