"""One question about a statement, on an encoding of its own: a solution, all of them, or how many."""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing, suppress
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypeVar

from satloom.encoders.writer import CLAUSES, COUNTING, PROPAGATORS
from satloom.errors import InputError, OnlyClauses, quote
from satloom.model.cnf import CNF
from satloom.model.constraints.connectives import any_of
from satloom.model.expressions.nodes import Int, Real, Variable, as_formula
from satloom.model.expressions.walks import postorder
from satloom.model.lowering.encoding import Encoding, Reader, target_for
from satloom.model.solution import Solution
from satloom.model.statement import Statement
from satloom.model.weights import exact_weights
from satloom.solver.budget import Budget
from satloom.solver.session import Session, solve_once
from satloom.solver.settings import Settings
from satloom.tuning import FEW_SOLUTIONS, PROPAGATED_SOLUTIONS

if TYPE_CHECKING:
    from array import array
    from fractions import Fraction

    from satloom.model.solver import Solver

T = TypeVar("T")


class Query:
    """`over` gives the variables that tell solutions apart, or None for all. Its solutions have yet to be checked."""

    def __init__(
        self, statement: Statement, over: Callable[[], Any] | None, settings: Settings, budget: Budget
    ) -> None:
        self.statement, self.settings, self.budget, self._over = statement, settings, budget, over
        self.known_proof: Callable[[CNF], array[int] | None] = lambda cnf: None
        self._encoding: Encoding | None = None

    @property
    def encoding(self) -> Encoding:
        """Unless a search has made another, all in clauses."""
        self._encoding = self._encoding or self._encoded(CLAUSES)
        return self._encoding

    def _encoded(self, target: int) -> Encoding:
        encoding = Encoding(self.statement, target)
        encoding.catch_up(self.budget)
        return encoding

    def _spelled_out(self) -> Reader:
        """Projects the clauses on what is shown, so that each assignment is read as a solution of its own."""
        shown = self.shown
        self.encoding.project(shown, True)
        return self.encoding.reader(shown, [variable for variable in shown or () if variable.owner is None])

    def _propagating(self) -> Solver | None:
        """A solver with propagators, if they are allowed and have something to do."""
        if self._encoding is None and target_for(self.statement, self.settings) == PROPAGATORS:
            with suppress(OnlyClauses):
                encoding = self._encoded(PROPAGATORS)
                if encoding.cnf.cp_model:
                    from satloom.model.solver import Solver  # the built-in puzzles do without

                    return Solver(self.statement, self.settings, lambda: self.budget, encoding)
                self._encoding = encoding
        return None

    @property
    def shown(self) -> list[Variable] | None:
        over = self._over and self._over()
        return None if over is None else self.statement.variables.select(over)

    def cnf(self) -> CNF:
        """Solutions match its assignments on `projection` one to one."""
        variables = chain(self.statement.variables.in_order, self.encoding.flattener.auxiliaries.values())
        if any(isinstance(variable, Real) for variable in variables):
            raise InputError("a model with real variables has no equivalent CNF")
        self.encoding.project(self.shown, True)
        return self.encoding.cnf

    def _resumed(
        self, goal: str, factor: int = 1, weights: Mapping[int, Any] = {}, weighed: Sequence[Any] = ()
    ) -> tuple[Any, ...]:
        """The clauses, their factor and weights, and the settings: as the checkpoint has them, if there is one."""
        settings = self.settings.unproved()
        if settings.checkpoint is None:
            return self.encoding.cnf, factor, weights, settings
        from satloom.solver.parallel.checkpoint import Encoded, resumed  # it loads json and hashlib

        model = self.statement.digest([goal, *(variable.name for variable in self.telling)], weighed)
        encoded = resumed(settings.checkpoint, Encoded(model, self.encoding.cnf, factor, weights))
        return encoded.cnf, encoded.factor, encoded.weights, settings.but(encoded=encoded)

    def _proved(self) -> bytes | None:
        from satloom.solver.certify import solve_with_proof

        cnf = self.cnf()
        return solve_with_proof(cnf, self.settings, self.budget, self.known_proof(cnf))

    def solve(self) -> Solution | None:
        if self.settings.proves:
            if found := self._before_proving():
                return found
            assignment = self._proved()
            return None if assignment is None else self.encoding.reader()(assignment, {})
        if solver := self._propagating():
            with solver:
                return solver.answer([], self.budget)
        cnf, _, _, settings = self._resumed("solve")
        if cnf is self.encoding.cnf or cnf.flat == self.encoding.cnf.flat:
            return self.find(settings, self.budget)
        # A solution of a checkpoint's own clauses cannot be read, but it shows that today's have one too.
        is_refuted = solve_once(cnf, settings, self.budget) is None
        return None if is_refuted else self.find(settings.but(checkpoint=None), self.budget)

    def _before_proving(self) -> Solution | None:
        """A solution needs no proof, and propagators may find one that the clauses would not."""
        if self.statement.only_clauses or not any(isinstance(one, Int) for one in self.statement.variables.in_order):
            return None
        self.cnf()  # what cannot be proved is refused either way
        solver = Query(self.statement, None, self.settings.unproved(), self.budget)._propagating()
        if solver is None:
            return None
        with solver:
            return solver.answer([], self.budget)

    def find(self, settings: Settings, budget: Budget) -> Solution | None:
        with Session(self.encoding.cnf, settings) as session:
            assignment = session.solve((), budget)
            return None if assignment is None else self.encoding.reader()(assignment, session.numbers())

    def _searching(self) -> Solver | None:
        """A solver with propagators, if it can list what is shown."""
        is_free = all(variable.owner is not None and not isinstance(variable, Real) for variable in self.shown or ())
        return self._propagating() if is_free and not self.settings.is_parallel else None

    def solutions(self, limit: int | None, finish: Callable[[Solution], T]) -> Generator[T]:
        solver = self._searching()
        return self._listed(limit, finish) if solver is None else self._searched(solver, limit, finish)

    def _listed(self, limit: int | None, finish: Callable[[Solution], T]) -> Generator[T]:
        from satloom.solver.enumeration.listing import decoded

        read = self._spelled_out()
        if self.settings.proves and self._proved() is None:
            limit = 0
        return decoded(self.encoding.cnf, self.settings.unproved(), self.budget, limit, lambda a: finish(read(a, {})))

    def _searched(self, solver: Solver, limit: int | None, finish: Callable[[Solution], T]) -> Generator[T]:
        """Propagators find the first solutions soonest, and the clauses list many fastest."""
        shown, found = self.shown, set[tuple[Any, ...]]()
        variables: list[Any] = self.telling
        rest = None
        with solver:
            while len(found) != limit and rest is None:
                solution = solver.answer([], self.budget)
                if solution is None:
                    return
                values = solution[variables]
                found.add(tuple(values))
                yield finish(solution.showing(shown))
                solver.add(any_of([variable != value for variable, value in zip(variables, values, strict=True)]))
                if len(found) == PROPAGATED_SOLUTIONS != limit:
                    with suppress(InputError):  # too large for clauses
                        rest = self._listed(None, lambda solution: solution)
        if rest is not None:
            with closing(rest):
                new = (solution for solution in rest if tuple(solution[variables]) not in found)
                yield from map(
                    finish, islice(new, None if limit is None else min(limit - PROPAGATED_SOLUTIONS, 1 << 62))
                )

    def count(self, limit: int | None) -> int:
        from satloom.solver.counting.count import count

        shown = self.shown
        if limit is not None and limit <= FEW_SOLUTIONS and (solver := self._searching()):
            return sum(1 for _ in self._searched(solver, limit, bool))  # a schedule's clauses may be far too many
        if self.settings.proves and self._proved() is None:
            return 0
        self._encoding = self._encoded(COUNTING)
        cnf, factor, _, settings = self._resumed("count", self.encoding.project(shown, False))
        total: int = factor * count(cnf, settings, self.budget, limit)
        return total if limit is None else min(total, limit)

    def weigh(self, weights: Mapping[Any, Any]) -> Fraction:
        """Each formula gets a variable that follows it."""
        from satloom.solver.counting.count import weigh

        self.settings.refuse_proof("a model's weighted count")
        statement, shown = self.statement, self.shown
        pairs = [
            (as_formula(statement.variables.lookup(key) if isinstance(key, str) else key), weight)
            for key, weight in exact_weights(weights)
        ]
        counted = {variable.name for variable in self.telling}
        for formula, _ in pairs:
            statement.strays_in([formula], {}, 0)
            for node in postorder([formula]):
                if node.is_variable and node.name not in counted:
                    raise InputError(
                        f"the weight of {quote(formula)} hangs on {quote(node.name)}, which is not counted"
                    )
        self._encoding = self._encoded(COUNTING)
        with self.encoding.writing(self.budget) as encoder:
            literals = [encoder.exact_literal(formula) for formula, _ in pairs]
        factor, cnf = self.encoding.project(shown, False), self.encoding.cnf
        cnf.projection = [*dict.fromkeys([*(cnf.projection or ()), *map(abs, literals)])]
        by_literal: dict[int, Any] = {}
        for literal, (_, weight) in zip(literals, pairs, strict=True):
            by_literal[literal] = by_literal.get(literal, 1) * weight
        cnf, factor, by_literal, settings = self._resumed("weigh", factor, by_literal, pairs)
        return weigh(cnf, by_literal, settings, self.budget) * int(factor)

    def sample(self, size: int, seed: int | None) -> list[Solution]:
        from satloom.solver.counting.sampling import sample

        self._encoding = self._encoded(COUNTING)
        read = self._spelled_out()
        return [read(one, {}) for one in sample(self.encoding.cnf, size, seed, self.settings, self.budget)]

    @property
    def telling(self) -> list[Variable]:
        shown = self.shown
        return self.statement.declared() if shown is None else shown
