# cython: infer_types=True, cdivision=True
"""The checker's clauses and assignment. A literal is twice its variable, plus 1 if negated."""

import cython

if not cython.compiled:
    from satloom.native import Chars, Ints, Long, Vec, Vecs, c_long, push, refit, release

    # A stored clause is these words, then its literals.
    LENGTH = 0
    MARKS = 1
    NUMBER = 2
    PIVOT = 3
    NEXT = 4  # in its hash bucket
    BODY = 5

    ACTIVE = 1
    CORE = 2

    PLAIN = 0
    REPEATS = 1
    TAUTOLOGY = 2

    GOING = 0
    VERIFIED = 1
    FAILED = 2
    UNFINISHED = 3


@cython.cclass
class ClauseStore:
    variables: int
    clauses: Vec
    buckets: Ints
    mask: int
    lists: Vecs  # three a literal: other watches, core watches, occurrences
    indexed: bool
    value: Chars
    flag: Chars  # by literal
    reason: Ints
    position: Ints
    trail: Ints
    assigned: int
    head: int

    steps: Vec  # pairs: a clause, negative if deleted; the length of the trail before it
    batch: Vec
    pending: Vec
    assumed: Vec
    chain: Vec
    hints: Vec
    out: Vec
    wants_hints: bool
    given: int  # the formula's clauses
    originals: int  # those, and their restatements
    unfit: Vec  # pairs: the number of a clause that LRAT cannot cite; its restatement, or 0
    at: Long
    step: int
    backward: bool
    cause: int
    culprit: int
    work: Long

    def __dealloc__(self) -> None:
        for i in range(c_long(6) * self.variables + 6 if self.lists else 0):
            release(self.lists + i)
        _fit(self, 0, 0)
        release(self.clauses)
        release(self.steps)
        release(self.batch)
        release(self.pending)
        release(self.assumed)
        release(self.chain)
        release(self.hints)
        release(self.out)
        release(self.unfit)


def _fit(c: ClauseStore, size: Long, buckets: Long) -> None:
    refit(cython.address(c.buckets), 0, buckets, 4)
    refit(cython.address(c.lists), 0, 6 * size, cython.sizeof(c.clauses))
    refit(cython.address(c.value), 0, size, 2)
    refit(cython.address(c.flag), 0, size, 2)
    refit(cython.address(c.reason), 0, size, 4)
    refit(cython.address(c.position), 0, size, 4)
    refit(cython.address(c.trail), 0, size, 4)


def prepare(c: ClauseStore, clauses: Long) -> None:
    c.mask = 15
    while c.mask < clauses and c.mask < 1 << 28:
        c.mask = 2 * c.mask + 1
    _fit(c, c.variables + 1, c.mask + 1)
    push(c.clauses, 0)


def occurrences(c: ClauseStore, lit: int) -> Vec:
    return c.lists + (3 * lit + 2)


def append_clause(c: ClauseStore, literals: Ints, number: int) -> int:
    """Store the literals up to the next 0, without repeats. Returns where."""
    ref = c.clauses.size
    for _ in range(BODY):
        push(c.clauses, 0)
    while literals[0]:
        lit: int = 2 * abs(literals[0]) + (literals[0] < 0)
        if not c.flag[lit]:
            c.flag[lit] = 1
            push(c.clauses, lit)
        literals += 1
    clause = c.clauses.data + ref
    clause[LENGTH] = c.clauses.size - ref - BODY
    clause[NUMBER] = number
    clause[PIVOT] = clause[BODY] if clause[LENGTH] else 0
    set_flags(c, ref, 0)
    return ref


def shape_of(c: ClauseStore, literals: Ints) -> int:
    """Whether the literals up to the next 0 name a variable twice, and how."""
    shape = PLAIN
    size = 0
    while literals[size]:
        lit: int = 2 * abs(literals[size]) + (literals[size] < 0)
        if c.flag[lit ^ 1]:
            shape = TAUTOLOGY
        elif c.flag[lit] and shape == PLAIN:
            shape = REPEATS
        c.flag[lit] = 1
        size += 1
    for i in range(size):
        c.flag[2 * abs(literals[i]) + (literals[i] < 0)] = 0
    return shape


def set_flags(c: ClauseStore, ref: int, flag: int) -> None:
    for i in range(c.clauses.data[ref + LENGTH]):
        c.flag[c.clauses.data[ref + BODY + i]] = flag


def add_occurrences(c: ClauseStore, ref: int) -> None:
    for i in range(c.clauses.data[ref + LENGTH]):
        push(occurrences(c, c.clauses.data[ref + BODY + i]), ref)


def past_zero(numbers: Ints, at: Long) -> Long:
    while numbers[at]:
        at += 1
    return at + 1


def make_true(c: ClauseStore, lit: int, reason: int) -> None:
    c.value[lit] = 1
    c.value[lit ^ 1] = -1
    c.reason[lit >> 1] = reason
    c.position[lit >> 1] = c.assigned
    c.trail[c.assigned] = lit
    c.assigned += 1


def undo(c: ClauseStore, size: int) -> None:
    while c.assigned > size:
        c.assigned -= 1
        c.value[c.trail[c.assigned]] = 0
        c.value[c.trail[c.assigned] ^ 1] = 0
    c.head = size
