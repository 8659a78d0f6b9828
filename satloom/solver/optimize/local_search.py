"""From above: local search by violations, on the flat model. It is often the first to find any solution."""

from __future__ import annotations

from itertools import cycle
from math import inf

from satloom.solver.local.graph import Graph
from satloom.solver.local.layout import laid_out
from satloom.solver.local.search import LocalSearch
from satloom.solver.optimize.flat_values import FlatValues
from satloom.solver.optimize.worker import Steps, Worker
from satloom.tuning import LATE_START, LNS_CONFLICTS

FADINGS = 0.95, 0.995, 0.7


class Violations(Worker):
    is_from_above = True
    _nearer_at = 0  # its effort when it last had far fewer violations than ever

    def first_share(self) -> float:
        return 1.5 + 15 * (self.oracle.spent() < 2 * self._nearer_at + 5 * LATE_START)

    def run(self) -> Steps[None]:
        goal, shared, oracle = self.goal, self.shared, self.oracle
        graph = Graph(goal.encoder.model, self.budget.check, goal.facts)
        oracle.extra += 30 * len(goal.encoder.model.data)
        if not (graph.is_complete and graph.is_small()):
            return
        search, flat, offset = LocalSearch(laid_out(graph), self.settings.seed), FlatValues(goal), graph.cost[1]
        search.start_from(goal.flat_start or graph.first_values(), FADINGS[0], not goal.flat_start)
        size, waiting, fewest = graph.size, None, inf
        ours, due, patience, last_gain = None, 0, 50 * len(goal.encoder.model.data) + 1_000_000, oracle.spent()
        fadings = cycle(FADINGS[::-1])
        del graph
        while True:
            best = shared.best
            if (
                (best is not ours or oracle.spent() > last_gain + 4 * patience)
                and best
                and best.goal is goal
                and waiting is None
                and oracle.spent() > last_gain + patience
            ):
                ours, last_gain, patience = best, oracle.spent(), patience * 5 // 4
                search.start_from(flat.of(best), next(fadings))
                oracle.extra += 20 * size
            spent, values = search.run(self.effort_left())
            oracle.extra += spent
            if search.faults() < 0.8 * fewest:
                fewest, self._nearer_at = search.faults(), oracle.spent()
            if values:
                waiting, last_gain = values, oracle.spent()
            if waiting and (not values or oracle.spent() > due):  # the engine takes long over a large solution
                if search.least() + offset < shared.upper:
                    self.catch_up()
                    question = flat.keeping(waiting, range(1, size))._replace(conflicts=LNS_CONFLICTS)
                    oracle.extra += 15 * size
                    if (yield from self.ask(question, heeds_news=False)) is False:
                        self.prove(shared.upper)
                        return
                    ours, due = shared.best, oracle.spent() + 200 * size
                waiting = None
            yield from self.pause()
