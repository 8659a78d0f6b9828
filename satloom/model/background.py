"""What runs between the slices of a long search: local search, the LP, and the search for structure in clauses."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from satloom.cnf.clauses import Clauses
from satloom.encoders.writer import PROPAGATORS
from satloom.flat.model import REAL
from satloom.model.constraints.connectives import And
from satloom.model.expressions.nodes import Formula, Int, Variable
from satloom.model.lowering.encoding import Encoding
from satloom.model.solution import Solution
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


def outgrows_engine(formula: Formula) -> bool:
    """Whether it is a global constraint whose work in the engine grows with its square, and is long."""
    size = len(formula.args)
    if formula.op in ("circuit", "subcircuit") and 4 * size > VAST_GLOBAL:  # it has a literal for each arc
        values = (len(x.values or ()) or x.high - x.low + 1 if isinstance(x, Int) else size for x in formula.args)
        return 16 * sum(values) > VAST_GLOBAL**2
    has_setups = formula.op == "no_overlap" and bool(getattr(formula, "numbers", None))
    return (has_setups and 4 * size > VAST_GLOBAL) or (formula.op == "no_overlap_2d" and size > VAST_GLOBAL)


def head_start(asked: Asked) -> Solution | None:
    """Local search, before anything is encoded and for as long as it is promising. It keeps to any hints."""
    from satloom.model.local_search import ModelLocalSearch

    encoding = Encoding(asked.statement, PROPAGATORS)
    encoding.lower(asked.budget)
    with encoding.writing(asked.budget):
        encoding.flattener.require(And((*asked.formulas, *asked.statement.hints.values())))
        encoding.flattener.finish()
    if REAL in encoding.flattener.model.types:
        return None
    search = ModelLocalSearch(encoding, (), asked.settings.seed, asked.budget)
    while search.is_promising:
        asked.budget.check()
        search.take_turn()
        if solution := search.solution(asked.strays):
            return solution
    return None


def in_background(asked: Asked, encoding: Encoding, literals: Sequence[int]) -> Callable[[int], None]:
    """For the `on_pause` of a session on this encoding, which assumes the literals. It may raise Answered."""
    cnf, engine = encoding.cnf, encoding.encoder.engine
    wait = delay(cnf, len(encoding.flattener.model.data))
    local, relaxation, structure, slices = None, None, None, count(-wait)

    def pause(ticks: int) -> None:
        nonlocal local, relaxation, structure
        if (number := next(slices)) >= -wait // 2 + BACKGROUND_AFTER and engine:
            from satloom.model.local_search import ModelLocalSearch  # most questions do without

            local = local or ModelLocalSearch(encoding, literals, asked.settings.seed, asked.budget)
            local.take_turn()
            if solution := local.solution(asked.strays):
                raise Answered(solution)
        if number >= 0 and not (local and local.is_promising):
            from satloom.model.optimize.background import BackgroundLp
            from satloom.model.structure import StructureInClauses

            relaxation, structure = relaxation or BackgroundLp(*asked), structure or StructureInClauses(*asked)
            if relaxation.take_turn():
                raise Answered(relaxation.solution())
            if cnf.cp_model and structure.take_turn(ticks):
                raise Answered(structure.solution)

    return pause
