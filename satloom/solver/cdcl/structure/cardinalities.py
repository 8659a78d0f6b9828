# cython: infer_types=True, cdivision=True
"""Recovers at-most-k constraints by unit propagation, so whatever their encoding (Biere, Le Berre, Lonca, Manthey).

Only *choices* count: the literals of clauses of three or more. Nothing else could call for many to be true.
"""

from __future__ import annotations

from array import array

import cython

from satloom.cnf.flat import zeros
from satloom.solver.cdcl.structure.formula import outer
from satloom.solver.certificates import AtMostStep

if not cython.compiled:
    from satloom.native import (
        Ints,
        Long,
        Vec,
        c_long,
        ints_of,
        pop,
        push,
        push2,
        release,
        sort_pairs,
        to_array,
    )
    from satloom.solver.cdcl.structure.formula import IndexedClauses, assume, find, retract, width

    # The stages.
    CONFLICTS = 0
    EXACTLY_ONE = 1
    CLIQUES = 2
    SPELLED = 3
    COUNTERS = 4
    DONE = 5

    COVERED = 1 << 30  # on an edge: some clique has it
    MOST_EDGES = 30_000_000
    CLIQUES_EACH = 4
    WIDEST_SEED = 12
    ONE_ROW = 30_000_000  # steps
    TURN = 100_000


@cython.cclass
class Recovery:
    f: IndexedClauses
    stage: int
    next: int  # the stage's literal or clause
    limit: Long
    buffers: list[array[int]]
    longest: Ints  # by literal: the width of its longest clause
    first: Ints  # by literal: where the choices that it rules out start in `edges`
    hits: Ints  # by literal; left clean
    is_seen: Ints  # by variable: it is part of a counter that was tried
    is_covered: Ints  # by clause: a row implies it
    edges: Vec
    members: Vec
    others: Vec
    chosen: Vec
    found: Vec  # each row's size, bound and literals

    def __init__(self, formula: IndexedClauses) -> None:
        self.f = formula
        literals = 2 * self.f.variables + 3
        self.buffers = [zeros(literals), zeros(literals), zeros(literals), zeros(literals), zeros(self.f.size + 1)]
        self.longest, self.first = ints_of(self.buffers[0]), ints_of(self.buffers[1])
        self.hits, self.is_seen = ints_of(self.buffers[2]), ints_of(self.buffers[3])
        self.is_covered = ints_of(self.buffers[4])
        _measure(self, self.f)

    def __dealloc__(self) -> None:
        release(self.edges)
        release(self.members)
        release(self.others)
        release(self.chosen)
        release(self.found)

    def advance(self, has_wide: bool) -> bool:
        """Work for a while on the at-most-ones, or on the wider bounds too. False when they are done."""
        end = DONE if has_wide else SPELLED
        work_on(self, end)
        return bool(self.stage < end)

    def take(self) -> list[AtMostStep]:
        numbers, rows, at = to_array(self.found), [], 0
        while at < len(numbers):
            rows.append(AtMostStep(outer(numbers[at + 2 : at + 2 + numbers[at]]).tolist(), numbers[at + 1]))
            at += 2 + numbers[at]
        self.found.size = 0
        return rows

    def demands(self) -> list[AtMostStep]:
        """The clauses of choices that no row implies, as bounds on their negations."""
        rows = []
        for c in range(self.f.size):
            if not self.is_covered[c] and _all_reach(self, c, 3):
                rows.append(AtMostStep([-lit for lit in self.f.clause(c)], width(self.f, c) - 1))
        return rows


def _measure(r: Recovery, f: IndexedClauses) -> None:
    for c in range(f.size):
        for at in range(f.starts.data[c], f.starts.data[c + 1]):
            r.longest[f.lits.data[at]] = max(r.longest[f.lits.data[at]], width(f, c))
    f.work += f.length // 4


def _all_reach(r: Recovery, clause: int, longest: int) -> bool:
    for at in range(r.f.starts.data[clause], r.f.starts.data[clause + 1]):
        if r.longest[r.f.lits.data[at]] < longest:
            return False
    return True


def _keep(r: Recovery, bound: int) -> None:
    push2(r.found, r.members.size, bound)
    for i in range(r.members.size):
        push(r.found, r.members.data[i])


