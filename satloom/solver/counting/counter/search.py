# cython: infer_types=True, cdivision=True
"""The counter's loop. It can pause between any two steps.

Only parts with a solution ever finish. A conflict in a first branch takes the frame back and asserts what was learned,
so a part without one ends as a conflict of its parent's.
"""

import cython

if not cython.compiled:
    from satloom.native import Long, Pointer, make_room, push
    from satloom.solver.counting.counter.autarky import has_autarky
    from satloom.solver.counting.counter.cache import store, truncate
    from satloom.solver.counting.counter.keys import read_variables
    from satloom.solver.counting.counter.learning import (
        assign,
        backtrack,
        forget_clauses,
        highest_level,
        learn,
        place_units,
        propagate,
    )
    from satloom.solver.counting.counter.numbers import add, multiply, pack, set_small
    from satloom.solver.counting.counter.parts import new_stamp, split
    from satloom.solver.counting.counter.state import CHOICE, HEADER, HIDDEN, SIZE, CounterState, Frame

    PAUSED = 0
    DONE = 1
    REFUTED = 2
    TOO_DEEP = 3

    FRESH = 50  # a backjump may throw away a frame under which fewer have finished
    RESTART = 100
    MOST_STACK = 50_000_000  # ints


def open_frame(c: CounterState, part: int) -> Pointer[Frame]:
    push(c.trail.starts, c.trail.lits.size)
    c.depth = c.trail.starts.size
    make_room(cython.address(c.frames), cython.address(c.most_frames), c.depth + 1, cython.sizeof(c.frames[0]))
    frame = c.frames + c.depth
    frame[0].part = part
    frame[0].decision = 0
    frame[0].is_second = False
    frame[0].is_split = False
    frame[0].has_autarky = False
    frame[0].parts_end = c.parts.size
    frame[0].pending_end = c.pending.size
    frame[0].mark = c.cache.entries.size
    frame[0].finished = c.count.parts
    set_small(frame[0].sum, 0)
    set_small(frame[0].product, 0)
    return frame


def best_variable(c: CounterState) -> int:
    """Among `members`; or 0 if one of them has got a value since the part was made."""
    best: int = 0
    highest = -1.0
    for i in range(c.splitting.members.size):
        var = c.splitting.members.data[i]
        if c.trail.value[2 * var]:
            return 0
        score = c.priority[var] + c.splitting.frequency[var] + c.learning.activity[var]
        if score > highest and c.kind[var] != HIDDEN:
            best = var
            highest = score
    return best


def _open_next(c: CounterState) -> None:
    frame = open_frame(c, c.pending.data[c.pending.size - 1])
    read_variables(c.parts.data + frame[0].part, c.splitting.members)
    c.ticks += c.splitting.members.size >> 1
    if not c.parts.data[frame[0].part + CHOICE]:
        c.solving.is_on = True
        c.solving.next_restart = c.count.conflicts + RESTART
        c.solving.queue.size = 0
        new_stamp(c)
        for i in range(c.splitting.members.size):
            c.splitting.tag[c.splitting.members.data[i]] = c.splitting.stamp
            _enqueue(c, c.splitting.members.data[i])
        return
    var = best_variable(c)
    frame[0].has_autarky = var > 0 and c.splitting.has_optional and has_autarky(c)
    if var and not frame[0].has_autarky:
        c.count.decisions += 1
        frame[0].decision = 2 * var + (not c.trail.phase[var])
        assign(c, frame[0].decision, 0)


def _enqueue(c: CounterState, var: int) -> None:
    c.solving.place[var] = c.solving.queue.size
    push(c.solving.queue, var)
    c.solving.queue.split = c.solving.queue.size


def _bump(c: CounterState) -> None:
    queue = c.solving.queue
    if queue.size > 3 * c.splitting.members.size:
        size = queue.size
        queue.size = 0
        for i in range(size):
            if c.solving.place[queue.data[i]] == i:
                _enqueue(c, queue.data[i])
    for i in range(c.learning.analyzed.size - 1, -1, -1):
        if c.splitting.tag[c.learning.analyzed.data[i]] == c.splitting.stamp:
            _enqueue(c, c.learning.analyzed.data[i])
    queue.split = queue.size


