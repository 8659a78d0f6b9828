# cython: infer_types=True, cdivision=True
"""The values of a graph's nodes."""

from array import array
from typing import Any

import cython

if not cython.compiled:
    from satloom.native import Doubles, Ints, Long, Longs, Word, doubles_of, ints_of, longs_of, random_below, sqrt

    # As `nodes.py` has them.
    FREE = 0
    SUM = 1
    HOLDS = 2
    FAILS = 3
    SLACK = 4
    MAXIMUM = 5
    MINIMUM = 6
    ABS = 7
    PRODUCT = 8
    QUOTIENT = 9
    REMAINDER = 10
    ELEMENT = 11
    LOOKUP = 12
    DENSE = 13
    DISTANCE = 14
    DUPLICATES = 15
    OVERLOAD = 16
    LATENESS = 17
    SHARED_AREA = 18
    SUBTOURS = 19
    DETACHMENT = 20
    FAULTS = 21


@cython.cclass
class Assignment:
    held: list[Any]  # the arrays behind the pointers
    ticks: Long
    random: Word
    # By node.
    nodes: int
    values: Longs
    lows: Longs
    highs: Longs
    kinds: Ints
    sources: Ints  # the row that it reads
    ranks: Ints
    arg_starts: Ints
    args: Ints
    number_starts: Ints
    numbers: Longs
    user_starts: Ints
    users: Ints
    column_starts: Ints
    column_rows: Ints
    column_weights: Longs
    is_queued: Ints
    olds: Longs  # before the trial
    changed_in: Longs  # the number of the last trial that changed it
    order: Ints  # the functions, by rank
    functions: int
    # By row.
    rows: int
    constraints: int
    row_starts: Ints
    row_nodes: Ints
    row_weights: Longs
    leasts: Longs
    mosts: Longs
    enforcements: Ints  # twice a node, and 1 more if it is negated
    owners: Ints
    activities: Longs
    scales: Doubles  # what a unit of excess counts; negative where a large excess counts less than in proportion
    violations: Doubles  # before the trial
    touched_in: Longs
    # The trial.
    trial: Long
    changed: Ints
    changed_count: int
    touched: Ints
    touched_count: int
    heap: Ints
    heap_size: int
    has_tallies: bool
    keys: Longs  # scratch
    marks: Ints  # scratch

    def __init__(self, arrays: dict[str, Any], seed: int) -> None:
        self.held, self.random, self.trial = [arrays], seed % (1 << 62), 1
        self.nodes, self.rows = nodes, rows = len(arrays["lows"]), len(arrays["leasts"])
        self.functions, self.constraints = len(arrays["order"]) - 1, arrays["constraints"]
        self.lows, self.highs, self.kinds = (
            longs_of(arrays["lows"]),
            longs_of(arrays["highs"]),
            ints_of(arrays["kinds"]),
        )
        self.sources, self.ranks, self.order = (
            ints_of(arrays["sources"]),
            ints_of(arrays["ranks"]),
            ints_of(arrays["order"]),
        )
        self.arg_starts, self.args = ints_of(arrays["arg_starts"]), ints_of(arrays["args"])
        self.number_starts, self.numbers = ints_of(arrays["number_starts"]), longs_of(arrays["numbers"])
        self.user_starts, self.users = ints_of(arrays["user_starts"]), ints_of(arrays["users"])
        self.row_starts, self.row_nodes = ints_of(arrays["row_starts"]), ints_of(arrays["row_nodes"])
        self.row_weights, self.owners = longs_of(arrays["row_weights"]), ints_of(arrays["owners"])
        self.leasts, self.mosts = longs_of(arrays["leasts"]), longs_of(arrays["mosts"])
        self.enforcements, entries = ints_of(arrays["enforcements"]), len(arrays["row_nodes"]) + rows
        self.values, self.olds = longs_of(self.zeros("q", nodes)), longs_of(self.zeros("q", nodes))
        self.changed_in, self.changed = longs_of(self.zeros("q", nodes)), ints_of(self.zeros("i", nodes))
        self.is_queued, self.heap = ints_of(self.zeros("i", nodes)), ints_of(self.zeros("i", nodes))
        self.column_starts, self.column_rows = ints_of(self.zeros("i", nodes)), ints_of(self.zeros("i", entries))
        self.column_weights, self.activities = longs_of(self.zeros("q", entries)), longs_of(self.zeros("q", rows))
        self.scales, self.violations = doubles_of(self.zeros("d", rows)), doubles_of(self.zeros("d", rows))
        self.touched_in, self.touched = longs_of(self.zeros("q", rows)), ints_of(self.zeros("i", rows))
        self.keys, self.marks = (
            longs_of(self.zeros("q", arrays["scratch"])),
            ints_of(self.zeros("i", arrays["scratch"])),
        )
        self.has_tallies = DUPLICATES in arrays["kinds"]
        _transpose(self)

    def zeros(self, code: str, count: int) -> Any:
        self.held.append(items := array(code, [0]) * (count + 2))
        return items


