# cython: infer_types=True, cdivision=True
"""Runs the propagators, and answers all else that the search asks through its hook."""

import cython

if not cython.compiled:
    from satloom.native import Address, Pointer, refit, release
    from satloom.solver.cdcl.core.clause import BINARY_CONFLICT
    from satloom.solver.cdcl.core.propagate import propagate
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.core.store import (
        ANCHOR,
        BLAME,
        BRANCH,
        IS_OPEN,
        JUSTIFY,
        KEEP,
        PROPAGATE,
        RECYCLE,
        RESOLVE,
        UNDO,
        Propagator,
    )
    from satloom.solver.cp.bounds import dequeue, enqueue, take_literal, undo
    from satloom.solver.cp.branching import branch, first_open, recycle
    from satloom.solver.cp.direct_encoding import exclude_others
    from satloom.solver.cp.kinds import (
        ALL_DIFFERENT,
        AT_MOST_ONE,
        CIRCUIT,
        CONNECTED,
        CUMULATIVE,
        DISJUNCTIVE,
        ELEMENT,
        LONGEST_RUN,
        MATCHING,
        MAXIMUM,
        NO_OVERLAP_2D,
        PRODUCT,
        ROUTES,
        SUBCIRCUIT,
        SUM,
        TASK,
    )
    from satloom.solver.cp.order_encoding import fit_variables
    from satloom.solver.cp.propagators.all_different import propagate_all_different
    from satloom.solver.cp.propagators.circuit import propagate_circuit, propagate_subcircuit
    from satloom.solver.cp.propagators.connected import propagate_connected
    from satloom.solver.cp.propagators.cumulative import propagate_cumulative
    from satloom.solver.cp.propagators.disjunctive import propagate_disjunctive
    from satloom.solver.cp.propagators.element import propagate_element
    from satloom.solver.cp.propagators.linear import find_cycle, propagate_sum
    from satloom.solver.cp.propagators.long_globals import begin_rationed, check_profile, end_rationed, propagate_task
    from satloom.solver.cp.propagators.matching import propagate_matching
    from satloom.solver.cp.propagators.maximum import propagate_maximum
    from satloom.solver.cp.propagators.no_overlap_2d import propagate_no_overlap_2d
    from satloom.solver.cp.propagators.product import propagate_product
    from satloom.solver.cp.propagators.routes import propagate_routes
    from satloom.solver.cp.reasons import conflict_from, failure, justify, reason_of, settle
    from satloom.solver.cp.resources import free_resources, is_long, resource_of
    from satloom.solver.cp.subscriptions import LARGE, PRIORITIES


def _read_all_tasks(s: State, p: Pointer[Propagator]) -> bool:
    if p[0].kind == ALL_DIFFERENT:
        return propagate_all_different(s, p)
    return propagate_disjunctive(s, p) if p[0].kind == DISJUNCTIVE else propagate_cumulative(s, p)


def _run_long(s: State, p: Pointer[Propagator]) -> bool:
    resource, began = resource_of(s, p + 1), s.ticks
    if not check_profile(s, resource):
        return False
    if not begin_rationed(s, resource):
        return True
    holds = _read_all_tasks(s, p)
    end_rationed(s, resource, began)
    return holds


def _run(s: State, p: Pointer[Propagator]) -> bool:
    kind = p[0].kind
    if kind == SUM:
        return s.trail.value[p[0].enforcement] < 0 or propagate_sum(s, p)
    if s.trail.value[p[0].enforcement] <= 0:
        return True
    if kind == TASK:
        return propagate_task(s, p)
    if kind == MAXIMUM:
        return propagate_maximum(s, p)
    if kind == PRODUCT:
        return propagate_product(s, p)
    if kind == ELEMENT:
        return propagate_element(s, p)
    if kind == ALL_DIFFERENT or kind == DISJUNCTIVE or kind == CUMULATIVE:
        return _run_long(s, p) if is_long(s, s.store.running.propagator) else _read_all_tasks(s, p)
    if kind == CIRCUIT:
        return propagate_circuit(s, p)
    if kind == CONNECTED:
        return propagate_connected(s, p)
    if kind == SUBCIRCUIT:
        return propagate_subcircuit(s, p)
    if kind == ROUTES:
        return propagate_routes(s, p)
    if kind == NO_OVERLAP_2D:
        return propagate_no_overlap_2d(s, p)
    if kind == MATCHING:
        return propagate_matching(s, p)
    s.store.lacks_propagator = True
    return True


