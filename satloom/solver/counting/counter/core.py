# cython: infer_types=True, cdivision=True
"""The counter as Python sees it. It speaks of a plan's own variables."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

import cython

from satloom.solver.counting.counter.plan import Plan

if not cython.compiled:
    from satloom.native import (
        Ints,
        bytes_of,
        c_int,
        c_long,
        doubles_of,
        ints_of,
        log10,
        memcpy,
        pow,
        push,
        push2,
        refit,
        reserve,
        to_array,
    )
    from satloom.solver.counting.counter.cache import FIRST_ENTRY, PART, look_up, refile
    from satloom.solver.counting.counter.keys import read_variables, write_part
    from satloom.solver.counting.counter.learning import assign, backtrack, place_units, propagate, watch
    from satloom.solver.counting.counter.numbers import magnitude
    from satloom.solver.counting.counter.parts import split
    from satloom.solver.counting.counter.search import (
        DONE,
        PAUSED,
        REFUTED,
        TOO_DEEP,
        abandon,
        best_variable,
        open_frame,
        search,
    )
    from satloom.solver.counting.counter.state import (
        BINARY_CONFLICT,
        CHOICE,
        COUNTED,
        FIRST_CLAUSE,
        KEY,
        LENGTH,
        SIZE,
        CounterState,
        fit_arrays,
    )

    NO_MEMORY = 40  # the status during any work that allocates, and so after a failure

Part = bytes


def _inner(c: CounterState, literal: int) -> int:
    return 2 * abs(literal) + (literal < 0)


def _file(c: CounterState, lits: Ints, size: int, ref: int, filling: bool) -> None:
    """The first pass counts each list's length; the second fills it from its end."""
    for i in range(size):
        lit = _inner(c, lits[i])
        at: Ints = c.index_at + (2 * lit - (lit & 1) + 2 * (size > 2))
        at[0] += (1 + (size > 2)) * (-1 if filling else 1)
        if filling:
            c.index.data[at[0]] = _inner(c, lits[(i + 1) % size])
            if size > 2:
                c.index.data[at[0] + 1] = ref


def _file_all(c: CounterState, flat: Ints, length: int, filling: bool) -> int:
    start: int = 0
    number: int = 0
    for end in range(length):
        if flat[end]:
            continue
        ref = c.arena.size
        if end - start > 1:
            _file(c, flat + start, end - start, ref, filling)
        elif filling:
            push(c.trail.units, _inner(c, flat[start]))
        if end - start > 2 and filling:
            number += 1
            push2(c.arena, end - start, number)
            push(c.arena, 0)
            for i in range(start, end):
                push(c.arena, _inner(c, flat[i]))
            watch(c, ref)
        start = end + 1
    return number


def load(c: CounterState, flat: Ints, length: int, weights: Ints, digits: int) -> int:
    fit_arrays(c, c.variables + 2)
    while c.arena.size < FIRST_CLAUSE:
        push(c.arena, 0)
    c.arena.data[BINARY_CONFLICT + SIZE] = 2
    _file_all(c, flat, length, False)
    for i in range(1, 4 * c.variables + 5):
        c.index_at[i] += c.index_at[i - 1]
    reserve(c.index, c.index_at[4 * c.variables + 4] + 1)
    refit(cython.address(c.splitting.clause_bits), 0, (_file_all(c, flat, length, True) >> 6) + 1, 8)
    c.learning.first = c.arena.size
    c.learning.next_reduction = 3000
    for i in range(digits):
        push(c.weights, weights[i])
    while c.cache.entries.size < FIRST_ENTRY:
        push(c.cache.entries, 0)
    refile(c, 16)
    for var in range(1, c.variables + 1):
        push(c.splitting.members, var)
    write_part(c, c.splitting.members, c.spare, True)
    return PAUSED


def begin(c: CounterState, level: int, part: Ints, literals: Ints, count: int) -> int:
    backtrack(c, level)
    c.solving.is_on = False
    c.pending.size = 0
    reserve(c.parts, KEY + part[LENGTH])
    c.parts.size = KEY + part[LENGTH]
    memcpy(c.parts.data, part, 4 * c_long(c.parts.size))
    read_variables(part, c.splitting.members)  # so that there is room to read any part of it
    open_frame(c, 0)
    c.root = c.depth
    place_units(c)
    for i in range(count):
        lit = _inner(c, literals[i])
        if c.trail.value[lit] < 0:
            return REFUTED
        if not c.trail.value[lit]:
            assign(c, lit, 0)
    return PAUSED


