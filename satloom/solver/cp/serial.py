# cython: infer_types=True, cdivision=True
"""Decisions on the tasks of long global constraints, by serial schedule generation (Kolisch).

They go in order of their deadlines, each to the first time at which all its resources have room. One that finds none is
pushed until it fails, is tried first from then on (Lecoutre and others), and comes sooner in each later order.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Pointer
    from satloom.solver.cdcl.core.propagate import open_level
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator
    from satloom.solver.cdcl.heuristics.decide import in_phase
    from satloom.solver.cp.bounds import enqueue
    from satloom.solver.cp.kinds import SUM, TASK, least, most, sort_by
    from satloom.solver.cp.order_encoding import literal_for
    from satloom.solver.cp.profile import first_fit, last_fit
    from satloom.solver.cp.resources import FAILURES, capacity_of, numbers_of, presence, resource_of
    from satloom.solver.cp.trailed import cell, set_cell

    TRIES = 3  # decisions on one start, after which its search skips ahead


def _enforcement(s: State, task: Pointer[Propagator]) -> int:
    return s.store.propagators[resource_of(s, task)[0].owner].enforcement


def _open_condition(s: State, task: Pointer[Propagator]) -> int:
    """A literal without a value, which must be true for the task to take room; or 0."""
    lit = presence(s, task) if s.trail.value[_enforcement(s, task)] else _enforcement(s, task)
    return 0 if s.trail.value[lit] else lit


def _task_at(s: State, view: int, at: int) -> Pointer[Propagator]:
    """This watcher of a view, if it is a task that may take room and that the view's integer starts; or else null."""
    task = s.store.propagators + (s.store.watchers + view).data[at]
    none: Pointer[Propagator] = cython.NULL
    terms = s.store.terms + task[0].terms
    if task[0].kind != TASK or terms[0].view >> 1 != view >> 1 or min(least(s, terms + 1), least(s, terms + 2)) <= 0:
        return none
    return task if s.trail.value[presence(s, task)] >= 0 and s.trail.value[_enforcement(s, task)] >= 0 else none


def _fit_task(s: State, task: Pointer[Propagator], view: int, value: Long, last: Long) -> Long:
    """The view's least value from this one on that gives the task room; or one past the last."""
    terms, resource = s.store.terms + task[0].terms, resource_of(s, task)
    steps, size, shift = resource[0].steps, resource[0].size, terms[0].constant
    length, room = least(s, terms + 1), capacity_of(s, resource) - least(s, terms + 2)
    s.ticks += 2
    if terms[0].view == view:
        return first_fit(steps, size, shift + value, shift + last, length, room) - shift
    return shift - last_fit(steps, size, shift - value, shift - last, length, room)


def _fit_all(s: State, view: int, value: Long, last: Long) -> Long:
    """The same, for all the tasks that it starts and that must take room."""
    tried = value - 1
    while tried < value <= last:
        tried = value
        for at in range(0, (s.store.watchers + view).size, 2):
            task = _task_at(s, view, at)
            if task != cython.NULL and value <= last and not _open_condition(s, task):
                value = _fit_task(s, task, view, value, last)
    return value


def _whether(s: State, view: int) -> int:
    """Before a start is chosen: a decision on whether one of its tasks takes room at all; or 0."""
    high = -s.store.low[view ^ 1]
    for at in range(0, (s.store.watchers + view).size, 2):
        task = _task_at(s, view, at)
        lit = _open_condition(s, task) if task != cython.NULL else 0
        if lit:
            return in_phase(s, lit >> 1) if _fit_task(s, task, view, s.store.low[view], high) <= high else lit ^ 1
    return 0


def _block(s: State, view: int) -> None:
    s.store.serial.blocked, s.store.serial.blocked_at = view >> 1, s.count.conflicts
    for at in range(0, (s.store.watchers + view).size, 2):
        task = _task_at(s, view, at)
        if task:
            numbers_of(s, task)[FAILURES] += 1
            enqueue(s, (s.store.watchers + view).data[at])


