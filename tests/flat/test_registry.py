"""The contract of every kind of constraint: each of its forms agrees with its `evaluate`, on random small domains."""

import pkgutil
import random
from array import array
from importlib import import_module
from itertools import combinations, product

import pytest

from satloom.cnf import cp_model
from satloom.cnf.clauses import Clauses
from satloom.encoders.writer import ALWAYS, CLAUSES, COUNTING, PROPAGATORS
from satloom.errors import CheckFailed
from satloom.flat import kinds
from satloom.flat.encoder import Encoder
from satloom.flat.model import BOOLEAN, FlatModel
from satloom.flat.registry import KINDS, Kind
from satloom.solver.backends.native import NativeBackend
from satloom.solver.budget import Budget
from satloom.solver.local.graph import Graph
from satloom.solver.local.layout import laid_out
from satloom.solver.local.search import LocalSearch

for module in pkgutil.iter_modules(kinds.__path__):
    import_module(f"{kinds.__name__}.{module.name}")


class Draw:
    """Random arguments over a few variables, so that all their values can be tried."""

    def __init__(self, seed):
        self.rng, self.model = random.Random(seed), FlatModel()
        self.booleans = list(self.model.new_booleans(["on", "p", "q", "r"]))
        self.integers = [self.model.new_integer(self.domain(), name) for name in "xyz"]
        self.int = self.rng.randint

    def domain(self):
        low = self.rng.randint(-2, 1)
        holes = tuple(sorted(self.rng.sample(range(-2, 5), 3)))
        return self.rng.choice([range(low, low + self.rng.randint(1, 4)), range(3), holes])

    def literals(self, count):
        return [self.rng.choice((1, -1)) * self.rng.choice([*self.booleans[1:] * 3, ALWAYS]) for _ in range(count)]

    def arg(self, terms=None):
        some = self.rng.sample(self.integers * 2 + self.booleans[1:2], terms or self.rng.choice((0, 1, 1, 1, 1, 2)))
        return {x: self.rng.choice((1, 1, 1, 1, -1, 2)) for x in some}, self.rng.choice((0, 0, 0, 1, -1))

    def args(self, count):
        return [self.arg() for _ in range(count)]

    def plain(self, count):
        return [({self.integers[at]: 1}, 0) if at < 3 else ({}, self.int(0, count - 1)) for at in range(count)]

    def demands(self, count):
        return [self.rng.choice([({}, self.int(0, 2)), ({self.rng.choice(self.integers): 1}, 2)]) for _ in range(count)]

    def numbers(self, count):
        return [self.int(-1, 2) for _ in range(count)]

    def present(self, count):
        return self.literals(count * self.int(0, 1))

    def lengths(self, count):
        return [self.arg() if self.int(0, 1) else ({}, self.int(1, 2)) for _ in range(count)]

    def setups(self, count):
        return [self.rng.choice((0, 0, 1, 4)) * (i != j) for i in range(count) for j in range(count)] * self.int(0, 1)

    def successors(self):
        count, p = self.rng.choice((0, 1, 2, 3, 4, 4, 4, 4)), self.booleans[1]
        return [*self.plain(3), ({p: self.int(1, 3)}, 0) if self.int(0, 1) else ({p: -self.int(1, 3)}, 3)][:count]

    def routes(self):
        """Most arcs are on one of two plans, so that the degrees are often right."""
        count, arcs = self.int(1, 4), {}
        for literal in self.booleans[1], -self.booleans[1]:
            nodes = [0] * self.int(0, 2) + [*range(1, count)]
            for pair in zip(nodes, self.rng.sample(nodes, len(nodes)), strict=True):
                arcs[pair] = ALWAYS if arcs.get(pair, literal) != literal else literal
        arcs[self.int(0, count - 1), self.int(0, count - 1)] = self.booleans[2]
        loads = [*self.demands(count - 1), (self.arg()[0], self.int(1, 3))] * self.int(0, 1)
        return [*arcs.values()], loads, [count, *(end for pair in arcs for end in pair)]

    def graph(self):
        pairs = self.rng.sample([*combinations(range(3), 2)], self.int(0, 3))
        return [*self.booleans[1:], *self.literals(len(pairs))], [], [end for pair in pairs for end in pair]


