"""The passes of presolve, in their order."""

from __future__ import annotations

from collections.abc import Callable, Container
from math import prod

from satloom.encoders.bulk import ALWAYS
from satloom.flat.model import REAL, FlatModel
from satloom.flat.presolve import structure
from satloom.flat.presolve.domains import Infeasible
from satloom.flat.presolve.dominance import drop_duplicates, fix_by_duality
from satloom.flat.presolve.makespan import bound_makespan
from satloom.flat.presolve.problem import Problem
from satloom.flat.presolve.rows import EQUAL, Row, simplify_row
from satloom.tuning import LATTICE_EQUATIONS, LATTICE_TERMS, LATTICE_WEIGHT


def _is_hard_equation(problem: Problem, row: Row) -> bool:
    terms = row.expression[0]
    if row.relation != EQUAL or row.enforcement != ALWAYS or not 1 < len(terms) <= LATTICE_TERMS:
        return False
    is_wide = prod(problem.high[x] - problem.low[x] + 1 for x in terms) > 10_000
    return is_wide and min(map(abs, terms.values())) >= LATTICE_WEIGHT and problem.span(row.expression)[1] < 1 << 60


def _simplify(problem: Problem, kept: Container[int] | None) -> None:
    structure.find_lists(problem)
    problem.propagate()
    clock, size = problem.clock, len(problem.low)
    drop_duplicates(problem)
    structure.find_encodings(problem, structure.find_exactly_ones(problem))
    structure.find_all_different(problem)
    structure.find_no_overlap(problem)
    if len(problem.low) > size:
        problem.propagate()
    bound_makespan(problem)
    size = len(problem.low)
    for row in [row for row in problem.rows() if _is_hard_equation(problem, row)][:LATTICE_EQUATIONS]:
        from satloom.flat.presolve.equations import reformulate  # it loads fractions

        problem.check_time()
        if simplify_row(problem, row) and len(row.expression[0]) > 1:
            reformulate(problem, row)
    if kept is not None:
        fix_by_duality(problem, kept)
    if problem.clock > clock or len(problem.low) > size:
        problem.propagate()


def presolve(model: FlatModel, check_time: Callable[[], None], kept: Container[int] | None = None) -> None:
    """With no `kept`, every solution stays. Otherwise a best one does, for each choice of values of those variables."""
    if REAL in model.types:
        return
    problem = Problem(model, check_time)
    try:
        _simplify(problem, kept)
    except Infeasible:
        model.add("clause")
    else:
        problem.write_back()
