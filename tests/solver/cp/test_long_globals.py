"""Profiles, serial schedule generation and matchings: on small models with low thresholds, and on long ones."""

import itertools
import random
from functools import partial

import networkx as nx
import pytest

from satloom import Model, all_different, cumulative, no_overlap, no_overlap_2d
from satloom.flat.registry import KINDS
from satloom.model.optimize.objectives import Objective, Request, optimize
from satloom.solver.budget import Budget
from satloom.solver.settings import Settings


@pytest.fixture
def all_are_long(monkeypatch):
    kinds = "satloom.flat.kinds"
    for name in "cumulative.LONG_SCHEDULE", "no_overlap.LONG_SCHEDULE", "no_overlap.ORDERED_TASKS":
        monkeypatch.setattr(f"{kinds}.{name}", 1)
    for name in "LONG_ALL_DIFFERENT", "MATCHED_TERMS":
        monkeypatch.setattr(f"{kinds}.all_different.{name}", 1)


@pytest.fixture
def engine_alone(monkeypatch):
    monkeypatch.setattr("satloom.model.solver.in_background", lambda *arguments: None)


def small_model(rng):
    """Several constraints share the starts, which may be shifted, mirrored or stretched."""
    m, n = Model(), rng.randint(3, 6)
    xs = [m.int(low := rng.randint(-2, 4), low + rng.choice((0, 2, 5, 9, 70))) for _ in range(n)]
    cost = sum(rng.randint(-2, 5) * x for x in xs)

    def some(most):
        return [m.int(rng.randint(0, 2), most) if rng.random() < 0.2 else rng.randint(0, most) for _ in xs]

    for _ in range(rng.randint(1, 3)):
        starts = [rng.choice((x, x, x, x, x + 2, 9 - x, 2 * x, xs[0] + at)) for at, x in enumerate(xs)]
        present = [m.bool() if rng.random() < 0.5 else True for _ in xs] if rng.random() < 0.4 else None
        kind, lengths = rng.randrange(4), some(4)
        if kind == 0:
            stated = all_different(starts)
        elif kind == 1:
            stated = all_different([*starts[:2], *(m.int(values=rng.sample(range(n + 1), 3)) for _ in xs[1:])])
        elif kind == 2:
            stated = no_overlap(starts, lengths, present)
        else:
            capacity, demands = m.int(rng.randint(0, 3), 5) if rng.random() < 0.4 else rng.randint(2, 5), some(3)
            stated, cost = cumulative(starts, lengths, demands, capacity, present), cost + 4 * capacity - sum(demands)
        cost -= 3 * sum(lengths) + 9 * sum(present or ())
        if rng.random() < 0.2:
            cost += 7 * (excuse := m.bool())
            stated |= excuse
        m.add(stated)
    m.add([a + rng.randint(0, 3) <= b for a, b in itertools.combinations(xs, 2) if rng.random() < 0.1])
    return m, xs, cost


def agrees_with_the_clauses(seed):
    rng = random.Random(seed)
    m, xs, cost = small_model(rng)
    m.statement.presolves = seed % 5 == 0
    settings = Settings(seed=seed % 4, switches={"checks": True, "interval": (2, 30, 1000)[seed % 3]})
    ours, theirs = (
        optimize(m.statement, Request([Objective(cost, 1)]), settings, Budget()),
        m.minimize(cost, backend="minisat"),
    )
    assert (ours and ours.objective) == (theirs and theirs.objective), seed
    with m.solver() as solver, m.solver(backend="minisat") as peer:
        for _ in range(8):
            assumed = [x <= x.low + rng.randrange(6) if rng.random() < 0.6 else x > x.low for x in rng.sample(xs, 3)]
            assert (solver.solve(assumed) is None) == (peer.solve(assumed) is None), seed


@pytest.mark.parametrize("on_bounds", [False, True])
def test_every_reason_checks_and_the_answers_are_those_of_the_clauses(all_are_long, on_bounds, monkeypatch):
    if on_bounds:
        monkeypatch.setattr("satloom.flat.kinds.all_different.ALL_DIFFERENT_LITERALS", 1)
    for seed in range(on_bounds, 60, 2):
        agrees_with_the_clauses(seed)


