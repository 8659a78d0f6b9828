# cython: infer_types=True, cdivision=True
"""Raises bounds and takes them back. These are the steps that propagators are written in.

Above level 0, each change of a bound is on the trail, so that conflict analysis can treat it like any literal. Where
the bound has no bound literal, a *lazy literal* stands for it until it is undone or gets into a learned clause.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Pointer, make_room
    from satloom.solver.cdcl.core.clause import BINARY_CONFLICT, HEADER, LAZY
    from satloom.solver.cdcl.core.propagate import assign
    from satloom.solver.cdcl.core.state import ELIMINATED, State
    from satloom.solver.cdcl.core.store import Term
    from satloom.solver.cp.kinds import SUM
    from satloom.solver.cp.order_encoding import first_from, give_back, take_spare, value_of, view_of
    from satloom.solver.cp.resources import is_deep, restore_profiles
    from satloom.solver.cp.subscriptions import PRIORITIES
    from satloom.solver.cp.trailed import restore_cells

    PATIENCE = 256  # pushes of one view in one round, before those that gain little are put off
    ROOT_PATIENCE = 4_000_000
    RIPPLE = 12  # literals after a decision, from which on sums leave the starts of long schedules alone


def enqueue(s: State, number: int) -> None:
    p = s.store.propagators + number
    if not p[0].next:
        queue = s.store.queues + 2 * p[0].priority
        p[0].next = -1
        if queue[0]:
            s.store.propagators[queue[1]].next = number
        else:
            queue[0] = number
        queue[1] = number


def dequeue(s: State, priorities: int) -> int:
    """The cheap ones go first."""
    for at in range(0, 2 * priorities, 2):
        number = s.store.queues[at]
        if number:
            s.store.queues[at] = max(s.store.propagators[number].next, 0)
            s.store.propagators[number].next = 0
            return number
    return 0


def _record(s: State, view: int, value: Long, lit: int) -> None:
    old = s.store.low[view]
    s.store.low[view] = value
    if s.trail.depth:
        at = s.store.change_count
        make_room(
            cython.address(s.store.changes),
            cython.address(s.store.change_capacity),
            at + 1,
            cython.sizeof(s.store.changes[0]),
        )
        s.store.change_count = at + 1
        change = s.store.changes + at
        change[0].view = view
        change[0].previous = s.store.views[view].latest
        change[0].lit = lit
        change[0].old = old
        change[0].value = value
        s.store.views[view].latest = at
    else:
        s.store.views[view].root = value
    watchers = s.store.watchers + view
    s.ticks += 1 + (watchers.size >> 2)
    for i in range(0, watchers.size, 2):
        p = s.store.propagators + watchers.data[i]
        p[0].slack -= s.store.terms[watchers.data[i + 1]].constant * (value - old)
        if p[0].slack < p[0].span and not p[0].next:
            enforcement = s.trail.value[p[0].enforcement]
            if enforcement > 0 or (enforcement == 0 and p[0].slack < 0 and p[0].kind == SUM):
                enqueue(s, watchers.data[i])


def take_literal(s: State, lit: int) -> int:
    """A bound literal has become true: raise its bound, and make the bound literals below it true. Returns a false
    clause, or 0.
    """
    view, value = view_of(s, lit), value_of(s, lit)
    old = s.store.low[view]
    if value <= old:
        return 0
    x = s.store.integers + (view >> 1)
    first = first_from(x, 1 - value if view & 1 else old + 1)
    for at in range(first, first_from(x, 1 - old if view & 1 else value + 1)):
        other = x[0].bound_literals[at].lit ^ (view & 1)
        if s.trail.value[other] < 0:
            s.arena.data[BINARY_CONFLICT + HEADER] = lit ^ 1
            s.arena.data[BINARY_CONFLICT + HEADER + 1] = other
            return BINARY_CONFLICT
        if not s.trail.value[other]:
            assign(s, other, -(lit ^ 1))
    s.store.views[view].pusher = 0
    _record(s, view, value, lit)
    return 0


def because(s: State, view: int, value: Long) -> None:
    at = s.store.premise_count
    make_room(
        cython.address(s.store.premises),
        cython.address(s.store.premise_capacity),
        at + 1,
        cython.sizeof(s.store.premises[0]),
    )
    s.store.premises[at].view = view
    s.store.premises[at].value = value
    s.store.premise_count = at + 1


def because_true(s: State, lit: int) -> None:
    because(s, -lit, 0)


def because_at_least(s: State, term: Pointer[Term], value: Long) -> None:
    because(s, term[0].view, value - term[0].constant)


def because_at_most(s: State, term: Pointer[Term], value: Long) -> None:
    because(s, term[0].view ^ 1, term[0].constant - value)


def for_the_same_reason(s: State, start: int) -> None:
    """Let the next step share the premises of the last, which started here."""
    s.store.pending = start


def _close_reason(s: State) -> None:
    if s.store.propagators[s.store.running.propagator].kind != SUM:
        s.store.running.start = s.store.pending
        s.store.running.end = s.store.premise_count
    s.store.pending = s.store.premise_count


def _log(s: State, number: Long) -> None:
    make_room(cython.address(s.store.log), cython.address(s.store.log_capacity), s.store.log_count + 1, 8)
    s.store.log[s.store.log_count] = number
    s.store.log_count += 1


def log_step(s: State, propagator: int, start: int, end: int, view: int, value: Long) -> None:
    """For the audit: these premises imply this one, or with a view of 0, cannot hold."""
    for at in range(start, end if propagator > 0 else 0):
        premise = s.store.premises + at
        if (
            s.store.low[premise[0].view] < premise[0].value
            if premise[0].view >= 0
            else s.trail.value[-premise[0].view] <= 0
        ):
            propagator = 0  # it rests on something that does not hold
    _log(s, propagator)
    _log(s, end - start + 1)
    for at in range(start, end + 1):
        named = s.store.premises[at].view if at < end else view
        _log(s, named if named >= 0 else -2 * s.vars.outer[-named >> 1] - (named & 1) - 2)
        _log(s, s.store.premises[at].value if at < end else value)


def _take_step(s: State, view: int, value: Long) -> None:
    _close_reason(s)
    cause = cython.address(s.store.running)
    if s.options.checks and s.store.propagators[cause[0].propagator].kind != SUM:
        log_step(s, cause[0].propagator, cause[0].start, cause[0].end, view, value)


def fail(s: State) -> bool:
    """The premises cannot all hold."""
    _take_step(s, 0, 0)
    s.store.failed_view = 0
    return False


def _is_put_off(s: State, view: int, value: Long) -> bool:
    """Constraints may raise each other's bounds by small steps for ever. Search then halves the range instead."""
    facts = s.store.views + view
    facts[0].pusher = s.store.running.propagator
    facts[0].pushes = facts[0].pushes + 1 if facts[0].round == s.store.round else 1
    facts[0].round = s.store.round
    pushes = facts[0].pushes
    if pushes >= 8 and not pushes & (pushes - 1):
        s.store.slow_view = view
    if pushes < (PATIENCE if s.trail.depth else ROOT_PATIENCE):
        return False
    if (-s.store.low[view ^ 1] - value) // PATIENCE < value - s.store.low[view]:
        return False
    s.store.slow_steps += 2 if s.trail.depth else ROOT_PATIENCE
    return True


