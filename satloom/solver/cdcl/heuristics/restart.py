# cython: infer_types=True, cdivision=True
"""When to restart, and in which mode to search.

Focused mode restarts when recent glue is worse than usual (Glucose), which suits refutations. Stable mode
restarts rarely, by Knuth's reluctant doubling, which suits finding models (Oh). They get equal time.
"""

import cython

if not cython.compiled:
    from satloom.native import log10
    from satloom.solver.cdcl.core.state import State
    from satloom.solver.cdcl.heuristics.decide import backtrack, set_mode


def record_conflict(s: State) -> None:
    if not s.mode.stable:
        s.restart.fast_glue += (s.scratch.glue - s.restart.fast_glue) / 33
        s.restart.slow_glue += (s.scratch.glue - s.restart.slow_glue) / min(s.count.conflicts, 10_000)
    decisions = s.count.decisions - s.restart.last_decisions
    s.restart.decision_rate += (decisions - s.restart.decision_rate) / min(s.count.conflicts, 10_000)
    s.restart.last_decisions = s.count.decisions


def restart_due(s: State) -> bool:
    return s.count.conflicts >= s.due.restart and (s.mode.stable or s.restart.fast_glue > 1.1 * s.restart.slow_glue)


def restart(s: State) -> None:
    s.count.restarts += 1
    backtrack(s, max(s.path.floor, s.query.assumptions.size))
    if s.mode.stable:
        if s.restart.luby_u & -s.restart.luby_u == s.restart.luby_v:
            s.restart.luby_u += 1
            s.restart.luby_v = 1
        else:
            s.restart.luby_v *= 2
        s.due.restart = s.count.conflicts + s.restart.luby_v * s.options.interval
    else:
        s.due.restart = s.count.conflicts + 1 + cython.cast(cython.int, log10(s.count.restarts + 9))


def _enter_mode(s: State, stable: bool) -> None:
    if stable != s.mode.stable:
        set_mode(s, stable)
    s.restart.luby_u = 1
    s.restart.luby_v = 1
    s.due.restart = s.count.conflicts + (s.options.interval if stable else 2)
    s.mode.started_at = s.ticks


def reset_schedule(s: State) -> None:
    s.mode.switches = 0
    s.count.reductions = 0
    s.due.switch = s.count.conflicts + s.options.interval
    s.due.reduce = s.count.conflicts + s.options.interval
    s.due.rephase = s.count.conflicts + s.options.interval
    _enter_mode(s, s.options.stable and not s.options.focused)


def switch_due(s: State) -> bool:
    """The first turn is counted in conflicts, and sets the time for the others."""
    if s.path.floor:  # enumeration does best in stable mode
        return s.options.stable and not s.mode.stable
    now = s.ticks if s.mode.switches else s.count.conflicts
    return s.options.stable and s.options.focused and now >= s.due.switch


def switch_mode(s: State) -> None:
    if not s.mode.switches:
        s.mode.first_turn = s.ticks - s.mode.started_at + 1
    s.mode.switches += 1
    turn = (s.mode.switches + 1) >> 1
    s.due.switch = s.ticks + s.mode.first_turn * turn * turn
    backtrack(s, max(s.path.floor, s.query.assumptions.size))
    _enter_mode(s, not s.mode.stable)
