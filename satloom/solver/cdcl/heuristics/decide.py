# cython: infer_types=True, cdivision=True
"""The order of decisions, and undoing them.

Focused mode takes the variable most recently seen in a conflict (VMTF: Ryan; Biere and Fröhlich).
Stable mode takes the highest decaying score from a heap (VSIDS: Chaff, as in MiniSat).
"""

import cython

if not cython.compiled:
    from satloom.native import push2, sort_distinct
    from satloom.solver.cdcl.core.columns import undo_counts
    from satloom.solver.cdcl.core.propagate import open_level
    from satloom.solver.cdcl.core.state import ELIMINATED, TOUCHED, State, ask_store, fit_arrays
    from satloom.solver.cdcl.core.store import UNDO


def _sift_up(s: State, var: int) -> None:
    at = s.heap.index[var]
    score = s.heap.score[var]
    while at > 1 and s.heap.score[s.heap.vars[at >> 1]] < score:
        s.heap.vars[at] = s.heap.vars[at >> 1]
        s.heap.index[s.heap.vars[at]] = at
        at >>= 1
    s.heap.vars[at] = var
    s.heap.index[var] = at


def _insert(s: State, var: int) -> None:
    if not s.heap.index[var]:
        s.heap.size += 1
        s.heap.index[var] = s.heap.size
        _sift_up(s, var)


def _drop_top(s: State) -> None:
    heap = s.heap.vars
    score = s.heap.score
    s.heap.index[heap[1]] = 0
    var = heap[s.heap.size]
    s.heap.size -= 1
    size = s.heap.size
    if not size:
        return
    at = 1
    while 2 * at <= size:
        child: int = 2 * at
        child += child < size and score[heap[child + 1]] > score[heap[child]]
        if score[heap[child]] <= score[var]:
            break
        heap[at] = heap[child]
        s.heap.index[heap[at]] = at
        at = child
    heap[at] = var
    s.heap.index[var] = at


def _restamp(s: State) -> None:
    s.queue.stamp = s.vars.count
    stamp = s.queue.stamp
    var = s.queue.newest
    while var:
        s.queue.links[var].stamp = stamp
        stamp -= 1
        var = s.queue.links[var].older


def move_to_front(s: State, var: int) -> None:
    links = s.queue.links
    if var != s.queue.newest:
        if links[var].newer:  # a new variable is not linked yet
            links[links[var].newer].older = links[var].older
            links[links[var].older].newer = links[var].newer
        links[var].older = s.queue.newest
        links[var].newer = 0
        links[s.queue.newest].newer = var
        s.queue.newest = var
    s.queue.stamp += 1
    links[var].stamp = s.queue.stamp
    if s.queue.stamp > 2_000_000_000:
        _restamp(s)
    if not s.trail.value[2 * var]:
        s.queue.cursor = var


def raise_score(s: State, var: int) -> None:
    s.heap.score[var] += s.heap.increment
    if s.heap.index[var]:
        _sift_up(s, var)


def decay_scores(s: State) -> None:
    s.heap.increment /= 0.95
    if s.heap.increment > 1e150:
        for var in range(1, s.vars.count + 1):
            s.heap.score[var] *= 1e-150
        s.heap.increment *= 1e-150


def bump_analyzed(s: State) -> None:
    """Favour the variables of the last conflict."""
    if s.mode.stable:
        for i in range(s.scratch.analyzed.size):
            raise_score(s, s.scratch.analyzed.data[i])
        decay_scores(s)
        return
    s.scratch.pairs.size = 0
    for i in range(s.scratch.analyzed.size):
        push2(s.scratch.pairs, s.queue.links[s.scratch.analyzed.data[i]].stamp, s.scratch.analyzed.data[i])
    sort_distinct(s.scratch.pairs)
    for i in range(1, s.scratch.pairs.size, 2):
        move_to_front(s, s.scratch.pairs.data[i])


def offer(s: State, var: int) -> None:
    """Let an unassigned variable be decided."""
    _offer(s, var)


def _offer(s: State, var: int) -> None:
    if s.mode.stable:
        _insert(s, var)
    elif s.queue.links[var].stamp > s.queue.links[s.queue.cursor].stamp:
        s.queue.cursor = var


def set_mode(s: State, stable: bool) -> None:
    s.mode.stable = stable
    s.queue.cursor = s.queue.newest
    if stable:
        for var in range(1, s.vars.count + 1):
            _insert(s, var)


def reorder(s: State) -> None:
    """Build the heap anew, after scores were set from outside."""
    while s.heap.size:
        s.heap.index[s.heap.vars[s.heap.size]] = 0
        s.heap.size -= 1
    s.heap.increment = 1.0
    set_mode(s, s.mode.stable)


def new_variable(s: State, outer: int) -> int:
    if s.vars.count + 3 > s.vars.capacity:
        fit_arrays(s, s.vars.count + (s.vars.count >> 2) + 16)
    s.vars.count += 1
    var = s.vars.count
    s.vars.outer[var] = outer
    s.vars.role[var] = TOUCHED
    s.phases.saved[var] = s.options.initial_phase
    s.heap.score[var] = 1.0 - 1.0 / var
    move_to_front(s, var)
    _offer(s, var)
    return var


def next_variable(s: State) -> int:
    """The best variable to decide. There must be one."""
    if s.mode.stable:
        while s.trail.value[2 * s.heap.vars[1]] or s.vars.role[s.heap.vars[1]] & ELIMINATED:
            _drop_top(s)
        return s.heap.vars[1]
    var = s.queue.cursor
    while s.trail.value[2 * var] or s.vars.role[var] & ELIMINATED:
        var = s.queue.links[var].older
    s.queue.cursor = var
    return var


def in_phase(s: State, var: int) -> int:
    phase = s.phases.forced[var]
    if not phase and s.mode.stable and s.options.target:
        phase = s.phases.target[var]
    if not phase:
        phase = s.phases.saved[var]
    return 2 * var + (phase < 0)


def decide(s: State) -> None:
    s.count.decisions += 1
    open_level(s, in_phase(s, next_variable(s)))


def unassign_from(s: State, position: int) -> None:
    if s.store.on:
        ask_store(s, UNDO, position)
    value = s.trail.value
    trail = s.trail.lits
    saved = s.phases.saved
    saving = not s.phases.probing
    for i in range(position, s.trail.size):
        lit = trail[i]
        value[lit] = 0
        value[lit ^ 1] = 0
        if saving:
            saved[lit >> 1] = 1 - 2 * (lit & 1)
        _offer(s, lit >> 1)
    s.trail.size = position
    if s.columns.on:
        undo_counts(s, position)
    s.trail.propagated = min(s.trail.propagated, position)
    s.theory.scanned = min(s.theory.scanned, position)


def backtrack(s: State, level: int) -> None:
    if level < s.trail.depth:
        unassign_from(s, s.trail.level_start[level + 1])
        s.trail.depth = level
