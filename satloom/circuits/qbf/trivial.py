"""Trivial truth (Cadoli, Giovanardi and Schaerf): values that meet every clause, whatever the opponent plays.

A game that ignores this must answer each of the opponent's moves in turn.
"""

from __future__ import annotations

from array import array
from collections.abc import Generator, Sequence

from satloom.circuits.graph import Graph
from satloom.circuits.prover import FOR_MANY_CALLS, SLICE, Prover
from satloom.circuits.qbf.matrix import Matrix
from satloom.solver.budget import Budget
from satloom.solver.settings import Settings


def unopposed(
    matrix: Matrix, outer: Sequence[int], settings: Settings, budget: Budget
) -> Generator[int, None, bytes | None]:
    """Those of the `outer` block, unless it is for all. None says only that a short search found none."""
    graph = Graph()
    wanted = () if matrix.outer else outer
    existing = dict.fromkeys([*wanted, *(variable for variable, level in matrix.levels.items() if not level % 2)])
    signals = dict(zip(existing, graph.inputs(len(existing)), strict=True))
    signals |= {-variable: signal ^ 1 for variable, signal in signals.items()}
    with Prover(graph, settings, budget, FOR_MANY_CALLS) as prover:
        prover.require(*(graph.any_of([signals.get(literal, 0) for literal in clause]) for clause in matrix.clauses))
        prover.start(())
        is_met = prover.search(SLICE)
        yield prover.spent() + 100 * len(matrix.clauses)
        return prover.values(array("i", map(signals.__getitem__, wanted))) if is_met else None
