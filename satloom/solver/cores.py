"""Minimal unsatisfiable sets, by deletion: drop each member in turn, and keep it if that lets a solution in."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence

from satloom.cnf.clauses import Clauses
from satloom.solver.budget import Budget
from satloom.solver.session import Session
from satloom.solver.settings import Settings


def minimal_core(
    session: Session,
    selectors: Sequence[int],
    budget: Budget,
    also_needed: Callable[[int, bytes, set[int]], Iterable[int]] | None = None,
) -> list[int] | None:
    """Selectors that cannot all be true, though any fewer of them can. None if all can.

    From a needed selector, the assignment that shows it, and the candidates, `also_needed` may spot others.
    """
    if session.solve(selectors, budget) is not None:
        return None
    needed: dict[int, None] = {}
    untried = sorted(set(session.core()), key=abs)
    while untried:
        selector = untried.pop()
        assignment = session.solve([*needed, *untried], budget)
        if assignment is None:
            core = set(session.core())
            untried = [other for other in untried if other in core]
            continue
        needed[selector] = None
        if also_needed is not None:
            needed.update(dict.fromkeys(also_needed(selector, assignment, {*needed, *untried})))
            untried = [other for other in untried if other not in needed]
    return [selector for selector in dict.fromkeys(selectors) if selector in needed]


def minimal_groups(cnf: Clauses, groups: Sequence[range], settings: Settings, budget: Budget) -> list[int] | None:
    """The numbers, from 1, of a minimal unsatisfiable set of groups, each a range of clauses."""
    guarded, clauses = cnf.from_flat(array("i"), cnf.variables), list(cnf)
    selectors = guarded.fresh(len(groups))
    for selector, group in zip(selectors, groups, strict=True):
        for index in group:
            guarded.put(*clauses[index], -selector)
    with Session(guarded, settings.sequential()) as session:
        core = minimal_core(session, selectors, budget)
    return None if core is None else [selector - cnf.variables for selector in core]


def minimal_clauses(cnf: Clauses, settings: Settings, budget: Budget) -> list[int] | None:
    """The numbers, from 1, of a minimal unsatisfiable set of clauses."""
    guarded = cnf.from_flat(array("i"), cnf.variables)
    clauses = dict(zip(guarded.fresh(len(cnf)), cnf, strict=True))
    occurrences: dict[int, list[int]] = {}
    for selector, clause in clauses.items():
        guarded.put(*clause, -selector)
        for lit in set(clause):
            occurrences.setdefault(lit, []).append(selector)

    def rotate(start: int, assignment: bytes, candidates: set[int]) -> set[int]:
        """Model rotation (Marques-Silva and Lynce): if mending the false clause breaks only one, that is needed."""
        values = bytearray(assignment)
        found = {start}
        stack = [(iter(set(clauses[start])), 0)]
        while stack:
            lit = next(stack[-1][0], 0)
            if not lit:
                values[stack.pop()[1]] ^= 1
                continue
            values[abs(lit)] ^= 1
            broken = [
                selector
                for selector in occurrences.get(-lit, ())
                if selector in candidates and not any(values[abs(x)] == (x > 0) for x in clauses[selector])
            ]
            if len(broken) == 1 and broken[0] not in found:
                found.add(broken[0])
                stack.append((iter(set(clauses[broken[0]])), abs(lit)))
            else:
                values[abs(lit)] ^= 1
        return found

    with Session(guarded, settings.sequential()) as session:
        core = minimal_core(session, list(clauses), budget, rotate)
    return None if core is None else [selector - cnf.variables for selector in core]
