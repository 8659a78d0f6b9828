"""Counts projected solutions, with or without weights. Free variables and independent parts multiply."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from functools import partial
from math import lcm, prod
from typing import TYPE_CHECKING, Any, NamedTuple

from satloom.cnf.clauses import Clauses
from satloom.cnf.components import components
from satloom.cnf.flat import HIDDEN
from satloom.solver.backends.native import NativeBackend
from satloom.solver.budget import Budget
from satloom.solver.counting.race import Race
from satloom.solver.enumeration.enumerator import count_by_walking, refuse_reals
from satloom.solver.enumeration.walkers import NO_FACTS
from satloom.solver.session import solve_once
from satloom.solver.settings import Settings

if TYPE_CHECKING:
    from fractions import Fraction

    from satloom.solver.counting.counter.plan import Weights


class Part(NamedTuple):
    cnf: Clauses
    roles: bytes
    weights: Weights
    copies: int = 1


def _facts(cnf: Clauses) -> list[int] | None:
    backend = NativeBackend()  # which loads in pieces, so that the time limit is heard
    backend.add(cnf.flat, cnf.variables)
    return backend.engine.facts() if backend.engine.implied(NO_FACTS)[0] else None


def _split(cnf: Clauses, roles: bytes, weights: Weights, facts: list[int]) -> tuple[int, list[Part]]:
    """The factor of the fixed and the free variables; and the distinct parts, smallest first."""
    free = len(roles) - roles.count(HIDDEN) - sum(roles[abs(lit)] != HIDDEN for lit in facts)
    loose = dict(weights)
    fixed = [loose.pop(abs(lit))[lit < 0] for lit in facts if abs(lit) in loose]
    parts: dict[Any, Part] = {}
    copies: dict[Any, int] = {}
    for flat, members in components(cnf.flat, cnf.variables, facts):
        own = {new: loose.pop(old) for new, old in enumerate(members, 1) if old in loose} if loose else {}
        its_roles = bytes(map(roles.__getitem__, members))
        key = flat.tobytes(), its_roles, *own.items()
        copies[key] = copies.get(key, 0) + 1
        if copies[key] == 1:
            parts[key] = Part(cnf.from_flat(flat, len(members)), bytes([HIDDEN]) + its_roles, own)
            parts[key].cnf.names = {new: cnf.names.get(old, str(old)) for new, old in enumerate(members, 1)}
    distinct = sorted((part._replace(copies=copies[key]) for key, part in parts.items()), key=lambda p: len(p.cnf))
    free -= sum(part.copies * (len(part.roles) - part.roles.count(HIDDEN)) for part in distinct)
    return prod([*fixed, *map(sum, loose.values())]) << free - len(loose), distinct


def _count_here(
    settings: Settings, budget: Budget, cnf: Clauses, roles: bytes, weights: Weights, limit: int | None
) -> int:
    if not settings.walks_natively:
        return count_by_walking(settings, budget, cnf, roles, weights, limit)
    if weights:
        from satloom.solver.counting.counter.run import CountingRun

        with closing(CountingRun(cnf, roles, weights, budget)) as counting:
            return counting.finish()
    with Race(cnf, roles, settings, budget, limit, solve=solve_once) as race:
        return race.run() or 0


def _total(cnf: Clauses, weights: Weights, settings: Settings, budget: Budget, limit: int | None) -> int:
    refuse_reals(cnf)
    if settings.proves:
        from satloom.solver.certify import solve_with_proof

        if solve_with_proof(cnf, settings, budget) is None:
            return 0
    roles, alone = cnf.roles(), settings.but(cross_check=False)
    with ExitStack() as stack:
        count_part: Callable[[Clauses, bytes, Weights, int | None], int] = partial(_count_here, alone, budget)
        if settings.is_parallel:
            from satloom.solver.parallel.conquer import Conqueror

            goal = f"weigh {[(var, *map(hex, weights[var])) for var in sorted(weights)]}" if weights else "count"
            count_part = stack.enter_context(Conqueror(cnf, roles, alone, budget, goal)).count
        if settings.cross_check:
            from satloom.solver.counting.recount import Recount

            count_part = stack.enter_context(Recount(count_part, settings, budget))
        facts = _facts(cnf)
        total, parts = (1, [Part(cnf, roles, {})]) if facts is None else _split(cnf, roles, weights, facts)
        # One part without a solution spares counting the others, however vast.
        needs_one = len(parts) > 1 or settings.cross_check or weights
        if needs_one and solve_once(cnf, settings.sequential(), budget) is None:
            return 0
        for part in parts:
            if len(parts) == 1 or limit is None or total < limit:
                needed = None if limit is None else -(-limit // max(total, 1))
                total *= count_part(part.cnf, part.roles, part.weights, needed) ** part.copies
    return total


def count(cnf: Clauses, settings: Settings, budget: Budget, limit: int | None) -> int:
    """The number of solutions, or `limit` if that is less."""
    total = _total(cnf, {}, settings, budget, limit)
    return total if limit is None else min(total, limit)


def weigh(cnf: Clauses, weights: Mapping[int, Fraction], settings: Settings, budget: Budget) -> Fraction:
    """The sum, over the solutions, of the product of their literals' weights. Only projected variables have any."""
    from fractions import Fraction

    whole, above, below = {}, [], []
    for var in set(map(abs, weights)):
        true, false = weights.get(var, Fraction(1)), weights.get(-var, Fraction(1))
        below.append(lcm(true.denominator, false.denominator))
        if true == false:
            above.append(true.numerator)
        else:
            whole[var] = int(true * below[-1]), int(false * below[-1])
    return Fraction(_total(cnf, whole, settings, budget, None) * prod(above), prod(below))
