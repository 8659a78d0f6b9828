"""Questions about a graph's signals, on one incremental backend."""

from __future__ import annotations

from array import array
from collections.abc import Generator, Mapping, Sequence

from satloom.circuits.clauses import Tseitin
from satloom.circuits.graph import Graph
from satloom.errors import TimeLimit
from satloom.internal import Closing
from satloom.solver.backends.catalogue import create_backend
from satloom.solver.backends.native import NativeBackend
from satloom.solver.budget import Budget, to_the_end
from satloom.solver.settings import Settings

# Work is counted in the engine's ticks. Another backend's is estimated from the clock.
TICKS_A_SECOND = 40_000_000
CALL = 1000
SLICE = 2_000_000
FOR_MANY_CALLS = dict.fromkeys(("eliminate", "factor", "equivalence", "congruence", "sweep", "walk"), 0)


class Prover(Closing):
    def __init__(self, graph: Graph, settings: Settings, budget: Budget, switches: Mapping[str, int] = {}) -> None:
        self._clauses, self._budget = Tseitin(graph), budget
        self._backend = create_backend(settings.backend, settings.seed, {**settings.switches, **switches})
        self._engine = self._backend.engine if isinstance(self._backend, NativeBackend) else None
        self._assumed, self._assignment = array("i"), b""
        self._signals: Sequence[int] = ()
        self._estimate = self._reported = 0

    def __len__(self) -> int:
        return len(self._clauses)

    def require(self, *signals: int) -> None:
        self._clauses.literals(signals, True)

    def start(self, signals: Sequence[int]) -> None:
        """The next searches ask whether these can all be true."""
        self._signals, self._assumed = signals, self._clauses.literals(signals)
        flat = self._clauses.take()
        self._backend.add(flat, len(self._clauses))
        self._estimate += CALL + len(flat) + len(signals)
        if self._engine is not None:
            self._engine.assume(self._assumed)

    def search(self, ticks: int, conflicts: int | None = None) -> bool | None:
        """None if it needs longer."""
        self._budget.check()
        if self._engine is not None:
            status = self._engine.search(self._budget.deadline, conflicts, ticks=ticks)
            self._assignment = self._engine.assignment() if status else b""
            return status
        try:
            found = self._backend.solve(self._assumed, self._budget.within(0.01 + ticks / TICKS_A_SECOND))
        except TimeLimit:
            self._estimate += ticks
            return None
        self._estimate += 20 * len(self._clauses)
        self._assignment = found or b""
        return found is not None

    def decide(self, signals: Sequence[int]) -> Generator[int, None, bool]:
        """To the end, in slices of work."""
        self.start(signals)
        ticks = SLICE
        while (status := self.search(ticks)) is None:
            ticks += 0 if self._engine else ticks  # another backend may start afresh each time
            yield self.spent()
        yield self.spent()
        return status

    def finish(self, signals: Sequence[int]) -> bool:
        return to_the_end(self.decide(signals))

    def spent(self) -> int:
        """The work since the last call."""
        before, self._reported = self._reported, self._estimate + self._backend.effort()
        return self._reported - before

    def values(self, inputs: array[int], unmet: int = 0) -> bytes:
        """In the last model. `unmet` stands for one that no question has touched."""
        return self._clauses.values(self._assignment, inputs, unmet)

    def core(self) -> list[int]:
        """After False: signals that cannot all be true."""
        blamed = set(self._backend.core())
        return [signal for signal, literal in zip(self._signals, self._assumed, strict=True) if literal in blamed]

    def close(self) -> None:
        if self._budget.stats is not None:
            self._budget.record(self._backend.counters(), f"{self._backend.name} ")
        self._backend.close()