def _transpose(a: Assignment) -> None:
    """A row's enforcement literal is in its column too, with the weight 0."""
    starts = a.column_starts
    for row in range(a.rows):
        starts[(a.enforcements[row] >> 1) + 1] += 1
        total: float = 0.0
        is_counting: bool = True
        for at in range(a.row_starts[row], a.row_starts[row + 1]):
            node = a.row_nodes[at]
            starts[node + 1] += 1
            total += abs(a.row_weights[at])
            is_counting = is_counting and (a.highs[node] - a.lows[node] < 2 or a.kinds[node] > DUPLICATES)
        a.scales[row] = (1 if is_counting else -1) * (a.row_starts[row + 1] - a.row_starts[row] + 1e-9) / (total + 1e-9)
    for x in range(a.nodes):
        starts[x + 1] += starts[x]
        a.heap[x] = starts[x]
    for row in range(a.rows):
        for at in range(a.row_starts[row] - 1, a.row_starts[row + 1]):
            is_term: bool = at >= a.row_starts[row]
            node = a.row_nodes[at] if is_term else a.enforcements[row] >> 1
            a.column_rows[a.heap[node]], a.column_weights[a.heap[node]] = row, a.row_weights[at] if is_term else 0
            a.heap[node] += 1


def excess(a: Assignment, row: int) -> Long:
    activity = a.activities[row]
    if a.leasts[row] > a.mosts[row]:
        return activity == a.leasts[row]
    return max(a.leasts[row] - activity, activity - a.mosts[row], 0)


def violation(a: Assignment, row: int) -> float:
    amount = excess(a, row)
    if not amount or a.values[a.enforcements[row] >> 1] == a.enforcements[row] & 1:
        return 0.0
    size = amount * abs(a.scales[row])
    return 0.5 + 0.5 * size if size <= 1 else size if a.scales[row] > 0 else sqrt(size)


def nearest(a: Assignment, node: int, value: Long, is_up: bool) -> Long:
    """The first of its values from this one on, up or down; or else its last."""
    low: int = a.number_starts[node] + (3 if a.kinds[node] == SLACK else 0)
    high: int = a.number_starts[node + 1] - 1
    value = max(a.lows[node], min(value, a.highs[node]))
    if low > high:
        return value
    while low < high:
        middle: int = (low + high) >> 1
        if a.numbers[middle] < value:
            low = middle + 1
        else:
            high = middle
    return a.numbers[low - 1] if a.numbers[low] > value and not is_up else a.numbers[low]


def args_of(a: Assignment, node: int) -> Ints:
    return a.args + a.arg_starts[node]


def count_of(a: Assignment, node: int) -> int:
    return a.arg_starts[node + 1] - a.arg_starts[node]


def numbers_of(a: Assignment, node: int) -> Longs:
    return a.numbers + a.number_starts[node]


def below(a: Assignment, bound: int) -> int:
    return random_below(cython.address(a.random), bound)


def any_step(a: Assignment, room: Long) -> Long:
    """From 1 to `room`: evenly if that is small, and otherwise of any order of size."""
    if room <= 64:
        return 1 + below(a, max(room, 1))
    bits: int = 0
    while room >> bits:
        bits += 1
    return max(cython.cast(cython.longlong, (room >> below(a, bits)) * (512.0 + below(a, 513)) / 1024), 1)


def any_value(a: Assignment, node: int) -> Long:
    value, up, down = a.values[node], a.highs[node] - a.values[node], a.values[node] - a.lows[node]
    return value + any_step(a, up) if below(a, 1024) * (1.0 * up + down) < 1024.0 * up else value - any_step(a, down)


def is_stuck(a: Assignment, node: int) -> bool:
    return a.lows[node] == a.highs[node] or (a.changed_in[node] == a.trial and a.kinds[node] == FREE)