# For each kind: its literals, its arguments and its parameters. A new kind needs a line here, and no other test.
SAMPLES = {
    "clause": lambda d: (d.literals(d.int(0, 4)), [], []),
    "clauses": lambda d: (d.literals(5), [], [2, 1, 2]),
    "cardinality": lambda d: (d.literals(d.int(0, 9)), [], [low := d.int(-1, 4), low + d.int(0, 3), d.int(-1, 1)]),
    "exactly_ones": lambda d: (d.literals(4), [], [d.rng.choice((1, 2, 4))]),
    "linear": lambda d: ([], [d.arg(d.int(1, 4))], [d.int(0, 2)]),
    "reified": lambda d: (d.literals(1), [d.arg()], [d.int(0, 2)]),
    "all_different": lambda d: ([], d.args(d.int(2, 4)), d.numbers(d.int(0, 2))),
    "subcircuit": lambda d: ([], d.successors(), []),
    "routes": Draw.routes,
    "no_overlap_2d": lambda d: (d.literals(n := d.int(0, 3)), d.args(2 * n) + d.lengths(2 * n), []),
    "circuit": lambda d: ([], d.plain(d.int(1, 4)), []),
    "connected": Draw.graph,
    "inverse": lambda d: ([], d.plain(2 * d.int(1, 2)), []),
    "table": lambda d: ([], d.args(2), [rows := d.int(0, 5), *d.numbers(2 * rows)]),
    "regular": lambda d: ([], d.args(d.int(0, 3)), [1, d.int(0, 1), *(d.int(0, 1) for _ in range(12))]),
    "cumulative": lambda d: (d.present(n := d.int(0, 4)), [*d.args(n), *d.lengths(n), *d.demands(n), d.arg()], []),
    "no_overlap": lambda d: (d.present(n := d.int(0, 4)), d.args(n) + d.lengths(n), d.setups(n)),
    "lookup": lambda d: ([], d.args(2), d.numbers(3)),
    "element": lambda d: ([], d.args(5), []),
    "abs": lambda d: ([], d.args(2), []),
    **dict.fromkeys(("maximum", "minimum"), lambda d: ([], d.args(d.int(2, 4)), [])),
    **dict.fromkeys(("product", "quotient", "remainder"), lambda d: ([], d.args(3), [])),
}


def verdicts(model, values):
    """What `evaluate` says of the one constraint, and its violation."""
    ((_, c),) = model.constraints()
    truths = [(abs(lit) == ALWAYS or bool(values[abs(lit)])) == (lit > 0) for lit in c.literals]
    args = [constant + sum(values[x] * weight for x, weight in terms.items()) for terms, constant in c.args]
    return c.kind.evaluate(truths, args, c.parameters), c.kind.violation(truths, args, c.parameters)


def disagreement(name, seed, target):
    """One engine answers for every assignment, in random order, so stale state after backtracking would show.

    With `checks`, the kind's `refutes` verifies each explanation that its propagator gives.
    """
    draw = Draw(seed)
    model, positive = draw.model, seed % 3 > 0
    enforcement = (ALWAYS, draw.booleans[0], ALWAYS, -draw.booleans[0])[seed % 4]
    model.add(name, enforcement, *SAMPLES[name](draw), positive)
    encoder, variables = Encoder(model, cnf := Clauses(), target), range(1, len(model.types))
    encoder.catch_up()

    def literals_for(x, value):
        if model.types[x] == BOOLEAN:
            return [encoder.literals[x if value else -x]]
        return [encoder.out.solid(encoder.integer(x).equals(value))]

    literals = {(x, value): literals_for(x, value) for x in variables for value in model.domain(x)}
    encoder.catch_up()
    if encoder.engine:
        encoder.engine.flush()
    backend = NativeBackend(switches={"checks": True, "interval": 2})
    backend.load(cnf)
    assignments = [(0, *values) for values in product(*map(model.domain, variables))]
    for values in draw.rng.sample(assignments, min(len(assignments), 150)):
        verdict, violation = verdicts(model, values)
        assumed = [literal for x in draw.rng.sample(variables, len(variables)) for literal in literals[x, values[x]]]
        is_met = backend.solve(array("i", assumed), Budget()) is not None
        if verdict is not None and (is_met != model.satisfied_by(values) or bool(violation) == verdict):
            return f"{model}\n{values}"
    return None


