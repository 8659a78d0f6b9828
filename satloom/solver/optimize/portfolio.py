"""Shares out the time among the workers: in turns on one core, and view by view on several."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from satloom.encoders.cp import CpEncoder
from satloom.errors import InputError
from satloom.solver.budget import Budget
from satloom.solver.optimize.descent import Descent
from satloom.solver.optimize.fixed_search import FixedSearch
from satloom.solver.optimize.goal import Goal
from satloom.solver.optimize.lns import Lns
from satloom.solver.optimize.shared_bounds import SharedBounds
from satloom.solver.optimize.worker import Worker, is_native
from satloom.solver.settings import Settings
from satloom.tuning import LATE_START, LONG_SEARCH, LP_ENTRIES, PORTFOLIO_BYTES, ROUTED_NODES, VAST_GLOBAL

SHORTEST_TURN, LONGEST_TURN = 100_000, 2_000_000  # ticks
CHECKED_TURN = 2000
LOADED_BYTES = 100_000_000  # of an engine, in a second

ScheduledWorker = tuple[int, str]  # the effort that must go before it starts, and its module and class


def _loaded(name: str) -> type[Worker]:
    """Easy problems do without most workers."""
    module, _, kind = name.partition(".")
    found: type[Worker] = getattr(import_module(f"satloom.solver.optimize.{module}"), kind)
    return found


def _size_of(goal: Goal) -> int:
    """About the effort of loading it, and of a first solution."""
    return 10 * (len(goal.cnf.flat) + len(goal.cnf.cp_model))


def _relaxation_due(goal: Goal, engine: CpEncoder) -> int | None:
    """Where sums or long clauses constrain a sum, it starts early; unless it would take long to set up."""
    is_sum, size = len(goal.terms) > 1, _size_of(goal)
    entries = sum(len(literals) for _, literals, _ in engine.out.counts or ()) + len(goal.cnf.cp_model) // 4
    if entries > LP_ENTRIES or not (is_sum or not engine.is_schedule or (engine.one_way and engine.machines)):
        return None
    delay = 1500 * entries if entries > LP_ENTRIES // 20 else 0
    if is_sum and (goal.plain_records > 0 or 4 * len(goal.cnf) < len(goal.cnf.flat)):
        return SHORTEST_TURN + max(size if size > LONG_SEARCH // 4 else 0, delay)
    return (LATE_START if is_sum else 8 * LATE_START) + max(size, delay)


def _local_search_due(goal: Goal, engine: CpEncoder) -> int:
    """It is slow to shorten a makespan, which takes many moves at once."""
    size = _size_of(goal)
    if size > LONG_SEARCH or engine.largest_global > VAST_GLOBAL:
        return 0
    return 10 * LONG_SEARCH if engine.is_schedule and len(goal.terms) == 1 else LATE_START + size // 2


def _schedule(goal: Goal, settings: Settings) -> list[ScheduledWorker]:
    if settings.executor is not None:
        return []
    engine, size = goal.engine if is_native(goal, settings) else None, _size_of(goal)
    relaxation = engine and _relaxation_due(goal, engine)
    plan = [(0, "fixed_search.FixedSearch")] if engine and goal.strategy else []
    if goal.terms or goal.hints:
        plan.append((0 if goal.hints or goal.start else max(SHORTEST_TURN, size * (size > LONG_SEARCH)), "lns.Lns"))
    if (
        engine
        and goal.terms
        and 3 < max(map(len, engine.circuits + [one.arcs for one in engine.routes]), default=0) <= ROUTED_NODES
    ):
        plan.append((SHORTEST_TURN + size, "routing.Routing"))
    elif engine:
        plan.append((_local_search_due(goal, engine), "local_search.Violations"))
    if goal.is_soft and len(goal.terms) > 1:
        plan.append(
            (3 * LATE_START + size if relaxation and relaxation < LATE_START + size else SHORTEST_TURN, "cores.Cores")
        )
    if relaxation:
        plan.append((relaxation, "relaxation.Relaxation"))
    return sorted(plan, key=lambda scheduled: scheduled[0])


class Portfolio:
    def __init__(self, goal: Goal, shared: SharedBounds, settings: Settings, budget: Budget) -> None:
        self._goal, self._shared, self._budget = goal, shared, budget
        self._jobs = 1 if settings.backend.has_process or settings.executor else settings.jobs
        self._settings = settings if settings.executor else settings.sequential()
        self._lock = threading.Lock()
        self._begun, self._size, self._won_at = set[str](), _size_of(goal), 0
        self._workers: list[Worker] = []
        self._waiting = _schedule(goal, settings)
        self.spare_goal: Callable[[], Goal] | None = None  # all in clauses, for when propagation is slow
        self._is_checked = bool(settings.switches.get("checks") or settings.switches.get("every_worker"))
        if self._is_checked:  # on tiny problems too, each way gets to work, and the seed says which leads
            shared.effort = 10 * LONG_SEARCH
        if goal.is_fixed and goal.strategy and is_native(goal, settings) and self._jobs == 1:
            self._waiting = []
            self._start(FixedSearch, goal)
        else:
            self._start(Descent, goal)

    def _start(self, kind: type[Worker], goal: Goal, seed: int = 0) -> None:
        """It has the next turn."""
        worker = kind(goal, self._shared, self._settings.but(seed=self._settings.seed + seed), self._budget.unwatched())
        worker.served = min((other.served for other in self._workers if not other.is_done), default=0.0) - 1
        self._workers.append(worker)

    def _has_room(self) -> bool:
        """For one more engine, in memory and in the time that is left to load it."""
        cnf, left = self._goal.cnf, self._budget.seconds_left
        size = 250 * cnf.variables + 12 * (len(cnf.flat) + len(cnf.cp_model))  # bytes
        engines = sum(not worker.is_done for worker in self._workers) + 1
        fits = engines <= self._jobs + 1 or engines * size <= self._jobs * PORTFOLIO_BYTES
        return fits and (left is None or size < LOADED_BYTES * (left + 0.3))

    def _start_once(self, name: str) -> None:
        if name not in self._begun and self._has_room():
            self._begun.add(name)
            self._start(_loaded(name), self._goal)

    def _start_due(self) -> None:
        shared, goal = self._shared, self._goal
        is_loading_dear = self._size > LONG_SEARCH and not shared.best and shared.effort < 8 * self._size
        while self._waiting and self._waiting[0][0] <= shared.effort * (not is_loading_dear):
            self._start_once(self._waiting.pop(0)[1])
        if shared.effort > LONG_SEARCH + 3 * self._size and shared.best and goal.engine and goal.variables:
            if shared.is_folded and shared.lower > shared.plain_lower:
                self._start_once("rins.Rins")
            if is_native(goal, self._settings) and not goal.engine.routes and type(goal.encoder.model.data) is not list:
                self._start_once("submodels.Submodels")
        if self.spare_goal and any(worker.propagates_slowly for worker in self._workers):
            make, self.spare_goal = self.spare_goal, None
            with suppress(InputError):  # too large
                self._start(Descent, make())

    def _promise(self, worker: Worker) -> float:
        if worker.is_done or not worker.is_from_below:
            return 0
        margin = (self._shared.upper - worker.lower) // 4
        is_behind = any(other.is_from_below and other.lower > worker.lower + margin for other in self._workers)
        return 1 if worker.is_new else worker.promise() / (5 if is_behind else 1)

    def _nearness(self, worker: Worker) -> float:
        """Of the relaxation's bound. Near the optimum, its search finds the best solutions too."""
        return worker.promise() ** 3 if worker.is_from_below and worker.bounds_cost else 0

    def _proving_share(self, worker: Worker) -> float:
        if isinstance(worker, Descent):
            return float(8 - 7 * max(map(self._promise, self._workers)) ** 0.5)
        return 40 if worker.is_new and worker.oracle.spent() < 20 * self._size else 0.3 + 10 * self._promise(worker)

    def _long_share(self, worker: Worker) -> float:
        """While solutions improve, most goes to those that improve them, by how fast they do."""
        active = [other for other in self._workers if other is worker or (other.has_begun and not other.is_done)]
        stall = (self._shared.effort - self._won_at) / (self._won_at / 3 + 10 * self._size + LONG_SEARCH)
        above = (0.25 + 0.6 / (1 + stall**2)) * (1 - 0.6 * max(map(self._nearness, active)))
        fastest = max(other.pace() for other in active) or 1
        gains = {one: 0.3 * one.is_from_above + (one.pace() / fastest) ** 0.5 + one.is_climbing for one in active}
        proofs = {one: 0 if one.is_from_above else self._proving_share(one) for one in active}
        parts = (
            above * gains[worker] / (sum(gains.values()) or 1),
            (1 - above) * proofs[worker] / (sum(proofs.values()) or 1),
        )
        return 15 * sum(parts) + 0.01

    def _share(self, worker: Worker) -> float:
        """Most goes to the most promising way from below, and to the LNS workers while they improve."""
        if self._is_checked:
            return 100 if worker is self._workers[self._settings.seed % len(self._workers)] else 1
        if self._shared.best is None and (self._shared.effort > LONG_SEARCH or not worker.is_from_below):
            return worker.first_share() if self._shared.effort > LONG_SEARCH else 8
        if self._shared.effort > LONG_SEARCH and self._shared.best:
            return self._long_share(worker)
        if worker.is_from_above:
            return (
                0.3 + 3 / (1 + (worker.oracle.spent() - worker.won_at) / (worker.won_at / 2 + 2 * SHORTEST_TURN)) ** 2
            )
        return self._proving_share(worker)

    def _take_turn(self) -> bool:
        """False if no worker is free."""
        shared = self._shared
        with self._lock:
            self._start_due()
            free = [worker for worker in self._workers if not (worker.is_busy or worker.is_done)]
            if not free:
                if (not self._waiting or not shared.best) and len(self._workers) < self._jobs + 4:
                    self._start(Lns if shared.best else Descent, self._goal, len(self._workers))
                return False
            worker = min(free, key=lambda one: one.served)
            worker.is_busy, wins = True, worker.wins
        spent = worker.take_turn(
            CHECKED_TURN if self._is_checked else min(SHORTEST_TURN + shared.effort // 20, LONGEST_TURN)
        )
        with self._lock:
            shared.effort += spent
            self._won_at = shared.effort if worker.wins > wins else self._won_at
            fading = 0.5 ** (spent / (shared.effort / 20 + 5 * self._size + LATE_START))
            for other in self._workers:
                other.fade(fading)
            worker.served += spent / self._share(worker)
            worker.is_busy = False
        return True

    def run(self, report: Callable[[], None]) -> None:
        """Until the shared bounds meet. `report` is called on this thread, between turns."""
        stop = threading.Event()
        errors: list[BaseException] = []

        def help_out() -> None:
            try:
                while not (stop.is_set() or self._shared.is_closed):
                    if not self._take_turn():
                        stop.wait(0.005)
            except BaseException as error:
                errors.append(error)

        threads = [threading.Thread(target=help_out) for _ in range(self._jobs - 1)]
        try:
            for thread in threads:
                thread.start()
            while not self._shared.is_closed:
                self._budget.check()
                if errors:
                    raise errors[0]
                if not self._take_turn():
                    stop.wait(0.005)
                report()
        finally:
            stop.set()
            for thread in threads:
                if thread.ident is not None:
                    thread.join()
            for worker in self._workers:
                worker.close()
