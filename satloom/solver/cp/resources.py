# cython: infer_types=True, cdivision=True
"""Keeps the profile of each long global constraint. A task is *placed* once it is present and its start is fixed.

The terms of an `all_different` are tasks that take one unit of time, on a resource with a capacity of 1.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Longs, Pointer, make_room, push, refit, release
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator, Resource, Term
    from satloom.solver.cp.kinds import CUMULATIVE, TASK, least, most
    from satloom.solver.cp.profile import add_load, highest_step, start_profile

    # A task's numbers: its resource, what it has in the profile, and how often it has found no room.
    RESOURCE = 0
    START = 1
    LENGTH = 2
    DEMAND = 3
    FAILURES = 4


def numbers_of(s: State, task: Pointer[Propagator]) -> Longs:
    return s.store.numbers + task[0].numbers


def resource_of(s: State, task: Pointer[Propagator]) -> Pointer[Resource]:
    return s.store.serial.resources + numbers_of(s, task)[RESOURCE]


def is_long(s: State, number: int) -> bool:
    return number + 1 < s.store.propagator_count and s.store.propagators[number + 1].kind == TASK


def is_deep(s: State) -> bool:
    """Whether the search is past its first decision after the assumptions."""
    return s.trail.depth > s.query.assumptions.size + 1


def capacity_term(s: State, resource: Pointer[Resource]) -> Pointer[Term]:
    """Null where it is 1."""
    owner = s.store.propagators + resource[0].owner
    none: Pointer[Term] = cython.NULL
    return s.store.terms + (owner[0].terms + owner[0].size - 1) if owner[0].kind == CUMULATIVE else none


def capacity_of(s: State, resource: Pointer[Resource]) -> Long:
    return most(s, capacity_term(s, resource)) if capacity_term(s, resource) else 1


def presence(s: State, task: Pointer[Propagator]) -> int:
    return s.store.lits.data[task[0].lits] if task[0].lit_count else s.store.true


def takes_room(s: State, task: Pointer[Propagator]) -> bool:
    terms = s.store.terms + task[0].terms
    return s.trail.value[presence(s, task)] > 0 and least(s, terms + 1) > 0 and least(s, terms + 2) > 0


def add_task(s: State, number: int) -> None:
    """The first after another kind of propagator starts that one's resource."""
    serial = cython.address(s.store.serial)
    is_first: bool = s.store.propagators[number - 1].kind != TASK
    if is_first:
        width = cython.sizeof(serial[0].resources[0])
        count = serial[0].resource_count + 1
        make_room(cython.address(serial[0].resources), cython.address(serial[0].resource_capacity), count, width)
        serial[0].resource_count = count
    resource = serial[0].resources + serial[0].resource_count - 1
    resource[0].count += 1
    make_room(cython.address(resource[0].steps), cython.address(resource[0].capacity), 2 * resource[0].count + 3, 16)
    if is_first:
        resource[0].owner, resource[0].size = number - 1, start_profile(resource[0].steps)
    numbers_of(s, s.store.propagators + number)[RESOURCE] = serial[0].resource_count - 1
    s.store.integers[s.store.terms[s.store.propagators[number].terms].view >> 1].is_start = True
    push(serial[0].order, serial[0].tasks.size)
    push(serial[0].tasks, number)
    make_room(cython.address(serial[0].keys), cython.address(serial[0].key_capacity), serial[0].tasks.size, 8)


def _resize(s: State, task: Pointer[Propagator], length: Long, demand: Long) -> None:
    resource, placed = resource_of(s, task), numbers_of(s, task)
    steps, start = resource[0].steps, placed[START]
    if placed[LENGTH]:
        resource[0].size = add_load(steps, resource[0].size, start, start + placed[LENGTH], -placed[DEMAND])
    if length:
        resource[0].size = add_load(steps, resource[0].size, start, start + length, demand)
    placed[LENGTH], placed[DEMAND] = length, demand
    s.ticks += 4


def place(s: State, number: int) -> None:
    """With as much as it must take by now."""
    task, serial = s.store.propagators + number, cython.address(s.store.serial)
    terms, resource, placed = s.store.terms + task[0].terms, resource_of(s, task), numbers_of(s, task)
    start, length, demand = least(s, terms), least(s, terms + 1), least(s, terms + 2)
    if length == placed[LENGTH] and demand == placed[DEMAND]:
        return
    if s.trail.depth:
        at, width = serial[0].placing_count, cython.sizeof(serial[0].placings[0])
        make_room(cython.address(serial[0].placings), cython.address(serial[0].placing_capacity), at + 1, width)
        serial[0].placing_count += 1
        old = serial[0].placings + at
        old[0].task, old[0].position, old[0].peak = number, s.trail.size, resource[0].peak
        old[0].length, old[0].demand = placed[LENGTH], placed[DEMAND]
    placed[START] = start
    _resize(s, task, length, demand)
    highest = highest_step(resource[0].steps, resource[0].size, start, start + length)
    resource[0].peak = max(resource[0].peak, resource[0].steps[2 * highest + 1])


def restore_profiles(s: State, position: int) -> None:
    """To what they were when the trail ended here."""
    serial = cython.address(s.store.serial)
    while serial[0].placing_count and serial[0].placings[serial[0].placing_count - 1].position > position:
        serial[0].placing_count -= 1
        old = serial[0].placings + serial[0].placing_count
        _resize(s, s.store.propagators + old[0].task, old[0].length, old[0].demand)
        resource_of(s, s.store.propagators + old[0].task)[0].peak = old[0].peak


def free_resources(s: State) -> None:
    for at in range(s.store.serial.resource_count):
        refit(cython.address(s.store.serial.resources[at].steps), 0, 0, 0)
    refit(cython.address(s.store.serial.resources), 0, 0, 0)
    refit(cython.address(s.store.serial.placings), 0, 0, 0)
    refit(cython.address(s.store.serial.keys), 0, 0, 0)
    release(s.store.serial.tasks)
    release(s.store.serial.order)
