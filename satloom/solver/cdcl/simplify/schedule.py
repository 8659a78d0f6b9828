# cython: infer_types=True, cdivision=True
"""Schedules the simplifiers between spells of search, each with a share of the time that the search took.

None runs before the first conflicts, so an easy problem pays nothing.
"""

import cython

if not cython.compiled:
    from satloom.native import Address, Long, sqrt
    from satloom.solver.cdcl.core.arena import rebuild
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.heuristics.decide import backtrack
    from satloom.solver.cdcl.simplify.congruence import merge_congruent
    from satloom.solver.cdcl.simplify.eliminate import eliminate
    from satloom.solver.cdcl.simplify.equivalence import merge_equivalents
    from satloom.solver.cdcl.simplify.factor import factor
    from satloom.solver.cdcl.simplify.sweep import is_circuit, start_sweep, sweep_on

    FIRST_PASS = 1_000_000
    LONGEST_PASS = 12_000_000  # ticks; keeps an interrupt waiting for well under a second


def _share(s: State, spent: Long, percent: int) -> Long:
    return min(spent * percent // 100 + 20 * s.options.interval, LONGEST_PASS)


def _substitute(s: State) -> None:
    """One substitution can leave a gate with a single input, and so lead to another."""
    before: int = -1
    for _ in range(3):
        if s.options.equivalence and s.vars.eliminated != before and not s.unsat:
            before = s.vars.eliminated
            merge_equivalents(s)


def _merge(s: State, spent: Long) -> None:
    gates = s.vars.count  # at most
    if s.options.congruence and s.count.conflicts >= s.due.eliminate and not s.unsat:
        gates = merge_congruent(s, LONGEST_PASS if not s.simplify.eliminations else _share(s, spent, 5))
    _substitute(s)
    if s.options.sweep and s.simplify.rounds == 1 and is_circuit(s, gates) and not s.store.on and not s.unsat:
        start_sweep(s, LONGEST_PASS)


def _shorten(s: State, spent: Long) -> None:
    if s.options.factor and s.simplify.rounds == 1 and not s.unsat:
        factor(s, LONGEST_PASS)
    if s.count.conflicts >= s.due.eliminate and (s.options.eliminate or s.options.subsume) and not s.unsat:
        eliminate(s, _share(s, spent, 8) if s.simplify.eliminations else _share(s, max(spent, FIRST_PASS), 100))
        s.simplify.eliminations += 1
        s.due.eliminate = s.count.conflicts + 2 * s.options.interval * s.simplify.eliminations
    else:
        rebuild(s)
    s.due.simplify = s.count.conflicts + cython.cast(cython.longlong, 2 * s.options.interval * sqrt(s.simplify.rounds))


def _simplify(s: State) -> None:
    """A sweep needs the gates that elimination takes away, so the first round stays due until its sweep is over."""
    backtrack(s, 0)
    started = s.ticks
    spent = s.ticks - s.simplify.ended_at
    s.phases.probing = True
    if s.sweep.size:
        sweep_on(s)
        if not s.sweep.size:
            _substitute(s)
    else:
        s.simplify.rounds += 1
        _merge(s, spent)
    if s.sweep.size:
        s.simplify.ended_at += s.ticks - started
    else:
        _shorten(s, spent)
        s.simplify.ended_at = s.ticks
    s.phases.probing = False
    if s.mode.switches:  # this was not the current mode's time
        s.due.switch += s.ticks - started


def hook(state: Address, request: int, argument: int) -> int:
    _simplify(cython.cast(State, state))
    return 0


def install(state: object) -> None:
    s = cython.cast(State, state)
    s.simplify.hook, s.simplify.is_loaded = hook, True
