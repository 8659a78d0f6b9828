# cython: infer_types=True, cdivision=True
"""No two tasks overlap: overload checking and edge finding (Carlier and Pinson), in the way of Vilím."""

import cython

if not cython.compiled:
    from satloom.native import Ints, Long, Pointer
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import Propagator, Tasks
    from satloom.solver.cp.bounds import (
        fail,
        set_true,
    )
    from satloom.solver.cp.kinds import orders_of, should_yield, sort_by
    from satloom.solver.cp.propagators.tasks import (
        because_ends_by,
        because_lasts,
        because_starts_from,
        critical_place,
        is_present,
        is_worth_pushing,
        load_tasks,
        plant,
        start_from,
        take_out,
    )


def _grey_place(t: Pointer[Tasks], first: Ints) -> int:
    """The grey task that makes the grey envelope. `first` gets the place where that envelope starts."""
    node: int = 1
    first[0] = -1
    while node < t[0].leaves:
        left, right = 2 * node, 2 * node + 1
        if first[0] >= 0:
            node = left + (t[0].grey_energy[node] != t[0].grey_energy[left] + t[0].energy[right])
        elif t[0].grey_envelope[node] == t[0].grey_envelope[right]:
            node = right
        elif t[0].grey_envelope[node] == t[0].envelope[left] + t[0].grey_energy[right]:
            first[0] = critical_place(t, left)
            node = right
        else:
            node = left
    if first[0] < 0:
        first[0] = node - t[0].leaves
    return node - t[0].leaves


def _explain(s: State, t: Pointer[Tasks], order: Ints, first: int, second: int, end: Long) -> None:
    """The tasks in the tree from the first place on end in time, and start no sooner than the place they come after."""
    for at in range(first, t[0].size):
        if t[0].energy[t[0].leaves + at]:
            because_starts_from(s, t, order[at], t[0].earliest[order[second if at >= second else first]])
            because_ends_by(s, t, order[at], end)
            because_lasts(s, t, order[at])
    s.ticks += t[0].size - first


def _find_edges(s: State, p: Pointer[Propagator], t: Pointer[Tasks], flip: int) -> bool:
    size: int = p[0].size >> 1
    first: int = 0
    load_tasks(s, t, p, size, flip)
    by_start, by_end = orders_of(s, p, 2 * flip, size), orders_of(s, p, 2 * flip + 1, size)
    plant(s, t, by_start, t[0].length, 1)
    sort_by(by_end, t[0].latest, size)
    for k in range(size - 1, -1, -1):
        last = by_end[k]
        if not t[0].length[last]:
            continue
        end = t[0].latest[last]
        if t[0].envelope[1] > end:
            first = critical_place(t, 1)
            _explain(s, t, by_start, first, first, t[0].envelope[1] - 1)
            return fail(s)
        while t[0].grey_envelope[1] > end and not should_yield(s, p):  # that one cannot end before all in the tree have
            i = by_start[_grey_place(t, cython.address(first))]
            if t[0].envelope[1] > t[0].earliest[i] and is_worth_pushing(s, t, i, t[0].envelope[1]):
                other = critical_place(t, 1)
                _explain(s, t, by_start, min(first, other), max(first, other), t[0].grey_envelope[1] - 1)
                because_starts_from(s, t, i, t[0].earliest[by_start[first]])
                because_lasts(s, t, i)
                if not start_from(s, t, i, t[0].envelope[1]):
                    return False
            elif t[0].latest[i] <= end and not is_present(s, t, i):  # with it, they would not all end in time
                _explain(s, t, by_start, first, first, t[0].grey_envelope[1] - 1)
                because_starts_from(s, t, i, t[0].earliest[by_start[first]])
                because_ends_by(s, t, i, t[0].grey_envelope[1] - 1)
                because_lasts(s, t, i)
                if not set_true(s, t[0].present[i] ^ 1):
                    return False
            take_out(s, t, i, False)
        if t[0].energy[t[0].leaves + t[0].place[last]]:
            take_out(s, t, last, True)
    s.ticks += 4 * size
    return True


def propagate_disjunctive(s: State, p: Pointer[Propagator]) -> bool:
    tasks = cython.address(s.store.tasks)
    return _find_edges(s, p, tasks, 0) and _find_edges(s, p, tasks, 1)
