"""The workers that look for solutions, each with no complete search beside it; and the whole on medium models."""

import itertools
import random

import networkx as nx
import pytest

from satloom import (
    Bool,
    Model,
    all_different,
    circuit,
    connected,
    cumulative,
    element,
    maximum,
    no_overlap,
    no_overlap_2d,
    routes,
    table,
)
from satloom.solver.optimize import portfolio
from satloom.solver.optimize.local_search import Violations
from satloom.solver.optimize.oracle import Question
from satloom.solver.optimize.relaxation import Relaxation
from satloom.solver.optimize.routing import Routing
from satloom.solver.optimize.submodels import Submodels
from satloom.testing import medium


class Reached(Exception):
    pass


@pytest.fixture
def alone(monkeypatch):
    def choose(kind):
        monkeypatch.setattr(portfolio.Portfolio, "_start_due", lambda self: None)
        monkeypatch.setattr(portfolio, "Descent", kind)

    return choose


def reaches(m, objective, least):
    def stop(solution):
        if solution.objective <= least:
            raise Reached(solution.objective)

    with pytest.raises(Reached) as caught:
        m.minimize(objective, on_solution=stop, timeout=60)
    return caught.value.args[0] == least


@pytest.mark.parametrize("seed", range(4))
def test_local_search_reaches_the_optimum_of_an_assignment(alone, seed):
    alone(Violations)
    rng, m = random.Random(seed), Model()
    xs, costs = m.ints("x", 0, 5, 6), [[rng.randrange(50) for _ in range(6)] for _ in range(6)]
    pairs = [(a, b) for a in range(6) for b in range(6) if (a + b) % 3]
    m.add(all_different(xs), table(xs[:2], pairs), xs[2] + 2 * xs[3] >= 5)
    least = min(
        sum(map(list.__getitem__, costs, p))
        for p in itertools.permutations(range(6))
        if p[:2] in pairs and p[2] + 2 * p[3] >= 5
    )
    assert reaches(m, sum(map(element, costs, xs)), least)


def deliveries(seed, size=7):
    """A model with capacities and time windows, its objective, and the optimum over all orders and their cuts."""
    rng, m = random.Random(seed), Model()
    far = [[rng.randint(1, 30) for _ in range(size)] for _ in range(size)]
    demands, opens = [0, *(rng.randint(1, 6) for _ in range(1, size))], [rng.randint(0, 50) for _ in range(size)]
    arcs = {pair: m.bool() for pair in itertools.permutations(range(size), 2)}
    times = [m.int(first, first + 30) for first in opens]
    m.add(routes(arcs, demands=demands, capacity=13))
    m.add(arc.implies(times[i] + far[i][j] <= times[j]) for (i, j), arc in arcs.items() if i and j)

    def cost(route):
        time = opens[route[0]]
        for i, j in itertools.pairwise(route):
            if (time := max(time + far[i][j], opens[j])) > opens[j] + 30:
                return 10**6
        return sum(far[i][j] for i, j in itertools.pairwise((0, *route, 0))) + 10**6 * (
            sum(demands[i] for i in route) > 13
        )

    def best_cuts(order):
        least = [0]
        for end in range(1, size):
            least.append(min(least[start] + cost(order[start:end]) for start in range(end)))
        return least[-1]

    objective = sum(far[i][j] * arc for (i, j), arc in arcs.items())
    return m, objective, min(map(best_cuts, itertools.permutations(range(1, size))))


@pytest.mark.parametrize("seed", range(3))
def test_ruin_and_recreate_reaches_the_best_routes(alone, seed):
    alone(Routing)
    assert reaches(*deliveries(seed))


@pytest.mark.parametrize("seed", range(3, 7))
def test_capacity_and_path_cuts_keep_the_best_routes(alone, seed):
    alone(Relaxation)
    m, objective, least = deliveries(seed)
    assert m.minimize(objective, timeout=60).objective == least


def test_rows_with_vast_weights_are_scaled_and_keep_the_optimum(alone):
    alone(Relaxation)
    rng, m = random.Random(1), Model()
    xs, values = m.bools("x", 12), [rng.randint(1, 99) for _ in range(12)]
    weights = [rng.randint(10**14, 10**15) for _ in xs]
    room = sum(weights[::2])
    m.add(sum(weight * x for weight, x in zip(weights, xs, strict=True)) <= room)
    picks = [p for p in itertools.product((0, 1), repeat=12) if sum(itertools.compress(weights, p)) <= room]
    best = m.maximize(sum(value * x for value, x in zip(values, xs, strict=True)), timeout=60)
    assert best.objective == max(sum(itertools.compress(values, p)) for p in picks)


class FromAnySolution(Submodels):
    def run(self):
        yield from self.ask(
            Question(most=None, soft_bounds=[(self.goal.view, self.goal.ceiling - self.goal.offset - 2)])
        )
        yield from super().run()


@pytest.mark.parametrize("resource", [no_overlap, lambda starts, lengths: cumulative(starts, lengths, [2] * 7, 3)])
def test_submodels_find_the_best_order_of_tasks(alone, resource):
    alone(FromAnySolution)
    lengths, m = [5, 2, 7, 1, 4, 6, 3], Model()
    starts = m.ints("start", 0, 60, 7)
    m.add(resource(starts, lengths), maximum(starts) <= 55)
    shortest_first = sum(itertools.accumulate(sorted(lengths)[:-1]))
    assert reaches(m, sum(starts), shortest_first)


