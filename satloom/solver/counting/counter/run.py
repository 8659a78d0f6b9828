"""The counter on one formula, from its preparation on, in steps of a few milliseconds."""

from __future__ import annotations

from collections.abc import Collection, Generator
from contextlib import suppress
from math import inf, log10

from satloom.cnf.clauses import Clauses
from satloom.solver.budget import Budget
from satloom.solver.counting.counter.core import ComponentCounter
from satloom.solver.counting.counter.plan import Plan, Weights
from satloom.solver.counting.counter.preparation import prepare
from satloom.tuning import CACHE_BYTES, COUNTER_LEAD

SLICE = 300_000  # ticks
ALONE = 6_000_000


def finish(counter: ComponentCounter, budget: Budget) -> int:
    while not counter.run(SLICE):
        budget.check()
    return counter.result()


class _Rival:
    def __init__(self, plan: Plan, cache_bytes: int) -> None:
        self.plan, self.counter = plan, ComponentCounter(plan, cache_bytes)
        self.counter.start([])
        self.counted = [-inf]  # the logarithm of how many, after each of its turns

    def take_turn(self) -> bool:
        is_done = self.counter.run(SLICE)
        self.counted.append(max(self.counted[-1], self.counter.progress()))
        return is_done


def _leader_and_next(rivals: list[_Rival]) -> tuple[_Rival, _Rival]:
    """The leader is the one that had counted more after as many turns, so that a head start does not decide."""
    behind = min(rivals, key=lambda rival: len(rival.counted))
    turns = len(behind.counted)
    leader = max(rivals, key=lambda rival: rival.counted[turns - 1])
    return leader, leader if len(leader.counted) < COUNTER_LEAD * turns and turns > ALONE // SLICE else behind


class CountingRun:
    """Where the tree says little, a sweep takes turns with it. `plan` and `counter` are those of the one that leads."""

    def __init__(
        self, cnf: Clauses, roles: bytes, weights: Weights, budget: Budget, kept: Collection[int] = ()
    ) -> None:
        self._budget = budget
        self.plan: Plan | None = None
        self.counter: ComponentCounter | None = None
        self.total: int | None = None
        self.ticks = 0
        self._steps = self._work(cnf, roles, weights, kept)

    def _work(self, cnf: Clauses, roles: bytes, weights: Weights, kept: Collection[int]) -> Generator[int]:
        if (plan := (yield from prepare(cnf, roles, weights, kept))) is None:
            self.total = 0
            return
        rivals = [_Rival(plan, CACHE_BYTES // (1 + plan.is_vague))]
        while True:
            leader, turn = _leader_and_next(rivals)
            is_done = turn.take_turn()
            self.plan, self.counter = (turn if is_done else leader).plan, (turn if is_done else leader).counter
            if is_done:
                self.total = self.counter.result()
                return
            yield SLICE
            if plan.is_vague and len(rivals) == 1 and self.counter.ticks() > ALONE + 100 * len(cnf.flat):
                second = yield from prepare(cnf, roles, weights, kept, True)
                rivals.append(_Rival(second or plan, CACHE_BYTES // 2))

    def step(self) -> None:
        with suppress(StopIteration):
            self.ticks += next(self._steps)

    def finish(self) -> int:
        with self._budget.watching(self.status, 1):
            while self.total is None:
                self._budget.check()
                self.step()
        return self.total

    def rate(self) -> float:
        """The logarithm of how many solutions it has counted for each tick."""
        return -inf if self.counter is None else self.counter.progress() - log10(self.counter.ticks() + 1)

    def status(self) -> str:
        """Another thread asks."""
        counter = self.counter
        return "preparing to count" if counter is None else f"{counter.counters()['parts']:,} parts counted"

    def close(self) -> None:
        if self.counter is not None:
            self._budget.record(self.counter.counters(), "counter ")
        self._steps.close()
