"""The engine behind the methods of `pysat.solvers.Minisat22`."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from typing import Self

from satloom.cnf.flat import checked_literals, highest_variable, literals_of
from satloom.errors import InputError
from satloom.limits import deadline_after, whole_number
from satloom.solver.cdcl.engine import Engine


class CDCL:
    """An incremental SAT solver. `switches` turn techniques off, as in `CDCL(vivify=False)`."""

    def __init__(
        self, bootstrap_with: Iterable[Iterable[int]] | None = None, *, seed: int = 0, **switches: int
    ) -> None:
        self._live: Engine | None = Engine(whole_number("the seed", seed), switches)
        self._shuffle = seed != 0
        self._variables = self._clauses = 0
        self._budget: int | None = None
        self._interrupted = self._limited = False
        self._status: bool | None = None
        self._core: list[int] = []
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    @property
    def _engine(self) -> Engine:
        if self._live is None:
            raise InputError("this solver was deleted")
        return self._live

    def _declared(self, items: Iterable[int]) -> array[int]:
        literals = checked_literals(items)
        highest = highest_variable(literals)
        if highest > self._variables:
            self._engine.declare(highest)
            self._variables = highest
        return literals

    def add_clause(self, clause: Iterable[int], no_return: bool = True) -> bool | None:
        """With `no_return=False`, says whether unit propagation still finds the formula consistent."""
        literals = self._declared(clause)
        literals.append(0)
        self._engine.add(literals)
        self._clauses += 1
        return None if no_return else self.propagate()[0]

    def append_formula(self, formula: Iterable[Iterable[int]], no_return: bool = True) -> bool | None:
        for clause in formula:
            self.add_clause(clause)
        return None if no_return else self.propagate()[0]

    def _search(self, assumptions: Iterable[int], limited: bool, deadline: float | None = None) -> bool | None:
        engine = self._engine
        self._status = None
        engine.assume(self._declared(assumptions))
        if self._shuffle:
            engine.shuffle()
            self._shuffle = False
        self._limited = limited
        engine.set_stop(limited and self._interrupted)
        try:
            self._status = engine.search(deadline, self._budget if limited else None)
        finally:
            self._limited = False
        self._core = engine.core()
        return self._status

    def solve(self, assumptions: Iterable[int] = ()) -> bool:
        """Search to the end: only Ctrl-C stops it."""
        return bool(self._search(assumptions, False))

    def solve_limited(
        self, assumptions: Iterable[int] = (), expect_interrupt: bool = False, *, timeout: float | None = None
    ) -> bool | None:
        """None if the conflict budget, `timeout` seconds or `interrupt` came first."""
        return self._search(assumptions, True, deadline_after(timeout))

    def conf_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` this many conflicts. 0 or less lifts the limit."""
        self._budget = budget if whole_number("the budget", budget) > 0 else None

    def interrupt(self) -> None:
        """Stop `solve_limited`, from any thread, until `clear_interrupt`."""
        self._interrupted = True
        if self._limited:
            self._engine.set_stop(True)

    def clear_interrupt(self) -> None:
        self._interrupted = False

    def propagate(self, assumptions: Iterable[int] = (), phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Whether unit propagation from the assumptions meets no conflict, and the literals that it assigns."""
        return self._engine.implied(self._declared(assumptions))

    def set_phases(self, literals: Iterable[int] = ()) -> None:
        self._engine.force_phases(self._declared(literals))

    def get_model(self) -> list[int] | None:
        """After a satisfiable answer, a literal for every variable."""
        return literals_of(self._engine.assignment()).tolist() if self._status else None

    def get_core(self) -> list[int] | None:
        """After an unsatisfiable answer, assumptions that cannot hold together; empty if the clauses cannot."""
        return self._core[:] if self._status is False else None

    def enum_models(self, assumptions: Iterable[int] = ()) -> Iterator[list[int]]:
        """Each model once. As in PySAT, a clause that blocks it stays in the solver."""
        assumed = list(assumptions)
        while self.solve(assumed):
            model = self.get_model() or []
            self.add_clause(-lit for lit in model)
            yield model

    def nof_vars(self) -> int:
        return self._variables

    def nof_clauses(self) -> int:
        return self._clauses

    def accum_stats(self) -> dict[str, int]:
        counters = self._engine.counters()
        return {name: counters[name] for name in ("restarts", "conflicts", "decisions", "propagations")}

    def delete(self) -> None:
        self._live = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.delete()
