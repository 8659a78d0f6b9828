# cython: infer_types=True, cdivision=True
"""Splits what is left of a part into parts that share no variable.

First it drops each variable that does not count and that can always satisfy its own clauses, such as the output of a
gate that nothing reads any more. A clause with an open variable from outside the part has been dropped in this way.
"""

import cython

if not cython.compiled:
    from satloom.native import Ints, Pointer, Vec, c_long, memset, pop, push, push2, sort_pairs
    from satloom.solver.counting.counter.cache import count_of, look_up
    from satloom.solver.counting.counter.keys import read_variables, write_part
    from satloom.solver.counting.counter.numbers import multiply, set_small, shift
    from satloom.solver.counting.counter.state import (
        COUNTED,
        FIRST_CLAUSE,
        HEADER,
        NUMBER,
        SIZE,
        STAMP,
        CounterState,
        Frame,
    )

    MOST_PAIRS = 200  # of clauses, to try for one variable


def new_stamp(c: CounterState) -> None:
    if c.splitting.stamp > 2_000_000_000:
        c.splitting.stamp = 0
        memset(c.splitting.tag, 0, 4 * c_long(c.variables + 1))
        ref: int = FIRST_CLAUSE
        while ref < c.learning.first:
            c.arena.data[ref + STAMP] = 0
            ref += HEADER + c.arena.data[ref + SIZE]
    c.splitting.stamp += 2


def _is_live(c: CounterState, entry: Ints) -> bool:
    """Of a long clause, by its entry in the index."""
    if c.trail.value[entry[0]] > 0:
        return False
    clause = c.arena.data + entry[1]
    c.ticks += 1
    for i in range(HEADER, HEADER + clause[SIZE]):
        if c.trail.value[clause[i]] > 0:
            entry[0] = clause[i]
            return False
        if not c.trail.value[clause[i]] and c.splitting.tag[clause[i] >> 1] < c.splitting.stamp:
            return False
    return True


def _suspect(c: CounterState, var: int) -> None:
    if c.kind[var] != COUNTED and c.splitting.tag[var] == c.splitting.stamp and not c.splitting.is_queued[var]:
        c.splitting.is_queued[var] = True
        push(c.splitting.queue, var)


def _suspect_neighbours(c: CounterState, lit: int) -> None:
    """Those that lose a clause with this literal."""
    at = c.index_at + (2 * lit - (lit & 1))
    for i in range(at[0], at[1]):
        _suspect(c, c.index.data[i] >> 1)
    for i in range(at[2], at[3], 2):
        clause = c.arena.data + c.index.data[i + 1]
        for j in range(HEADER, HEADER + clause[SIZE]):
            _suspect(c, clause[j] >> 1)
    c.ticks += 1 + at[3] - at[2]


def list_live(c: CounterState, lit: int, out: Vec) -> None:
    """A long clause by its place, and a binary one by minus its other literal."""
    at = c.index_at + (2 * lit - (lit & 1))
    for i in range(at[0], at[1]):
        if c.splitting.tag[c.index.data[i] >> 1] == c.splitting.stamp:
            push(out, -c.index.data[i])
    for i in range(at[2], at[3], 2):
        if _is_live(c, c.index.data + i):
            push(out, c.index.data[i + 1])


def _mark(c: CounterState, clause: int, var: int, mark: int) -> None:
    if clause < 0:
        c.splitting.mark[-clause] = mark
    for i in range(c.arena.data[clause + SIZE] if clause > 0 else 0):
        lit = c.arena.data[clause + HEADER + i]
        c.splitting.mark[lit] = mark if lit >> 1 != var else 0


def _clashes(c: CounterState, clause: int) -> bool:
    if clause < 0:
        return c.splitting.mark[-clause ^ 1] > 0
    for i in range(c.arena.data[clause + SIZE]):
        if c.splitting.mark[c.arena.data[clause + HEADER + i] ^ 1]:
            return True
    return False


def _is_idle(c: CounterState, var: int) -> bool:
    """Whether every resolvent on it is true."""
    live = c.spare
    live.size = 0
    list_live(c, 2 * var, live)
    positive = live.size
    if positive:
        list_live(c, 2 * var + 1, live)
    if c_long(positive) * (live.size - positive) > MOST_PAIRS:
        return False
    for i in range(positive if positive < live.size else 0):
        _mark(c, live.data[i], var, 1)
        at = positive
        while at < live.size and _clashes(c, live.data[at]):
            at += 1
        _mark(c, live.data[i], var, 0)
        c.ticks += 1 + at - positive
        if at < live.size:
            return False
    return True


