"""An optimisation problem from a WCNF or OPB file."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from math import gcd
from typing import Any, NamedTuple, Unpack

from satloom.cnf.check import Checker
from satloom.cnf.costs import Content, Product, read_costs
from satloom.cnf.flat import count_zeros, literals_of, unflatten
from satloom.encoders.integers import Flag
from satloom.encoders.linear import LinearEncoder, normalise
from satloom.encoders.whole import WholeEncoder
from satloom.encoders.writer import ALWAYS, CLAUSES, WHOLE, Writer
from satloom.errors import CheckFailed
from satloom.files.reading import Path
from satloom.keywords import spell_checked
from satloom.model.cnf import CNF
from satloom.model.optimize.goal import Found, Goal
from satloom.model.optimize.search import Search, check_request
from satloom.solver.settings import Options, read_options

RELAXED_CLAUSES = 100_000  # past this, the hard clauses get no linear relaxation


class Outcome(NamedTuple):
    """A literal for each variable. No solution is better than `bound`; without an objective, both are None."""

    literals: list[int]
    objective: int | None
    bound: int | None


def _total(terms: Iterable[Product], true: set[int]) -> int:
    return sum(coefficient for coefficient, literals in terms if true.issuperset(literals))


class _Products:
    """Each as a flag. A product's variable implies it, or its negation, as far as that is asked for."""

    def __init__(self, out: Writer) -> None:
        self._out = out
        self._flags: dict[frozenset[int], Flag] = {}

    def _side(self, literals: frozenset[int], gate: int, side: bool) -> int:
        self._out.conjunction(gate if side else -gate, sorted(literals), side)
        return gate if side else -gate

    def weigh(self, terms: Iterable[Product], sign: int) -> tuple[dict[Any, Any], int]:
        """The flags' weights, and a constant."""
        weights: dict[Flag, int] = {}
        constant = 0
        for coefficient, literals in terms:
            key, weight = frozenset(literals), sign * coefficient
            if len(key) == 1 and literals[0] < 0:
                key, constant, weight = frozenset([-literals[0]]), constant + weight, -weight
            if not key:
                constant += weight
                continue
            if key not in self._flags:
                is_plain = len(key) == 1
                self._flags[key] = (
                    Flag.of(*key) if is_plain else Flag(cache(partial(self._side, key, self._out.fresh())))
                )
            weights[self._flags[key]] = weights.get(self._flags[key], 0) + weight
        return {flag: weight for flag, weight in weights.items() if weight}, constant


class _FileSearch(Search[Outcome]):
    def __init__(self, content: Content, *others: Any) -> None:
        super().__init__(*others)
        self._content, self._sign = content, -1 if content.maximizes else 1

    def goal(self, way: int) -> Goal:
        content, cnf = self._content, CNF(variables=self._content.variables)
        cnf.put_flat(content.hard, count_zeros(content.hard))
        cnf.deadline, out = self.budget.deadline, Writer(cnf, way)
        if way == WHOLE and len(cnf) <= RELAXED_CLAUSES:
            out.counts = [(ALWAYS, [-one for one in clause], len(clause) - 1) for clause in unflatten(content.hard)]
        linear, products = WholeEncoder(out) if way == WHOLE else LinearEncoder(out), _Products(out)
        for terms, relation, bound in content.rows:
            sign = -1 if relation == ">=" else 1
            weights, constant = products.weigh(terms, sign)
            linear.require(ALWAYS, normalise(weights, sign * bound - constant, "==" if relation == "=" else "<="), True)
            cnf.check_time()
        weights, self._constant = products.weigh(content.costs or (), self._sign)
        self._step = gcd(*weights.values()) or 1
        goal = Goal(linear, {flag: weight // self._step for flag, weight in weights.items()})
        goal.variables, goal.scopes = range(1, content.variables + 1), self._scopes
        self.budget.note(variables=cnf.variables, clauses=len(cnf))
        return goal

    def _scopes(self) -> list[list[int]]:
        content = self._content
        rows = ([one for _, literals in row.terms for one in literals] for row in content.rows)
        groups: list[Iterable[int]] = [*unflatten(content.hard), *rows, *(ones for _, ones in content.costs or ())]
        return [[abs(literal) - 1 for literal in group] for group in groups]

    def checked(self, found: Found) -> tuple[Outcome, int]:
        content, assignment = self._content, found.assignment[: self._content.variables + 1]
        literals = literals_of(assignment).tolist()
        true = set(literals)
        if not Checker(content.hard).accepts(assignment, content.hard[:0]):
            raise CheckFailed("a solution breaks a hard clause")
        for number, (terms, relation, bound) in enumerate(content.rows, 1):
            total = _total(terms, true)
            if (total < bound and relation != "<=") or (total > bound and relation != ">="):
                raise CheckFailed(f"a solution breaks constraint {number}")
        objective = _total(content.costs or (), true)
        outcome = Outcome(literals, None if content.costs is None else objective, None)
        return outcome, (self._sign * objective - self._constant) // self._step

    def shown(self, cost: int) -> int:
        return self._sign * (cost * self._step + self._constant)

    def bounded(self, solution: Outcome, lower: int) -> Outcome:
        return solution if solution.objective is None else solution._replace(bound=self.shown(lower))


@spell_checked
class Optimization:
    """The problem in a WCNF or OPB file; `format` says which it was."""

    def __init__(self, content: Content) -> None:
        self._content, self.format = content, content.format

    @classmethod
    def read(cls, path: Path, format: str | None = None) -> Optimization:
        return cls(read_costs(path, format))

    def solve(
        self, *, on_solution: Callable[[Outcome], Any] | None = None, **options: Unpack[Options]
    ) -> Outcome | None:
        """A solution proved best, or None. A `TimeLimit` or Ctrl-C carries the `best` so far."""
        settings, budget = read_options(self.solve, options)
        check_request(settings, on_solution)
        search = _FileSearch(self._content, settings, budget, on_solution)
        return search.run(WHOLE if settings.backend.propagates and settings.executor is None else CLAUSES)