def _can_wait(s: State, view: int) -> bool:
    """Each task that is placed would push all that come after it. Their sums run again when it is their turn."""
    if not s.store.integers[view >> 1].is_start or s.trail.size - s.store.serial.settled < RIPPLE:
        return False
    return is_deep(s) and s.store.propagators[s.store.running.propagator].kind == SUM


def _assign_lazily(s: State, lit: int, source: int) -> None:
    meaning = s.store.meanings + (lit >> 1)
    meaning[0].cause = s.store.running
    meaning[0].source = source
    assign(s, lit, LAZY)


def _raise(s: State, view: int, value: Long) -> bool:
    old = s.store.low[view]
    if value > -s.store.low[view ^ 1]:
        s.store.failed_view = view
        s.store.failed_value = 1 - s.store.low[view ^ 1]
        return False
    x = s.store.integers + (view >> 1)
    first = first_from(x, 1 - value if view & 1 else old + 1)
    end = first_from(x, 1 - old if view & 1 else value + 1)
    lit: int = 0
    source: int = 0
    if end == first + 1 and x[0].bound_literals[first].value == (1 - value if view & 1 else value):
        lit = x[0].bound_literals[first].lit ^ (view & 1)
    elif s.trail.depth:
        source = take_spare(s)
        lit = 2 * source
        s.store.meanings[source].view = view
        s.store.meanings[source].value = value
        s.store.meanings[source].needed = old + 1
        _assign_lazily(s, lit, 0)
    for at in range(first, end):
        _assign_lazily(s, x[0].bound_literals[at].lit ^ (view & 1), source)
    _record(s, view, value, lit)
    return True


