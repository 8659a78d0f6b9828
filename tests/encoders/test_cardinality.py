import itertools
import math

import pytest
from pysat.solvers import Minisat22

from satloom import InputError, Model, at_least, at_most, exactly
from satloom.encoders.cardinality import AT_MOST_ONE_ONLY, ENCODINGS

from support import BACKENDS

# The formula on variables x, how many there are, and the number of solutions.
CASES = [
    (exactly, 10, lambda x: x, 3, 0),
    (at_least, 1, lambda x: x, 0, 0),
    (at_most, 5, lambda x: x, 3, 8),
    (at_least, 0, lambda x: x, 1, 2),
    (at_most, -1, lambda x: x, 2, 0),
    (exactly, 2, lambda x: x, 4, 6),
    (exactly, 5, lambda x: x, 10, 252),
    (at_most, 1, lambda x: x + x, 1, 1),
    (exactly, 1, lambda x: [x[0], ~x[0]], 1, 2),
    (exactly, 1, lambda x: x, 50, 50),
]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("encoding", [None, *ENCODINGS])
def test_cases_that_other_tools_got_wrong(backend, encoding):
    for constraint, k, arguments, n, expected in CASES:
        model = Model()
        x = model.bools("x", n)
        if encoding in AT_MOST_ONE_ONLY and 1 < k < n:
            with pytest.raises(InputError, match="at-most-one only"):
                constraint(k, x, encoding=encoding)
            continue
        model.add(constraint(k, arguments(x), encoding=encoding))
        found = [tuple(solution[x]) for solution in model.solutions(backend=backend)]
        assert len(found) == len(set(found)) == model.count(backend=backend) == expected


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_unit_propagation_alone_enforces_it(encoding):
    for n in range(2, 10):
        for k in [1] if encoding in AT_MOST_ONE_ONLY else range(1, n):
            model = Model()
            model.add(at_most(k, model.bools("x", n), encoding=encoding))
            with Minisat22(model.to_cnf()) as solver:
                for chosen in itertools.combinations(range(1, n + 1), k):
                    consistent, implied = solver.propagate(chosen)
                    assert consistent and {-x for x in range(1, n + 1) if x not in chosen} <= set(implied), (n, k)
                    assert solver.solve(chosen)


@pytest.mark.parametrize("encoding", [None, "sequential", "totalizer", "network"])
def test_counts_are_binomial_also_under_negation(encoding):
    for n, k in [(7, 3), (11, 2), (11, 9), (12, 6)]:
        for negate in (False, True):
            model = Model()
            formula = exactly(k, model.bools("x", n), encoding=encoding)
            model.add(~formula if negate else formula)
            assert model.count() == (2**n - math.comb(n, k) if negate else math.comb(n, k))


def test_a_pairwise_encoding_that_would_explode_is_refused_and_leaves_the_model_whole():
    model = Model()
    x = model.bools("x", 200)
    with pytest.raises(InputError, match="limit"):
        model.add(x[0] & at_most(100, x, encoding="pairwise"))
    assert model.count() == 2**200
