"""A row for each resource: its work fits between the first start and the objective. The relaxation sees no other."""

from __future__ import annotations

from itertools import repeat

from satloom.encoders.bulk import ALWAYS
from satloom.flat.presolve.problem import Problem
from satloom.flat.presolve.rows import AT_MOST, Row
from satloom.flat.registry import Affine, FlatConstraint
from satloom.tuning import LONG_SCHEDULE


def _tails(problem: Problem, top: int) -> dict[int, int]:
    """For each variable that precedences keep below the top one: by how much, at least."""
    below: dict[int, list[Affine]] = {}
    for item in problem.items:
        if (
            type(item) is Row
            and item.enforcement == ALWAYS
            and item.relation == AT_MOST
            and len(item.expression[0]) < 5
        ):
            terms, constant = item.expression
            for x in [x for x, weight in terms.items() if weight == -1][:1]:
                below.setdefault(x, []).append(({y: weight for y, weight in terms.items() if y != x}, constant))
        elif (
            type(item) is FlatConstraint
            and item.kind.name == "maximum"
            and item.enforcement == ALWAYS
            and item.positive
        ):
            for x in item.args[0][0] if item.args[0][1] == 0 and [*item.args[0][0].values()] == [1] else ():
                below.setdefault(x, []).extend(item.args[1:])
    tails, waiting = {top: 0}, [top]
    for x in waiting:
        for expression in below.get(x, ()) if len(waiting) < 5 * len(problem.items) else ():
            for y in (y for y, weight in expression[0].items() if weight == 1):
                tail = tails[x] + problem.span(expression)[0] - problem.low[y]
                if y not in tails or tail > tails[y]:
                    tails[y] = tail
                    waiting.append(y)
    return tails


def bound_makespan(problem: Problem) -> None:
    costs = problem.affine(problem.model.objective or ({}, 0))[0]
    resources = [
        item
        for item in problem.items
        if type(item) is FlatConstraint and item.kind.name in ("no_overlap", "cumulative")
        if item.literals or len(item.args) > 2 * LONG_SCHEDULE  # otherwise probing the objective soon shows as much
    ]
    if len(costs) != 1 or min(costs.values()) < 0 or not resources:
        return
    tails = _tails(problem, top := max(costs))
    for c in resources:
        starts, durations, demands, capacity = c.kind.parts(c.args, ({}, 1))
        room, work, fixed, firsts, lasts = problem.span(capacity)[1], dict[int, int](), 0, [], []
        for start, duration, demand, present in zip(
            starts, durations, demands, c.literals or repeat(ALWAYS), strict=False
        ):
            x, length = max(start[0], default=0), problem.span(duration)[0]
            if start[0] == {x: 1} and x in tails and length > 0 and present != -ALWAYS:
                energy = length * problem.span(demand)[0]
                fixed += energy * (present == ALWAYS or present < 0)
                work[abs(present)] = work.get(abs(present), 0) + (energy if present > 0 else -energy)
                firsts.append(problem.span(start)[0])
                lasts.append(start[1] + length - tails[x])
        if firsts and c.enforcement == ALWAYS and c.positive and room > 0 and top not in work:
            terms = {x: energy for x, energy in work.items() if energy and x != ALWAYS}
            problem.items.append(
                Row(ALWAYS, (terms | {top: -room}, fixed + room * (min(firsts) - max(lasts))), AT_MOST)
            )
