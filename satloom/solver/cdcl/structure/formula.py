# cython: infer_types=True, cdivision=True
"""Clauses as the finders see them: simplified by their units, each once, and filed by literal and by content.

Inside, a literal is twice its variable, plus 1 if negated.
"""

from __future__ import annotations

from array import array

import cython

from satloom.cnf.flat import zeros

if not cython.compiled:
    from satloom.native import (
        Chars,
        Ints,
        Long,
        Vec,
        Word,
        c_int,
        c_long,
        ints_of,
        memset,
        pop,
        push,
        refit,
        release,
        scramble,
        to_array,
    )


@cython.cclass
class IndexedClauses:
    variables: int
    size: int  # in clauses
    length: int  # in literals
    active: int  # variables that occur
    is_refuted: bool
    work: Long
    lits: Vec
    starts: Vec  # of each clause in `lits`, and the end
    table: Ints  # pairs of a clause's hash and 1 + its number
    mask: int
    first: Ints  # by literal: where its clauses start in `occurs`
    occurs: Ints
    value: Chars  # by literal
    mark: Chars  # by literal; left clean
    left: Ints  # by clause: literals that are not false, as far as `head`
    trail: Vec
    head: int

    def __init__(self, flat: array[int], variables: int, facts: array[int]) -> None:
        self.variables = variables
        build(self, ints_of(flat), len(flat), ints_of(facts), len(facts))

    def __dealloc__(self) -> None:
        release(self.lits)
        release(self.starts)
        release(self.trail)
        refit(cython.address(self.table), 0, 0, 0)
        refit(cython.address(self.first), 0, 0, 0)
        refit(cython.address(self.occurs), 0, 0, 0)
        refit(cython.address(self.value), 0, 0, 0)
        refit(cython.address(self.mark), 0, 0, 0)
        refit(cython.address(self.left), 0, 0, 0)

    def spent(self) -> int:
        """The work since the last call."""
        work, self.work = self.work, 0
        return work

    def facts(self) -> array[int]:
        return outer(to_array(self.trail))

    def clause(self, number: int) -> list[int]:
        c = c_int(number)
        return [_outer(self.lits.data, at) for at in range(self.starts.data[c], self.starts.data[c + 1])]

    def flat(self, dropped: bytes = b"") -> array[int]:
        """The facts and the clauses, but for those with a 1 at their number."""
        flat, skipped = zeros(self.length + self.size + 2 * self.trail.size), c_long(len(dropped))
        out, end = ints_of(flat), c_long(0)
        for at in range(self.trail.size):
            out[end] = _outer(self.trail.data, at)
            end += 2
        for c in range(self.size):
            if c >= skipped or not dropped[c]:
                for at in range(self.starts.data[c], self.starts.data[c + 1]):
                    out[end] = _outer(self.lits.data, at)
                    end += 1
                end += 1
        del flat[end:]
        return flat

    def pull(self, literal: int) -> float:
        """How much its being true shortens other clauses, the short ones above all."""
        false, total = c_int(2 * abs(literal) + (literal > 0)), 0.0
        for at in range(self.first[false], self.first[false + 1]):
            total += 1.0 / (1 << min(width(self, self.occurs[at]), 30))
        return total


def _outer(lits: Ints, at: int) -> int:
    return -(lits[at] >> 1) if lits[at] & 1 else lits[at] >> 1


def outer(lits: array[int]) -> array[int]:
    """In place, as signed literals."""
    data = ints_of(lits)
    for at in range(c_long(len(lits))):
        data[at] = _outer(data, at)
    return lits


def width(f: IndexedClauses, clause: int) -> int:
    return f.starts.data[clause + 1] - f.starts.data[clause]


def _slot(f: IndexedClauses, lits: Ints, size: int) -> Ints:
    """Where these distinct literals are in the table, or would go; their hash is put there."""
    total: Word = 0
    for i in range(size):
        total += scramble(lits[i])
    key: int = total >> 33
    at: int = key & f.mask
    f.work += 2
    while f.table[2 * at + 1] and not (f.table[2 * at] == key and _equals(f, f.table[2 * at + 1] - 1, lits, size)):
        at = (at + 1) & f.mask
    f.table[2 * at] = key
    return f.table + 2 * at + 1


def _equals(f: IndexedClauses, clause: int, lits: Ints, size: int) -> bool:
    shared = 0
    for i in range(size):
        f.mark[lits[i]] = 1
    for at in range(f.starts.data[clause], f.starts.data[clause + 1]):
        shared += f.mark[f.lits.data[at]]
    for i in range(size):
        f.mark[lits[i]] = 0
    f.work += size
    return shared == size and width(f, clause) == size


def find(f: IndexedClauses, lits: Ints, size: int) -> int:
    """The number of the clause of these literals, or -1."""
    return _slot(f, lits, size)[0] - 1