def test_every_kind_has_a_sample():
    assert SAMPLES.keys() == KINDS.keys()


@pytest.mark.parametrize("target", [CLAUSES, COUNTING, PROPAGATORS])
@pytest.mark.parametrize("name", SAMPLES)
def test_each_form_agrees_with_evaluate_also_enforced_and_negated(name, target, monkeypatch):
    for seed in range(36):
        monkeypatch.setattr(
            "satloom.encoders.results.TABLE_ALONE", 256 * (seed % 5 == 0)
        )  # or tables define every function
        monkeypatch.setattr("satloom.encoders.results.TABLE_PAIRS", 2500 * (seed % 5 == 0))
        for kind in "no_overlap", "no_overlap_2d":
            monkeypatch.setattr(f"satloom.flat.kinds.{kind}.ORDERED_TASKS", 100 * (seed % 7 < 3))
        monkeypatch.setattr("satloom.flat.kinds.all_different.DIRECT_VALUES", 4096 * (seed % 7 < 5))
        assert disagreement(name, seed, target) is None


def test_the_contract_sees_a_wrong_form(monkeypatch):
    monkeypatch.setattr(KINDS["table"], "negation", lambda encoder, c: None, raising=False)
    assert any(disagreement("table", seed, CLAUSES) for seed in range(12))


def test_a_kind_needs_only_evaluate_and_clauses(monkeypatch):
    monkeypatch.setattr(KINDS["all_different"], "negation", lambda *given: Kind.negation(None, *given), raising=False)
    assert not any(disagreement("all_different", seed, CLAUSES) for seed in range(0, 36, 3))


def test_a_kind_with_no_entry_is_an_error():
    with pytest.raises(LookupError, match="no kind of constraint 'nonesuch'"):
        FlatModel().add("nonesuch")


def test_a_record_with_no_propagator_is_an_error():
    cnf, backend = Clauses(), NativeBackend()
    cp_model.put(cnf.cp_model, 99, 0, (), (), ())
    backend.load(cnf)
    with pytest.raises(CheckFailed, match="no propagator"):
        backend.solve(array("i"), Budget())


@pytest.mark.parametrize("name", SAMPLES)
def test_local_search_finds_just_what_evaluate_accepts(name, monkeypatch):
    """One search goes through the assignments, so stale counts and orders would show. Then it must find a solution."""
    tried = 0
    for seed in range(60):
        monkeypatch.setattr("satloom.solver.local.globals.DENSE_TABLE", 300_000 * (seed % 5 > 1))
        draw = Draw(seed)
        model, enforcement = draw.model, (ALWAYS, draw.booleans[0], ALWAYS, -draw.booleans[0])[seed % 4]
        literals, args, parameters = SAMPLES[name](draw)
        if name == "all_different" and seed % 5 == 0:
            args[0] = {draw.integers[0]: 5000}, 0
        model.add(name, enforcement, literals, args, parameters, seed % 3 > 0)
        graph = Graph(model, bool)
        assignments = [(0, *values) for values in product(*map(model.domain, range(1, len(model.types))))]
        if not graph.is_complete or any(verdicts(model, values)[0] is None for values in assignments):
            continue
        search, tried = LocalSearch(laid_out(graph), seed), tried + 1
        solutions = {values for values in assignments if model.satisfied_by(values)}
        for values in draw.rng.sample(assignments, min(len(assignments), 60)):
            search.start_from(array("q", values), 0.95)
            if not any(x < graph.size for x in graph.definitions):
                assert (search.faults() == 0) == (values in solutions), f"{model}\n{values}"
        search.start_from(graph.first_values(), 0.95, seed % 2)
        found = search.run(300_000)[1]
        assert tuple(found[: graph.size]) in solutions if found else not solutions, f"{model}\n{found}"
    assert tried
