"""What runs between the slices of a long search: local search, the LP, and the search for structure in clauses."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from satloom.cnf.clauses import Clauses
from satloom.model.expressions.nodes import Formula, Variable
from satloom.model.lowering.encoding import Encoding
from satloom.model.statement import Statement
from satloom.solver.budget import Budget
from satloom.solver.settings import Settings
from satloom.tuning import BACKGROUND_AFTER, VAST_GLOBAL


class Asked(NamedTuple):
    """What a solver is asked: the formulas are those beyond the statement's, and the strays their new variables."""

    statement: Statement
    formulas: list[Formula]
    strays: Mapping[str, Variable]
    settings: Settings
    budget: Budget


class Answered(Exception):
    """With a solution, which has yet to be checked, or with None."""


def delay(cnf: Clauses, flat_size: int = 0) -> int:
    """In slices: about as long as encoding and loading will take."""
    return BACKGROUND_AFTER + max((len(cnf.flat) + len(cnf.cp_model)) // 5000, flat_size // 1500)


def in_background(
    asked: Asked, encoding: Encoding, literals: Sequence[int], leads: bool = False
) -> Callable[[int], None]:
    """For the `on_pause` of a session on this encoding, which assumes the literals. It may raise Answered.

    So may this call, if it `leads`: local search then goes first on a vast global constraint.
    """
    cnf, engine = encoding.cnf, encoding.encoder.engine
    wait = delay(cnf, len(encoding.flattener.model.data))
    local, relaxation, structure, slices = None, None, None, count(-wait)

    def search_locally() -> bool:
        """Whether it is still promising."""
        from satloom.model.local_search import ModelLocalSearch  # most questions do without

        nonlocal local
        local = local or ModelLocalSearch(encoding, literals, asked.settings.seed, asked.budget)
        local.take_turn()
        if solution := local.solution(asked.strays):
            raise Answered(solution)
        return local.is_promising

    def pause(ticks: int) -> None:
        nonlocal relaxation, structure
        if (number := next(slices)) >= -wait // 2 + BACKGROUND_AFTER and engine:
            search_locally()
        if number >= 0 and not (local and local.is_promising):
            from satloom.model.optimize.background import BackgroundLp
            from satloom.model.structure import StructureInClauses

            relaxation, structure = relaxation or BackgroundLp(*asked), structure or StructureInClauses(*asked)
            if relaxation.take_turn():
                raise Answered(relaxation.solution())
            if cnf.cp_model and structure.take_turn(ticks):
                raise Answered(structure.solution)

    if leads and engine and engine.largest_global > VAST_GLOBAL and not asked.statement.hints:
        while search_locally():  # each of the engine's decisions would cost as much as the constraint is long
            asked.budget.check()
    return pause