def test_the_reasons_of_a_matching_check(all_are_long):
    """The first terms have just enough values, or one too few, once the switch is on."""
    for seed in range(20):
        rng, m = random.Random(seed), Model()
        xs, switch = [m.int(values=rng.sample(range(11), 6)) for _ in range(9)], m.bool()
        m.add(all_different(xs), [switch.implies(x < rng.randint(6, 7)) for x in xs[:7]])
        m.add([(a != 3) | (b > 4) for a, b in itertools.combinations(xs, 2) if rng.random() < 0.2])
        m.statement.presolves, cost = False, 50 * ~switch + sum(x > 8 for x in xs)
        settings = Settings(switches={"checks": True, "interval": 1 + seed % 3})
        ours = optimize(m.statement, Request([Objective(cost, 1)]), settings, Budget())
        assert ours.objective == m.minimize(cost, backend="minisat").objective


def work(model):
    """Whether it has a solution, and how many literals the engine assigned to find that out."""
    statistics = {}
    return model.solve(timeout=60, stats=statistics) is not None, statistics["cdcl propagations"]


def planted(kind, n):
    """Each term or task has a window around its place in a solution that leaves little idle."""
    rng, m = random.Random(n), Model()
    lengths = [1] * n if kind == "all_different" else rng.choices(range(1, 10), k=n)
    places = [*itertools.accumulate((length + (length > 6) for length in lengths), initial=0)]
    share, reach = (1, n) if kind == "all_different" else (1, 2 * n) if kind == "no_overlap" else (3, n // 2)
    last = places[-2] // share + (20 if share > 1 else 0)
    xs = [
        m.int(max(at // share - rng.randrange(reach), 0), min(at // share + rng.randrange(20, reach), last))
        for at in places[:-1]
    ]
    m.add(
        {
            "all_different": all_different(xs),
            "no_overlap": no_overlap(xs, lengths),
            "cumulative": cumulative(xs, lengths, 2, 7),
        }[kind]
    )
    return m


def project(n):
    """Each task follows two recent ones, so a delay reaches all that come later."""
    rng, m = random.Random(n), Model()
    starts, lengths = m.ints(0, 8 * n, n), rng.choices(range(1, 20), k=n)
    m.add(starts[j] + lengths[j] <= starts[i] for i in range(50, n) for j in rng.sample(range(i - 50, i), 2))
    m.add(cumulative(starts, lengths, rng.choices(range(6), k=n), 10))
    return m


def opening_hours(n):
    m, lengths = Model(), random.Random(n).choices((15, 30, 45), k=n)
    m.add(no_overlap([1440 * m.int(0, n // 9) + 15 * m.int(0, 32 - length // 15) for length in lengths], lengths))
    return m


def poorly_hinted(n):
    rng, m = random.Random(n), Model()
    starts = [m.int(low := rng.randrange(10 * n), low + 2 * n) for _ in range(n)]
    m.add(no_overlap(starts, 5))
    m.hint({start: start.high for start in starts})
    return m


PLANTED = [partial(planted, kind) for kind in ("all_different", "no_overlap", "cumulative")]


@pytest.mark.parametrize("make", [*PLANTED, project, opening_hours, poorly_hinted])
def test_the_work_grows_with_the_length(engine_alone, make):
    (is_solved, little), (is_solved_too, much) = work(make(1000)), work(make(10_000))
    assert is_solved and is_solved_too and 0 < much < 25 * little


@pytest.mark.parametrize("stated", [all_different, lambda xs: no_overlap(xs, 1), lambda xs: cumulative(xs, 1, 2, 2)])
def test_a_core_on_a_long_constraint_is_the_overfull_window(engine_alone, stated):
    m = Model()
    xs = m.ints("x", 0, 1999, 2000)
    m.add(stated(xs))
    with m.solver(timeout=60) as solver:
        assert solver.solve([xs[-1] > 1000, *(x < 20 for x in xs[:21])]) is None
        assert len(solver.core()) == 21


@pytest.mark.parametrize("seed", range(6))
def test_lists_of_values_are_matched_just_where_networkx_matches_them(engine_alone, seed):
    rng, m, n = random.Random(seed), Model(), 600
    own = rng.sample(range(n), n)
    lists = [{own[at], *rng.sample(range(n), 3)} for at in range(n)]
    for at in range(41 - seed % 2):
        lists[at] = {*own[:40]}
    m.add(all_different([m.int(values=values) for values in lists]))
    graph = nx.Graph((at, n + value) for at, values in enumerate(lists) for value in values)
    assert work(m)[0] == (len(nx.bipartite.maximum_matching(graph, range(n))) == 2 * n) == seed % 2


@pytest.mark.parametrize("guests", [19, 20])
@pytest.mark.parametrize("by_isin", [False, True])
def test_too_few_listed_values_are_seen_beside_wide_terms(engine_alone, by_isin, guests):
    rng, m = random.Random(1), Model()
    few = rng.sample(range(900), 19)
    xs = [m.int(0, 899) if at < 700 or by_isin else m.int(values=few) for at in range(700 + guests)]
    m.add(all_different(xs), [x.isin(few) for x in xs[700:] if by_isin])
    assert work(m)[0] == (guests == 19)


def test_a_count_up_to_a_small_limit_writes_no_clauses_for_a_schedule():
    m, statistics = Model(), {}
    excuse = m.bool()
    m.add(no_overlap(m.ints(0, 3000, 300), 3) | excuse, ~excuse)
    assert m.count(limit=2, timeout=60, stats=statistics) == 2 and statistics["clauses"] < 10_000


def test_the_least_makespan_of_a_long_machine_is_its_load():
    m, lengths = Model(), random.Random(1).choices(range(1, 20), k=1000)
    starts, makespan = m.ints(0, 20_000, 1000), m.int(0, 30_000)
    m.add(
        no_overlap(starts, lengths), [start + length <= makespan for start, length in zip(starts, lengths, strict=True)]
    )
    assert m.minimize(makespan, timeout=60).bound == sum(lengths)


@pytest.mark.parametrize("excess", [-1, 1])
def test_the_relaxation_knows_the_sum_of_a_permutation(excess):
    m, n = Model(), 1000
    xs = m.ints("x", 0, n - 1, n)
    m.add(all_different([*xs[:500], *(n - 1 - x for x in xs[500:])]))
    m.add(sum(xs[:500]) + sum(n - 1 - x for x in xs[500:]) == sum(range(n)) + excess)
    assert m.solve(timeout=60) is None


def test_the_sweep_over_rectangles_agrees_with_their_pairs():
    rng, kind, verdicts = random.Random(1), KINDS["no_overlap_2d"], set()
    for _ in range(3000):
        n = rng.randint(1, 5)
        boxes = [(rng.randrange(6), rng.randrange(6), rng.randrange(4), rng.randrange(4)) for _ in range(n)]
        present, values = [rng.random() < 0.9 for _ in boxes], [*itertools.chain(*zip(*boxes, strict=True))]
        cells = [
            {*itertools.product(range(x, x + w), range(y, y + h))} for x, y, w, h in itertools.compress(boxes, present)
        ]
        shared = sum(len(a & b) for a, b in itertools.combinations(cells, 2))
        assert kind.violation(present, values, ()) == shared and kind.evaluate(present, values, ()) == (not shared)
        verdicts.add(not shared)
    assert verdicts == {False, True}


def test_a_heap_of_rectangles_is_spread_by_local_search():
    rng, m, n = random.Random(1), Model(), 12_000
    widths, heights = rng.choices(range(1, 10), k=n), rng.choices(range(1, 10), k=n)
    m.add(no_overlap_2d(m.ints("left", 0, 60, n), m.ints("top", 0, 7000, n), widths, heights))
    assert m.solve(timeout=60)


def test_hints_that_the_assumptions_deny_leave_more_levels_than_variables():
    m = Model()
    flags = m.bools("flag", 5000)
    m.hint(dict.fromkeys(flags, True))
    with m.solver() as solver:
        for _ in range(3):
            assert not any(solver.solve([~flag for flag in flags])[flags])
