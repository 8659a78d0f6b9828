# cython: infer_types=True, cdivision=True
"""The simplifiers with no search, for a caller that wants the clauses back."""

from __future__ import annotations

from array import array

import cython

if not cython.compiled:
    from satloom.native import Bytes, Ints, Long, bytes_of, c_int, ints_of, push2
    from satloom.solver.cdcl.core.arena import after, rebuild
    from satloom.solver.cdcl.core.clause import FIRST_CLAUSE, FLAGS, GARBAGE, HEADER, LEARNED, SIZE
    from satloom.solver.cdcl.core.state import FROZEN, TOUCHED, State, to_outer
    from satloom.solver.cdcl.heuristics.decide import backtrack
    from satloom.solver.cdcl.simplify.circuit import COUNT, INPUTS, list_gates
    from satloom.solver.cdcl.simplify.congruence import merge_congruent
    from satloom.solver.cdcl.simplify.eliminate import eliminate
    from satloom.solver.cdcl.simplify.equivalence import merge_equivalents
    from satloom.solver.cdcl.simplify.probe import probe
    from satloom.solver.cdcl.simplify.subsume import connect_all
    from satloom.solver.cdcl.simplify.vivify import vivify


def _find_gates(s: State, effort: Long) -> None:
    merge_equivalents(s)
    connect_all(s)
    list_gates(s, s.ticks + effort)
    for i in range(s.scratch.pairs.size):
        push2(s.scratch.schedule, s.scratch.pairs.data[i], 0)
        push2(s.scratch.schedule, 1, s.scratch.pairs.data[i ^ 1])


def simplify(s: State, frozen: Bytes, effort: Long, eliminating: bool) -> None:
    backtrack(s, 0)
    for var in range(1, s.vars.count + 1):
        s.vars.role[var] = s.vars.role[var] & ~FROZEN | TOUCHED | FROZEN * (frozen[s.vars.outer[var]] > 0)
    s.phases.probing = True
    rebuild(s)
    if not s.unsat:
        merge_congruent(s, effort)
    if not s.unsat:
        merge_equivalents(s)
    if not s.unsat:
        probe(s, effort)
    if not s.unsat and eliminating:
        vivify(s, effort)
    if not s.unsat and eliminating:
        s.simplify.growth = 0
        eliminate(s, effort)
    s.scratch.schedule.size = 0
    if not s.unsat and not eliminating:
        _find_gates(s, effort)
    rebuild(s)
    s.phases.probing = False


def tidy(gates: list[list[int]], state: object, frozen: bytes, effort: Long, eliminating: bool) -> None:
    s = cython.cast(State, state)
    simplify(s, bytes_of(frozen), effort, eliminating)
    at = c_int(0)
    while at < s.scratch.schedule.size:
        gate = s.scratch.schedule.data + at
        gates.append([s.vars.outer[gate[0] >> 1], *[s.vars.outer[gate[INPUTS + i] >> 1] for i in range(gate[COUNT])]])
        at += INPUTS + gate[COUNT]


def _write(s: State, out: Ints) -> Long:
    size = 0
    for i in range(s.trail.size):
        out[size] = to_outer(s, s.trail.lits[i])
        size += 2
    ref = c_int(FIRST_CLAUSE)
    while ref < s.arena.size:
        if not s.arena.data[ref + FLAGS] & (LEARNED | GARBAGE):
            for i in range(s.arena.data[ref + SIZE]):
                out[size + i] = to_outer(s, s.arena.data[ref + HEADER + i])
            size += s.arena.data[ref + SIZE] + 1
        ref = after(s, ref)
    return size


def export(flat: array[int], state: object) -> None:
    s = cython.cast(State, state)
    flat.append(0)
    if not s.unsat:
        flat *= s.arena.size + 2 * s.trail.size
        del flat[_write(s, ints_of(flat)) :]