def _list_conflicts(r: Recovery, lit: int) -> None:
    root = r.f.trail.size
    if r.longest[lit] > 2 and r.edges.size < MOST_EDGES and assume(r.f, lit):
        for at in range(root + 1, r.f.trail.size):
            if r.longest[r.f.trail.data[at] ^ 1] > 2:
                push(r.edges, r.f.trail.data[at] ^ 1)
    retract(r.f, root)
    r.first[lit + 1] = r.edges.size


def _count_edges(r: Recovery, lit: int, change: int) -> None:
    for at in range(r.first[lit], r.first[lit + 1]):
        r.hits[r.edges.data[at] & ~COVERED] += change
    r.f.work += 1 + (r.first[lit + 1] - r.first[lit]) // 4


def _keep_clique(r: Recovery) -> None:
    _keep(r, 1)
    for i in range(r.members.size):
        r.f.mark[r.members.data[i]] = 1
    for i in range(r.members.size):
        for at in range(r.first[r.members.data[i]], r.first[r.members.data[i] + 1]):
            r.edges.data[at] |= COVERED * r.f.mark[r.edges.data[at] & ~COVERED]
    for i in range(r.members.size):
        r.f.mark[r.members.data[i]] = 0


def _try_exactly_one(r: Recovery, clause: int) -> None:
    lits = r.f.lits.data + r.f.starts.data[clause]
    size = width(r.f, clause)
    r.members.size = 0
    while r.members.size < size and r.hits[lits[r.members.size]] == r.members.size:
        lit = lits[r.members.size]
        if r.first[lit + 1] - r.first[lit] < size - 1:
            break
        _count_edges(r, lit, 1)
        push(r.members, lit)
    for i in range(r.members.size):
        _count_edges(r, lits[i], -1)
    if r.members.size == size:
        _keep_clique(r)


def _grow_clique(r: Recovery, lit: int) -> bool:
    """Greedily, from the neighbours that no clique joins it to yet and that have most others in common."""
    is_needed = False
    for at in range(r.first[lit], r.first[lit + 1]):
        is_needed = is_needed or not r.edges.data[at] & COVERED
    if not is_needed:
        return False
    for at in range(r.first[lit], r.first[lit + 1]):
        _count_edges(r, r.edges.data[at] & ~COVERED, 1)
    r.others.size = 0
    for at in range(r.first[lit], r.first[lit + 1]):
        other = r.edges.data[at] & ~COVERED
        push2(r.others, (r.edges.data[at] & COVERED) - r.hits[other], other)
    sort_pairs(r.others)
    for i in range(1, r.others.size, 2):
        _count_edges(r, r.others.data[i], -1)
    r.members.size = 0
    for i in range(1, r.others.size, 2):
        if r.hits[r.others.data[i]] == r.members.size:
            push(r.members, r.others.data[i])
            _count_edges(r, r.others.data[i], 1)
    for i in range(r.members.size):
        _count_edges(r, r.members.data[i], -1)
    push(r.members, lit)
    _keep_clique(r)
    return True


def narrow(r: Recovery, start: int, end: int, more: int) -> None:
    """Keep those of `others` that are false whichever `more` of these members are made true."""
    if not more:
        kept = 0
        for i in range(r.others.size):
            r.others.data[kept] = r.others.data[i]
            kept += r.f.value[r.others.data[i]] < 0
        r.others.size = kept
        r.f.work += 1 + (kept >> 2)
        return
    root = r.f.trail.size
    for i in range(start, end - more + 1):
        if r.f.work > r.limit:
            r.others.size = 0
        if r.others.size and assume(r.f, r.members.data[i]):
            narrow(r, i + 1, end, more - 1)
        retract(r.f, root)


def _grow(r: Recovery, bound: int) -> None:
    """`members` has `bound` literals, which together rule out each of `others`. Take in as many of those as may be."""
    root = r.f.trail.size
    r.limit = r.f.work + ONE_ROW
    while r.others.size:
        lit = pop(r.others)
        if assume(r.f, lit):
            narrow(r, 0, r.members.size, bound - 1)
        retract(r.f, root)
        push(r.members, lit)


def cover(r: Recovery, start: int, more: int) -> None:
    """Mark the clauses that say of some `more` members, and those `chosen`, that not all are true."""
    if not more:
        clause = find(r.f, r.chosen.data, r.chosen.size)
        if clause >= 0:
            r.is_covered[clause] = 1
    for i in range(start, r.members.size - more + 1 if more and r.f.work < r.limit else 0):
        push(r.chosen, r.members.data[i] ^ 1)
        cover(r, i + 1, more - 1)
        r.chosen.size -= 1


