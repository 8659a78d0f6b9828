# cython: infer_types=True, cdivision=True
"""A trial changes some nodes, with all that follows from them, and is then undone or kept."""

import cython

if not cython.compiled:
    from satloom.native import Long
    from satloom.solver.local.networks import detachment, faults, subtours
    from satloom.solver.local.packing import lateness, overload, shared_area
    from satloom.solver.local.state import (
        ABS,
        DENSE,
        DETACHMENT,
        DISTANCE,
        DUPLICATES,
        ELEMENT,
        HOLDS,
        LATENESS,
        LOOKUP,
        MAXIMUM,
        OVERLOAD,
        PRODUCT,
        QUOTIENT,
        REMAINDER,
        SHARED_AREA,
        SLACK,
        SUBTOURS,
        SUM,
        Assignment,
        excess,
        nearest,
        numbers_of,
    )

    # The numbers of a node of duplicates: its least and its greatest value, the count, and how many have each value.
    REPEATS = 2
    TAKERS = 3


def _floor_quotient(a: Assignment, x: Long, y: Long) -> Long:
    return x // y - (x % y != 0 and (x < 0) != (y < 0))


def _tally(a: Assignment, node: int, value: Long, change: int) -> None:
    """In the all-differents that a node is in. An ignored value has a count far below 0."""
    for at in range(a.user_starts[node], a.user_starts[node + 1]):
        numbers = numbers_of(a, a.users[at])
        if a.kinds[a.users[at]] == DUPLICATES and numbers[0] <= value <= numbers[1]:
            takers = numbers + TAKERS + (value - numbers[0])
            numbers[REPEATS] += change * (takers[0] > (change < 0))
            takers[0] += change


def _set(a: Assignment, node: int, value: Long) -> Long:
    """Returns the change."""
    old = a.values[node]
    a.values[node] = value
    if a.has_tallies:
        _tally(a, node, old, -1)
        _tally(a, node, value, 1)
    return value - old


def distance(a: Assignment, node: int, start: int) -> int:
    """In how many places the arguments differ from the table's row that starts here."""
    differing: int = 0
    for at in range(a.arg_starts[node + 1] - a.arg_starts[node]):
        differing += a.values[a.args[a.arg_starts[node] + at]] != a.numbers[start + at]
    return differing


def _global(a: Assignment, node: int) -> Long:
    kind = a.kinds[node]
    if kind == DUPLICATES:
        return numbers_of(a, node)[REPEATS]
    a.ticks += (a.arg_starts[node + 1] - a.arg_starts[node]) >> 4
    if kind == OVERLOAD:
        return overload(a, node)
    if kind == LATENESS:
        return lateness(a, node, False)
    if kind == SHARED_AREA:
        return shared_area(a, node)
    if kind == SUBTOURS:
        return subtours(a, node)
    return detachment(a, node) if kind == DETACHMENT else faults(a, node, cython.NULL)


def _function(a: Assignment, node: int) -> Long:
    kind, args, numbers = a.kinds[node], a.args + a.arg_starts[node], a.numbers + a.number_starts[node]
    count: int = a.arg_starts[node + 1] - a.arg_starts[node]
    result: Long = a.values[args[0]]
    last: Long = a.values[args[count - 1]]
    if kind == SLACK:
        is_up: bool = (numbers[0] > 0) == (numbers[2] > 0)
        sign = -1 if is_up else 1
        return nearest(a, node, sign * _floor_quotient(a, sign * (numbers[1] - result), numbers[0]), is_up)
    if kind == ELEMENT:
        return a.values[args[max(0, min(last, count - 2))]]
    if kind == LOOKUP:
        return numbers[max(0, min(last, a.number_starts[node + 1] - a.number_starts[node] - 1))]
    if kind == ABS or kind == PRODUCT:
        return abs(result) if kind == ABS else result * last
    if kind == QUOTIENT or kind == REMAINDER:
        quotient = _floor_quotient(a, result, last) if last else 0
        return quotient if kind == QUOTIENT else result - quotient * last
    if kind >= DUPLICATES:
        return _global(a, node)
    a.ticks += count >> 1
    if kind == DENSE:
        result = 0
        for at in range(count):
            result = result * (a.highs[args[at]] - a.lows[args[at]] + 1) + a.values[args[at]] - a.lows[args[at]]
        result = numbers[result]
    elif kind == DISTANCE:
        result, start = count, a.number_starts[node]
        while result and start < a.number_starts[node + 1]:
            result, start = min(result, distance(a, node, start)), start + count
        a.ticks += (start - a.number_starts[node]) >> 3
    else:
        for at in range(1, count):
            result = max(result, a.values[args[at]]) if kind == MAXIMUM else min(result, a.values[args[at]])
    return result