def test_medium_models_agree_with_presolve_without_it_and_as_clauses():
    assert [found for seed in range(16) if (found := medium.faulty_script(seed, 0.5))] == []


def test_medium_models_catch_a_presolve_that_cuts_off_solutions(monkeypatch):
    def fix_first(problem, kept):
        x = max(range(len(problem.low)), key=lambda x: problem.high[x] - problem.low[x])
        problem.narrow(x, problem.high[x], problem.high[x])

    monkeypatch.setattr("satloom.flat.presolve.run.fix_by_duality", fix_first)
    assert any("with presolve" in found[0] for seed in range(16) if (found := medium.faulty_script(seed, 0.5)))


@pytest.mark.parametrize("seed", range(3))
def test_local_search_reaches_the_best_times_for_tasks(alone, seed):
    alone(Violations)
    rng, m = random.Random(seed), Model()
    starts, lengths, wishes = (
        m.ints("start", 0, 7, 5),
        [rng.randint(1, 3) for _ in range(5)],
        rng.choices(range(4), k=5),
    )
    m.add(cumulative(starts, lengths, [1, 1, 2, 1, 1], 2))

    def fits(times):
        tasks = [*zip(times, lengths, [1, 1, 2, 1, 1], strict=True)]
        return all(sum(need for at, length, need in tasks if at <= time < at + length) <= 2 for time in times)

    def cost(times):
        return sum(abs(time - wish) for time, wish in zip(times, wishes, strict=True))

    assert reaches(m, cost(starts), min(map(cost, filter(fits, itertools.product(range(8), repeat=5)))))


@pytest.mark.parametrize("seed", range(3))
def test_local_search_reaches_the_best_connected_part(alone, seed):
    alone(Violations)
    rng, m, graph = random.Random(seed), Model(), nx.grid_2d_graph(3, 4)
    chosen, costs = {node: m.bool() for node in graph}, {node: rng.randint(-9, 9) for node in graph}
    m.add(connected(graph, chosen))
    parts = (part for size in range(1, 13) for part in itertools.combinations(graph, size))
    least = min(sum(map(costs.get, part)) for part in parts if nx.is_connected(graph.subgraph(part)))
    assert reaches(m, sum(costs[node] * chosen[node] for node in graph), least)


def test_local_search_reaches_the_shortest_circuit(alone):
    alone(Violations)
    rng, m = random.Random(1), Model()
    far, after = [[rng.randint(1, 50) for _ in range(7)] for _ in range(7)], m.ints("after", 0, 6, 7)
    m.add(circuit(after))
    tours = (itertools.pairwise((0, *order, 0)) for order in itertools.permutations(range(1, 7)))
    assert reaches(m, sum(map(element, far, after)), min(sum(far[a][b] for a, b in tour) for tour in tours))


@pytest.mark.parametrize("kind", ["rectangles", "setups"])
def test_a_global_constraint_that_outgrows_the_engine_needs_no_decision(kind):
    rng, m, n = random.Random(1), Model(), 3000 if kind == "rectangles" else 300
    sizes = rng.choices(range(1, 10), k=n)
    if kind == "rectangles":
        m.add(no_overlap_2d(m.ints("left", 0, 290, n), m.ints("top", 0, 290, n), sizes, sizes[::-1]))
    else:
        m.add(no_overlap(m.ints("x", 0, 30 * n, n), sizes, setups=[rng.choices(range(4), k=n) for _ in sizes]))
    statistics = {}
    assert m.solve(timeout=120, stats=statistics) and not statistics.get("cdcl decisions")


@pytest.mark.parametrize("stated", [all_different, lambda xs: no_overlap(xs, 1), lambda xs: cumulative(xs, 1, 1, 1)])
def test_a_large_propagator_catches_up_after_the_assumptions(stated):
    """The last one is often true already, so that the propagator works, and may fail, on a level with no decision."""
    rng, m = random.Random(1), Model()
    xs, count = m.ints("x", 0, 5000, 6), 600 if stated is all_different else 300
    m.add(stated([*xs, *(m.int(at, at + 1) for at in range(6000, 6000 + 3 * count, 3))]))
    with m.solver() as solver:
        for _ in range(200):
            base = rng.randrange(4000)
            ranges = [(low := base + rng.randrange(5), low + rng.randrange(3)) for _ in xs]
            assumed = [one for x, (low, high) in zip(xs, ranges, strict=True) for one in (x >= low, x <= high)]
            expected = any(len({*p}) == 6 for p in itertools.product(*(range(a, b + 1) for a, b in ranges)))
            assert (solver.solve([*assumed, xs[0] <= 4900][: rng.randint(12, 13)]) is not None) == expected


def test_a_vast_circuit_follows_a_hint_and_is_counted_up_to_a_limit():
    m, n = Model(), 1500
    after, tour = m.ints("after", 0, n - 1, n), [(node + 7) % n for node in range(n)]
    m.add(circuit(after))
    assert m.solve(timeout=100)
    m.hint({"after": tour})
    assert m.solve(timeout=100)[after] == tour
    other = Model()
    other.add(all_different(other.ints("x", 0, n - 1, n)))
    assert other.count(limit=3, timeout=100) == 3


def test_a_vast_model_takes_assumptions_on_variables_of_no_model():
    m, flag = Model(), Bool("flag")
    xs = m.ints("x", 0, 1199, 1200)
    m.add(all_different(xs))
    solution = m.solve([flag, flag.implies(xs[3] == 7)], timeout=100)
    assert solution[flag] and solution[xs[3]] == 7
