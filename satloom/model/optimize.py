"""Optimisation by halving the gap between the best solution and a proved bound, on one solver."""

from __future__ import annotations

from fractions import Fraction
from math import lcm

from satloom.encoders.expressions import Expression
from satloom.encoders.linear import span
from satloom.errors import InputError, TimeLimit
from satloom.model.model import Model
from satloom.model.solution import Solution
from satloom.solver.settings import Settings


def optimize(model: Model, objective: Expression, sign: int, settings: Settings) -> Solution | None:
    """Minimise `sign` times the objective."""
    settings.refuse_checkpoint("an optimisation")
    model._adopt(objective)
    terms, reals, constant = model._current_encoder().numbers.flatten(sign * objective)
    if reals:
        raise InputError("an objective over real variables cannot be optimised; use integers and Booleans")
    step = Fraction(1, lcm(*(weight.denominator for weight in terms.values())))
    floor = constant + sum(min(weight * end for end in span(term)) for term, weight in terms.items())
    best = None
    try:
        found = model._solve(settings, [])
        while found is not None:
            best = found
            best.objective = best[objective]
            found = None
            while found is None and floor < sign * best.objective:
                middle = floor + (sign * best.objective - floor) / step // 2 * step
                found = model._solve(settings, [sign * objective <= middle])
                if found is None:
                    floor = middle + step
    except TimeLimit:
        raise TimeLimit(best=best) from None
    return best