def computed(a: Assignment, node: int) -> Long:
    """A function that would leave its bounds stays at them, so that tables can rely on those."""
    kind = a.kinds[node]
    if kind == SUM:
        return a.activities[a.sources[node]] + a.leasts[a.sources[node]]
    if kind < SLACK:
        return (excess(a, a.sources[node]) == 0) == (kind == HOLDS)
    return max(a.lows[node], min(_function(a, node), a.highs[node]))


def _enqueue(a: Assignment, node: int) -> None:
    if a.is_queued[node]:
        return
    a.is_queued[node] = 1
    rank, at = a.ranks[node], a.heap_size + 1
    a.heap_size = at
    while at > 1 and a.heap[at >> 1] > rank:
        a.heap[at] = a.heap[at >> 1]
        at >>= 1
    a.heap[at] = rank


def _dequeue(a: Assignment) -> int:
    node, rank = a.order[a.heap[1]], a.heap[a.heap_size]
    a.heap_size -= 1
    at: int = 1
    while 2 * at <= a.heap_size:
        child: int = 2 * at + (2 * at < a.heap_size and a.heap[2 * at + 1] < a.heap[2 * at])
        if a.heap[child] >= rank:
            break
        a.heap[at] = a.heap[child]
        at = child
    a.heap[at], a.is_queued[node] = rank, 0
    return node


def shift(a: Assignment, node: int, value: Long) -> None:
    """Its value and its rows' activities, and nothing else."""
    change = _set(a, node, value)
    for at in range(a.column_starts[node], a.column_starts[node + 1]):
        a.activities[a.column_rows[at]] += a.column_weights[at] * change


def _change(a: Assignment, node: int, value: Long) -> None:
    if a.changed_in[node] != a.trial:
        a.changed_in[node], a.olds[node], a.changed[a.changed_count] = a.trial, a.values[node], node
        a.changed_count += 1
    change = _set(a, node, value)
    a.ticks += 2 + (a.column_starts[node + 1] - a.column_starts[node])
    for at in range(a.column_starts[node], a.column_starts[node + 1]):
        row = a.column_rows[at]
        a.activities[row] += a.column_weights[at] * change
        if row >= a.constraints:
            owner = a.owners[row]
            if a.kinds[owner] == SUM or computed(a, owner) != a.values[owner]:
                _enqueue(a, owner)
        elif a.touched_in[row] != a.trial:
            a.touched_in[row], a.touched[a.touched_count] = a.trial, row
            a.touched_count += 1
    for at in range(a.user_starts[node], a.user_starts[node + 1]):
        _enqueue(a, a.users[at])


def move(a: Assignment, node: int, value: Long) -> None:
    """A free node, within the trial."""
    _change(a, node, value)
    while a.heap_size:
        node = _dequeue(a)
        value = computed(a, node)
        a.ticks += 2
        if value != a.values[node]:
            _change(a, node, value)


def end_trial(a: Assignment, is_undone: bool) -> None:
    for at in range(a.changed_count if is_undone else 0):
        shift(a, a.changed[at], a.olds[a.changed[at]])
    a.trial, a.changed_count, a.touched_count = a.trial + 1, 0, 0
