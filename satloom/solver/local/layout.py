# cython: language_level=3
"""A graph in the arrays that `search.py` reads."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any

from satloom.encoders.bulk import ALWAYS
from satloom.solver.local.graph import Graph
from satloom.solver.local.nodes import DUPLICATES, FAR, FAULTS, SLACK


def _packed(lists: Sequence[Any], code: str) -> tuple[array[int], array[int]]:
    """Where each starts, and all their items."""
    return array("i", accumulate(map(len, lists), initial=0)), array(code, [*chain.from_iterable(lists), 0])


def laid_out(graph: Graph) -> dict[str, Any]:
    """Row 0 is the cost. The constraints come next, and then the rows that nodes read."""
    count, rows = len(graph.low), [(graph.cost[0], -FAR, FAR, ALWAYS), *graph.rows]
    kinds, sources, owners = array("i", bytes(4 * count)), array("i", bytes(4 * count)), [0] * len(rows)
    args: list[Any] = [()] * count
    numbers: list[Any] = [graph.values.get(x, ()) for x in range(count)]  # a function's come before its values
    users: list[Any] = [()] * count
    scratch = 1
    for x in graph.order:
        kinds[x], source, own = graph.definitions[x]
        if kinds[x] < SLACK:
            sources[x] = len(rows)
            rows.append((*source[:3], ALWAYS))
            owners.append(x)
            continue
        args[x], numbers[x] = source, [*own, *numbers[x]] if kinds[x] == SLACK else own
        if kinds[x] > DUPLICATES:
            scratch = max(scratch, 4 * len(source) + 8, 2 * own[0] if kinds[x] == FAULTS else 0)
        for y in dict.fromkeys(source):
            users[y] = users[y] or []
            users[y].append(x)
    ranks = array("i", bytes(4 * count))
    for rank, x in enumerate(graph.order):
        ranks[x] = rank
    found: dict[str, Any] = {"kinds": kinds, "sources": sources, "ranks": ranks, "owners": array("i", owners)}
    found["row_starts"], found["row_nodes"] = _packed([row[0] for row in rows], "i")
    found["row_weights"] = array("q", [*chain.from_iterable([row[0].values() for row in rows]), 0])
    found["arg_starts"], found["args"] = _packed(args, "i")
    found["number_starts"], found["numbers"] = _packed(numbers, "q")
    found["user_starts"], found["users"] = _packed(users, "i")
    found["leasts"], found["mosts"] = array("q", [row[1] for row in rows]), array("q", [row[2] for row in rows])
    found["enforcements"] = array("i", [1 if row[3] == ALWAYS else 2 * abs(row[3]) + (row[3] < 0) for row in rows])
    found["lows"], found["highs"] = array("q", [0, *graph.low[1:]]), array("q", [0, *graph.high[1:]])
    return found | {"order": array("i", [*graph.order, 0]), "constraints": len(graph.rows) + 1, "scratch": scratch}
