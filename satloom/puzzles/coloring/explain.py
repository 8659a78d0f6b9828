"""Why k colours are not enough: a subgraph that needs more, from which no node can be dropped."""

from __future__ import annotations

from collections.abc import Hashable

from satloom.encoders.constraints import any_of, at_most
from satloom.model import Model
from satloom.model.explain import conflicting
from satloom.puzzles.coloring.graph import Reduction, edges_of, subgraph
from satloom.puzzles.coloring.puzzle import Coloring
from satloom.puzzles.coloring.search import find_clique
from satloom.solver.settings import Settings


def critical_nodes(puzzle: Coloring, settings: Settings) -> list[Hashable]:
    """For a puzzle that has a palette and no solution. A node is dropped by letting it go without a colour."""
    palette, graph, fixed = puzzle._palette or (), puzzle._graph, puzzle._fixed
    loops = [node for node, others in enumerate(graph) if node in others]
    if loops:
        return [puzzle._nodes[loops[0]]]
    kept = list(range(len(graph)))
    if not fixed:
        kept = Reduction(graph, len(palette), settings.deadline).kept()
        graph = subgraph(graph, kept)
        clique = find_clique(graph, len(palette) + 1, settings.deadline)
        if len(clique) > len(palette):
            return [puzzle._nodes[kept[node]] for node in sorted(clique[: len(palette) + 1])]
        fixed = dict(zip(clique, palette, strict=False))  # colours can be renamed to fit, in any subgraph
    model = Model()
    has = model.bools("has", len(graph), len(palette))
    apart = [at_most(1, pair) for u, v in edges_of(graph) for pair in zip(has[u], has[v], strict=True)]
    colored = {
        node: [any_of(x for x, color in zip(row, palette, strict=True) if fixed.get(node, color) == color)]
        for node, row in enumerate(has)
    }
    return [puzzle._nodes[kept[node]] for node in conflicting(model, apart, colored, settings) or ()]
