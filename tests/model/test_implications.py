"""The propagation behind chains of steps, beside brute force."""

import random
from array import array
from itertools import combinations, product

import networkx as nx
import pytest

from satloom.model.explain.implications import Graph, Implications


@pytest.mark.parametrize("seed", range(150))
def test_what_follows_from_a_graph_in_one_piece_is_found_with_valid_reasons(seed):
    rng, size = random.Random(seed), 5
    pairs = rng.sample([*combinations(range(size), 2)], 5)
    nodes, edges = [*range(2, 2 + 2 * size, 2)], [*range(2 + 2 * size, 22, 2)]
    given = [nodes[0], *(literal ^ rng.randrange(2) for literal in rng.sample(nodes[1:] + edges, 4))]
    models = []
    for signs in product((0, 1), repeat=10):
        true = {0, *(literal ^ sign for literal, sign in zip(nodes + edges, signs, strict=True))}
        graph = nx.empty_graph(size)
        graph.add_edges_from(pair for pair, edge in zip(pairs, edges, strict=True) if edge in true)
        if nx.number_connected_components(graph.subgraph(at for at in graph if nodes[at] in true)) <= 1:
            models.append(true)
    state = Implications(array("i"), 10, [Graph(0, nodes, edges, pairs)])
    for literal in given:
        state.assign(literal)
    conflict, fitting = state.propagate(100, True), [model for model in models if model >= {*given}]
    assert (conflict is None) == bool(fitting)
    found = state.trail[1 + len(given) : state.size]
    for clause in [[literal, *state.reason(literal >> 1)] for literal in found] + [conflict] * bool(conflict):
        assert all(not model.isdisjoint(clause) for model in models)
    assert not fitting or {0, *given, *found} == set.intersection(*fitting)
