"""A model on a live solver, which keeps what it has learned from one question to the next."""

from __future__ import annotations

from _thread import RLock, _local  # `threading` is slow to load
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from satloom import limits
from satloom.encoders.writer import CLAUSES, PROPAGATORS
from satloom.errors import InputError, OnlyClauses, SlowPropagation, TimeLimit
from satloom.internal import Closing, internal
from satloom.keywords import spell_checked
from satloom.model.background import Answered, Asked, head_start, in_background, outgrows_engine
from satloom.model.expressions.conditions import conditions
from satloom.model.expressions.nodes import Condition, Formula, Operand, Variable
from satloom.model.expressions.walks import Shapes
from satloom.model.lowering.encoding import Check, Encoding, target_for
from satloom.model.solution import Solution
from satloom.model.statement import Statement
from satloom.solver.backends.catalogue import MINISAT
from satloom.solver.budget import Budget
from satloom.solver.checks import checked_by, failure
from satloom.solver.session import Session
from satloom.solver.settings import Settings
from satloom.tuning import SLOW_PROPAGATION_TURN
from satloom.watchdog import Watch

if TYPE_CHECKING:
    from satloom.model.optimize.history import History

Objectives: TypeAlias = "Operand | Iterable[Operand]"
Listener: TypeAlias = "Callable[[Solution], Any] | None"
Assumptions: TypeAlias = "Condition | Iterable[Any] | Mapping[Any, Any]"


class _Live:
    """The clauses of a statement and of what a solver has added, and the session on them."""

    def __init__(self, settings: Settings, encoding: Encoding) -> None:
        self.encoding = encoding
        self.session = Session(self.encoding.cnf, settings)
        self.check = Check()
        self.checked = self.added = 0  # how many constraints of the statement, and of the solver, it has taken
        self.soft_assumptions: list[int] = []  # the hints
        self._shapes = Shapes()
        self._literals: dict[int, int] = {}

    def catch_up(self, added: list[Formula], budget: Budget) -> None:
        encoding = self.encoding
        encoding.catch_up(budget)
        with encoding.writing(budget) as encoder:
            for formula in added[self.added :]:
                encoder.require(formula)
        self.check.extend(formula for formula, _ in encoding.statement.constraints[self.checked : encoding.followed])
        self.check.extend(added[self.added :])
        self.checked, self.added = encoding.followed, len(added)

    def literal(self, assumption: Formula, budget: Budget) -> int:
        """One that is written like an earlier one adds no clause."""
        plain = self.encoding.plain_literals([assumption])
        if plain:
            return plain[0]
        shape = self._shapes.number(assumption)
        if shape not in self._literals:
            with self.encoding.writing(budget) as encoder:
                self._literals[shape] = encoder.assumption(assumption)
        return self._literals[shape]


