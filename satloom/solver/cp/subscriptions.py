# cython: infer_types=True, cdivision=True
"""For each kind of propagator: how soon it runs, which events wake it, and how much trailed state it keeps."""

import cython

if not cython.compiled:
    from satloom.native import Longs
    from satloom.solver.cp.kinds import (
        ALL_DIFFERENT,
        AT_MOST_ONE,
        CIRCUIT,
        CONNECTED,
        CUMULATIVE,
        DISJUNCTIVE,
        ELEMENT,
        FRONT,
        MATCHING,
        MAXIMUM,
        NO_OVERLAP_2D,
        PRODUCT,
        ROUTES,
        STRATEGY,
        SUBCIRCUIT,
        SUM,
        TASK,
    )

    # Events: a term's lower bound rises, or its upper bound falls; a literal becomes true, or false.
    ON_LOWER = 1
    ON_UPPER = 2
    ON_TRUE = 1
    ON_FALSE = 2

    PRIORITIES = 4
    LARGE = 3  # the priority of those that wait until all assumptions are made, which would each cost a run
    LARGE_SIZE = 600  # terms and literals


def priority_of(record: Longs) -> int:
    """The cheap ones have the lowest, and run first. -1 for a kind that has no propagator."""
    kind = record[0]
    if kind == SUM or kind == AT_MOST_ONE or kind == STRATEGY or kind == TASK:
        return 0
    if kind == MAXIMUM or kind == PRODUCT or kind == ELEMENT:
        return 1
    if kind == ALL_DIFFERENT or kind == DISJUNCTIVE or kind == CUMULATIVE or kind == NO_OVERLAP_2D or kind == CONNECTED:
        return LARGE if record[2] + record[3] >= LARGE_SIZE else 2
    return 2 if kind in (CIRCUIT, SUBCIRCUIT, ROUTES, MATCHING) else -1


def term_events(record: Longs, place: int) -> int:
    kind, size = record[0], record[3]
    if kind == STRATEGY:
        return 0
    if kind == SUM:
        return ON_LOWER
    if kind == MAXIMUM:
        return ON_UPPER if place else ON_LOWER
    if kind == TASK and place:
        return ON_LOWER
    if kind == DISJUNCTIVE and place >= size // 2:  # a duration
        return ON_LOWER
    if kind == CUMULATIVE and place >= size // 3:  # the capacity, or else a duration or a demand
        return ON_UPPER if place == size - 1 else ON_LOWER
    if kind == ROUTES:
        return ON_UPPER if place == size - 1 else ON_LOWER
    if kind == NO_OVERLAP_2D and place >= size // 2:
        return ON_LOWER
    return ON_LOWER | ON_UPPER


def _nodes(record: Longs) -> int:
    """Of a graph: the first number."""
    return record[FRONT + record[2] + 2 * record[3]]


def literal_events(record: Longs, place: int) -> int:
    kind = record[0]
    if kind == STRATEGY or kind == MATCHING:
        return 0
    if kind in (AT_MOST_ONE, DISJUNCTIVE, CUMULATIVE, ROUTES, NO_OVERLAP_2D, TASK):
        return ON_TRUE
    return ON_FALSE if kind == CONNECTED and place >= _nodes(record) else ON_TRUE | ON_FALSE


def cell_count(record: Longs) -> int:
    if record[0] == CIRCUIT or record[0] == SUBCIRCUIT:
        return _nodes(record)
    if record[0] == ROUTES:
        return 2 * _nodes(record)
    return 1 if record[0] in (MAXIMUM, ELEMENT, TASK) else 0
