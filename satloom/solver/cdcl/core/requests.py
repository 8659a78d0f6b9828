# cython: infer_types=True, cdivision=True
"""What a caller can ask of the engine, as one C entry point that survives a failed allocation."""

import cython

if not cython.compiled:
    from satloom.native import Ints, Long, push, random_below
    from satloom.solver.cdcl.core.clause import BINARY_CONFLICT, FIRST_CLAUSE, SIZE
    from satloom.solver.cdcl.core.path import step_past_solution
    from satloom.solver.cdcl.core.proof import refute
    from satloom.solver.cdcl.core.propagate import open_level, propagate
    from satloom.solver.cdcl.core.scope import close_scope, open_scope
    from satloom.solver.cdcl.core.search import search, search_solutions
    from satloom.solver.cdcl.core.state import (
        ATOM,
        CORRUPT,
        FROZEN,
        INVENTED,
        PAUSED,
        PROJECTED,
        SAT,
        UNSAT,
        State,
        ask_store,
        fit_arrays,
        to_inner,
    )
    from satloom.solver.cdcl.core.store import KEEP
    from satloom.solver.cdcl.heuristics.decide import backtrack, move_to_front, new_variable, raise_score, reorder
    from satloom.solver.cdcl.heuristics.restart import reset_schedule
    from satloom.solver.cdcl.simplify.extension import add_checked, restore_all, restore_named, save_model

    START = 1
    DECLARE = 2
    ADD = 3
    ASSUME = 4
    SEARCH = 5
    POST = 6
    OPEN_SCOPE = 7
    CLOSE_SCOPE = 8
    PROJECT = 9
    ATOMS = 10
    PHASES = 11
    PREFER = 12
    IMPLY = 13
    SHUFFLE = 14
    STEP = 15
    SETTLE = 16
    RANK = 17


def _start(s: State) -> None:
    fit_arrays(s, 16)
    push(s.vars.inner, 0)
    while s.arena.size < FIRST_CLAUSE:
        push(s.arena, 0)
    s.arena.data[BINARY_CONFLICT + SIZE] = 2
    s.first_learned = FIRST_CLAUSE
    s.heap.increment = 1.0
    s.due.simplify = s.options.interval
    reset_schedule(s)


def _declare(s: State, highest: int) -> None:
    needed = s.vars.count + highest - s.vars.inner.size + 4
    if needed > s.vars.capacity + (s.vars.capacity >> 2):
        fit_arrays(s, needed)
    while s.vars.inner.size <= highest:
        push(s.vars.inner, new_variable(s, s.vars.inner.size))


def _add(s: State, literals: Ints, count: int) -> None:
    s.scratch.clause.size = 0
    for i in range(count):
        if literals[i]:
            push(s.scratch.clause, to_inner(s, literals[i]))
        else:
            add_checked(s)
            s.scratch.clause.size = 0


def _assume(s: State, literals: Ints, count: int) -> None:
    s.query.assumptions.size = 0
    s.query.core.size = 0
    for i in range(count):
        lit = to_inner(s, literals[i])
        s.vars.role[lit >> 1] |= FROZEN
        if not s.scratch.mark[lit]:  # each takes a level, and there are only as many levels as literals
            s.scratch.mark[lit] = 1
            push(s.query.assumptions, lit)
    s.query.firm = 2147483647
    for i in range(s.query.assumptions.size):
        s.scratch.mark[s.query.assumptions.data[i]] = 0


def _settle(s: State) -> int:
    if s.unsat or propagate(s):
        refute(s)
        return UNSAT
    return PAUSED


def _imply(s: State, literals: Ints, count: int) -> int:
    """Propagate the literals, and leave in `s.query.core` what they assign."""
    restore_all(s)
    s.query.core.size = 0
    if _settle(s) == UNSAT:
        return UNSAT
    start = s.trail.size
    consistent = True
    for i in range(count):
        lit = to_inner(s, literals[i])
        if not s.trail.value[lit]:
            open_level(s, lit)
            consistent = not propagate(s)
        if not consistent or s.trail.value[lit] < 0:
            consistent = False
            break
    for position in range(start, s.trail.size):
        if not s.vars.role[s.trail.lits[position] >> 1] & INVENTED:
            push(s.query.core, s.trail.lits[position])
    backtrack(s, 0)
    return SAT if consistent else UNSAT


def _prefer(s: State, var: int) -> None:
    move_to_front(s, var)
    raise_score(s, var)


def _mark_variables(s: State, request: int, literals: Ints, count: int) -> None:
    for i in range(count - 1, -1, -1):
        var = s.vars.inner.data[abs(literals[i])]
        if request == PROJECT:
            s.vars.role[var] |= PROJECTED | FROZEN
        elif request == ATOMS:
            s.vars.role[var] |= ATOM | FROZEN
            s.theory.scanned = 0
        elif request == PHASES:
            s.phases.forced[var] = 1 if literals[i] > 0 else -1
        else:
            s.phases.saved[var] = 1 if literals[i] > 0 else -1
            _prefer(s, var)


def _search(s: State, wanted: Long) -> int:
    status = search_solutions(s, wanted) if wanted else search(s)
    if status == SAT:
        save_model(s)
        if s.store.on:
            ask_store(s, KEEP, 0)
    return status


def serve(s: State, request: int, literals: Ints, count: Long) -> int:
    """Carry out a request on `count` outer literals of declared variables; for some, `count` is just a number."""
    if request == SEARCH:
        return _search(s, count)
    for i in range(count if request != DECLARE else 0):
        if not -s.vars.inner.size < literals[i] < s.vars.inner.size:
            return CORRUPT
    if request == START:
        _start(s)
    elif request == CLOSE_SCOPE:
        close_scope(s)
    elif request == STEP:
        step_past_solution(s)
    elif request == POST:
        for i in range(count):
            push(s.exchange.inbox, literals[i])
    else:
        backtrack(s, 0)
        return _serve_at_root(s, request, literals, count)
    return PAUSED


def _serve_at_root(s: State, request: int, literals: Ints, count: int) -> int:
    if request == DECLARE:
        _declare(s, count)
    elif request == SHUFFLE:
        for _ in range(s.vars.count):
            _prefer(s, 1 + random_below(cython.address(s.random), s.vars.count))
    elif request == RANK:
        for i in range(count):
            move_to_front(s, s.vars.inner.data[literals[i]])
        reorder(s)
    elif request == SETTLE:
        return _settle(s)
    elif request == IMPLY:
        return _imply(s, literals, count)
    elif request == OPEN_SCOPE:
        open_scope(s, literals, count)
    else:
        restore_named(s, literals, count)
        if request == ADD:
            _add(s, literals, count)
        elif request == ASSUME:
            _assume(s, literals, count)
        else:
            _mark_variables(s, request, literals, count)
    return PAUSED
