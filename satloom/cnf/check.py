# cython: infer_types=True, cdivision=True
"""Checks assignments against clauses, knowing nothing of any solver."""

from __future__ import annotations

from array import array

import cython

from satloom.cnf.flat import highest_variable, zeros

if not cython.compiled:
    from satloom.native import Bytes, Ints, Long, bytes_of, c_long, ints_of, memcpy

    SHORT = 40


@cython.cclass
class Checker:
    """Follows a growing buffer of clauses. Once it has been used often, it files them to be read with few branches.

    A binary clause is filed under one of its literals, and read only if that is false. Others are filed by length.
    """

    flat: array[int]
    read: Long
    highest: int
    measured: Long
    filed_size: Long
    buffers: list[array[int]]
    variables: int
    filed: Ints
    starts: Ints  # of each slot: the lengths up to SHORT (0 for all longer, with their 0s), then the literals
    truth: Bytes  # by literal, negative ones too
    false: Ints

    def __init__(self, flat: array[int]) -> None:
        self.flat = flat

    def accepts(self, assignment: bytes, assumptions: array[int]) -> bool:
        """The caller vouches that the assignment covers the assumptions."""
        size = c_long(len(self.flat))
        if size > self.measured:
            self.highest = max(
                self.highest, highest_variable(self.flat[self.measured :] if self.measured else self.flat)
            )
            self.measured = size
        if len(assignment) <= self.highest:
            return False
        self.read += size - self.filed_size
        if self.read > 8 * size:
            self._file()
        values = bytes_of(assignment)
        assumed = ints_of(assumptions)
        for i in range(c_long(len(assumptions))):
            if not _is_true(values, assumed[i]):
                return False
        flat = ints_of(self.flat)
        return _hold(values, flat + self.filed_size, flat + size) and (not self.filed_size or _filed_hold(self, values))

    def _file(self) -> None:
        count = self.highest
        buffers = [zeros(len(self.flat)), zeros(SHORT + 2 * count + 5), zeros(count // 2 + 1), zeros(count + 1)]
        self.buffers, self.variables, self.filed_size, self.read = buffers, count, len(self.flat), 0
        self.filed, self.starts, self.false = ints_of(buffers[0]), ints_of(buffers[1]), ints_of(buffers[3])
        self.truth = bytes_of(buffers[2]) + count
        _sort_into_slots(self, ints_of(self.flat))


def _is_true(values: Bytes, lit: int) -> bool:
    return (values[abs(lit)] != 0) == (lit > 0)


def _hold(values: Bytes, lits: Ints, end: Ints) -> bool:
    while lits != end:
        while lits[0] and not _is_true(values, lits[0]):
            lits += 1
        if not lits[0]:
            return False
        while lits[0]:
            lits += 1
        lits += 1
    return True


def _filed_hold(c: Checker, values: Bytes) -> bool:
    truth, filed, starts, false = c.truth, c.filed, c.starts, c.false
    count = 0
    for var in range(1, c.variables + 1):
        is_set: int = values[var] != 0
        truth[var] = is_set
        truth[-var] = 1 - is_set
        slot: int = SHORT + 2 * var + is_set
        false[count] = slot
        count += starts[slot] != starts[slot + 1]
    all_hold = 1
    for i in range(count):
        for at in range(starts[false[i]], starts[false[i] + 1]):
            all_hold &= truth[filed[at]]
    for length in range(1, SHORT + 1):
        lits, end = filed + starts[length], filed + starts[length + 1]
        if length == 3 or length == 4:  # with a constant length, the compiler unrolls the loop
            all_hold &= _each_holds(truth, lits, end, 3) if length == 3 else _each_holds(truth, lits, end, 4)
        else:
            all_hold &= _each_holds(truth, lits, end, length)
    return all_hold != 0 and _hold(values, filed, filed + starts[1])


def _each_holds(truth: Bytes, lits: Ints, end: Ints, length: int) -> int:
    all_hold = 1
    while lits != end:
        one_holds = 0
        for i in range(length):
            one_holds |= truth[lits[i]]
        all_hold &= one_holds
        lits += length
    return all_hold


def _sort_into_slots(c: Checker, flat: Ints) -> None:
    """A counting sort: the first pass measures each slot, the second fills it."""
    for filling in range(2):
        clause = flat
        while clause != flat + c.filed_size:
            length = 0
            while clause[length]:
                length += 1
            slot: int = length if length <= SHORT else 0
            kept: int = length + (slot == 0)
            first: Ints = clause
            if length == 2:  # under the negative literal, as most variables are false
                key: int = min(clause[0], clause[1])
                slot = SHORT + 2 * abs(key) + (key < 0)
                kept = 1
                first = clause + (clause[0] == key)
            if filling:
                memcpy(c.filed + c.starts[slot + 1], first, 4 * c_long(kept))
            c.starts[slot + 2 - filling] += kept
            clause += length + 1
        for i in range(1, 0 if filling else SHORT + 2 * c.variables + 5):
            c.starts[i] += c.starts[i - 1]
