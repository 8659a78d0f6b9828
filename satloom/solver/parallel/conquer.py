"""Cube-and-conquer: hand out disjoint cubes, add up what comes back, and hand out again what is left of each."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Generator
from contextlib import closing
from typing import Self

from satloom.cnf.clauses import Clauses
from satloom.cnf.flat import HIDDEN, SHOWN, count_zeros
from satloom.solver.backends.base import Backend
from satloom.solver.budget import Budget
from satloom.solver.counting.counter.plan import Weights
from satloom.solver.enumeration.enumerator import count_by_walking
from satloom.solver.parallel.checkpoint import Checkpoint, Tally, fingerprint
from satloom.solver.parallel.cubes import CubeJob, Harvest
from satloom.solver.parallel.pool import Pool
from satloom.solver.settings import Settings
from satloom.tuning import CUBE_SECONDS, FIRST_CUBES, SHORT_CUBE_SECONDS, WHOLE_SHARE


class Conqueror:
    def __init__(self, cnf: Clauses, roles: bytes, settings: Settings, budget: Budget, goal: str = "count") -> None:
        self.settings, self.budget = settings, budget
        self.checkpoint = None
        if settings.checkpoint is not None:
            self.checkpoint = Checkpoint(settings.checkpoint, fingerprint(cnf, roles, goal), settings.encoded)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self.checkpoint:
            self.checkpoint.close()

    def tally(self, cnf: Clauses, roles: bytes, *extra: object) -> Tally:
        fresh = Tally(pending=[[]])
        return self.checkpoint.parts.setdefault(fingerprint(cnf, roles, *extra), fresh) if self.checkpoint else fresh

    def harvests(self, job: CubeJob, tally: Tally, limit: int | None) -> Generator[Harvest]:
        """A harvest goes into the tally only once the caller has asked for the next."""
        with Pool(job, self.settings, self.budget) as pool:
            if tally.pending == [[]]:
                parts = min(job.cubes_a_worker * pool.size, FIRST_CUBES)
                tally.pending = job.splitter().split([], parts, self.budget.deadline)
            pending = dict(enumerate(tally.pending))
            waiting = [(number, 0.0) for number in pending]  # each with the time that it is known to need
            numbers = itertools.count(len(pending))
            count, done = tally.count, tally.done
            owed, is_whole_out = CUBE_SECONDS, False  # seconds, to the count that is not split
            # Where cubes run beside it, it is paid when they start, since their turns grow to as long as all before.
            rate, is_prepaid = WHOLE_SHARE / (pool.size - WHOLE_SHARE), job.counts_whole and pool.size > 1
            while pending:
                if job.counts_whole and owed > 0 and not is_whole_out:
                    pool.submit(None, "count_whole", seconds=owed)
                    owed, is_whole_out = 0, True
                while waiting and len(pool) < (1 if is_prepaid else 2) * pool.size:
                    number, needed = waiting.pop()
                    seconds = needed or (CUBE_SECONDS if len(pending) > pool.size else SHORT_CUBE_SECONDS)
                    pool.submit((number, seconds), "conquer", pending[number], limit, seconds=seconds)
                    owed += rate * seconds * is_prepaid
                tag, harvest = pool.next_done()
                if tag is None and harvest is None:
                    is_whole_out = False
                    continue
                if tag is None:
                    yield Harvest(harvest - count, [], [])
                    vars(tally).update(count=harvest, done=done + 1, pending=[])
                    return
                number, seconds = tag
                owed += rate * (harvest.seconds - seconds * is_prepaid)
                yield harvest
                del pending[number]
                for cube, number in zip(harvest.rest, numbers, strict=False):
                    pending[number] = cube
                    waiting.append((number, 2 * seconds if harvest.is_stuck else 0))
                count, done = count + harvest.found, done + 1
                self._report(harvest, done, len(pending))
                if self.checkpoint:
                    # In one step, since Ctrl-C may come between any two.
                    vars(tally).update(count=count, done=done, pending=list(pending.values()))
                    self.checkpoint.save_if_due()

    def _report(self, harvest: Harvest, done: int, pending: int) -> None:
        stats, progress = self.budget.stats, self.budget.progress
        self.budget.record({"cubes": 1, "cube seconds": harvest.seconds})
        if stats is not None:
            stats["longest cube seconds"] = max(stats.get("longest cube seconds", 0), harvest.seconds)
        if progress:
            progress("cubes", done, done + pending)

    def count(self, cnf: Clauses, roles: bytes, weights: Weights, limit: int | None) -> int:
        tally = self.tally(cnf, roles, *((var, *map(hex, weights[var])) for var in sorted(weights)))
        total, is_fresh = tally.count, tally.pending == [[]]
        if is_fresh and not (self.checkpoint or weights) and (small := self._if_small(cnf, roles, limit)) is not None:
            return small
        job = CubeJob(cnf, roles, self.settings, False, weights)
        if self.settings.walks_natively and tally.pending:
            from satloom.solver.parallel.counted import head_start

            kept = {abs(lit) for cube in tally.pending for lit in cube}
            job, whole = head_start(cnf, roles, weights, kept, self.settings, self.budget)
            if whole is not None and is_fresh:
                vars(tally).update(count=whole, done=1, pending=[])
                return whole
        with closing(self.harvests(job, tally, limit)) as harvests:
            while (limit is None or total < limit) and (harvest := next(harvests, None)) is not None:
                total += harvest.found
        return total

    def _if_small(self, cnf: Clauses, roles: bytes, limit: int | None) -> int | None:
        """A formula may fall into thousands of tiny parts, which are not worth sending anywhere."""
        if roles.count(HIDDEN) < len(roles) - 12 or len(cnf) > 200:
            return None
        return count_by_walking(self.settings.sequential(), self.budget, cnf, roles, {}, limit)


def walk_cubes(cnf: Clauses, settings: Settings, budget: Budget) -> Generator[bytes]:
    roles = cnf.roles()
    conqueror = Conqueror(cnf, roles, settings, budget)
    with closing(conqueror.harvests(CubeJob(cnf, roles, settings, True), Tally(pending=[[]]), None)) as harvests:
        for harvest in harvests:
            for assignment in harvest.assignments:
                budget.check()
                yield assignment


class CubeBackend(Backend):
    """Looks for one solution, or refutes every cube."""

    def __init__(self, kind: type[Clauses], settings: Settings) -> None:
        self.name = settings.backend.name
        self._settings = settings.but(cross_check=False)
        self._cnf = kind()
        self._core: list[int] = []

    def add(self, flat: array[int], variables: int) -> None:
        self._cnf.put_flat(flat, count_zeros(flat))
        self._cnf.variables = variables

    def solve(self, assumptions: array[int], budget: Budget) -> bytes | None:
        cnf, settings = self._cnf.copy(), self._settings
        self._core = assumptions.tolist()
        for literal in assumptions:
            cnf.put(literal)
        roles = bytes([HIDDEN, *[SHOWN] * cnf.variables])
        with Conqueror(cnf, roles, settings, budget, "solve") as conqueror:
            job = CubeJob(cnf, roles, settings, True)
            with closing(conqueror.harvests(job, conqueror.tally(cnf, roles), 1)) as harvests:
                return next((harvest.assignments[0] for harvest in harvests if harvest.found), None)

    def core(self) -> list[int]:
        return self._core

    def close(self) -> None:
        """Its workers end with each call."""