def _refresh(s: State, view: int) -> bool:
    """Whether some sum has yet to push this integer. If so, it is now due."""
    serial, width = cython.address(s.store.serial), -s.store.low[view] - s.store.low[view ^ 1]
    is_stale: bool = False
    for side in range(0 if serial[0].refreshed == view and serial[0].refreshed_at == s.trail.size else 2):
        watchers = s.store.watchers + (view ^ side)
        for at in range(0, watchers.size, 2):
            p = s.store.propagators + watchers.data[at]
            if p[0].kind == SUM and s.trail.value[p[0].enforcement] > 0:
                if s.store.terms[watchers.data[at + 1]].constant * width > p[0].slack:
                    enqueue(s, watchers.data[at])
                    is_stale = True
    serial[0].refreshed, serial[0].refreshed_at = view if is_stale else 0, s.trail.size
    return is_stale


def _search_from(s: State, view: int) -> Long:
    """A start that keeps passing over gaps which it may not use, such as nights, goes on from the last task's."""
    serial = cython.address(s.store.serial)
    if view != serial[0].current:
        serial[0].previous, serial[0].current, serial[0].tries = serial[0].current, view, 0
    serial[0].tries += 1
    return max(s.store.low[view], s.store.low[serial[0].previous]) if serial[0].tries > TRIES else s.store.low[view]


def _where(s: State, view: int) -> int:
    """A decision on a start; or 0, if it has no room and is now to be pushed."""
    x, low, high = s.store.integers + (view >> 1), s.store.low[view], -s.store.low[view ^ 1]
    value: Long = -x[0].saved if view & 1 else x[0].saved
    if s.store.turns.is_on or not (x[0].has_saved and low <= value <= high) or _fit_all(s, view, value, value) > value:
        value = _fit_all(s, view, _search_from(s, view), high)
        value = value if value <= high else _fit_all(s, view, low, high)
    if value <= high:
        return literal_for(s, view, value) if value > low else literal_for(s, view ^ 1, -low)
    if s.store.serial.blocked == view >> 1 and s.store.serial.blocked_at == s.count.conflicts:  # its steps were put off
        return literal_for(s, view, low + (high - low) // 2 + 1)
    _block(s, view)
    return 0


def _sort_tasks(s: State) -> None:
    serial = cython.address(s.store.serial)
    for at in range(serial[0].tasks.size):
        task = s.store.propagators + serial[0].tasks.data[at]
        terms = s.store.terms + task[0].terms
        width = most(s, terms) - least(s, terms) + max(least(s, terms + 1), 0)
        serial[0].keys[at] = least(s, terms) + width // (1 + numbers_of(s, task)[FAILURES])
    sort_by(serial[0].order.data, serial[0].keys, serial[0].tasks.size)
    s.ticks += serial[0].tasks.size


def _is_open(s: State, view: int) -> bool:
    return s.store.low[view] + s.store.low[view ^ 1] < 0


def place_next(s: State) -> bool:
    """Makes a decision, or gives the propagators work. False if all starts have values."""
    serial = cython.address(s.store.serial)
    first = s.store.propagators + serial[0].tasks.data[0]
    at: int = cell(s, first, 0) - 1  # the starts before it in the order have values; -1 if there is no order yet
    if at < 0:
        _sort_tasks(s)
        at = 0
    view: int = 0
    while at < serial[0].tasks.size and not _is_open(s, view):
        view = s.store.terms[s.store.propagators[serial[0].tasks.data[serial[0].order.data[at]]].terms].view
        at += not _is_open(s, view)
    is_done: bool = not _is_open(s, view)
    if not is_done:
        if view >> 1 != serial[0].blocked and _is_open(s, 2 * serial[0].blocked):
            view = 2 * serial[0].blocked
        lit = 0 if _refresh(s, view) else _whether(s, view) or _where(s, view)
        if lit:
            s.count.decisions += 1
            open_level(s, lit)
    if s.trail.depth > s.query.assumptions.size:
        set_cell(s, first, 0, at + 1)
    return not is_done