def _drop_idle(c: CounterState, is_whole: bool) -> None:
    c.splitting.queue.size = 0
    for i in range(c.splitting.members.size):
        var = c.splitting.members.data[i]
        if c.trail.value[2 * var]:
            _suspect_neighbours(c, 2 * var + (c.trail.value[2 * var] < 0))
        elif is_whole:
            _suspect(c, var)
    while c.splitting.queue.size:
        var = pop(c.splitting.queue)
        c.splitting.is_queued[var] = False
        if _is_idle(c, var):
            c.splitting.tag[var] = 0
            _suspect_neighbours(c, 2 * var)
            _suspect_neighbours(c, 2 * var + 1)


def _gather(c: CounterState, start: int) -> bool:
    """The part of a variable: its variables in `queue`, its shortened clauses in `c.spare`, and whether it counts."""
    queue = c.splitting.queue
    tag = c.splitting.tag
    value = c.trail.value
    index = c.index.data
    waiting = c.splitting.stamp
    queue.size = 0
    c.spare.size = 0
    push(queue, start)
    tag[start] = waiting + 1
    counts = False
    done = 0
    while done < queue.size:
        var = queue.data[done]
        done += 1
        counts = counts or c.kind[var] == COUNTED
        at = c.index_at + 4 * var
        frequency: int = 0
        for i in range(at[0], at[2]):
            other = index[i] >> 1
            frequency += tag[other] >= waiting
            if tag[other] == waiting:
                tag[other] = waiting + 1
                push(queue, other)
        for i in range(at[2], at[4], 2):
            if value[index[i]] > 0:
                continue
            clause = c.arena.data + index[i + 1]
            if clause[STAMP] < waiting:
                clause[STAMP] = waiting + _is_live(c, index + i)
                is_shortened = False
                for j in range(HEADER, HEADER + clause[SIZE] if clause[STAMP] > waiting else 0):
                    other = clause[j] >> 1
                    is_shortened = is_shortened or tag[other] < waiting
                    if tag[other] == waiting:
                        tag[other] = waiting + 1
                        push(queue, other)
                if is_shortened:
                    push(c.spare, clause[NUMBER])
            frequency += clause[STAMP] - waiting
        c.splitting.frequency[var] = frequency
        c.ticks += 1 + ((at[4] - at[0]) >> 3)
    return counts


def _weigh(c: CounterState, frame: Pointer[Frame], var: int, which: int) -> None:
    multiply(frame[0].product, c.weights.data + c.weight_at[3 * var + which], c.spare)


def _enlist(c: CounterState, frame: Pointer[Frame]) -> None:
    """Tag the open variables, and take the weights of the others."""
    read_variables(c.parts.data + frame[0].part, c.splitting.members)
    new_stamp(c)
    set_small(frame[0].product, 1)
    for i in range(c.splitting.members.size):
        var = c.splitting.members.data[i]
        if not c.trail.value[2 * var]:
            c.splitting.tag[var] = c.splitting.stamp
        elif c.weight_at[3 * var]:
            _weigh(c, frame, var, c.trail.value[2 * var] < 0)


def split(c: CounterState, frame: Pointer[Frame], use_cache: bool) -> None:
    """What is known goes into the frame's product, and the other parts wait, smallest first."""
    _enlist(c, frame)
    if frame[0].has_autarky:
        for i in range(c.splitting.members.size):
            if c.kind[c.splitting.members.data[i]] != COUNTED:
                c.splitting.tag[c.splitting.members.data[i]] = 0
    elif c.splitting.has_optional:
        _drop_idle(c, c.depth == 1)
    c.splitting.order.size = 0
    c.splitting.free.size = 0
    doublings: int = 0
    for i in range(c.splitting.members.size):
        var = c.splitting.members.data[i]
        if c.splitting.tag[var] != c.splitting.stamp:
            continue
        counts = _gather(c, var)
        if c.splitting.queue.size > 1:
            part = write_part(c, c.splitting.queue, c.spare, counts)
            entry = look_up(c, c.parts.data + part) if use_cache else 0
            if entry:
                c.count.hits += 1
                c.parts.size = part
                multiply(frame[0].product, count_of(c.cache.entries.data + entry), c.spare)
                c.ticks += frame[0].product.size >> 2
            else:
                push2(c.splitting.order, -c.splitting.queue.size, part)
        elif counts:
            push(c.splitting.free, var)
            doublings += not c.weight_at[3 * var]
            if c.weight_at[3 * var]:
                _weigh(c, frame, var, 2)
    if doublings:
        shift(frame[0].product, doublings)
    if c.splitting.order.size > 2:
        sort_pairs(c.splitting.order)
    for i in range(1, c.splitting.order.size, 2):
        push(c.pending, c.splitting.order.data[i])
    c.ticks += 10 + (c.splitting.members.size >> 1)
    frame[0].is_split = True