def _take_trail(s: State) -> int:
    while s.store.head < s.trail.size:
        lit = s.trail.lits[s.store.head]
        s.store.head += 1
        if lit & 1 and s.store.meanings[lit >> 1].choice:
            s.store.choices[s.store.meanings[lit >> 1].choice].left -= 1
        if s.store.meanings[lit >> 1].view:
            conflict = take_literal(s, lit)
            if conflict:
                return conflict
        listeners = s.store.listeners + lit
        for i in range(listeners.size):
            p = s.store.propagators + listeners.data[i]
            if p[0].kind != AT_MOST_ONE:
                enqueue(s, listeners.data[i])
            elif exclude_others(s, p, lit):
                return BINARY_CONFLICT
    return 0


def _wake_large(s: State, is_assuming: bool) -> None:
    """A backjump empties the queues, so those that have waited must run again, whatever woke them."""
    if is_assuming:
        s.store.large_at = -1
    elif s.store.large_at < 0:
        s.store.large_at = s.trail.size + 1 if s.trail.depth else 0
        for i in range(s.store.large.size):
            enqueue(s, s.store.large.data[i])
        for i in range(s.store.serial.resource_count):
            s.store.serial.resources[i].due = 0


def _propagate(s: State) -> int:
    fit_variables(s)
    s.store.serial.settled = s.trail.size
    s.store.round += s.store.round_depth != s.trail.depth
    s.store.round_depth = s.trail.depth
    is_assuming: bool = 0 < s.trail.depth < s.query.assumptions.size
    if s.store.large.size:
        _wake_large(s, is_assuming)
    while True:
        conflict = _take_trail(s)
        if not conflict and s.trail.propagated < s.trail.size:
            conflict = propagate(s)
            if not conflict:
                continue
        if conflict:
            return conflict
        if s.ticks >= s.limit.ticks:
            return -1
        if not s.trail.depth:  # nobody will ask for these
            s.store.pending = 0
            s.store.premise_count = 0
        if s.store.slow_view:
            view = s.store.slow_view
            s.store.slow_view = 0
            if find_cycle(s, view):
                return conflict_from(s, s.store.pending)
        number = dequeue(s, LARGE if is_assuming else PRIORITIES)
        if not number:
            return 0
        s.store.running.propagator = number
        s.ticks += 1
        s.store.run_ends = s.ticks + LONGEST_RUN
        if s.trail.depth and s.trail.level_start[s.trail.depth] == s.trail.size:
            s.store.ran_undecided = True
        if not _run(s, s.store.propagators + number):
            return failure(s)


def _keep(s: State) -> None:
    s.phases.probing = False
    for number in range(s.store.integer_count):
        s.store.integers[number].solution = s.store.low[2 * number]


def _free(s: State) -> None:
    for number in range(s.store.integer_count):
        refit(cython.address(s.store.integers[number].bound_literals), 0, 0, 0)
        release(s.store.watchers + 2 * number)
        release(s.store.watchers + (2 * number + 1))
    for lit in range(2 * s.store.variable_capacity):
        release(s.store.listeners + lit)
    refit(cython.address(s.store.low), 0, 0, 0)
    refit(cython.address(s.store.views), 0, 0, 0)
    refit(cython.address(s.store.watchers), 0, 0, 0)
    refit(cython.address(s.store.integers), 0, 0, 0)
    refit(cython.address(s.store.choices), 0, 0, 0)
    refit(cython.address(s.store.meanings), 0, 0, 0)
    refit(cython.address(s.store.listeners), 0, 0, 0)
    refit(cython.address(s.store.changes), 0, 0, 0)
    refit(cython.address(s.store.premises), 0, 0, 0)
    refit(cython.address(s.store.propagators), 0, 0, 0)
    refit(cython.address(s.store.terms), 0, 0, 0)
    refit(cython.address(s.store.numbers), 0, 0, 0)
    refit(cython.address(s.store.queues), 0, 0, 0)
    refit(cython.address(s.store.work), 0, 0, 0)
    refit(cython.address(s.store.log), 0, 0, 0)
    free_resources(s)
    release(s.store.spare)
    release(s.store.dive.matchings)
    release(s.store.saved_cells)
    release(s.store.stated)
    release(s.store.large)
    release(s.store.strategy.phases)
    release(s.store.lits)
    release(s.store.text)
    release(s.store.explained)


def _serve(s: State, request: int, argument: int) -> int:
    if request == PROPAGATE:
        return _propagate(s)
    if request == RESOLVE or request == BLAME:
        return reason_of(s, argument, request == RESOLVE)
    if request == JUSTIFY:
        return justify(s, argument)
    if request == IS_OPEN:
        return first_open(s)
    if request == BRANCH:
        return branch(s)
    if request == UNDO:
        undo(s, argument)
    elif request == ANCHOR:
        settle(s)
    elif request == RECYCLE:
        recycle(s)
    elif request == KEEP:
        _keep(s)
    else:
        _free(s)
    return 0


def hook(state: Address, request: int, argument: int) -> int:
    return _serve(cython.cast(State, state), request, argument)