def _solve_on(c: CounterState) -> None:
    queue = c.solving.queue
    if c.count.conflicts >= c.solving.next_restart:
        c.solving.next_restart = c.count.conflicts + RESTART
        backtrack(c, c.depth)
        queue.split = queue.size
        return
    start = queue.split
    while queue.split and c.trail.value[2 * queue.data[queue.split - 1]]:
        queue.split -= 1
    c.ticks += 1 + ((start - queue.split) >> 2)
    if queue.split:
        var = queue.data[queue.split - 1]
        push(c.trail.starts, c.trail.lits.size)
        assign(c, 2 * var + (not c.trail.phase[var]), 0)
    else:
        set_small(c.frames[c.depth].sum, 1)
        _finish(c)


def _return_to(c: CounterState, level: int) -> None:
    backtrack(c, level)
    c.parts.size = c.frames[level + 1].parts_end
    c.pending.size = c.frames[level + 1].pending_end
    c.depth = level
    c.solving.is_on = False


def _finish(c: CounterState) -> None:
    frame = c.frames + c.depth
    c.parts.data[frame[0].part + CHOICE] = frame[0].decision >> 1
    store(c, c.parts.data + frame[0].part, frame[0].sum)
    c.count.parts += 1
    _return_to(c, c.depth - 1)
    c.pending.size -= 1
    c.splitting.order.size = 0
    pack(frame[0].sum, c.splitting.order)
    multiply(c.frames[c.depth].product, c.splitting.order.data, c.spare)
    c.ticks += 10 + frame[0].sum.size


def _end_branch(c: CounterState, frame: Pointer[Frame]) -> None:
    add(frame[0].sum, frame[0].product)
    if frame[0].decision and not frame[0].is_second:
        backtrack(c, c.depth - 1)
        push(c.trail.starts, c.trail.lits.size)
        c.parts.size = frame[0].parts_end
        frame[0].is_second = True
        frame[0].is_split = False
        frame[0].mark = c.cache.entries.size
        set_small(frame[0].product, 0)
        assign(c, frame[0].decision ^ 1, 0)
    else:
        _finish(c)


def _recover(c: CounterState, conflict: int) -> bool:
    """False if the root has no solution."""
    c.count.conflicts += 1
    level = highest_level(c, c.arena.data + conflict + HEADER, c.arena.data[conflict + SIZE])
    if level <= c.root:
        return False
    reason = learn(c, conflict, level)
    lits = c.learning.clause.data
    target = c.trail.level[lits[1] >> 1] if reason else 0
    if level > c.depth:
        backtrack(c, max(target, c.depth))
        _bump(c)
    elif c.frames[level].is_second:
        truncate(c, c.frames[level].mark)
        c.depth = level
        _finish(c)
        return True
    else:
        while level - 1 > max(target, c.root) and c.count.parts - c.frames[level - 1].finished < FRESH:
            level -= 1
        truncate(c, c.frames[level].mark)
        _return_to(c, level - 1)
    if reason:
        assign(c, lits[0], reason)
    return True


def search(c: CounterState, limit: Long) -> int:
    while c.ticks < limit:
        place_units(c)
        conflict = propagate(c)
        frame = c.frames + c.depth
        if conflict:
            if not _recover(c, conflict):
                truncate(c, c.frames[c.root].mark)
                return REFUTED
        elif c.count.conflicts >= c.learning.next_reduction:
            forget_clauses(c)
        elif c.solving.is_on:
            _solve_on(c)
        elif not frame[0].is_split:
            split(c, frame, True)
            if c.parts.size > MOST_STACK:
                return TOO_DEEP
        elif c.pending.size > frame[0].pending_end:
            _open_next(c)
        elif c.depth > c.root:
            _end_branch(c, frame)
        else:
            return DONE
    return PAUSED


def abandon(c: CounterState) -> None:
    """Forget what was cached where it is not known that every waiting part has a solution."""
    mark = c.frames[c.root].mark
    for level in range(c.root + 1, c.depth + 1):
        if c.frames[level].pending_end > c.frames[level - 1].pending_end + 1:
            break
        if c.frames[level].is_second:
            mark = c.frames[level].mark
    truncate(c, mark)
