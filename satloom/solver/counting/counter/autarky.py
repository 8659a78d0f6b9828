# cython: infer_types=True, cdivision=True
"""Looks for an *autarky*: values for all of a part's variables that do not count, which satisfy every clause that they
are in, whatever the others are. Those variables can then be dropped. In QBF this is trivial truth (Cadoli and others).

A short run of WalkSAT looks, from where the last one ended. It runs less often where it keeps failing.
"""

import cython

if not cython.compiled:
    from satloom.native import Ints, pop, push, push2, random_below
    from satloom.solver.counting.counter.parts import list_live, new_stamp
    from satloom.solver.counting.counter.state import COUNTED, HEADER, SIZE, SIZES, CounterState

    # A clause without its counted literals.
    TRUE_LITERALS = 0
    WIDTH = 1
    LITERALS = 2

    FEWEST_COUNTED = 2
    LONGEST_WAIT = 3000
    PENALTY = 30  # ticks of other work that must go with each one that was spent in vain


def _is_hidden_and_open(c: CounterState, lit: int) -> bool:
    return c.splitting.tag[lit >> 1] == c.splitting.stamp and c.kind[lit >> 1] != COUNTED


def _is_phase(c: CounterState, lit: int) -> bool:
    return c.walk.phase[lit >> 1] != lit & 1


def _add_reduced(c: CounterState, lit: int, others: Ints, size: int) -> None:
    """Each clause is met from all its literals, and added from its least."""
    for i in range(size):
        if others[i] < lit and _is_hidden_and_open(c, others[i]):
            return
    clauses = c.walk.clauses
    ref = clauses.size
    push2(clauses, 0, 0)
    for i in range(-1, size):
        one: int = lit if i < 0 else others[i]
        if i < 0 or (one != lit and _is_hidden_and_open(c, one)):
            push(clauses, one)
            clauses.data[ref + WIDTH] += 1
            clauses.data[ref + TRUE_LITERALS] += _is_phase(c, one)
            push2(c.walk.uses, ref, c.walk.first_use[one])
            c.walk.first_use[one] = c.walk.uses.size
    if not clauses.data[ref + TRUE_LITERALS]:
        push(c.walk.false, ref)


def _reduce(c: CounterState) -> None:
    members = c.splitting.members
    new_stamp(c)
    c.walk.clauses.size = c.walk.uses.size = c.walk.false.size = 0
    for i in range(members.size):
        c.splitting.tag[members.data[i]] = c.splitting.stamp
        c.walk.first_use[2 * members.data[i]] = c.walk.first_use[2 * members.data[i] + 1] = 0
    for i in range(2 * members.size):
        lit: int = 2 * members.data[i >> 1] + (i & 1)
        c.spare.size = 0
        if c.kind[lit >> 1] != COUNTED:
            list_live(c, lit, c.spare)
        for j in range(c.spare.size):
            ref: int = c.spare.data[j]
            other: int = -ref
            if ref < 0:
                _add_reduced(c, lit, cython.address(other), 1)
            else:
                _add_reduced(c, lit, c.arena.data + ref + HEADER, c.arena.data[ref + SIZE])
    c.ticks += c.walk.uses.size


def _breaks(c: CounterState, lit: int) -> int:
    """How many clauses become false if it becomes true."""
    count: int = 0
    at = c.walk.first_use[lit ^ 1]
    while at:
        count += c.walk.clauses.data[c.walk.uses.data[at - 2] + TRUE_LITERALS] == 1
        at = c.walk.uses.data[at - 1]
    return count


def _make_true(c: CounterState, lit: int) -> None:
    c.walk.phase[lit >> 1] = not lit & 1
    for side in range(2):
        at = c.walk.first_use[lit ^ side]
        while at:
            ref = c.walk.uses.data[at - 2]
            c.walk.clauses.data[ref + TRUE_LITERALS] += -1 if side else 1
            if not c.walk.clauses.data[ref + TRUE_LITERALS]:
                push(c.walk.false, ref)
            at = c.walk.uses.data[at - 1]
            c.ticks += 1


def _walk(c: CounterState, flips: int) -> bool:
    false = c.walk.false  # it may hold clauses that have become true since
    random = cython.address(c.walk.random)
    while false.size:
        at = random_below(random, false.size)
        clause = c.walk.clauses.data + false.data[at]
        last = pop(false)
        false.data[at] = last
        if clause[TRUE_LITERALS]:
            continue
        if not flips:
            return False
        flips -= 1
        first = random_below(random, clause[WIDTH])
        best = clause[LITERALS + first]
        least = _breaks(c, best)
        is_noise: bool = not random_below(random, 3)
        for i in range(1, clause[WIDTH]):
            lit = clause[LITERALS + (first + i) % clause[WIDTH]]
            broken = _breaks(c, lit)
            if broken < least and (not broken or not is_noise):
                best, least = lit, broken
        _make_true(c, best)
    return True


def has_autarky(c: CounterState) -> bool:
    """For the part in `members`, which are all open."""
    if c.ticks < c.walk.due:
        return False
    counted: int = 0
    for i in range(c.splitting.members.size):
        counted += c.kind[c.splitting.members.data[i]] == COUNTED
    hidden: int = c.splitting.members.size - counted
    if counted < FEWEST_COUNTED or not hidden:
        return False
    counted = min(counted, SIZES - 1)
    wait = c.walk.waits + 2 * counted  # parts to pass over after a failure, and how many of them are left
    if wait[1]:
        wait[1] -= 1
        return False
    before = c.ticks
    _reduce(c)
    is_found: bool = _walk(c, min(hidden, 1000) * counted // 2 + 10)
    wait[0] = wait[0] // 4 if is_found else min(wait[0] + wait[0] // 8 + 1, LONGEST_WAIT * 16)
    wait[1] = wait[0] // 16
    # A success saves up to a branch for each choice of the counted variables.
    c.walk.due += (c.ticks - before) * (-(4 << min(counted, 10)) if is_found else PENALTY)
    return is_found
