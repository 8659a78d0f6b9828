"""A model's objectives, in order of priority."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Generator, Mapping, Sequence, Set
from contextlib import nullcontext
from math import gcd, inf, lcm
from time import monotonic
from typing import Any, NamedTuple

from satloom.encoders.writer import PROPAGATORS
from satloom.errors import InputError, TimeLimit, quote
from satloom.limits import with_rare_collections, without_collection
from satloom.model.constraints.connectives import And
from satloom.model.expressions.conditions import conditions, has_value
from satloom.model.expressions.grid import LabelledGrid
from satloom.model.expressions.membership import check_line
from satloom.model.expressions.nodes import (
    Bool,
    Expression,
    Formula,
    Int,
    Variable,
    as_expression,
    is_collection,
    is_plain_number,
    is_truth_value,
    members,
)
from satloom.model.expressions.walks import evaluate, linear_form
from satloom.model.lowering.encoding import Check, Encoding, target_for
from satloom.model.optimize.history import History
from satloom.model.solution import Solution
from satloom.model.statement import Statement
from satloom.solver.budget import Budget
from satloom.solver.optimize.goal import Found, Goal
from satloom.solver.optimize.optimizer import Optimizer, check_request
from satloom.solver.settings import Settings
from satloom.tuning import VAST_MODEL


def _ratio(above: Any, below: Any) -> Any:
    """An int if it is whole."""
    if not above % below:
        return above // below
    from fractions import Fraction  # slow to load, and seldom needed

    return Fraction(above, below)


class Objective:
    """Times its sign, it is a whole cost times a step, plus a constant."""

    def __init__(self, term: Expression, sign: int) -> None:
        self.term, self.sign = term, sign
        with without_collection(True):
            self.weighted, constant = linear_form(term)
        if not all(hasattr(node, "low") for node, _ in self.weighted):
            raise InputError("an objective over real variables cannot be optimised; use integers and Booleans")
        weights = [weight for _, weight in self.weighted]
        self.step = _ratio(gcd(*(w.numerator for w in weights)) or 1, lcm(*(w.denominator for w in weights)))
        self.constant = sign * constant
        ends = (min(sign * weight * node.low, sign * weight * node.high) for node, weight in self.weighted)
        self.first_bound = _ratio(sign * (self.constant + sum(ends)), 1)


class Request(NamedTuple):
    objectives: Sequence[Objective]
    is_list: bool = False
    assumptions: Sequence[Formula] = ()
    gap: Any = 0

    @property
    def conditions(self) -> list[Formula]:
        """For the objectives to have values."""
        return [node.defined for one in self.objectives for node, _ in one.weighted if node.defined is not None]


def read_request(statement: Statement, objective: Any, sign: int, assumptions: Any, gap: Any) -> Request:
    check_line(statement.variables.owner)
    terms = [*members(objective, any_labels=True)] if is_collection(objective) else [objective]
    if isinstance(objective, Mapping | Set | Generator | LabelledGrid) or any(map(is_collection, terms)):
        raise InputError("an objective is one term, such as a sum; or a flat list of them, in order of priority")
    if not terms:
        raise InputError("the list of objectives is empty")
    if is_truth_value(gap) or not is_plain_number(gap) or not 0 <= gap <= 1:
        raise InputError(f"gap is a share from 0 to 1, such as 0.01 for one percent, not {quote(gap)}")
    objectives = [Objective(as_expression(term), sign) for term in terms]
    return Request(objectives, is_collection(objective), conditions(assumptions, statement.variables), gap)


class ModelOptimizer(Optimizer[Solution]):
    def __init__(self, statement: Statement, objective: Objective, *others: Any) -> None:
        super().__init__(*others)
        self.objective, self._statement = objective, statement
        self.required: list[Formula] = []  # beside the statement's constraints
        self.hints: Sequence[Formula] = ()
        self.strays: Mapping[str, Variable] = {}
        self.finish: Callable[[Solution, Any], Solution] = self._mark
        self.rank = 0  # of the objective, among others
        self.history: History | None = None
        self._readers: dict[Goal, Any] = {}
        self._check: Check | None = None

    def _mark(self, solution: Solution, bound: Any) -> Solution:
        solution.objective = evaluate(self.objective.term, solution.value_of)
        return solution

    def goal(self, target: int) -> Goal:
        objective, history = self.objective, self.history
        encoding = history.take_encoding(target, self.budget) if history else Encoding(self._statement, target)
        encoding.encoder.out.counts = encoding.encoder.out.counts or []
        encoding.lower(self.budget)
        flattener, scale = encoding.flattener, _ratio(objective.sign, objective.step)
        with encoding.writing(self.budget):
            assumed = [history.literal(encoding, formula) for formula in self.required] if history else []
            flattener.require(And(() if history else tuple(self.required)))
            cost = flattener.gather([(x, weight * scale) for x, weight in objective.weighted], 0)
            flattener.model.objective = flattener.tie(cost, True, False)
            flattener.finish()
            stated = {
                flattener.boolean(x) if isinstance(x, Bool) else flattener.number(x): x
                for x in (*self._statement.declared(), *self.strays.values())
                if isinstance(x, Bool | Int)
            }
        is_vast = target == PROPAGATORS and len(flattener.model.data) > VAST_MODEL
        values = self._head_start(encoding) if is_vast and not (history or self.hints or self.best) else None
        encoding.catch_up(self.budget, None if history or self.hints else ())
        with encoding.writing(self.budget):
            goal = Goal(encoding.encoder, [*stated])
            goal.flat_start = values
            goal.hints = [history.literal(encoding, one) if history else encoding.assumption(one) for one in self.hints]
        if history:
            goal.detach(assumed)
            history.put_back(encoding)
            goal.start = history.start([stated[x] for x in goal.stated], encoding)
        self._readers[goal] = encoding
        return goal

    def _head_start(self, encoding: Encoding) -> array[int] | None:
        """Encoding takes seconds, in which local search may have a good solution. Returns its flat values."""
        from satloom.model.local_search import ModelLocalSearch

        search, margin = ModelLocalSearch(encoding, (), self.settings.seed, self.budget), 0.0
        while search.is_promising:
            self.budget.check()
            search.take_turn()
            is_late = margin > (self.budget.seconds_left or inf)  # to check one more
            if (self.best is None or is_late or not search.is_promising) and search.values:
                started, solution = monotonic(), search.solution(self.strays)
                if solution is not None:
                    self._check = self._check or Check([*self._statement.formulas(), *self.required])
                    self.best, self.cost = self.priced(self._check(solution))
                    if self._on_solution:
                        self._on_solution(self.best)
                margin = 0 if is_late else monotonic() - started
        return search.values

    def checked(self, found: Found) -> tuple[Solution, int]:
        history, encoding = self.history, self._readers[found.goal]
        self._check = self._check or Check([*(() if history else self._statement.formulas()), *self.required])
        solution = self._check(encoding.reader(None, self.strays.values())(found.assignment, found.numbers))
        if history:
            history.note(solution, encoding, found.assignment)
        return self.priced(solution)

    def priced(self, solution: Solution) -> tuple[Solution, int]:
        objective = self.objective
        self.finish(solution, objective.first_bound)
        value = solution.objective[self.rank] if isinstance(solution.objective, list) else solution.objective
        return solution, (objective.sign * value - objective.constant) // objective.step

    def shown(self, cost: int) -> Any:
        objective = self.objective
        return _ratio(objective.sign * (cost * objective.step + objective.constant), 1)

    def bounded(self, solution: Solution, lower: int) -> Solution:
        return self.finish(solution, self.shown(lower))


def optimize(
    statement: Statement,
    request: Request,
    settings: Settings,
    budget: Budget,
    on_solution: Callable[[Solution], Any] | None = None,
    history: History | None = None,
) -> Solution | None:
    """Each objective is held at its optimum for those after it. What interrupts it carries the `best` so far."""
    check_request(settings, on_solution)
    objectives, is_list, assumptions, gap = request
    costs = [*(one.sign * one.term for one in objectives), *statement.hints.values()]
    strays = statement.strays_in(assumptions, {**statement.soft_variables, **(history.strays if history else {})})
    strays = statement.strays_in(costs, strays, -1)
    required = [*assumptions, *request.conditions]
    proved: list[Any] = []
    best: Solution | None = None
    hints = list(statement.hints.values())

    def finish(solution: Solution, bound: Any) -> Solution:
        if solution.objective is None:
            values = [_ratio(evaluate(one.term, solution.value_of), 1) for one in objectives]
            solution.objective = values if is_list else values[0]
            solution.violated = statement.violated(solution.value_of)
        bounds = [*proved, bound, *(one.first_bound for one in objectives[len(proved) + 1 :])]
        solution.bound = bounds if is_list else bound
        return solution

    def tell(solution: Solution) -> None:
        if on_solution and (best is None or solution.objective != best.objective):
            on_solution(solution)

    for objective in objectives:
        search = ModelOptimizer(statement, objective, settings, budget, on_solution and tell)
        if best is not None:  # it is no worse than that, which the hints then find again
            required.append(objective.sign * objective.term <= objective.sign * evaluate(objective.term, best.value_of))
            hints = [has_value(x, best[x]) for x in statement.declared() if isinstance(x, Bool | Int)]
        search.rank = len(proved)
        search.label = f"objective {len(proved) + 1} of {len(objectives)}: " * (len(objectives) > 1)
        search.required, search.hints, search.strays, search.finish = required[:], hints, strays, finish
        search.gap, search.history = gap, history
        try:
            with (
                with_rare_collections(len(statement.constraints) + len(statement.declared()) > 20_000),
                history.recalling(search, objective.sign * objective.term, required) if history else nullcontext(),
            ):
                best = search.run(target_for(statement, settings))
        except (TimeLimit, KeyboardInterrupt) as error:
            if best := search.best or (best and finish(best, objective.first_bound)):
                vars(error).update(best=best, bound=best.bound)
            raise
        if best is None:
            return None
        reached = best.objective[len(proved)] if is_list else best.objective
        proved.append(best.bound[len(proved)] if is_list else best.bound)
        required.append(objective.sign * objective.term <= objective.sign * reached)
    return best
