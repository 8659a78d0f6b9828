# cython: infer_types=True, cdivision=True
"""An automaton, unrolled. Each state, step and value needs support on both sides, so propagation is complete (Bacchus).

A step that is the only way into its state, or out of the one before, shares that state's variable.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import Ints, Vec, ints_of, push, push2, release, to_array

PIECE = 100_000  # steps, between two looks at the clock


@cython.cclass
class Unrolling:
    """`steps` holds a state, a value's number and a state for each. `reads` has each term's literal for each value."""

    steps: Ints
    reads: Ints
    live: Ints  # by layer and state: whether it lies on a way from the start to an accepting state; then its variable
    entering: Ints  # by state, in one layer: the first of a list of steps
    leaving: Ints
    reading: Ints  # by value
    links: Ints  # by step: the next in each of those three lists, and its variable
    count: int
    states: int
    values: int
    length: int
    enforcement: int
    false: int
    variables: int
    out: Vec

    def __dealloc__(self) -> None:
        release(self.out)


def _is_open(u: Unrolling, layer: int, step: int) -> bool:
    return (
        u.live[layer * u.states + u.steps[3 * step]] != 0
        and u.reads[layer * u.values + u.steps[3 * step + 1]] != u.false
    )


def _mark_live(u: Unrolling, accepting: Ints) -> None:
    u.live[0] = 1
    for layer in range(u.length):
        for step in range(u.count):
            if _is_open(u, layer, step):
                u.live[(layer + 1) * u.states + u.steps[3 * step + 2]] = 1
    for state in range(u.states):
        u.live[u.length * u.states + state] *= accepting[state]
    for layer in range(u.length - 1, -1, -1):
        for step in range(u.count):
            if _is_open(u, layer, step) and u.live[(layer + 1) * u.states + u.steps[3 * step + 2]]:
                u.live[layer * u.states + u.steps[3 * step]] = 2
        for state in range(u.states):
            u.live[layer * u.states + state] >>= 1


def _implies(u: Unrolling, first: int, second: int) -> None:
    if first != second:
        push2(u.out, -first, second)
        push(u.out, 0)


def _supports(u: Unrolling, literal: int, step: int, which: int) -> None:
    """Under the enforcement literal, the literal needs one of a list of steps, each numbered from 1."""
    if step and u.links[4 * step + 3] == literal:
        return
    push(u.out, -literal)
    if which == 2:  # a state's variable implies the enforcement literal already
        push(u.out, -u.enforcement)
    while step:
        push(u.out, u.links[4 * step + 3])
        step = u.links[4 * step + which]
    push(u.out, 0)


def _fresh(u: Unrolling) -> int:
    u.variables += 1
    return u.variables


def _write_layer(u: Unrolling, layer: int) -> None:
    here = u.live + layer * u.states
    there = here + u.states
    for step in range(1, u.count + 1):
        before, value, after = u.steps[3 * step - 3], u.steps[3 * step - 2], u.steps[3 * step - 1]
        u.links[4 * step + 3] = _is_open(u, layer, step - 1) and there[after] != 0
        if u.links[4 * step + 3]:
            u.links[4 * step], u.leaving[before] = u.leaving[before], step
            u.links[4 * step + 1], u.entering[after] = u.entering[after], step
            u.links[4 * step + 2], u.reading[value] = u.reading[value], step
    for state in range(u.states):
        step = u.entering[state]
        if step:
            before = u.steps[3 * step - 3]
            is_same = not u.links[4 * step + 1] and not u.links[4 * u.leaving[before]]
            there[state] = here[before] if is_same else _fresh(u)
    for step in range(1, u.count + 1):
        if u.links[4 * step + 3]:
            before, after = u.steps[3 * step - 3], u.steps[3 * step - 1]
            if not u.links[4 * u.entering[after] + 1]:
                taken = there[after]
            else:
                taken = _fresh(u) if u.links[4 * u.leaving[before]] else here[before]
            u.links[4 * step + 3] = taken
            _implies(u, taken, here[before])
            _implies(u, taken, u.reads[layer * u.values + u.steps[3 * step - 2]])
            _implies(u, taken, there[after])
    for state in range(u.states):
        if u.leaving[state]:
            _supports(u, here[state], u.leaving[state], 0)
        if u.entering[state]:
            _supports(u, there[state], u.entering[state], 1)
        u.leaving[state] = u.entering[state] = 0
    for value in range(u.values):
        _supports(u, u.reads[layer * u.values + value], u.reading[value], 2)
        u.reading[value] = 0


def unroll(u: Unrolling, first: int, end: int) -> None:
    for layer in range(first, end):
        _write_layer(u, layer)


def accepted(
    steps: array[int],
    accepting: array[int],
    reads: array[int],
    length: int,
    enforcement: int,
    false: int,
    variables: int,
) -> Iterator[tuple[array[int], int]]:
    """Clauses by which the enforcement literal makes it accept, from state 0, in pieces; each with the highest variable
    so far.

    `accepting` is by state.
    """
    u: Unrolling = Unrolling()
    u.count, u.states, u.length, u.values = len(steps) // 3, len(accepting), length, len(reads) // max(length, 1)
    u.enforcement, u.false, u.variables = enforcement, false, variables
    buffers = [zeros(size + 1) for size in ((length + 1) * u.states, u.states, u.states, u.values, 4 * u.count + 4)]
    u.steps, u.reads, u.live = ints_of(steps), ints_of(reads), ints_of(buffers[0])
    u.entering, u.leaving = ints_of(buffers[1]), ints_of(buffers[2])
    u.reading, u.links = ints_of(buffers[3]), ints_of(buffers[4])
    _mark_live(u, ints_of(accepting))
    if not u.live[0]:
        yield array("i", [-enforcement, 0]), variables
        return
    u.live[0] = enforcement
    layers = 1 + PIECE // (u.count + u.states)
    for first in range(0, length, layers):
        u.out.size = 0
        unroll(u, first, min(first + layers, length))
        yield to_array(u.out), u.variables
