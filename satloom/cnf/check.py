# cython: infer_types=True, cdivision=True
"""Checks assignments against clauses, knowing nothing of any solver."""

from __future__ import annotations

from array import array

import cython

from satloom.cnf.flat import highest_variable, zeros

if not cython.compiled:
    from satloom.native import Bytes, Ints, Long, bytes_of, c_long, ints_of, memcpy


@cython.cclass
class Checker:
    """Follows a growing buffer of clauses.

    Once it has been used often, it files each clause under its first literal, and reads only those under false ones.
    """

    flat: array[int]
    filed: array[int]
    starts: array[int]
    filed_size: Long
    filed_variables: int
    read: Long
    highest: int
    measured: Long

    def __init__(self, flat: array[int]) -> None:
        self.flat = flat
        self.filed = self.starts = zeros(2)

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
        return _hold(values, flat + self.filed_size, flat + size) and _filed_hold(
            values, ints_of(self.filed), ints_of(self.starts), self.filed_variables
        )

    def _file(self) -> None:
        self.filed_size = len(self.flat)
        self.filed_variables = self.highest
        self.read = 0
        self.filed = zeros(self.filed_size)
        self.starts = zeros(2 * self.highest + 5)
        _sort_by_first(ints_of(self.flat), self.filed_size, ints_of(self.filed), ints_of(self.starts), self.highest)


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


def _filed_hold(values: Bytes, filed: Ints, starts: Ints, variables: int) -> bool:
    if starts[1]:  # an empty clause
        return False
    for var in range(1, variables + 1):
        slot: int = 2 * var + (values[var] != 0)
        if not _hold(values, filed + starts[slot], filed + starts[slot + 1]):
            return False
    return True


def _sort_by_first(flat: Ints, size: Long, filed: Ints, starts: Ints, variables: int) -> None:
    """A counting sort: the first pass measures each slot, the second fills it."""
    for filling in range(2):
        at = 0
        while at < size:
            slot: int = 2 * abs(flat[at]) + (flat[at] < 0)
            length = 1
            while flat[at + length - 1]:
                length += 1
            if filling:
                memcpy(filed + starts[slot + 1], flat + at, 4 * length)
            starts[slot + 2 - filling] += length
            at += length
        for i in range(1, 0 if filling else 2 * variables + 5):
            starts[i] += starts[i - 1]