def split_root(c: CounterState) -> int:
    if propagate(c):
        return REFUTED
    split(c, c.frames + c.root, False)
    return DONE


def pack_number(number: int) -> list[int]:
    size = (abs(number).bit_length() + 31) // 32
    return [size if number > 0 else -size, *array("i", abs(number).to_bytes(4 * size, "little"))]


@cython.cclass
class ComponentCounter:
    c: CounterState
    status: int
    whole: Part

    def __init__(self, plan: Plan, cache_bytes: int) -> None:
        c = self.c = CounterState()
        c.variables, c.cache.most = len(plan.kinds) - 1, cache_bytes // 4
        weights, places = array("i", [0]), {}
        for var, (true, false) in plan.weights.items():
            for which, weight in enumerate((true, false, true + false)):
                places[3 * var + which] = len(weights)
                weights.extend(pack_number(weight))
        self._note(load(c, ints_of(plan.flat), len(plan.flat), ints_of(weights), len(weights)))
        for place, at in places.items():
            c.weight_at[c_int(place)] = at
        memcpy(c.kind, bytes_of(plan.kinds), len(plan.kinds))
        memcpy(c.priority, doubles_of(plan.priority), 8 * len(plan.kinds))
        c.splitting.has_optional = plan.kinds.count(COUNTED) < c.variables
        self.whole, self.status = self._part(0), DONE

    def _note(self, status: int) -> None:
        self.status = status
        if status == NO_MEMORY or status == TOO_DEEP:
            self.status = NO_MEMORY
            raise MemoryError("the counter ran out of memory")

    def _part(self, at: int) -> Part:
        part = self.c.parts.data + c_int(at)
        text: bytes = cython.cast(cython.p_char, part)[: 4 * (KEY + part[LENGTH])]
        return text

    def start(self, literals: Sequence[int], part: Part | None = None, level: int = 0) -> None:
        """Count the formula under these literals; or a part, under them and those of the `level` starts before."""
        if self.status == NO_MEMORY:
            self._note(NO_MEMORY)
        if self.status == PAUSED:
            abandon(self.c)
        given, part = array("i", literals), part or self.whole
        self.status = NO_MEMORY
        self._note(begin(self.c, level, ints_of(part), ints_of(given), len(given)))

    def run(self, ticks: int) -> bool:
        """Whether it is done."""
        if self.status == PAUSED:
            c = self.c
            limit = c_long(c.ticks + ticks)
            self.status = NO_MEMORY
            with cython.nogil:
                status = search(c, limit)
            self._note(status)
        return self.status != PAUSED

    def has_solution(self) -> bool:
        return self.status == DONE

    def result(self) -> int:
        product = self.c.frames[self.c.root].product
        size = int.from_bytes(to_array(product), "little") if self.status == DONE else 0
        return -size if product.split else size

    def survey(self) -> tuple[list[int], list[int], list[tuple[Part, int]]]:
        """In place of `run`, where there is a solution: the part's literals that count, its free variables, and the
        parts within it that count, each with a variable to split it on."""
        c = self.c
        self.status = NO_MEMORY
        self._note(split_root(c))
        members, within = to_array(c.splitting.members), []
        true = [var * c.trail.value[2 * c_int(var)] for var in members if c.kind[c_int(var)] == COUNTED]
        for i in range(c.pending.size):
            part = c.parts.data + c.pending.data[i]
            if part[CHOICE]:
                entry = look_up(c, part)
                read_variables(part, c.splitting.members)
                choice = c.cache.entries.data[entry + PART + CHOICE] if entry else 0
                within.append((self._part(c.pending.data[i]), choice or best_variable(c)))
        return [*filter(None, true)], to_array(c.splitting.free).tolist(), within

    def progress(self) -> float:
        """The logarithm to base 10 of how many it has counted, if each waiting part has a solution."""
        return counted_so_far(self.c)

    def ticks(self) -> int:
        return self.c.ticks

    def counters(self) -> dict[str, int]:
        return dict(cython.cast(object, self.c.count))


def counted_so_far(c: CounterState) -> float:
    total = -1e9
    for level in range(c.depth, c.root - 1, -1):
        branch = total + magnitude(c.frames[level].product)
        first = magnitude(c.frames[level].sum)
        total = max(first, branch) + log10(1 + pow(10, -abs(first - branch)))
    return total