def _try_spelled(r: Recovery, clause: int) -> None:
    """The clause says that at most all but one of its negations hold. Others may differ from it in one literal."""
    lits = r.f.lits.data + r.f.starts.data[clause]
    size = width(r.f, clause)
    if r.is_covered[clause] or not 2 < size <= WIDEST_SEED:
        return
    r.members.size = 0
    r.others.size = 0
    for i in range(size):
        if r.f.first[lits[i] + 1] - r.f.first[lits[i]] < size:
            return
        push(r.members, lits[i] ^ 1)
    r.members.size -= 1
    root = r.f.trail.size
    holds = True
    for i in range(size - 1):
        holds = holds and assume(r.f, lits[i] ^ 1)
    for at in range(root, r.f.trail.size if holds else 0):
        if r.f.trail.data[at] != lits[size - 1]:
            push(r.others, r.f.trail.data[at] ^ 1)
    retract(r.f, root)
    _drop_members(r)
    push(r.others, lits[size - 1] ^ 1)
    _grow(r, size - 1)
    if r.members.size > size:
        _keep(r, size - 1)
        r.limit = r.f.work + ONE_ROW
        cover(r, 0, size)


def _drop_members(r: Recovery) -> None:
    """From `others`: the members' variables, and what one member rules out alone."""
    for i in range(r.members.size):
        r.hits[r.members.data[i] ^ 1] += 1
        _count_edges(r, r.members.data[i], 1)
    kept = 0
    for i in range(r.others.size):
        r.others.data[kept] = r.others.data[i]
        kept += not r.hits[r.others.data[i]]
    r.others.size = kept
    for i in range(r.members.size):
        r.hits[r.members.data[i] ^ 1] -= 1
        _count_edges(r, r.members.data[i], -1)


def _is_helper(r: Recovery, var: int) -> bool:
    return max(r.longest[2 * var], r.longest[2 * var + 1]) <= 3


def _list_inputs(r: Recovery, var: int) -> None:
    """A counter's own variables are in short clauses only. Put the choices that feed this one's in `others`."""
    r.is_seen[var] = 1
    push(r.chosen, var)
    while r.chosen.size:
        var = pop(r.chosen)
        for i in range(r.f.first[2 * var], r.f.first[2 * var + 2]):
            for at in range(r.f.starts.data[r.f.occurs[i]], r.f.starts.data[r.f.occurs[i] + 1]):
                lit = r.f.lits.data[at]
                if _is_helper(r, lit >> 1) and not r.is_seen[lit >> 1]:
                    r.is_seen[lit >> 1] = 1
                    push(r.chosen, lit >> 1)
                elif r.longest[lit ^ 1] > 3 and not r.hits[lit >> 1]:
                    r.hits[lit >> 1] = 1
                    push(r.others, lit ^ 1)
            r.f.work += 2
    for i in range(r.others.size):
        r.hits[r.others.data[i] >> 1] = 0


def _try_counter(r: Recovery, var: int) -> None:
    if r.is_seen[var] or not _is_helper(r, var):
        return
    r.members.size = 0
    r.others.size = 0
    _list_inputs(r, var)
    root = r.f.trail.size
    holds = True
    while holds and r.others.size and r.f.value[r.others.data[r.others.size - 1]] >= 0:
        push(r.members, pop(r.others))
        holds = assume(r.f, r.members.data[r.members.size - 1])
    narrow(r, 0, 0, 0)
    retract(r.f, root)
    bound = r.members.size
    if holds and 1 < bound <= WIDEST_SEED:
        _grow(r, bound)
        if r.members.size > bound + 1:
            _keep(r, bound)


def _step(r: Recovery, item: int) -> None:
    if r.stage == CONFLICTS:
        _list_conflicts(r, item)
    elif r.stage == EXACTLY_ONE:
        _try_exactly_one(r, item)
    elif r.stage == CLIQUES:
        for _ in range(CLIQUES_EACH):
            if not _grow_clique(r, item):
                break
    elif r.stage == SPELLED:
        _try_spelled(r, item)
    elif not item & 1:
        _try_counter(r, item >> 1)


def work_on(r: Recovery, end: int) -> None:
    limit = c_long(r.f.work + TURN)
    while r.stage < end and r.f.work < limit:
        if r.next == (r.f.size if r.stage == EXACTLY_ONE or r.stage == SPELLED else 2 * r.f.variables + 2):
            r.stage += 1
            r.next = 0
        else:
            _step(r, r.next)
            r.next += 1
            r.f.work += 1