def _set(f: IndexedClauses, lit: int) -> None:
    f.value[lit] = 1
    f.value[lit ^ 1] = -1
    push(f.trail, lit)


def _end_clause(f: IndexedClauses, is_true: bool) -> None:
    start = f.starts.data[f.size]
    size = f.lits.size - start
    for at in range(start, f.lits.size):
        f.mark[f.lits.data[at]] = 0
    if not is_true and size > 1:
        slot = _slot(f, f.lits.data + start, size)
        if not slot[0]:
            f.size += 1
            slot[0] = f.size
            push(f.starts, f.lits.size)
            return
    elif not is_true and size:
        _set(f, f.lits.data[start])
    elif not is_true:
        f.is_refuted = True
    f.lits.size = start


def _load(f: IndexedClauses, flat: Ints, length: Long) -> None:
    f.size = 0
    f.lits.size = 0
    f.starts.size = 0
    push(f.starts, 0)
    memset(f.table, 0, 8 * (c_long(f.mask) + 1))
    f.head = f.trail.size
    is_true = False
    for i in range(length):
        lit: int = 2 * abs(flat[i]) + (flat[i] < 0)
        if not lit:
            _end_clause(f, is_true)
            is_true = False
        elif f.value[lit] > 0 or f.mark[lit ^ 1]:
            is_true = True
        elif not f.value[lit] and not f.mark[lit]:
            f.mark[lit] = 1
            push(f.lits, lit)
    f.length = f.lits.size
    f.work += 2 * length
    _file(f)


def _file(f: IndexedClauses) -> None:
    literals = 2 * f.variables + 2
    refit(cython.address(f.first), 0, literals + 2, 4)
    refit(cython.address(f.occurs), f.length + 1, f.length + 1, 4)
    refit(cython.address(f.left), f.size + 1, f.size + 1, 4)
    for at in range(f.length):
        f.first[f.lits.data[at] + 2] += 1
    f.active = 0
    for lit in range(2, literals, 2):
        f.active += f.first[lit + 2] + f.first[lit + 3] > 0
    for lit in range(1, literals + 2):
        f.first[lit] += f.first[lit - 1]
    for c in range(f.size):
        f.left[c] = width(f, c)
        for at in range(f.starts.data[c], f.starts.data[c + 1]):
            f.occurs[f.first[f.lits.data[at] + 1]] = c
            f.first[f.lits.data[at] + 1] += 1
    f.work += literals


def build(f: IndexedClauses, flat: Ints, length: Long, facts: Ints, count: Long) -> None:
    clauses = 0
    for i in range(length):
        clauses += not flat[i]
    f.mask = 15
    while f.mask < clauses + clauses // 2:
        f.mask = 2 * f.mask + 1
    refit(cython.address(f.table), f.mask + 1, f.mask + 1, 8)
    refit(cython.address(f.value), 0, f.variables + 1, 2)
    refit(cython.address(f.mark), 0, f.variables + 1, 2)
    for i in range(count):
        lit: int = 2 * abs(facts[i]) + (facts[i] < 0)
        f.is_refuted = f.is_refuted or f.value[lit] < 0
        if not f.value[lit]:
            _set(f, lit)
    _load(f, flat, length)
    if f.head < f.trail.size:
        f.is_refuted = f.is_refuted or not _propagate(f)
        _load(f, flat, length)


def _propagate(f: IndexedClauses) -> bool:
    holds = True
    while holds and f.head < f.trail.size:
        false = f.trail.data[f.head] ^ 1
        f.head += 1
        f.work += 2 + f.first[false + 1] - f.first[false]
        for i in range(f.first[false], f.first[false + 1]):
            c = f.occurs[i]
            f.left[c] -= 1
            if f.left[c] == 1 and holds:
                at = f.starts.data[c]
                while at < f.starts.data[c + 1] and f.value[f.lits.data[at]] < 0:
                    at += 1
                holds = at < f.starts.data[c + 1]
                if holds and not f.value[f.lits.data[at]]:
                    _set(f, f.lits.data[at])
    return holds


def assume(f: IndexedClauses, lit: int) -> bool:
    """Make it true and propagate. After False, which is a conflict, only `retract` makes sense."""
    if f.value[lit]:
        return f.value[lit] > 0
    _set(f, lit)
    return _propagate(f)


def retract(f: IndexedClauses, size: int) -> None:
    """Cut the trail back."""
    while f.trail.size > size:
        lit = pop(f.trail)
        f.value[lit] = 0
        f.value[lit ^ 1] = 0
        if f.trail.size < f.head:
            f.head = f.trail.size
            for i in range(f.first[lit ^ 1], f.first[(lit ^ 1) + 1]):
                f.left[f.occurs[i]] += 1