@spell_checked
class Solver(Closing):
    """An incremental solver for a model, which keeps what it has learned from one call to the next.

    Get one from `Model.solver`. Use it in a `with` block, or call `Solver.close` when you are done. It follows later
    changes to the model, while what you add to the solver stays out of the model.

    Threads may share a solver, and their calls take turns. A solver cannot be copied or pickled, though its model can.

    Example:
        >>> from satloom import Model
        >>> m = Model()
        >>> x, y = m.int("x", 0, 9), m.int("y", 0, 9)
        >>> m.add(x + y == 10)
        >>> with m.solver() as solver:
        ...     solver.add(x > y)
        ...     print(solver.solve({y: 4}))
        ...     print(solver.solve([x > 2, y == 5]), solver.core())
        Solution({'x': 6, 'y': 4})
        None [y == 5]
    """

    def __init__(
        self,
        statement: Statement,
        settings: Settings,
        each_call: Callable[[], Budget],
        encoding: Encoding | None = None,
    ) -> None:
        self._statement, self._settings, self._each_call = statement, settings, each_call
        self._live = None if encoding is None else _Live(settings, encoding)
        self._needs_clauses = self._is_vast = False
        self._seen = 0  # constraints of the statement
        self._witness: Solver | None = None  # to cross-check the propagators: the clauses, on MiniSat
        self._added: list[Formula] = []
        self._strays: dict[str, Variable] = {}
        self._history: History | None = None  # of its optimisations
        self._lock = RLock()
        self._is_closed = False
        self._last = _local()  # `failed`: this thread's last assumptions, if they had no solution

    @contextmanager
    def _turn(self, budget: Budget) -> Iterator[None]:
        while not self._lock.acquire(timeout=0.05):
            budget.check()
        try:
            if self._is_closed:
                raise InputError("this solver is closed")
            yield
        finally:
            self._lock.release()

    def _target(self) -> int:
        return CLAUSES if self._needs_clauses else target_for(self._statement, self._settings)

    def _prepared(self, assumptions: list[Formula], budget: Budget) -> tuple[_Live, list[int]]:
        live, self._live = self._live or _Live(self._settings, Encoding(self._statement, self._target())), None
        try:
            live.catch_up(self._added, budget)
            literals = [live.literal(formula, budget) for formula in assumptions]
            live.soft_assumptions = [live.literal(hint, budget) for hint in self._statement.hints.values()]
        except BaseException as error:
            live.session.close()  # the clauses may hold half a constraint, so the next call starts afresh
            if not isinstance(error, OnlyClauses):
                raise
            self._needs_clauses = True
            return self._prepared(assumptions, budget)
        self._live = live
        return live, literals

    def _search(
        self, live: _Live, assumptions: list[Formula], literals: list[int], strays: dict[str, Variable], budget: Budget
    ) -> tuple[_Live, Solution | None]:
        try:
            assignment = live.session.attempt(literals, budget, live.soft_assumptions)
        except SlowPropagation:
            live, assignment = self._both_targets(assumptions, budget)
        if assignment is None:
            return live, None
        solution = live.encoding.reader(None, strays.values())(assignment, live.session.numbers())
        return live, Check(assumptions)(live.check(solution))

    def _asked(self, assumptions: list[Formula], strays: dict[str, Variable], budget: Budget) -> Asked:
        return Asked(self._statement, [*self._added, *assumptions], strays, self._settings, budget)

    def _head_start(self, assumptions: list[Formula], strays: dict[str, Variable], budget: Budget) -> Solution | None:
        """On a model with a global constraint that outgrows the engine, until it fails with no assumption to blame."""
        new, self._seen = self._statement.constraints[self._seen :], len(self._statement.constraints)
        self._is_vast = self._is_vast or any(outgrows_engine(formula) for formula, _ in new)
        if not self._is_vast or self._target() != PROPAGATORS or self._settings.cross_check:
            return None
        solution = head_start(self._asked(assumptions, strays, budget))
        self._is_vast = bool(solution or assumptions)
        return solution and Check([*self._statement.formulas(), *self._added, *assumptions])(solution)

    def _both_targets(self, assumptions: list[Formula], budget: Budget) -> tuple[_Live, bytes | None]:
        """Bounds cannot see that x is both even and odd, but bits can. So the two ways take turns; the winner stays."""
        other, seconds = None, SLOW_PROPAGATION_TURN
        while True:
            self._live, other, self._needs_clauses = other, self._live, not self._needs_clauses
            try:
                live, literals = self._prepared(assumptions, budget)
            except InputError:  # too large for clauses
                seconds = float("inf")
                continue
            with suppress(TimeLimit):
                return live, live.session.solve(literals, budget.within(seconds))
            budget.check()
            seconds *= 1.5

    def _cross_check(self, live: _Live, assumptions: list[Formula], is_solved: bool, budget: Budget) -> None:
        if not (self._settings.cross_check and live.encoding.cnf.cp_model):
            return
        if self._witness is None:
            settings = self._settings.sequential().but(backend=MINISAT, cross_check=False)
            self._witness = Solver(self._statement, settings, Budget)
        self._witness._added, self._witness._strays = self._added, self._strays
        with checked_by(MINISAT.name):
            witnessed = self._witness.answer(assumptions, budget)
        if (witnessed is not None) != is_solved:
            ways = "the propagators on cdcl", "the clauses on minisat"
            right, wrong = ways if is_solved else ways[::-1]
            other, literals = self._witness._prepared(assumptions, budget)
            message = f"the backends disagree: {wrong} find no solution, but {right} have one that checks"
            raise failure(message, other.encoding.cnf, literals)

    def _budget(self, timeout: float | None) -> Budget:
        budget = self._each_call()
        if timeout is not None:
            budget.deadline = limits.deadline_after(timeout)
        return budget

    def add(self, constraint: Assumptions, *more: Any, name: str | None = None) -> None:
        """Require that formulas hold in all of this solver's later solutions.

        The model is not changed. The constraint cannot be taken back, so pass one that should hold only for a while to
        `Solver.solve` as an assumption.

        Args:
            constraint: Anything that `Model.add` takes: a formula, a collection of formulas, or a dict of values.
            *more: Anything else that must hold.
            name: It is accepted so that the same code can add to a model or to a solver, and has no effect.

        Raises:
            InputError: A variable belongs to another model, or the solver is closed.
            TypeError: An argument is not a formula.
            TimeLimit: The solver's `timeout` ran out while the constraint was being encoded. It is then not added.

        Example:
            >>> from satloom import Model
            >>> m = Model()
            >>> x = m.int("x", 0, 9)
            >>> with m.solver() as solver:
            ...     solver.add(x > 8)
            ...     solver.solve()[x], m.count()
            (9, 10)
        """
        formula, budget = self._statement.read(constraint, more), self._each_call()
        with self._turn(budget), Watch(budget.deadline):
            strays = self._statement.strays_in([formula], self._strays)
            self._added.append(formula)
            try:
                self._prepared([], budget)
            except BaseException:
                self._added.pop()
                raise
            self._strays = strays

    def solve(self, assumptions: Assumptions = (), *, timeout: float | None = None) -> Solution | None:
        """Find a solution of the model and of what was added to this solver, or show that there is none.

        Args:
            assumptions: What must hold for this call only: a formula, a list of formulas, or a dict of values such as
                `{a: False, x: 3}`. If there is no solution, `Solver.core` tells which of them conflict.
            timeout: The time limit of this call, in seconds. The default is the `timeout` that `Model.solver` was
                given.

        Returns:
            A checked `Solution`, or `None` if there is none.

        Raises:
            TimeLimit: The time ran out before the answer was known. The solver can still be used.
            InputError: A variable belongs to another model, or the solver is closed.
            CheckFailed: An answer failed its check, or the backends disagree.

        Example:
            >>> from satloom import Model
            >>> m = Model()
            >>> x, y = m.int("x", 0, 9), m.int("y", 0, 9)
            >>> m.add(x * y == 12)
            >>> with m.solver() as solver:
            ...     solver.solve({x: 3}), solver.solve({x: 5})
            (Solution({'x': 3, 'y': 4}), None)
        """
        return self.answer(conditions(assumptions, self._statement.variables), self._budget(timeout))

    @internal
    def answer(
        self, assumptions: list[Formula], budget: Budget, on_pause: Callable[[int], None] | None = None
    ) -> Solution | None:
        with self._turn(budget), Watch(budget.deadline):
            self._last.failed = None
            strays = self._statement.strays_in(assumptions, self._strays)
            if not on_pause and (solution := self._head_start(assumptions, strays, budget)):
                return solution
            live, literals = self._prepared(assumptions, budget)
            propagates = live.encoding.target == PROPAGATORS
            live.session.on_pause = on_pause or (
                in_background(self._asked(assumptions, strays, budget), live.encoding, literals) if propagates else None
            )
            try:
                live, solution = self._search(live, assumptions, literals, strays, budget)
            except Answered as answered:
                solution = answered.args[0] and Check(assumptions)(live.check(answered.args[0]))
            finally:
                live.session.on_pause = None
            self._cross_check(live, assumptions, solution is not None, budget)
            self._last.failed = assumptions if solution is None else None
            return solution

    def _optimize(
        self, objective: Any, sign: int, assumptions: Assumptions, gap: float, on_solution: Listener, timeout: Any
    ) -> Solution | None:
        from satloom.model.optimize.history import History
        from satloom.model.optimize.objectives import optimize, read_request

        request, budget = read_request(self._statement, objective, sign, assumptions, gap), self._budget(timeout)
        with self._turn(budget), Watch(budget.deadline):
            self._last.failed = None
            self._history = history = self._history or History(self._statement, self._added)
            history.strays = self._strays
            best = optimize(self._statement.snapshot(), request, self._settings, budget, on_solution, history)
            self._last.failed = [*request.assumptions, *request.conditions] if best is None else None
            return best

    def minimize(
        self,
        objective: Objectives,
        *,
        assumptions: Assumptions = (),
        gap: float = 0,
        on_solution: Listener = None,
        timeout: float | None = None,
    ) -> Solution | None:
        """Find a solution with the smallest value of an objective, as `Model.minimize` does, building on earlier calls.

        The solver keeps its encoding, its recent solutions and the bounds that it has proved. A bound holds again when
        the objective is the same and no assumption has been taken away. So if an earlier solution still fits and meets
        that bound, the answer comes at once; otherwise the search starts from the last solution, and repairs it.

        Args:
            objective: A term over integers and Booleans, or a flat list of terms in order of priority.
            assumptions: What must hold for this call only. If there is no solution, `Solver.core` tells which conflict.
            gap: The share of the objective's value by which it may miss the bound. The default asks for the optimum.
            on_solution: A function that is called with better and better solutions.
            timeout: The time limit of this call, in seconds. The default is that of `Model.solver`.

        Returns:
            The best `Solution`, with its `objective` and `bound`, or `None` if there is no solution.

        Raises:
            TimeLimit: The time ran out. The error carries `best` and `bound`, and the next call goes on from them.
            InputError: An argument is not valid, or the solver is closed.
            CheckFailed: An answer failed its check, or the backends disagree.

        Example:
            >>> from satloom import Model
            >>> m = Model()
            >>> tent, stove, rope = packed = m.bools("packed", 3)
            >>> m.add(5 * tent + 4 * stove + 3 * rope <= 7)
            >>> with m.solver() as solver:
            ...     weight = 5 * tent + 4 * stove + 3 * rope
            ...     [solver.minimize(weight, assumptions=needs).objective for needs in (tent | stove, tent)]
            [4, 5]
        """
        return self._optimize(objective, 1, assumptions, gap, on_solution, timeout)

    def maximize(
        self,
        objective: Objectives,
        *,
        assumptions: Assumptions = (),
        gap: float = 0,
        on_solution: Listener = None,
        timeout: float | None = None,
    ) -> Solution | None:
        """Find a solution with the largest value of an objective, as `Model.maximize` does, building on earlier calls.

        `Solver.minimize` says what the solver keeps from one call to the next.

        Args:
            objective: A term over integers and Booleans, or a flat list of terms in order of priority.
            assumptions: What must hold for this call only. If there is no solution, `Solver.core` tells which conflict.
            gap: The share of the objective's value by which it may miss the bound. The default asks for the optimum.
            on_solution: A function that is called with better and better solutions.
            timeout: The time limit of this call, in seconds. The default is that of `Model.solver`.

        Returns:
            The best `Solution`, with its `objective` and `bound`, or `None` if there is no solution.

        Raises:
            TimeLimit: The time ran out. The error carries `best` and `bound`, and the next call goes on from them.
            InputError: An argument is not valid, or the solver is closed.
            CheckFailed: An answer failed its check, or the backends disagree.

        Example:
            >>> from satloom import Model
            >>> m = Model()
            >>> tent, stove, rope = packed = m.bools("packed", 3)
            >>> m.add(5 * tent + 4 * stove + 3 * rope <= 7)
            >>> worth = 10 * tent + 7 * stove + 5 * rope
            >>> with m.solver() as solver:
            ...     solver.maximize(worth).objective, solver.maximize(worth, assumptions=~rope).objective
            (12, 10)
        """
        return self._optimize(objective, -1, assumptions, gap, on_solution, timeout)

    def optimize(
        self,
        *,
        assumptions: Assumptions = (),
        gap: float = 0,
        on_solution: Listener = None,
        timeout: float | None = None,
    ) -> Solution | None:
        """Give up the least weight of soft constraints, as `Model.optimize` does, building on earlier calls.

        `Solver.minimize` says what the solver keeps from one call to the next.

        Args:
            assumptions: What must hold for this call only. If there is no solution, `Solver.core` tells which conflict.
            gap: The share of the objective's value by which it may miss the bound. The default asks for the optimum.
            on_solution: A function that is called with better and better solutions.
            timeout: The time limit of this call, in seconds. The default is that of `Model.solver`.

        Returns:
            The best `Solution`, with its `objective` and `bound`, or `None` if there is no solution.

        Raises:
            TimeLimit: The time ran out. The error carries `best` and `bound`, and the next call goes on from them.
            InputError: An argument is not valid, or the solver is closed.
            CheckFailed: An answer failed its check, or the backends disagree.

        Example:
            >>> from satloom import Model
            >>> m = Model()
            >>> tent, stove, rope = packed = m.bools("packed", 3)
            >>> m.add(5 * tent + 4 * stove + 3 * rope <= 7)
            >>> m.prefer(tent, weight=3, name="dry")
            >>> m.prefer(stove, weight=2, name="warm")
            >>> with m.solver() as solver:
            ...     solver.optimize().violated, solver.optimize(assumptions=rope).violated
            (['warm'], ['dry'])
        """
        return self._optimize(self._statement.given_up(), 1, assumptions, gap, on_solution, timeout)

    def core(self, *, timeout: float | None = None) -> list[Any] | None:
        """Tell which assumptions of the last search cannot hold together.

        The set is minimal: without any one of its members, the others can hold. It is about the last call that this
        thread made.

        The members are the objects that you gave, and an entry of a dict comes back as a formula such as `x == 3`.
        Since `==` builds a formula, test for a member with `any(item is wanted for item in core)`, and not with `in`.

        Args:
            timeout: The time limit of this call, in seconds. The default is the `timeout` that `Model.solver` was
                given.

        Returns:
            A list of assumptions, which is empty if the constraints have no solution by themselves. The result is
            `None` unless the last `Solver.solve` or optimisation returned `None`.

        Raises:
            TimeLimit: The time ran out. The error's `best` is the smallest such set so far, or `None`.
            InputError: The solver is closed.
            CheckFailed: The backends disagree.

        Example:
            >>> from satloom import Model
            >>> m = Model()
            >>> a, b, x = m.bool("a"), m.bool("b"), m.int("x", 0, 9)
            >>> m.add(a.implies(x < 3))
            >>> with m.solver() as solver:
            ...     solver.solve({a: True, b: True, x: 5}), solver.core()
            (None, [a, x == 5])
        """
        from satloom.model.explain.selectors import Selectors
        from satloom.solver.cores import keeping_best, minimal_core

        budget = self._budget(timeout)
        with self._turn(budget), Watch(budget.deadline):
            assumptions = getattr(self._last, "failed", None)
            if assumptions is None:
                return None
            live, literals = self._prepared(assumptions, budget)
            firsts = dict(zip(literals[::-1], assumptions[::-1], strict=True))
            strays = self._statement.strays_in(assumptions, self._strays)
            asks = Selectors(live.session, live.encoding, self._asked([], strays, budget), firsts)

            def as_given(core: list[int]) -> list[Any]:
                return [getattr(firsts[literal], "source", firsts[literal]) for literal in core]  # a `Constraint`

            with keeping_best(as_given):
                core = minimal_core(asks, literals, budget) or []
            self._cross_check(live, [firsts[literal] for literal in core], False, budget)
            return as_given(core)

    @internal
    def rest(self, settings: Settings | None = None) -> None:
        """Let the backend go but keep the clauses; with `settings`, only if they are others."""
        with self._lock:
            if settings != self._settings:
                self._settings = settings or self._settings
                if self._witness is not None:
                    self._witness.close()
                    self._witness = None
                if self._live is not None:
                    self._live.session.close()
                    self._live.session.settings = self._settings
                    self._live = self._live if self._live.encoding.target == self._target() else None

    def close(self) -> None:
        """Free the solver's memory, and end any process that it runs in.

        The end of a `with` block does this for you. Closing twice does no harm, but any other call on a closed solver
        raises `InputError`. The model and the solutions already found stay usable.
        """
        with self._lock:
            self.rest()
            self._live, self._history, self._is_closed = None, None, True

    def __reduce__(self) -> NoReturn:
        raise TypeError("a solver cannot be copied or pickled; its model can")
