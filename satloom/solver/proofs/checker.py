# cython: infer_types=True, cdivision=True
"""Runs a check in slices, so that Ctrl-C and time limits are heard."""

from __future__ import annotations

from array import array

import cython

from satloom import limits
from satloom.cnf.clauses import Clauses
from satloom.cnf.flat import count_zeros, zeros
from satloom.solver.proofs.lrat import CAUSES

if not cython.compiled:
    from satloom.native import DELETE, Ints, Long, check_signals, ints_of, to_array
    from satloom.solver.proofs.drat import run_drat, start_drat
    from satloom.solver.proofs.lrat import run_lrat, start_lrat, survey_lrat
    from satloom.solver.proofs.store import FAILED, GOING, UNFINISHED, VERIFIED, ClauseStore, prepare
    from satloom.solver.proofs.writing import write_lrat

NO_END = "the proof ends without the empty clause; is it cut short?"


def _start(c: ClauseStore, flat: Ints, size: Long, clauses: Long, lrat: bool) -> None:
    prepare(c, clauses)
    if lrat:
        start_lrat(c, flat, size)
    else:
        start_drat(c, flat, size)


def _advance(c: ClauseStore, steps: Ints, size: Long, lrat: bool) -> int:
    status = run_lrat(c, steps, size) if lrat else run_drat(c, steps, size)
    if status == VERIFIED and c.wants_hints:
        write_lrat(c)
    return status


def _survey_drat(steps: Ints, size: Long, found: Ints) -> Long:
    """Where the first empty clause ends, else the last whole step. `found` gets the highest variable, and which."""
    end = 0
    for i in range(size):
        if steps[i] == DELETE:
            if i != end:
                break
        elif steps[i]:
            found[0] = max(found[0], abs(steps[i]))
        elif i == end:
            found[1] = 1
            return i + 1
        else:
            end = i + 1
    return end


def _check(
    cnf: Clauses, steps: array[int], lrat: bool, deadline: float | None, hints: bool
) -> tuple[str | None, array[int]]:
    found = zeros(2)
    numbers = ints_of(steps)
    size = (
        survey_lrat(numbers, len(steps), ints_of(found)) if lrat else _survey_drat(numbers, len(steps), ints_of(found))
    )
    limits.check_size("variables in the proof", found[0], limits.VARIABLES)
    c = ClauseStore()
    c.variables = max(cnf.variables, found[0])
    c.wants_hints = hints
    _start(c, ints_of(cnf.flat), len(cnf.flat), len(cnf) + count_zeros(steps), lrat)
    if not lrat and not found[1] and not c.backward:
        return NO_END, zeros(0)
    status = GOING
    while status == GOING:
        check_signals()
        limits.check_time(deadline)
        status = _advance(c, numbers, size, lrat)
    if status == FAILED:
        cause = CAUSES[c.cause].format(c.culprit) if lrat else "its clause is neither implied by propagation nor RAT"
        return f"step {c.step} fails: {cause}", zeros(0)
    return NO_END if status == UNFINISHED else None, to_array(c.out)


def find_flaw(cnf: Clauses, steps: array[int], lrat: bool = False, deadline: float | None = None) -> str | None:
    """Why the steps do not refute the formula, or None if they do."""
    return _check(cnf, steps, lrat, deadline, False)[0]


def elaborate(cnf: Clauses, steps: array[int], deadline: float | None = None) -> tuple[str | None, array[int]]:
    """Check a DRAT proof, and turn it into LRAT for `to_text`."""
    return _check(cnf, steps, False, deadline, True)
