# cython: infer_types=True, cdivision=True
"""Takes in the records of `cnf/cp_model.py`, and gives out the values of the integers."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

import cython

if not cython.compiled:
    from satloom.native import Long, Longs, c_long, longs_of, make_room, push, push2, refit, reserve
    from satloom.solver.cdcl.core.arena import add_unit
    from satloom.solver.cdcl.core.proof import refute
    from satloom.solver.cdcl.core.state import ELIMINATED, FROZEN, INVENTED, WANTED, State, fit_arrays, to_inner
    from satloom.solver.cdcl.heuristics.decide import backtrack, new_variable
    from satloom.solver.cdcl.heuristics.restart import reset_schedule
    from satloom.solver.cdcl.simplify.extension import add_checked, restore_wanted
    from satloom.solver.cp.bounds import dequeue, drop_lemmas, enqueue
    from satloom.solver.cp.direct_encoding import exclude_others
    from satloom.solver.cp.kinds import (
        AT_MOST_ONE,
        BITS,
        BOUND_LITERALS,
        CUMULATIVE,
        DISJUNCTIVE,
        FRONT,
        INTEGER,
        MATCHING,
        ORDERS,
        STRATEGY,
        SUM,
        TASK,
        WORK,
    )
    from satloom.solver.cp.loop import hook
    from satloom.solver.cp.order_encoding import (
        add_bound_literal,
        fit_variables,
        literal_for,
        value_of,
        weakest_from,
    )
    from satloom.solver.cp.resources import add_task
    from satloom.solver.cp.subscriptions import (
        LARGE,
        ON_FALSE,
        ON_LOWER,
        ON_TRUE,
        ON_UPPER,
        PRIORITIES,
        cell_count,
        literal_events,
        priority_of,
        term_events,
    )


def _add_integer(s: State, low: Long, high: Long) -> None:
    number, old = s.store.integer_count, s.store.integer_capacity
    if number == old:
        refit(cython.address(s.store.integers), old, 2 * old + 8, cython.sizeof(s.store.integers[0]))
        refit(cython.address(s.store.low), old, 2 * old + 8, 16)
        refit(cython.address(s.store.views), old, 2 * old + 8, 2 * cython.sizeof(s.store.views[0]))
        refit(cython.address(s.store.watchers), old, 2 * old + 8, 2 * cython.sizeof(s.arena))
        s.store.integer_capacity = 2 * old + 8
    s.store.integer_count += 1
    s.store.low[2 * number], s.store.low[2 * number + 1] = low, -high
    s.store.views[2 * number].root, s.store.views[2 * number + 1].root = low, -high


def _start(s: State) -> None:
    s.store.hook = hook
    s.store.on = True
    s.options.walk = False  # it sees only the clauses
    refit(cython.address(s.store.queues), 0, 2 * PRIORITIES, 4)
    s.store.change_count, s.store.propagator_count, s.store.term_count, s.store.choice_count = 1, 1, 1, 1
    reserve(s.store.text, 1)
    _add_integer(s, 0, 0)
    _fit(s, 0, 0, 0)
    s.store.true = 2 * new_variable(s, 0)
    s.vars.role[s.store.true >> 1] = INVENTED | FROZEN
    add_unit(s, s.store.true)


def _fit(s: State, lits: Long, terms: Long, numbers: Long) -> None:
    store = cython.address(s.store)
    width = cython.sizeof(s.store.propagators[0])
    make_room(
        cython.address(s.store.propagators),
        cython.address(s.store.propagator_capacity),
        store[0].propagator_count + 1,
        width,
    )
    width = cython.sizeof(s.store.terms[0])
    make_room(cython.address(s.store.terms), cython.address(s.store.term_capacity), store[0].term_count + terms, width)
    make_room(
        cython.address(s.store.numbers), cython.address(s.store.number_capacity), store[0].number_count + numbers, 8
    )
    make_room(cython.address(s.store.work), cython.address(s.store.work_capacity), WORK * (terms + lits + 2), 8)


def _imply(s: State, lit: int, other: int) -> None:
    s.scratch.clause.size = 0
    push2(s.scratch.clause, lit ^ 1, other)
    add_checked(s)


def _add_bound_literal(s: State, lit: int, view: int, value: Long) -> None:
    """A variable has one meaning, and a bound one literal; others are tied to it by clauses."""
    if value <= s.store.low[view] or value > -s.store.low[view ^ 1]:
        add_unit(s, lit ^ (value > s.store.low[view]))
        return
    bound_literal = weakest_from(s, view, value)
    if s.store.meanings[lit >> 1].view or s.trail.value[lit] or (bound_literal and value_of(s, bound_literal) == value):
        bound_literal = literal_for(s, view, value)
        _imply(s, lit, bound_literal)
        _imply(s, bound_literal, lit)
    else:
        add_bound_literal(s, lit, view, value)


def _add_choice(s: State, number: int) -> None:
    at = s.store.choice_count
    width = cython.sizeof(s.store.choices[0])
    make_room(cython.address(s.store.choices), cython.address(s.store.choice_capacity), at + 1, width)
    s.store.choice_count += 1
    p, choice = s.store.propagators + number, s.store.choices + at
    choice[0].propagator, choice[0].weight = number, 1.0
    for i in range(p[0].lit_count):
        lit = s.store.lits.data[p[0].lits + i]
        s.store.meanings[lit >> 1].choice = at
        choice[0].left += s.trail.value[lit] >= 0 or s.trail.origin[lit >> 1].position >= s.store.head


def _suit_schedules(s: State) -> None:
    """They do best in stable mode alone, with its restarts sooner."""
    if s.options.stable and s.options.focused:
        s.options.focused = False
        s.options.interval = max(s.options.interval // 5, 1)
        s.due.simplify = s.count.conflicts + s.options.interval
        reset_schedule(s)


def _add_propagator(s: State, record: Longs) -> None:
    kind, lit_count, size = record[0], record[2], record[3]
    terms = record + FRONT + lit_count
    if priority_of(record) < 0:
        s.store.lacks_propagator = True
        return
    _fit(s, lit_count, size, record[4])
    if kind == DISJUNCTIVE or kind == CUMULATIVE:
        _suit_schedules(s)
    number = s.store.propagator_count
    s.store.propagator_count += 1
    p = s.store.propagators + number
    p[0].kind, p[0].size, p[0].lit_count, p[0].next = kind, size, lit_count, 0
    p[0].priority = priority_of(record)
    if p[0].priority == LARGE:
        push(s.store.large, number)
    p[0].terms, p[0].lits, p[0].numbers = s.store.term_count, s.store.lits.size, s.store.number_count
    p[0].enforcement = to_inner(s, record[1]) if record[1] else s.store.true
    if record[1] and kind != MATCHING:
        push(s.store.listeners + p[0].enforcement, number)
    for i in range(lit_count):
        lit = to_inner(s, record[FRONT + i])
        push(s.store.lits, lit)
        if literal_events(record, i) & ON_TRUE:
            push(s.store.listeners + lit, number)
        if literal_events(record, i) & ON_FALSE:
            push(s.store.listeners + (lit ^ 1), number)
    p[0].cells = s.store.lits.size + (0 if kind == SUM or kind == TASK else ORDERS * size)
    while s.store.lits.size < p[0].cells + cell_count(record):
        push(s.store.lits, 0)
    for i in range(record[4]):
        s.store.numbers[p[0].numbers + i] = terms[2 * size + i]
    s.store.number_count += record[4]
    p[0].slack = terms[2 * size] if kind == SUM else -1
    p[0].span = terms[2 * size + 1] if kind == SUM else 0
    for i in range(size):
        view: int = terms[2 * i]
        s.store.terms[p[0].terms + i].view = view
        s.store.terms[p[0].terms + i].constant = terms[2 * i + 1]
        if kind == SUM:
            p[0].slack -= terms[2 * i + 1] * s.store.low[view]
            push2(s.store.watchers + view, number, p[0].terms + i)
        elif view > 1:
            if term_events(record, i) & ON_LOWER:
                push2(s.store.watchers + view, number, 0)
            if term_events(record, i) & ON_UPPER:
                push2(s.store.watchers + (view ^ 1), number, 0)
    s.store.term_count += size
    if kind == TASK:
        add_task(s, number)
    if kind == STRATEGY:
        push(s.store.strategy.phases, number)
        return
    if kind == MATCHING:
        push(s.store.dive.matchings, number)
        return
    if kind != AT_MOST_ONE:
        enqueue(s, number)
        return
    for i in range(lit_count):  # those that were taken in before it came
        lit = s.store.lits.data[p[0].lits + i]
        if s.trail.value[lit] > 0 and exclude_others(s, p, lit):
            refute(s)
    if terms[0]:
        _add_choice(s, number)


def _length(record: Longs) -> Long:
    return FRONT + record[2] + 2 * record[3] + record[4]


def _freeze(s: State, literal: Long) -> None:
    var = to_inner(s, literal) >> 1
    s.vars.role[var] |= FROZEN | (WANTED if s.vars.role[var] & ELIMINATED else 0)


def _load(s: State, stream: Longs, size: Long) -> None:
    backtrack(s, 0)
    if not s.store.on:
        _start(s)
    fit_variables(s)
    if s.store.lemmas and s.store.propagators[s.store.propagator_count - 1].next:  # it has yet to run
        dequeue(s, PRIORITIES)
    drop_lemmas(s, 0)
    record = stream
    while record - stream < size:
        if record[1]:
            _freeze(s, record[1])
        for i in range(record[2]):
            _freeze(s, record[FRONT + i])
        record += _length(record)
    restore_wanted(s)
    record = stream
    while record - stream < size:
        if record[0] == INTEGER:
            if record[FRONT + 2]:
                push(s.store.stated, s.store.integer_count)
            _add_integer(s, record[FRONT], record[FRONT + 1])
        elif record[0] == BITS:
            for i in range(record[2]):
                _add_integer(s, 0, 1)
                _add_bound_literal(s, to_inner(s, record[FRONT + i]), 2 * s.store.integer_count - 2, 1)
        elif record[0] == BOUND_LITERALS:
            term = record + FRONT + record[2]
            for i in range(record[2]):
                _add_bound_literal(s, to_inner(s, record[FRONT + i]), term[0], term[2 + i])
        else:
            _add_propagator(s, record)
        record += _length(record)


def load(stream: array[int], state: object) -> None:
    _load(cython.cast(State, state), longs_of(stream), c_long(len(stream)))


def _assume_bound(s: State, view: int, value: Long) -> None:
    if value > s.store.low[view]:
        fit_variables(s)
        is_possible: bool = value <= -s.store.low[view ^ 1]
        push(s.query.assumptions, literal_for(s, view, value) if is_possible else s.store.true ^ 1)
        if s.query.assumptions.size + 3 > s.vars.capacity:  # each takes a level, though it may repeat another
            fit_arrays(s, 2 * s.vars.capacity)


def assume_bounds(bounds: Iterable[tuple[int, int]], state: object) -> None:
    """After the assumptions, at level 0: each view is at least its value."""
    s = cython.cast(State, state)
    for view, value in bounds:
        _assume_bound(s, view, value)


def values(into: list[int], state: object) -> None:
    """Those of the last solution."""
    s = cython.cast(State, state)
    for number in range(s.store.integer_count):
        into.append(s.store.integers[number].solution)


def take_log(into: list[int], state: object) -> None:
    s = cython.cast(State, state)
    for at in range(s.store.log_count):
        into.append(s.store.log[at])
    s.store.log_count = 0