def raise_view(s: State, view: int, value: Long) -> bool:
    if value <= s.store.low[view] or _can_wait(s, view) or _is_put_off(s, view, value):
        _close_reason(s)
        return True
    _take_step(s, view, value)
    return _raise(s, view, value)


def set_at_least(s: State, term: Pointer[Term], value: Long) -> bool:
    return raise_view(s, term[0].view, value - term[0].constant)


def set_at_most(s: State, term: Pointer[Term], value: Long) -> bool:
    return raise_view(s, term[0].view ^ 1, term[0].constant - value)


def set_true(s: State, lit: int) -> bool:
    _take_step(s, -lit, 0)
    if s.trail.value[lit] < 0:
        s.store.failed_view = -lit
        return False
    if s.trail.value[lit]:
        return True
    if s.store.meanings[lit >> 1].view:  # bounds must keep step with their bound literals
        return _raise(s, view_of(s, lit), value_of(s, lit))
    _assign_lazily(s, lit, 0)
    return True


def _undo_change(s: State) -> None:
    s.store.change_count -= 1
    change = s.store.changes + s.store.change_count
    view = change[0].view
    if change[0].value == -s.store.low[view ^ 1] and not s.phases.probing:
        s.store.integers[view >> 1].saved = s.store.low[view & ~1]
        s.store.integers[view >> 1].has_saved = True
    s.store.low[view] = change[0].old
    s.store.views[view].latest = change[0].previous
    s.store.first_open = min(s.store.first_open, view >> 1)
    gain = change[0].value - change[0].old
    watchers = s.store.watchers + view
    for i in range(0, watchers.size, 2):
        s.store.propagators[watchers.data[i]].slack += s.store.terms[watchers.data[i + 1]].constant * gain


def drop_lemmas(s: State, position: int) -> None:
    while s.store.lemmas and s.store.propagators[s.store.propagator_count - 1].lits >= position:
        s.store.lemmas -= 1
        s.store.propagator_count -= 1
        s.store.term_count = s.store.propagators[s.store.propagator_count].terms
        s.store.number_count = s.store.propagators[s.store.propagator_count].numbers


def undo(s: State, position: int) -> None:
    """Undo the changes from here on, and take the lazy literals off the trail. The caller undoes the rest."""
    s.store.round += 1
    if position < s.store.large_at:
        s.store.large_at = -1
    s.store.turns.first_choice, s.store.turns.first_stated = 0, 0
    restore_cells(s, position)
    restore_profiles(s, position)
    if s.store.head < position + (not s.store.ran_undecided):
        return
    s.store.ran_undecided = False
    while s.store.change_count > 1:
        if s.trail.origin[s.store.changes[s.store.change_count - 1].lit >> 1].position < position:
            break
        _undo_change(s)
    kept = position
    for at in range(position, s.trail.size):
        lit = s.trail.lits[at]
        var = lit >> 1
        cause = cython.address(s.store.meanings[var].cause)
        if lit & 1 and s.store.meanings[var].choice and at < s.store.head:
            s.store.choices[s.store.meanings[var].choice].left += 1
        if s.trail.origin[var].reason == LAZY and s.store.propagators[cause[0].propagator].kind != SUM:
            s.store.pending = min(s.store.pending, cause[0].start)
        if s.vars.role[var] & ELIMINATED:
            s.trail.value[lit] = 0
            s.trail.value[lit ^ 1] = 0
            give_back(s, var)
        else:
            s.trail.lits[kept] = lit
            kept += 1
    s.trail.size = kept
    s.store.premise_count = s.store.pending
    s.store.head = position
    while dequeue(s, PRIORITIES):
        pass
    drop_lemmas(s, position + 1)
